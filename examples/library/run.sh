#!/usr/bin/env bash
# Builds a program that uses the library, and runs it on a file with an error in one configuration.
set -euo pipefail
here=$(dirname "$(realpath "$0")")

cmake -S "$here" -B build --log-level=WARNING
cmake --build build
build/list-errors "$here/../cmake-plugin/logger.c" || [[ $? == 1 ]]
