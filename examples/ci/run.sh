#!/bin/sh
# The step of a CI job, in a folder with cache.c. It fails only for a finding that is new.
# Given a revision, as for a pull request, it compares with that. Otherwise it compares with baseline.json.
# To accept the findings as they are:  clang-reconfigure --analyze cache.c --report=baseline.json
if [ -n "${1:-}" ]; then
  exec clang-reconfigure --analyze cache.c --since="$1" --sarif=findings.sarif
fi
exec clang-reconfigure --analyze cache.c --baseline=baseline.json --sarif=findings.sarif
