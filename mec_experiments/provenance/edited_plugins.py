"""Let a sweep in a notebook see an edited plug-in. Python would keep what it first imported."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from mec_experiments.provenance.code_version import (
    LIBRARIES,
    OURS,
    code_version,
    forget_sources,
    library_version,
    top_of,
)
from mec_experiments.provenance.fingerprints import our_code
from mec_experiments.provenance.named import forget_named


def look_anew() -> None:
    """Forget what an earlier sweep of this process saw of the files."""
    importlib.invalidate_caches()
    forget_sources()
    forget_named()
    our_code.cache_clear()


@contextmanager
def as_on_disk(target: str) -> Iterator[None]:
    """Have a plug-in imported afresh within the block, if it was edited since this process began.

    The driver then checks the same code that the workers will run. The old modules come back
    afterwards, since the notebook may hold objects of theirs.
    """
    top, names = top_of(target), set[str]()
    if top not in (OURS, *LIBRARIES):
        names.update(code_version(as_on_disk, target).users_sources)
        if library_version(top):  # the user's own package, installed
            names.update(name for name in sys.modules if top_of(name) == top)
    paths = {name: getattr(sys.modules.get(name), "__file__", None) or "" for name in names}
    files = {name: Path(path) for name, path in paths.items() if path.endswith(".py")}
    hidden = {name: sys.modules.pop(name) for name in files} if _edited(*files.values()) else {}
    try:
        yield
    finally:
        sys.modules.update(hidden)


def _edited(*files: Path) -> bool:
    began = psutil.Process().create_time() - 1  # it is known to within a second
    with suppress(OSError):
        return any(file.stat().st_ctime >= began for file in files)
    return True
