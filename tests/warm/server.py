"""A Python that has imported the libraries, and forks to run each program that it is asked for.

A small sweep spends most of its time on imports, in the driver and again in each process that the
driver starts. None of our own modules is imported here, so a fork loads them as usual.
`stand_in.py` is the client. The server ends when its standard input closes.
"""

import fcntl
import gc
import importlib
import json
import os
import runpy
import select
import signal
import socket
import sys
import types
from contextlib import suppress
from pathlib import Path

# Ray is missing, because it reads its settings from the environment when it is imported.
LIBRARIES = """
filelock fontTools.subset fontTools.ttLib.tables.otTables hydra hydra._internal.hydra igraph infomap
jinja2 matplotlib.backends.backend_agg matplotlib.backends.backend_pdf matplotlib.figure mlflow
mlflow.store.tracking.sqlalchemy_store networkx numba pandas psutil pyarrow.csv pyarrow.dataset
pyarrow.parquet pydantic.type_adapter requests rich.progress rich.table scipy.sparse.csgraph
scipy.sparse.linalg scipy.special
"""
MOST_DESCRIPTORS = 32


def load_libraries():
    gc.disable()
    for name in LIBRARIES.split():
        importlib.import_module(name)
    sys.modules["numba"].njit(lambda: 0)()  # numba loads the rest of itself at the first call
    gc.freeze()  # or each fork's collector would touch, and so copy, all of this memory
    gc.enable()


def next_client(address):
    """Returns only in a fork, with the connection that it is to serve."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind(address)
        listener.listen()
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the forks
        print("ready", flush=True)
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            client, _ = listener.accept()
            if os.fork() == 0:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                return client
            client.close()
    os._exit(0)


def supervise(client, pid):
    """Tell the client how the program ended. If the client is killed first, so is the program."""
    try:
        if client in select.select([client, os.pidfd_open(pid)], [], [])[0]:
            os.killpg(pid, signal.SIGKILL)
        client.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    finally:
        os._exit(0)


def take_over(request, descriptors):
    """Adopt the client's open files, folder and environment."""
    out_of_the_way = max(request["descriptors"]) + 1
    copies = [fcntl.fcntl(own, fcntl.F_DUPFD, out_of_the_way) for own in descriptors]
    for own in descriptors:
        os.close(own)
    for copy, number in zip(copies, request["descriptors"], strict=True):
        os.dup2(copy, number)
        os.close(copy)
    sys.stdout.reconfigure(line_buffering=sys.stdout.isatty())
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    sys.modules["numpy"].random.seed()  # a new Python would not share it with other forks
    importlib.invalidate_caches()


def run_program(arguments):
    """As Python would with `-P -c CODE ...`, `-m MODULE ...` or `SCRIPT ...`."""
    sys.path[:0] = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    sys.modules["__main__"] = main = types.ModuleType("__main__")
    match arguments:
        case ["-P", "-c", code, *rest]:
            sys.argv = ["-c", *rest]
            exec(code, vars(main))
        case ["-m", module, *rest]:
            sys.argv = [module, *rest]
            sys.path.insert(0, str(Path.cwd()))
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case [script, *_]:
            sys.argv = arguments
            sys.path.insert(0, str(Path(script).resolve().parent))
            runpy.run_path(script, run_name="__main__")


def main(address, python_for_children):
    load_libraries()
    client = next_client(address)
    message, descriptors, _, _ = socket.recv_fds(client, 2**20, MOST_DESCRIPTORS)
    if pid := os.fork():
        for own in descriptors:
            os.close(own)
        with suppress(PermissionError):  # the program was quicker, and has started another
            os.setpgid(pid, pid)
        supervise(client, pid)
    os.setpgid(0, 0)
    client.close()
    request = json.loads(message)
    take_over(request, descriptors)
    sys.executable = python_for_children
    run_program(request["arguments"])


if __name__ == "__main__":
    main(*sys.argv[1:])
