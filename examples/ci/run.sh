#!/bin/sh
# The step of a CI job, in a folder with cache.c and baseline.json. It fails only for a finding that is new.
# To accept the findings as they are:  clang-reconfigure --analyze cache.c --report=baseline.json
exec clang-reconfigure --analyze cache.c --baseline=baseline.json --sarif=findings.sarif
