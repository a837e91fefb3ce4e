"""Run the commands as a user would, in processes of their own."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path

import pandas as pd
import psutil
import pyarrow.parquet as pq
from filelock import FileLock

from mec_experiments.results.schemas import SCHEMAS
from tests.warm.programs import warm_folder, warmed

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
# A grid that takes no time, for tests that are about something else.
SMALL = ("networks=karate", "flows=link_teleportation", "processes=linear_threshold")
# A warm Python has not read these variables yet.
READ_LATE = "RAY_", "MLFLOW_TRACKING_", "MLFLOW_EXPERIMENT_"


def run(*command, cwd, code=0, env=None, seconds=300, cold=False):
    """Run a command to its end, and check its exit code.

    One of ours is forked from a warm Python (see `tests/warm`). A test must start it `cold` to look
    at what it imports, at its processes' parents, or at what differs between two Pythons. It also
    starts cold with an `env` that a library may read when it is imported.
    """
    if not cold and all(name.startswith(READ_LATE) for name in env or ()):
        command = warmed(*command)
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"}
    result = subprocess.run(
        [*map(str, command)],
        cwd=cwd,
        env=environment | (env or {}),
        capture_output=True,
        text=True,
        timeout=seconds,
    )
    assert result.returncode == code, result.stdout + result.stderr
    return result


def run_examples(blocks, folder):
    """Run each block of `sh` or `python` in the folder, and return what the last one printed."""
    runners = {"sh": ("bash", "-e"), "python": ("warm-python",)}
    for language, code in blocks:
        (folder / "example").write_text(code)
        output = run(*runners[language], "example", cwd=folder, env=warm_path()).stdout
    return output


def warm_path():
    """The `env` of a script in which our commands and `warm-python` start warm."""
    return {"PATH": f"{warm_folder()}:{BIN}:{os.environ['PATH']}"}


def sweep_command(*overrides):
    """By default, write to `out`, and draw and track nothing."""
    given = {override.partition("=")[0] for override in overrides}
    defaults = {"output_dir": "out", "figures": "false", "tracking.enabled": "false"}
    return [
        BIN / "mec-sweep",
        *overrides,
        *(f"{k}={v}" for k, v in defaults.items() if k not in given),
    ]


def sweep(folder, *overrides, **options):
    """By default, use one worker: another test has the second core, and each worker compiles."""
    joins = "RAY_ADDRESS" in options.get("env", {})
    if not joins and not any(override.startswith("cluster.cpus=") for override in overrides):
        overrides = "cluster.cpus=1", *overrides
    return run(*sweep_command(*overrides), cwd=folder, **options)


def add_database(folder):
    """Put an empty mlflow.db there. MLflow takes seconds to make one, so it does that once."""
    empty = ROOT / ".pytest_cache" / f"mlflow-{metadata.version('mlflow')}.db"
    empty.parent.mkdir(exist_ok=True)
    with FileLock(f"{empty}.lock"):
        if not empty.exists():
            code = "import mlflow; mlflow.MlflowClient('sqlite:///new.db').search_experiments()"
            with tempfile.TemporaryDirectory(dir=empty.parent) as scratch:
                run(sys.executable, "-c", code, cwd=scratch)
                Path(scratch, "new.db").rename(empty)
    shutil.copy(empty, folder / "mlflow.db")


def table(folder, name, output="out"):
    return pd.read_parquet(folder / output / f"{name}.parquet")


def assert_same_tables(first, second):
    for name in SCHEMAS:
        ours, theirs = (pq.read_table(folder / f"{name}.parquet") for folder in (first, second))
        assert ours.equals(theirs), name


@contextmanager
def started(*command, cwd, log, env=None):
    """A process in the background. It and all that it started end with the block."""
    with (cwd / log).open("w") as file:
        environment = os.environ | (env or {})
        process = subprocess.Popen(
            [*map(str, command)],
            cwd=cwd,
            env=environment,
            stdout=file,
            stderr=file,
            start_new_session=True,
            # Tests that were started with `&` ignore Ctrl-C, and would hand that on.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        yield process
    finally:
        kill_tree(process)


def kill_tree(process):
    if process.poll() is None:
        for member in [process, *psutil.Process(process.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


def survivors(folder):
    """The processes that still work in a test's folder, as all that a sweep starts do."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.cwd() == str(folder):
                found.append(" ".join(process.cmdline())[:100])
    return found


def wait_for(condition, seconds=240):
    """A condition that runs a command is asked less often, or it would delay what it waits for."""
    deadline = time.monotonic() + seconds
    while True:
        asked = time.monotonic()
        if value := condition():
            return value
        assert asked < deadline, "it never happened"
        time.sleep(max(0.1, time.monotonic() - asked))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
