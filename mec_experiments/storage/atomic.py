"""Writing files so that a reader finds a whole file or none."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from uuid import uuid4


class StorageError(Exception):
    """A file could not be written or read back. The sweep cannot go on."""


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if the block succeeds.

    A symlink is followed, and a file that is replaced hands on its permissions.
    """
    with explained(path):
        target, before = _followed(path)
        temporary = temporary_in(target.parent)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            if before:
                temporary.touch(0o600)
            yield temporary
            if before:
                _give_permissions(temporary, before)
            temporary.replace(target)
        finally:
            if temporary.exists():
                temporary.unlink()


def check_replaceable(path: Path) -> None:
    """Try all that `atomic` will need, and leave no trace."""
    with explained(path):
        target, before = _followed(path)
        if before:
            target.open("r+b").close()
        missing = [*takewhile(lambda folder: not folder.exists(), target.parents)]
        probe = temporary_in(target.parent) if before else target
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            probe.touch(exist_ok=False)
            probe.unlink()
        finally:
            for folder in missing:
                with suppress(OSError):
                    folder.rmdir()


def temporary_in(folder: Path) -> Path:
    """A name that nothing in the folder has."""
    return folder / f".{uuid4().hex[:12]}.tmp"


def _followed(path: Path) -> tuple[Path, os.stat_result | None]:
    """Where the path leads, and the status of the file that is there."""
    target = Path(os.path.realpath(path))
    try:
        status = path.stat()
    except FileNotFoundError:
        return target, None
    if not stat.S_ISREG(status.st_mode):
        raise StorageError(f"Cannot write {path}: it is a folder or a device, and no file.")
    return target, status


def _give_permissions(path: Path, status: os.stat_result) -> None:
    """Only root may choose an owner, and some file systems have no permissions."""
    if sys.platform != "win32":
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(path, owner, status.st_gid)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(status.st_mode))


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Say what to do about an error in writing this file."""
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        advice = "Choose another name or folder"
        if isinstance(error, PermissionError):  # Windows replaces no file that is open
            advice = "Close any program that has it open or choose another folder"
        elif error.errno in (errno.ENOSPC, errno.EDQUOT):
            advice = "Make room or choose another folder"
        raise StorageError(
            f"Cannot write {path}: {cause}. {advice}, then run the same command again."
        ) from None
