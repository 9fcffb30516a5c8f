# Untried: checked with actionlint, but it has never run on a public host.
name: CI
on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-java@v5
        with: {distribution: temurin, java-version: "17", cache: maven}
      # As root, since it installs servers and starts a cluster.
      - run: sudo --preserve-env env "PATH=$PATH" .ci/run
