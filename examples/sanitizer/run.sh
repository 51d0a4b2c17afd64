#!/bin/sh
# One build with AddressSanitizer, run in each configuration. The report names the line of the original source.
set -eu
clang-reconfigure "$(dirname "$0")/frame.c" -o all.c
"${CC:-clang-19}" -g -fsanitize=address all.c -o frame
for configuration in "" SEQUENCE CHECKSUM SEQUENCE,CHECKSUM; do
  printf 'RECONFIGURE=%s: ' "$configuration"
  RECONFIGURE=$configuration ./frame 2>errors.txt || grep SUMMARY errors.txt
done
