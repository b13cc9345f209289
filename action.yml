name: tsharden check
description: Fails a pull request on new escape hatches and lost type checking, and writes the job summary
branding:
  icon: shield
  color: blue

inputs:
  base:
    description: The revision or saved report to compare with. By default, the base of the pull request or the push.
    default: ""
  path:
    description: The folder to check
    default: .
  fail-on:
    description: The rules that fail, separated by commas. By default, rules of weight 1 or more, and disguised casts.
    default: ""
  ratchet:
    description: Flags that are still off, separated by commas. A new error with them on fails. The project must be installed.
    default: ""
  markers:
    description: Set to true to fail on a new error that a marker hides. The project must be installed.
    default: "false"
  binary:
    description: A tsharden that is installed already. By default, the action builds its own and caches it.
    default: ""

runs:
  using: composite
  steps:
    - id: source
      if: inputs.binary == ''
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        echo "hash=$(find Cargo.* src presets -type f | sort | git hash-object --stdin-paths | git hash-object --stdin)" >>"$GITHUB_OUTPUT"
    - id: cache
      if: inputs.binary == ''
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/tsharden
        key: tsharden-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - if: inputs.binary == '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
        rustup toolchain install "$rust" --profile minimal --no-self-update
        cargo "+$rust" install --locked --path . --root "$RUNNER_TEMP/tsharden"
    # Saved now, since actions/cache saves only at the end of a job that passed.
    - if: inputs.binary == '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/tsharden
        key: tsharden-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - shell: bash
      env:
        TSHARDEN: ${{ inputs.binary || format('{0}/tsharden/bin/tsharden', runner.temp) }}
        BASE: ${{ inputs.base }}
        FOLDER: ${{ inputs.path }}
        FAIL_ON: ${{ inputs.fail-on }}
        RATCHET: ${{ inputs.ratchet }}
        MARKERS: ${{ inputs.markers == 'true' && '--markers' || '' }}
        EVENT_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        FIRST_PUSHED: ${{ github.event.commits[0].id }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action-check"
