- id: tsharden
  name: tsharden check
  description: Fails a commit that adds an escape hatch or weakens a compiler flag
  entry: tsharden check --base HEAD
  language: rust
  files: \.([cm]?[jt]s|[jt]sx|vue|svelte|astro|jsonc?)$
  pass_filenames: false
