# Builds a wheel and a VS Code extension for each platform. A version tag also drafts a release with them.
name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: '3.11'
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Install the build tools
        run: |
          rustup default stable
          python -m pip install 'maturin>=1.9.3,<2'
      # Zig links against glibc 2.17, and puts the C++ library inside the binary.
      - name: Prepare for old Linux systems
        if: runner.os == 'Linux'
        run: |
          python -m pip install 'ziglang==0.17.1'
          echo 'OLD_SYSTEMS=--zig --compatibility manylinux2014' >>"$GITHUB_ENV"
      - name: Build the wheel
        run: |
          python packaging/notices.py
          maturin build --release --out dist $OLD_SYSTEMS
      - name: Try the wheel
        run: |
          python -m pip install --no-index --find-links dist aspguard
          status=0
          aspguard check examples/anticoagulation.lp >findings.txt || status=$?
          test "$status" = 1
          grep rule-conflict findings.txt
      - name: Build the extension
        run: ASPGUARD_BIN=$(python -c 'import shutil; print(shutil.which("aspguard"))') scripts/package-vscode
        env:
          ASPGUARD_IMAGES: ${{ github.server_url }}/${{ github.repository }}/raw/${{ github.sha }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: dist/*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --title "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
