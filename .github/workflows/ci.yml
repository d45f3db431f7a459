name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 30
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
      - run: .ci/run

  newest:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git make
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none, micromamba-binary-path: /usr/local/bin/micromamba}
      - run: git config --global safe.directory "$PWD" && make newest-test

  # A newcomer's way to an upload, with no compiler at hand.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.x"}
      - run: pip install .
      - run: pitchgen doctor --install
      - run: pitchgen build --instrument clarinet
      - run: pitchgen build --instrument clarinet --bridge
      - run: pitchgen flash --instrument clarinet --dry-run

  # The job that docs/guides/scoring.md offers for a project of your own.
  notes:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: sudo apt-get update && sudo apt-get install -y gcc-avr avr-libc libsimavr-dev
      - run: sudo apt-get install -y fluidsynth fluid-soundfont-gm musescore-general-soundfont
      - run: pip install .
      - run: python tools/demo_melody.py take.wav take.mid
      - run: pitchgen simulate --spec specs/clarinet.yaml take.wav --expect take.mid
      - run: pitchgen bench --spec specs/clarinet.yaml --kind note --level normal --min-clean 97 --max-median 15
