"""Hashes of files, of folders' listings and of environment variables."""

import os
from collections.abc import Iterator
from contextlib import suppress
from hashlib import file_digest, sha256
from pathlib import Path

# A sweep's output folder has one of these from its start or from its end.
OF_A_SWEEP = {".lock", "recipe.zip"}


def is_file(path: str | Path) -> bool:
    """Path.is_file would raise in an unreadable folder, and on a name that is too long."""
    return os.path.isfile(path)  # noqa: PTH113


def file_hash(path: str | Path) -> str | None:
    """A hash of a file's bytes as they are now, or None if there is no such file to read."""
    if is_file(path):
        with suppress(OSError), Path(path).open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    return None


def listing_hash(folder: str) -> str | None:
    """A hash of the names in a folder."""
    with suppress(OSError):
        return text_hash("/".join(sorted(filter(_is_shown, os.listdir(folder)))))  # noqa: PTH208
    return None


def text_hash(text: str | None) -> str:
    return sha256(ascii(text).encode()).hexdigest()


def files_in(folder: str) -> Iterator[str]:
    """All files at any depth, but for hidden ones and the results of sweeps.

    A text such as "/" or "." is seldom meant as a folder, and that folder would hold the cache and
    much else. So one that holds the working directory gives none.
    """
    if not os.path.isdir(folder) or Path.cwd().is_relative_to(Path(folder).resolve()):  # noqa: PTH112
        return
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        real = Path(parent).resolve()
        if real in seen or OF_A_SWEEP.intersection(names):
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(filter(_is_shown, folders))
        yield from filter(is_file, (str(Path(parent, name)) for name in names if _is_shown(name)))


def _is_shown(name: str) -> bool:
    return not name.startswith(".") and name != "__pycache__"
