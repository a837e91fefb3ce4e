"""A Python process of our own, and the messages between it and the driver.

It gets no Ctrl-C from the terminal, and its output is dropped. Messages are pickled, and pass
through pipes that only the two processes hold.
"""

import atexit
import gc
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from typing import IO, Any

Reply = Callable[[Any], None]
_ROOT = str(Path(__file__).parents[1])
_START = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import serve; serve()"


class ChildProcess:
    """Runs `function(messages, reply)`, which is named as `module:function`.

    Another thread calls `on_reply` with each reply, and with None once the process has ended. If
    the driver dies, so does the process. One that `outlives_driver` only sees its messages end.
    """

    def __init__(
        self,
        function: str,
        on_reply: Reply,
        *,
        environment: Mapping[str, str] | None = None,
        outlives_driver: bool = False,
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, _ROOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
            start_new_session=True,
        )
        Thread(target=self._listen, args=[on_reply], daemon=True).start()
        self.send((function, outlives_driver))

    def send(self, message: Any) -> None:
        """If the process has ended, the message is lost, and `on_reply` tells of the end."""
        assert self._process.stdin is not None
        _write(self._process.stdin, message)

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in the process. Windows cannot."""
        with suppress(ValueError):
            self._process.send_signal(signal.SIGINT)

    def end(self, grace_seconds: float = 0) -> int:
        """Kill the process and all that it started, after a while. Returns its exit code."""
        try:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(grace_seconds)
        finally:
            _kill_group(self._process.pid)
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()
        return self._process.wait()

    def _listen(self, on_reply: Reply) -> None:
        assert self._process.stdout is not None
        try:
            for pickled in _read(self._process.stdout):
                on_reply(pickle.loads(pickled))
        finally:
            on_reply(None)


def collect_rarely() -> None:
    """Imports make many objects and no garbage, and a process that ends needs no tidying."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def same_imports() -> dict[str, str]:
    """The variable by which a process finds modules where we do, even those a notebook added."""
    folders = (str(Path(folder).absolute()) for folder in (*sys.path, _ROOT))
    return {"PYTHONPATH": os.pathsep.join(dict.fromkeys(folders))}


def serve() -> None:
    """The child's side. The pipes get new descriptors, so that no library's output spoils them."""
    collect_rarely()
    received, replies = _read(os.fdopen(os.dup(0), "rb")), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    function, outlives_driver = pickle.loads(next(received))
    inbox, replying = SimpleQueue[bytes | None](), Lock()

    def listen() -> None:
        for pickled in received:
            inbox.put(pickled)
        if not outlives_driver:
            _kill_group(os.getpid())
        inbox.put(None)

    def reply(message: Any) -> None:
        with replying:
            _write(replies, message)

    Thread(target=listen, daemon=True).start()
    pkgutil.resolve_name(function)(map(pickle.loads, iter(inbox.get, None)), reply)


def _write(pipe: IO[bytes], message: Any) -> None:
    """A message travels as bytes, so that a thread can take it in without importing anything."""
    pickled = pickle.dumps(message)
    with suppress(OSError):  # the other side has ended
        pickle.dump(pickled, pipe)
        pipe.flush()


def _read(pipe: IO[bytes]) -> Iterator[bytes]:
    """Each pickled message, until the other side ends, which may be in the middle of one."""
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)


def _kill_group(leader: int) -> None:
    with suppress(OSError):  # it has ended already
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)
