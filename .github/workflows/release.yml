# Tests and builds the command, the wheels and the web page for a tag such as v0.2.0, and attaches them to a draft release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: |
          version=$(python3 -c 'import tomllib; print(tomllib.load(open("Cargo.toml", "rb"))["workspace"]["package"]["version"])')
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "::error::the tag is $GITHUB_REF_NAME, but Cargo.toml has version $version"
            exit 1
          fi

  build:
    needs: version
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-15-intel, name: macos-x86_64 }
          - { os: macos-15, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: cargo test --locked
      - name: Build and try the command
        run: |
          cargo build --release --locked
          target/release/lcdscope test --config captures/lcdscope.toml
      - run: .ci/archive target/release ${{ matrix.name }}
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: auto
      - name: Try the wheel
        run: |
          pip install dist/*.whl pytest RPLCD
          pytest examples/test_rplcd.py
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  # Built for ARMv6 and linked statically, so that it runs on every Raspberry Pi and every system version.
  raspberry-pi:
    needs: version
    runs-on: ubuntu-latest
    env:
      CARGO_BUILD_TARGET: arm-unknown-linux-musleabihf
      CARGO_TARGET_ARM_UNKNOWN_LINUX_MUSLEABIHF_LINKER: rust-lld
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal --target "$CARGO_BUILD_TARGET" && rustup default stable
      - name: Let ARM programs run here
        run: sudo apt-get update && sudo apt-get install --yes qemu-user-static
      - run: cargo test --locked --test integration
      - run: cargo build --release --locked
      - run: .ci/archive "target/$CARGO_BUILD_TARGET/release" linux-armv6
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: armv7-unknown-linux-gnueabihf
          args: --release --locked --out dist
          manylinux: auto
      - uses: actions/upload-artifact@v4
        with:
          name: raspberry-pi
          path: dist

  page:
    needs: version
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: bindings/web/build
      - uses: actions/upload-artifact@v4
        with:
          name: page
          path: target/web/lcdscope.html

  publish:
    if: github.ref_type == 'tag'
    needs: [build, raspberry-pi, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
