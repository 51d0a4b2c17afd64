"""Kills the tool as soon as it has written something, or in the middle of its first write."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

tool, clang = sys.argv[1:]
Path("src").mkdir()
sources = [Path(f"src/unit{index}.c").resolve() for index in range(12)]
for index, source in enumerate(sources):
    source.write_text(f"/* {'padding ' * 200}*/\n"
                      f"int f{index}(void) {{\n#ifdef A\n  return 1;\n#endif\n  return 0;\n}}\n")
Path("compile_commands.json").write_text(json.dumps(
    [{"directory": str(s.parent), "file": str(s), "arguments": [clang, "-c", str(s)]} for s in sources]))
command = [tool, "-p", ".", "-o", "out", "--cache=cache", "-j2"]


def files(folder):
    """Without the hidden temporary file that SIGKILL may leave."""
    return {path: path.read_bytes() for path in Path(folder).rglob("[!.]*") if path.is_file()}


def written():
    return any(names for folder in ("cache", "out") for _, _, names in os.walk(folder))


def limit_file_size():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def interrupt(fatal):
    """Whether the signal came before the run ended."""
    shutil.rmtree("out")
    shutil.rmtree("cache")
    by_limit = fatal == signal.SIGXFSZ
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True,
                          preexec_fn=limit_file_size if by_limit else None) as run:
        while not by_limit and run.poll() is None:
            if written():
                os.killpg(run.pid, fatal)
                break
    return run.returncode != 0


subprocess.run(command, check=True, capture_output=True)
whole = files("out")
for fatal in (signal.SIGTERM, signal.SIGKILL, signal.SIGXFSZ):
    # On a busy machine, the tool can be done before this script gets its turn.
    assert any(interrupt(fatal) for _ in range(20)), "the run was not stopped"
    assert files("out").items() <= whole.items(), "an output is damaged"
    subprocess.run(command, check=True, capture_output=True)
    assert files("out") == whole, "the next run differs"
    print(f"{fatal.name}: whole")
