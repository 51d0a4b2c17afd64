#!/bin/sh
# Rewrites greet.c, runs the result in three configurations, and finds the bug in the fourth.
set -eu
test -e greet.c || cp "$(dirname "$0")/greet.c" .

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

show cat greet.c
show clang-reconfigure greet.c -o all.c
printf '\nThe same function in all.c:\n'
sed -n '/^int main/,/^}/{/^#line/!p}' all.c
show "${CC:-clang-19}" all.c -o greet
for configuration in "" SHOUT FRENCH,SHOUT; do
  show env RECONFIGURE="$configuration" ./greet
done
# Status 1 says that there is a finding.
show clang-reconfigure --analyze greet.c || test $? = 1
