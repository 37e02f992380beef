# For .github/workflows/. Hosted runners differ from night to night, so this one compares no stored
# result: it measures the table against its own version of a day ago, in pairs, on the same runner.
name: hashbench
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
permissions:
  contents: read
env:
  TABLE: table.ts
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: git worktree add --detach .yesterday "$(git rev-list -1 --first-parent --before='1 day ago' HEAD)"
      - run: npx --no hashbench ab ".yesterday/$TABLE" "$TABLE" --out night
      - if: always()
        run: npx --no hashbench export night --format markdown >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: hashbench
          path: night
