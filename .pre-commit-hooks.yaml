- id: tsharden
  name: tsharden check
  description: Fails a commit that adds an escape hatch or leaves code less protected
  entry: tsharden check --staged
  language: rust
  # pre-commit lists no deleted file, and would skip a commit that only deletes a config.
  always_run: true
  pass_filenames: false
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
