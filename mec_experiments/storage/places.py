"""Where results and caches are kept: in a local folder, or under a prefix on S3."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from uuid import uuid4

from mec_experiments.errors import InputError
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.s3 import S3Path

Place = Path | S3Path
SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+):/+(.*)", re.DOTALL)


def place(address: str | Place) -> Place:
    """What an address names. A `Path` has lost the second slash of s3://, so one will do."""
    text = str(address)
    if not (parts := SCHEME.match(text)):
        return Path(text).expanduser()
    if parts[1].lower() != "s3":
        raise InputError(f"{parts[1]}:// is not supported. Name a folder, or s3://bucket/prefix.")
    bucket, *prefix = [part for part in parts[2].split("/") if part] or [""]
    secret = "?" in text or not re.fullmatch(r"[\w.-]+", bucket)
    if secret or {".", ".."} & {bucket, *prefix}:
        raise InputError(
            "An address on S3 is s3://bucket/prefix and no more. Credentials and the endpoint "
            "go in the AWS_* variables."
        )
    return S3Path("/".join([bucket, *prefix]))


def full_address(address: str) -> str:
    """The address as seen from any working directory."""
    found = place(address)
    return str(found.absolute() if isinstance(found, Path) else found)


def check_writable(where: Place) -> None:
    """Do what a sweep will have to, with a small file."""
    probe = where / f".{uuid4().hex[:12]}.tmp"
    try:
        if isinstance(probe, S3Path):
            probe.write(b"")
            probe.delete()
        else:
            probe.parent.mkdir(parents=True, exist_ok=True)
            probe.touch()
            probe.unlink()
    except OSError as error:
        raise StorageError(f"Cannot write to {where}: {error.strerror}.") from None
    except StorageError as error:
        raise StorageError(str(error).replace(str(probe), f"in {where}")) from None


@contextmanager
def readable(file: Place) -> Iterator[Path]:
    """The file itself, or a temporary copy of an object. It is missing if that is."""
    if isinstance(file, Path):
        yield file
        return
    with tempfile.TemporaryDirectory(prefix="mec-") as folder:
        file.download(copy := Path(folder, "copy"))
        yield copy


def content_of(file: Place) -> bytes:
    """A small file's content, which is empty if there is none."""
    with readable(file) as path:
        return path.read_bytes() if path.is_file() else b""


def modified(file: Place) -> float | None:
    """When a file was last written, in seconds, or None if there is none."""
    if isinstance(file, S3Path):
        return file.modified()
    return file.stat().st_mtime if file.is_file() else None


class Staged:
    """A place, and the `local` folder where its files are worked on.

    For a `remote` place that is a temporary folder, which lasts as long as this object.
    """

    def __init__(self, address: str | Place) -> None:
        found = self.place = place(address)
        self.remote = found if isinstance(found, S3Path) else None
        self.local = found if isinstance(found, Path) else Path(tempfile.mkdtemp(prefix="mec-"))
        if self.remote:
            weakref.finalize(self, shutil.rmtree, self.local, ignore_errors=True)

    def names(self) -> set[str]:
        """The files in the place, and those one folder down."""
        if self.remote is None:
            paths = (*self.local.glob("*"), *self.local.glob("*/*"))
            return {path.relative_to(self.local).as_posix() for path in paths}
        return set(self.remote.names())

    def __str__(self) -> str:
        return str(self.place)


@contextmanager
def kept(where: Place, *names: str) -> Iterator[Path]:
    """A local folder with these files and subfolders of a place, which gets the changes to them."""
    staged = _for_this_process(where)
    remote, local = staged.remote, staged.local
    if remote is None:
        yield local
        return
    for name in names:
        if not (local / name).exists() and not (remote / name).download(local / name):
            for below in (remote / name).names():
                (remote / name / below).download(local / name / below)
    before = _versions(local, names)
    yield local
    after = _versions(local, names)
    for name, version in after.items():
        if before.get(name) != version:
            (remote / name).upload(local / name)
    for name in before.keys() - after.keys():
        (remote / name).delete()


_for_this_process = cache(Staged)


def _versions(folder: Path, names: tuple[str, ...]) -> dict[str, tuple[int, int]]:
    paths = (
        path for name in names for path in (folder / name, *sorted((folder / name).rglob("*")))
    )
    found = {path.relative_to(folder).as_posix(): path.stat() for path in paths if path.is_file()}
    return {name: (status.st_ino, status.st_mtime_ns) for name, status in found.items()}
