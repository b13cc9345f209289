name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        # Linux binaries are static, so that one package serves both glibc and musl systems.
        include:
          - { platform: linux-x64, runner: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-latest, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y musl-tools
      - run: rustup toolchain install 1.95 --profile minimal --target "$TARGET" --no-self-update
      - run: cargo +1.95 install --locked --profile dist --path . --target "$TARGET" --root built
      - name: Try the binary
        run: |
          test "$(built/bin/tsharden --version)" = "tsharden ${GITHUB_REF_NAME#v}"
          built/bin/tsharden audit fixtures/shop --rev HEAD --min-score 40
          built/bin/tsharden check fixtures/shop --base HEAD
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: built/bin/*
          if-no-files-found: error
          overwrite: true

  publish:
    needs: build
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/download-artifact@v4
        with:
          path: target/binaries
      - run: rustup toolchain install 1.95 --profile minimal --no-self-update && rustup default 1.95
      - name: Pack
        run: |
          mkdir target/archives
          binaries=()
          for binary in target/binaries/*/tsharden*; do
            folder=$(dirname "$binary")
            platform=$(basename "$folder")
            chmod +x "$binary"
            tar -czf "target/archives/tsharden-$GITHUB_REF_NAME-$platform.tar.gz" LICENSE -C "$folder" "$(basename "$binary")"
            binaries+=("$platform=$binary")
          done
          (cd target/archives && sha256sum -- *.tar.gz >SHA256SUMS)
          node npm/pack.mjs --repository "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" "${binaries[@]}" >target/tarballs
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
          CARGO_REGISTRY_TOKEN: ${{ secrets.CARGO_REGISTRY_TOKEN }}
        run: xargs scripts/publish "$GITHUB_REF_NAME" target/archives <target/tarballs
