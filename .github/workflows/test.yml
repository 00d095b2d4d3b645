# What a reviewer does, on Linux and on macOS: install, test, run the paper's experiment, verify it.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Run the tests
        run: ./run pytest

      # LOFA_DATA is not set, so this downloads the graph. A failed test does not hide its outcome.
      - name: Run the paper's experiment
        id: experiment
        if: ${{ !cancelled() }}
        run: ./run snakemake --cores all figures/

      - name: Compare every run with the reference
        if: ${{ !cancelled() && steps.experiment.outcome == 'success' }}
        run: ./run snakemake --cores all verify

      - name: Keep the results page and the logs
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.os }}
          path: |
            results/paper/overview.html
            logs/
