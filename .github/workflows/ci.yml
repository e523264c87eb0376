name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The image has a C compiler, rustup and Chromium. The scripts install the rest with sudo.
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
      - run: bash .ci/run
        env:
          RUSTUP_TOOLCHAIN: "1.95"
