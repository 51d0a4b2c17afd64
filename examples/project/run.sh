#!/bin/sh
# Finds the two settings in which a CMake project does not build, and then builds all the others at once.
set -eu
test -e CMakeLists.txt || cp -R "$(dirname "$0")/CMakeLists.txt" "$(dirname "$0")/src" .

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

# Status 1 says that there is a finding.
show clang-reconfigure --check || test $? = 1
show clang-reconfigure --cover 2>/dev/null
show clang-reconfigure --build -o all 2>/dev/null
show all/build/notes
show env RECONFIGURE=WITH_HISTORY,WITH_UNDO,WITH_CHECKSUM,STYLE=boxed all/build/notes
