#!/bin/sh
# Links one image of a Cortex-M3 program, stamps settings into it, and boots each under QEMU.
set -eu
here=$(cd "$(dirname "$0")" && pwd)

clang-reconfigure --project="$here" --configure-arg=--toolchain="$here/cortex-m3.cmake" \
  --dialect=firmware --build -o all

for setting in "" LOW_TICK WITH_CALLS,WITH_STATS WITH_STATS; do
  printf '\n--select=%s\n' "$setting"
  clang-reconfigure --select="$setting" all/build/board.elf -o board.elf || continue
  qemu-system-arm -M mps2-an385 -nic none -display none -serial none -monitor none -semihosting -kernel board.elf 2>&1 |
    grep -v 'has no peer'
done
