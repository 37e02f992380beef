#!/bin/bash
# One night: measures, compares with the recent runs in FOLDER, and redraws FOLDER/history.html.
# Exits as the run did. A regression exits 1, and prints the `bisect` command that finds its commit.
nights=${1:?Usage: nightly.sh FOLDER [ARGUMENTS OF run...]}
shift
# The first run has nothing to compare with.
grep -qs '"complete": *true' "$nights"/*/result.json && set -- "$@" --baseline "$nights"
# The random ending keeps apart hosts that start in the same second.
npx --no hashbench run "$@" --out "$nights/$(date -u +%Y-%m-%dT%H-%M-%S)-$RANDOM"
status=$?
npx --no hashbench history "$nights"
exit $status
