#!/bin/sh
# Builds the default configuration, which works. The plugin warns that LOG_COLOR without LOG_TIME would not compile.
# If the package is not installed, set CMAKE_PREFIX_PATH to the build folder of clang-reconfigure.
set -eu
cmake -G Ninja -S "$(dirname "$0")" -B build -DCMAKE_C_COMPILER="${CC:-clang-19}"
cmake --build build
build/logger
