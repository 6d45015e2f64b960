name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    name: JDK ${{ matrix.java }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        java: ["17", "25"]
    # bin/test installs Debian's packages. Ubuntu has Chromium only as a snap.
    container:
      image: debian:bookworm
      # The tests kill servers, whose children need an init to reap them.
      options: --init --shm-size 1g
    env:
      LANG: C.UTF-8
    steps:
      - name: Install git and Maven
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git maven procps
      - uses: actions/checkout@v5
        with:
          # bin/test compares the API with that of the last release.
          fetch-depth: 0
      - name: Check that git finds the last release
        # The workspace belongs to another user than the container's.
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          git cat-file -e "$(cat .config/last-release)^{commit}"
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
      - run: bin/test
      - name: Keep the reports of a failure
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: reports-${{ matrix.java }}
          path: |
            **/target/surefire-reports
            **/target/failsafe-reports
