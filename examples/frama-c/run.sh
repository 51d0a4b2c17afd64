#!/bin/sh
# Needs Debian's frama-c-base.
set -eu
source=$(dirname "$0")/average.c

echo "Eva on the rewritten program:"
clang-reconfigure --dialect=frama-c "$source" -o all.c
frama-c -eva -eva-precision 2 all.c | grep -A1 'eva:alarm'

echo "The same alarm with its condition, confirmed on the original source:"
clang-reconfigure --analyze=frama-c "$source" || test $? = 1
