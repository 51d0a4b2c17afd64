#!/usr/bin/env python3
"""Holds one image of FreeRTOS against real builds, under QEMU.

    utils/benchmark_firmware.py SOURCES       the folder with tasks.c

Every switch of the kernel's template FreeRTOSConfig.h is free. Each random configuration that --select takes must print
what its real build prints, and the real build must fail for a sample of those that it refuses.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import arguments

UTILS = Path(__file__).resolve().parent
BOARD = UTILS.parent / "examples/firmware"
GCC = ["arm-none-eabi-gcc", "-mcpu=cortex-m3", "-mthumb", "-Os", "-ffunction-sections", "-fdata-sections",
       "-specs=nano.specs"]
LINK = ["-specs=rdimon.specs", "-nostartfiles", f"-T{BOARD}/link.ld", "-Wl,--gc-sections"]
# What the template leaves to the board. None of these is a switch.
FOR_BOARD = {"configKERNEL_INTERRUPT_PRIORITY": "(255)", "configMAX_SYSCALL_INTERRUPT_PRIORITY": "(5 << 5)",
             "configTOTAL_HEAP_SIZE": "32768", "configMINIMAL_STACK_SIZE": "256"}
HOOKS = ["vPortSVCHandler=SVC_Handler", "xPortPendSVHandler=PendSV_Handler", "xPortSysTickHandler=SysTick_Handler",
         "portCONFIGURE_TIMER_FOR_RUN_TIME_STATS()=", "portGET_RUN_TIME_COUNTER_VALUE()=0"]


def with_values(header: str, values: dict[str, str]) -> str:
    return re.sub(r"(?m)^#define (\w+) +\w+$",
                  lambda line: f"#define {line[1]} {values[line[1]]}" if line[1] in values else line[0], header)


def boot(image: Path) -> tuple[int, str]:
    """With -icount, time depends on the instructions that were run, and not on the host."""
    try:
        done = subprocess.run(["qemu-system-arm", "-M", "mps2-an385", "-nic", "none", "-display", "none", "-serial",
                               "none", "-monitor", "none", "-semihosting", "-icount", "shift=4,sleep=off", "-kernel",
                               image], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=10)
    except subprocess.TimeoutExpired:
        return -1, "it hangs"
    return done.returncode, "".join(line for line in done.stdout.splitlines(True) if "has no peer" not in line)


def sizes(image: Path) -> tuple[int, int]:
    """The bytes of flash and of RAM."""
    text, data, bss = map(int, subprocess.check_output(["arm-none-eabi-size", image]).splitlines()[1].split()[:3])
    return text + data, data + bss


class Kernel:
    def __init__(self, root: Path, folder: Path, tool: Path):
        self.folder, self.tool = folder, tool
        port = root / "portable/GCC/ARM_CM3"
        self.sources = [*sorted(root.glob("*.c")), port / "port.c", UTILS / "workloads/freertos.c", BOARD / "boot.S"]
        # It has an #error without dynamic allocation.
        heap = folder / "heap.c"
        heap.write_text('#include "FreeRTOS.h"\n#if configSUPPORT_DYNAMIC_ALLOCATION\n'
                        f'#include "{root}/portable/MemMang/heap_4.c"\n#endif\n')
        self.sources.append(heap)
        self.compiler = [*GCC, f"-I{root}/include", f"-I{port}", *(f"-D{hook}" for hook in HOOKS)]
        self.header = with_values((root / "examples/template_configuration/FreeRTOSConfig.h").read_text(), FOR_BOARD)

    def build_all(self) -> dict[str, int]:
        """Links the one image, and gives each feature's value in the header."""
        (self.folder / "FreeRTOSConfig.h").write_text(self.header)
        (self.folder / "compile_commands.json").write_text(json.dumps([
            {"directory": str(self.folder), "file": str(path), "arguments": [*self.compiler, "-I.", "-c", str(path)]}
            for path in self.sources]))
        link = " ".join([*GCC, *LINK, "{}", "-o", "all.elf"])
        subprocess.run([self.tool, "-j1", "-p", ".", "--config-header=FreeRTOSConfig.h", "--dialect=firmware",
                        "--build", "-o", "out", "--report=report.json", f"--link={link}"], cwd=self.folder, check=True)
        units = json.loads((self.folder / "report.json").read_text())["units"]
        names = {name for unit in units for name in unit["features"]}
        return {name: int(value) for name, value in re.findall(r"(?m)^#define (\w+) +([01])$", self.header)
                if name in names}

    def select(self, values: dict[str, int]) -> Path | None:
        image = self.folder / "selected.elf"
        done = subprocess.run([self.tool, "--select=" + ",".join(name for name in values if values[name]),
                               self.folder / "out/build/all.elf", "-o", image], capture_output=True)
        return None if done.returncode else image

    def build_real(self, values: dict[str, int]) -> Path | None:
        real = self.folder / "real"
        real.mkdir(exist_ok=True)
        (real / "FreeRTOSConfig.h").write_text(with_values(self.header, {name: str(values[name]) for name in values}))
        sources = [str(path) for path in self.sources[:-1]]
        (real / "heap.c").write_text(self.sources[-1].read_text())
        done = subprocess.run([*self.compiler, "-I.", *LINK, *sources, "heap.c", "-o", "real.elf"], cwd=real,
                              capture_output=True)
        return None if done.returncode else real / "real.elf"


def compare(kernel: Kernel, count: int, chance: random.Random) -> bool:
    values = kernel.build_all()
    refused: dict[str, dict[str, int]] = {}
    agreed, largest = 0, (0, 0)
    for _ in range(count):
        # Few settings of all the switches are valid, so each is drawn in turn, and put back if it is refused.
        for name in chance.sample(sorted(values), len(values)):
            if chance.random() < 0.5:
                flipped = {**values, name: 1 - values[name]}
                if kernel.select(flipped):
                    values = flipped
                else:
                    refused.setdefault(name, flipped)
        ours, real = kernel.select(values), kernel.build_real(values)
        got, wanted = (boot(image) if image else (-1, "it is not built") for image in (ours, real))
        if real:
            largest = max(largest, sizes(real))
        if got == wanted and wanted[0] == 0:
            agreed += 1
        else:
            print(",".join(name for name in values if values[name]), f"gives {got}, and its real build {wanted}")
    wrong = [name for name, flipped in refused.items() if kernel.build_real(flipped)]
    flash, ram = sizes(kernel.folder / "out/build/all.elf")
    print(f"{len(values)} features: {agreed} of {count} configurations agree")
    print(f"{len(refused) - len(wrong)} of {len(refused)} refused ones do not build", *wrong)
    if agreed:
        print(f"flash: {flash} bytes over {largest[0]} is {flash / largest[0]:.2f}; "
              f"RAM: {ram} over {largest[1]} is {ram / largest[1]:.2f}")
    return agreed == count and not wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", type=Path)
    arguments.add_programs(parser)
    parser.add_argument("--count", type=int, default=10, help="how many configurations to boot")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave it")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(args.keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        kernel = Kernel(args.sources.resolve(), folder, Path(arguments.rewriter(parser, args).tool))
        return 0 if compare(kernel, args.count, random.Random(args.seed)) else 1


if __name__ == "__main__":
    sys.exit(main())
