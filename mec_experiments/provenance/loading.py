"""Record, on a worker, the code, files and variables that plug-ins load. Their syntax cannot tell.

Python runs a module once per process, and gives no sign when a later plug-in uses it again, or a
model that it has read. So there is one record for the whole process, and a result depends on all
that is in it by then. That may be more than the plug-in used, and is never less.
"""

import os
import re
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from inspect import getattr_static
from itertools import pairwise
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from mec_experiments.provenance.code_version import (
    INSTALL_FOLDERS,
    LIBRARIES,
    OURS,
    content_hash,
    is_installed,
    present_hash,
    top_of,
)
from mec_experiments.provenance.contents import file_hash, is_file, listing_hash, text_hash
from mec_experiments.provenance.named import normal
from mec_experiments.provenance.watching import Use, watching_files, watching_variables
from mec_experiments.reading.collection import INDEX
from mec_experiments.storage.shipped import PACKAGE, shipped

STANDARD_LIBRARY = sysconfig.get_path("stdlib")
# The machine's state, compiled code, and what pip knows of packages.
_NO_DATA = re.compile(
    r"^/(proc|sys|dev(?!/shm))/|/__pycache__(/|$)|\.(pyc|nbi|nbc)(\.|$)|\.(dist|egg)-info(/|$)"
)
# We and Ray set these for each worker.
_OF_WORKERS = re.compile(r"\w+_NUM_THREADS|CUDA_VISIBLE_DEVICES|PYTHONPATH")
PATH_KEYS = ("path", "visit_rates", "cascades")  # by which our own methods are given files
CHANGING = "changed while plug-ins ran"  # in place of a hash, and equal to none


class Loaded(NamedTuple):
    """A module, file, folder or variable, and a hash of its `content` when it was loaded.

    Only modules and variables have a `name`. What was looked for in vain has no `content`.
    """

    name: str
    path: str = ""
    content: str | None = None
    use: Use = "code"


