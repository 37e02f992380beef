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
  # Leave out a key type that the table does not take.
  GATE: gate --key-type u32,string --gate-on time,bytes
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: npm ci
      - run: echo "BASE=$(git rev-list -1 --first-parent --before='1 day ago' HEAD)" >> "$GITHUB_ENV"
      - run: npx --no hashbench ab "$TABLE@${BASE:-HEAD}" "$TABLE" $GATE --out night
      - if: failure()
        run: npx --no hashbench bisect "$TABLE" "$BASE..HEAD" $GATE
      - if: always() && hashFiles('night/result.json') != ''
        run: npx --no hashbench export night --format markdown >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: hashbench
          path: night
