name: Release

on:
  push:
    tags: ['v*']
  schedule:
    # The report of a month appears around the middle of the next.
    - cron: '0 6 20 * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency: release

jobs:
  tag:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      actions: write
    outputs:
      name: ${{ steps.find.outputs.name }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - name: Take the pushed tag, or the last one if only the list is new
        id: find
        run: |
          name=$(git describe --tags --abbrev=0 --match 'v*')
          echo "name=$name" >> "$GITHUB_OUTPUT"
      - name: Keep the schedule, which GitHub stops after 60 quiet days
        if: github.event_name == 'schedule'
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh workflow enable release.yml

  test:
    needs: tag
    uses: ./.github/workflows/test.yml
    with:
      ref: ${{ needs.tag.outputs.name }}

  release:
    needs: [tag, test]
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ needs.tag.outputs.name }}
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - id: build
        run: npm run release
        env:
          UPSHIFT_ADDON_ID: ${{ vars.UPSHIFT_ADDON_ID }}
          UPSHIFT_SITES_URL: ${{ vars.UPSHIFT_SITES_URL }}
      # The token may not make a new tag on a commit whose workflows differ from today's, so each month joins its tag's release.
      - name: Publish, unless this version is out already
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ needs.tag.outputs.name }}
          VERSION: ${{ steps.build.outputs.version }}
        run: |
          gh release view "$TAG" || gh release create "$TAG" --verify-tag --title "Upshift ${TAG#v}" \
            --notes "The last number in a file's name is the year and month of its site list. Take the highest."
          sums="upshift-$VERSION-SHA256SUMS"
          gh release view "$TAG" --json assets --jq '.assets[].name' > published
          grep -qxF "$sums" published && exit
          cp dist/SHA256SUMS "$sums"
          gh release upload "$TAG" --clobber dist/upshift-*.zip
          gh release upload "$TAG" "$sums"
