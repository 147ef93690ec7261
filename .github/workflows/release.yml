name: Release

on:
  push:
    tags: ['v*']
  schedule:
    # The report of a month appears around the middle of the next.
    - cron: '0 6 20 * *'
  workflow_dispatch:

permissions:
  contents: write

concurrency: release

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - name: Take the last tagged code, as only the list is new
        if: github.ref_type != 'tag'
        run: git checkout "$(git describe --tags --abbrev=0 --match 'v*')"
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm test
      - id: build
        run: npm run release
        env:
          UPSHIFT_ADDON_ID: ${{ vars.UPSHIFT_ADDON_ID }}
      - name: Publish, unless this version is out already
        env:
          GH_TOKEN: ${{ github.token }}
          VERSION: ${{ steps.build.outputs.version }}
          MONTH: ${{ steps.build.outputs.month }}
        run: |
          gh release view "release-$VERSION" ||
            gh release create "release-$VERSION" dist/upshift-*.zip dist/SHA256SUMS \
              --target "$(git rev-parse HEAD)" --title "Upshift $VERSION" --notes "With the site list of $MONTH."
