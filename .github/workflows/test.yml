name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest] # the last is Apple silicon
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep line ends as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false # there are no dependencies
      - run: go test ./...
      - name: Time the NEON kernels
        if: ${{ !cancelled() && runner.os == 'macOS' && runner.arch == 'ARM64' }}
        run: go run ./examples/benchmark -tables speed | tee -a "$GITHUB_STEP_SUMMARY"
