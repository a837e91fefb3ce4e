"""Our commands, as forks of a Python that has imported the libraries already."""

import atexit
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

HERE, PYTHON = Path(__file__).parent, sys.executable
BIN = Path(PYTHON).parent
COMMANDS = "mec-sweep", "mec-rank", "mec-report"
# The server lives long, and must not keep what the first test to need it has set.
_USUAL_ENVIRONMENT = dict(os.environ)


def warmed(program, *arguments):
    """The command that does the same in a fork. Any but ours stays as it is."""
    if program in (*COMMANDS, *(BIN / name for name in COMMANDS)):
        return warm_folder() / Path(program).name, *arguments
    if (program, *arguments[:1]) == (PYTHON, "-m") and "mec_experiments" in arguments[1]:
        return warm_folder() / "warm-python", *arguments
    return program, *arguments


@cache
def warm_folder(*host):
    """Start a server, and return a folder with the `COMMANDS` and `warm-python`, which use it.

    `host` is the prefix of a command in other namespaces, where the programs then run.
    """
    folder = Path(tempfile.mkdtemp(dir="/tmp"))  # a socket's path must be short
    atexit.register(shutil.rmtree, folder)
    stand_in = [PYTHON, "-I", "-S", HERE / "stand_in.py", folder / "socket"]
    scripts = {name: _exec(*stand_in, BIN / name) for name in COMMANDS}
    scripts["warm-python"] = _exec(*stand_in)
    # This is the forks' sys.executable. Our workers and the tracker start with -P -c, and Ray's
    # processes do not.
    scripts["python"] = f'[ "$1 $2" = "-P -c" ] && {_exec(*stand_in)}\n{_exec(PYTHON)}'
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    server = subprocess.Popen(
        [*host, PYTHON, "-P", HERE / "server.py", folder / "socket", folder / "python"],
        cwd=folder,
        env=_USUAL_ENVIRONMENT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    atexit.register(server.communicate)
    printed = []
    for line in server.stdout:
        if line == b"ready\n":
            return folder
        printed.append(line.decode())
    raise RuntimeError("The server did not start:\n" + "".join(printed))


def _exec(*command):
    return f'exec {shlex.join(map(str, command))} "$@"'
