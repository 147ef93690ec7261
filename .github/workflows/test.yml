name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
    inputs:
      ref:
        type: string
        required: true

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    env:
      UPSHIFT_TEST_DATA: /tmp/upshift-data
      UPSHIFT_TEST_SYSTEM_POLICY: 1
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ inputs.ref }}
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - name: Install what the tests of the address bar, of nginx and of a real network need
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends xvfb xdotool nginx-light nftables dnsmasq-base tinyproxy-bin microsocks
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Let the tests of policies write their files
        run: sudo install -d -o "$USER" /etc/chromium/policies/managed /etc/firefox/policies
      - run: npm run test:data -- "$UPSHIFT_TEST_DATA"
      - run: npm test
      - run: npm run test:release
      - run: npm run lint

  without-browsers:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ inputs.ref }}
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - run: npm run test:node
