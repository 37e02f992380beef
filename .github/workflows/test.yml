name: test
on:
  push:
  pull_request:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04]
        node: ["20.19", "22", "24", "26"]
        include:
          - { os: ubuntu-24.04-arm, node: "26" }
          - { os: macos-latest, node: "26" }
          - { os: windows-latest, node: "26" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      # A test that needs a tool skips without it. .ci/run, on Debian, has them all.
      CI: ""
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci
      - run: npm run build
      - if: runner.os == 'Linux'
        run: npm test && npm run test:tools
      # The others start shells and signal processes.
      - if: runner.os != 'Linux'
        run: npx vitest run test/analysis test/tables/kernels test/keys test/library/tables test/tables/native/twins test/plan/cases test/workloads/studies test/tables/concurrent/shared test/workers/sampler test/workloads/workloads
      - run: npm run bench -- --profile smoke --out smoke
      - uses: actions/upload-artifact@v7
        with:
          name: smoke-${{ matrix.os }}-${{ matrix.node }}
          path: smoke
