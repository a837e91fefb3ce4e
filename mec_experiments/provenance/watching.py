"""Hear of the files and environment variables that code uses while it runs."""

import os
import sys
import threading
import traceback
import zoneinfo
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import takewhile
from types import CodeType, FrameType
from typing import Any, Literal

from mec_experiments.provenance.contents import files_in, is_file

Use = Literal["code", "opened", "written", "listed", "variable"]
Listener = Callable[[Use, str], None]
_EVENTS = {"open", "exec", "ctypes.dlopen", "sqlite3.connect", "subprocess.Popen"}
_EVENTS |= {"os.system", "os.listdir", "os.scandir", "tempfile.mkdtemp"}
_listeners: list[Listener] = []
_this_thread = threading.local()


@contextmanager
def watching_files(listener: Listener) -> Iterator[None]:
    """Tell the listener of each path just before it is used."""
    _add_audit_hook()
    expand = os.path.expanduser

    def expand_and_tell(path: Any) -> Any:
        """Arrow opens files in C++, where no audit event is raised, but first has them expanded."""
        frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
        if in_arrow := [*takewhile(lambda frame: _module_of(frame) == "pyarrow", frames)]:
            writes = any("write" in frame.f_code.co_qualname.lower() for frame in in_arrow)
            _tell(_uses_by_arrow(os.fsdecode(expand(path)), writes))
        return expand(path)

    _listeners.append(listener)
    os.path.expanduser = expand_and_tell
    try:
        yield
    finally:
        os.path.expanduser = expand
        _listeners.remove(listener)


@contextmanager
def watching_variables(listener: Listener, is_own: Callable[[FrameType], bool]) -> Iterator[None]:
    """Tell the listener of each variable that is asked for by name, in a frame that `is_own`."""
    plain: Any = type(os.environ)

    class Listed(str):
        """A name that comes from going through all variables, as a copy does."""

    class Watched(plain):  # type: ignore[misc]
        def __iter__(self) -> Iterator[str]:
            return map(Listed, super().__iter__())

        def __getitem__(self, name: str) -> Any:
            frame = sys._getframe(1)
            while frame.f_back and _module_of(frame) in sys.stdlib_module_names:
                frame = frame.f_back
            if type(name) is str and is_own(frame):
                listener("variable", name)
            return super().__getitem__(name)

    os.environ.__class__ = Watched
    try:
        yield
    finally:
        os.environ.__class__ = plain


@cache  # such a hook can never be removed
def _add_audit_hook() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if _listeners and event in _EVENTS:
            _tell(_uses(event, arguments, sys._getframe().f_back))

    sys.addaudithook(hook)


def _tell(uses: Iterator[tuple[Use, str]]) -> None:
    """A listener opens files itself, of which nobody must hear."""
    if getattr(_this_thread, "is_telling", False):
        return
    _this_thread.is_telling = True
    try:
        for use, path in uses:
            for listener in _listeners:
                listener(use, path)
    finally:
        _this_thread.is_telling = False


def _uses(
    event: str, arguments: tuple[Any, ...], caller: FrameType | None
) -> Iterator[tuple[Use, str]]:
    first = arguments[0]
    if event in ("subprocess.Popen", "os.system"):
        command = first if event == "os.system" else arguments[1]
        parts = [*map(_as_path, command if isinstance(command, list | tuple) else [command])]
        words = [*parts, *(word.strip("'\"") for part in parts for word in part.split())]
        yield from (("opened", word) for word in words if is_file(word))
    elif event in ("exec", "ctypes.dlopen"):
        path = first.co_filename if isinstance(first, CodeType) else _as_path(first)
        if is_file(path):
            yield "code", path
    elif event in ("os.listdir", "os.scandir"):
        # Every import lists the folders of sys.path.
        if "importlib" not in _module_of(caller) and not isinstance(first, int):
            yield "listed", _as_path(first) or "."
    elif (path := _as_path(first)) and not path.startswith(zoneinfo.TZPATH):  # pandas reads those
        if event == "sqlite3.connect":
            yield "opened", path.removeprefix("file:").partition("?")[0]
        elif event == "tempfile.mkdtemp" or arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            yield "written", path
        else:
            yield "code" if path.endswith(".py") else "opened", path


def _uses_by_arrow(path: str, writes: bool) -> Iterator[tuple[Use, str]]:
    """It takes a folder for one table in many files."""
    if writes:
        yield "written", path
        return
    files = [*files_in(path)]
    for folder in {path, *map(os.path.dirname, files)} if files else ():
        yield "listed", folder
    for file in files or [path]:
        yield "opened", file


def _as_path(value: Any) -> str:
    """A file that is given by its descriptor has none."""
    return os.fsdecode(value) if isinstance(value, str | bytes | os.PathLike) else ""


def _module_of(frame: FrameType | None) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0] if frame else ""