class Recorder:
    """What plug-ins have loaded in this process, or have tried to."""

    def __init__(self) -> None:
        self._modules: dict[str, str] = {}  # each module's file, or "" if it has none
        self._files: dict[str, str | None] = {}  # the hash of each file of code, if it is there
        self._data: dict[tuple[Use, str], str | None] = {}  # by use and path
        self._stamps: dict[str, tuple[int, ...]] = {}  # of each opened file, when it was hashed
        self._variables: set[str] = set()
        self._examined: set[str] = set()
        self._usual_folders = set(sys.path)
        self._environment = dict(os.environ)  # before any plug-in has changed it

    @contextmanager
    def recording(self, target: str = "") -> Iterator[None]:
        """Add what is loaded within the block, in which the plug-in `target` runs."""

        def is_own(frame: FrameType) -> bool:
            file, module = frame.f_code.co_filename, str(frame.f_globals.get("__name__"))
            is_library = is_installed(Path(file)) and top_of(module) != top_of(target)
            return may_be_users(file) and not is_library

        # An installed package that appeared while no plug-in ran is one that we or Ray need.
        self._note_new_modules(installed_too=False)
        sys.meta_path.append(self)
        try:
            with watching_files(self._note), watching_variables(self._note, is_own):
                yield
        finally:
            sys.meta_path[:] = [finder for finder in sys.meta_path if finder is not self]
            self._note_new_modules(installed_too=True)
            self._forget_temporary_files()

    def so_far(self) -> list[Loaded]:
        """Each module with its file, the code that belongs to no module, data and variables."""
        loaded = [
            Loaded(name, path, self._files.get(path))
            for name, path in sorted(self._modules.items())
        ]
        other_files = sorted(self._files.keys() - self._modules.values())
        loaded += [Loaded("", path, self._files[path]) for path in other_files]
        loaded += [Loaded("", path, self._data[use, path], use) for use, path in sorted(self._data)]
        return loaded + [
            Loaded(name, "", text_hash(self._environment.get(name)), "variable")
            for name in sorted(self._variables)
        ]

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: Any = None) -> None:
        """Note an import that fails. Python asks us last, when no other finder has the module."""
        if _is_library_module(name):
            return
        self._modules.setdefault(name, "")
        # The driver will look for the name, but not in folders that a plug-in adds to sys.path.
        stem = name.rpartition(".")[2]
        for folder in path or set(sys.path) - self._usual_folders:
            for file in (Path(folder, f"{stem}.py"), Path(folder, stem, "__init__.py")):
                self._note_file(str(file))

    def _note_new_modules(self, *, installed_too: bool) -> None:
        for name, module in sys.modules.copy().items():
            if name in self._examined:
                continue
            self._examined.add(name)
            file = getattr_static(module, "__file__", None)  # getattr would load a lazy module
            if isinstance(file, str):
                if may_be_users(file) and (installed_too or not is_installed(Path(file))):
                    self._modules[name] = self._note_file(file)
            elif installed_too and not _is_library_module(name):
                self._modules[name] = ""  # a namespace package, which may gain an __init__.py

    def _note(self, use: Use, name: str) -> None:
        """Hash a file at the moment when it is run or opened."""
        if use == "variable":
            self._variables |= set() if _OF_WORKERS.fullmatch(name) else {name}
        elif use == "code":
            self._note_file(name)
        elif is_data(path := str(normal(name))):
            if use == "opened":
                self._note_opened(path)
            elif (use, path) not in self._data:
                self._data[use, path] = listing_hash(path) if use == "listed" else None

    def _note_opened(self, path: str) -> None:
        stamp: tuple[int, ...] = ()
        if is_file(path):
            status = Path(path).stat()
            stamp = status.st_ino, status.st_size, status.st_ctime_ns
        if self._stamps.get(path) != stamp:
            self._stamps[path], content = stamp, file_hash(path)
            if self._data.setdefault(("opened", path), content) != content:
                self._data["opened", path] = CHANGING

    def _forget_temporary_files(self) -> None:
        """What plug-ins made and have deleted was no input, and neither was anything in it."""
        written = (path for use, path in self._data if use == "written")
        gone = {Path(path) for path in written if not os.path.lexists(path)}
        for use, path in [*self._data] if gone else ():
            if not gone.isdisjoint([Path(path), *Path(path).parents]):
                del self._data[use, path]
                self._stamps.pop(path, None)

    def _note_file(self, file: str) -> str:
        """Returns the file's absolute path."""
        path = str(Path(file).absolute())
        if path not in self._files and may_be_users(path):
            self._files[path] = None  # hashing opens the file, of which we may hear again
            self._files[path] = content_hash(path)
        return path


@contextmanager
def files_read(arguments: dict[str, Any]) -> Iterator[dict[str, str]]:
    """The hash of each file that one of our readers opens, if its `arguments` have a path."""
    files: dict[str, str] = {}

    def note(use: Use, name: str) -> None:
        path = str(normal(name))
        is_input = path.startswith(starts) and is_file(path) and not _NO_DATA.search(path)
        if use == "opened" and is_input:
            files[path] = present_hash(path) or CHANGING

    # A path may be a folder or a pattern.
    paths = (str(normal(arguments[key])) for key in PATH_KEYS if arguments.get(key))
    starts = tuple(re.split(r"[*?[]", path)[0] for path in paths)
    if starts and "member" in arguments:  # a collection's index was read to list its members
        note("opened", str(Path(arguments["path"], INDEX)))
    with watching_files(note) if starts else nullcontext():
        yield files


def is_data(path: str) -> bool:
    """Whether a file that is no code may be the user's input."""
    is_ours = Path(path).is_relative_to(shipped("conf"))
    return may_be_users(path) and not is_ours and not _NO_DATA.search(path)


def _is_library_module(name: str) -> bool:
    top = top_of(name)
    return top == OURS or top in LIBRARIES or top in sys.stdlib_module_names


def may_be_users(file: str) -> bool:
    """False for our own files, Python's, and those of the libraries that count by their version."""
    path = Path(file)
    if path.is_relative_to(PACKAGE):
        return False
    if not is_installed(path):
        return not path.is_relative_to(STANDARD_LIBRARY)
    return not any(
        folder in INSTALL_FOLDERS and package in LIBRARIES
        for folder, package in pairwise(path.parts)
    )
