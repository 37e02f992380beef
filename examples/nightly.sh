#!/bin/bash
# Usage: nightly.sh FOLDER [ARGUMENTS OF run...]
# One night: measures, compares with the recent nights in FOLDER, and redraws FOLDER/history.html.
# Exits as the run did: 1 for a regression, 3 for a failed case.
set -uo pipefail
nights=${1:?Usage: nightly.sh FOLDER [ARGUMENTS OF run...]}
shift

# The first night has nothing to compare with.
if grep -qs '"complete": true' "$nights"/*/result.json; then
  set -- "$@" --baseline "$nights"
fi
npx --no hashbench run "$@" --out "$nights/$(date -u +%Y-%m-%dT%H-%M-%S)"
status=$?
npx --no hashbench history "$nights"
exit $status
