# The README's test command on the systems that it promises, each with its own Verilator.
name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # Not in a container: Ubuntu's Chromium is a snap, which cannot run in one.
  ubuntu:
    name: Ubuntu 24.04
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - name: Let the runner's own Chromium make its sandbox
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: scripts/test

  debian:
    name: Debian ${{ matrix.release }}
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        release: [12, 13]
    container: debian:${{ matrix.release }}
    steps:
      - name: Install what the checkout and rustup need
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - run: scripts/test

  # On the oldest of them, so that the program finds its C library on all.
  release:
    name: Release binary
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    container: debian:12
    steps:
      - name: Install what the checkout and rustup need
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - name: Build it, and hold its models to the datasheets
        run: scripts/run regress
      # An artifact keeps no permissions, and an archive does.
      - run: tar -czf norbench-linux-x86_64.tar.gz LICENSE -C target/release norbench
      - uses: actions/upload-artifact@v4
        with:
          name: norbench-linux-x86_64
          path: norbench-linux-x86_64.tar.gz
          if-no-files-found: error
