"""Runs a command against a Slurm of one node, which listens on loopback only.

Usage: with_slurm.py COMMAND...
"""

import getpass
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Callable

SETTINGS = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
"""


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def main() -> int:
    # munged wants a socket that all users can reach, and lit's own temporary folder is private.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, ExitStack() as daemons:
        home = Path(folder)
        home.chmod(0o755)
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        (home / "slurm.conf").write_text(
            SETTINGS.format(home=home, user=getpass.getuser(), ports=[free_port(), free_port()]))
        os.environ["SLURM_CONF"] = str(home / "slurm.conf")
        log = daemons.enter_context((home / "log").open("w"))
        started: list[subprocess.Popen[bytes]] = []

        def start(*command: str) -> None:
            daemon = daemons.enter_context(subprocess.Popen(command, stdout=log, stderr=log))
            daemons.callback(daemon.terminate)
            started.append(daemon)

        def wait_for(what: str, ready: Callable[[], bool]) -> None:
            deadline = time.monotonic() + 120
            while not ready():
                if time.monotonic() > deadline or any(daemon.poll() is not None for daemon in started):
                    sys.exit(f"{what} did not start:\n{(home / 'log').read_text()}")
                time.sleep(0.2)

        start("munged", "--foreground", f"--socket={home}/munge.socket", f"--key-file={home}/munge.key",
              f"--pid-file={home}/munged.pid", f"--seed-file={home}/munged.seed")
        wait_for("munged", (home / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "localhost")
        wait_for("Slurm", lambda: subprocess.run(["sinfo", "-ho", "%t"], capture_output=True).stdout == b"idle\n")
        return subprocess.run(sys.argv[1:]).returncode


sys.exit(main())
