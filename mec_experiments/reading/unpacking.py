"""Compressed files and archives, recognised by their content and unpacked up to the limit."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa

from mec_experiments.errors import InputError, examples
from mec_experiments.reading import limits

MOST_LAYERS = 4
COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zip", ".tar")
_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


def read_file(path: str | Path) -> bytes:
    """A file's bytes, with compression and any archive around a single file taken off.

    A workbook and a Netzschleuder zip stay whole, since their readers need several members.
    """
    name = Path(path).name
    try:
        limits.check_bytes(Path(path).stat().st_size, name)
        with Path(path).open("rb") as file:
            data = file.read() if Path(path).is_file() else _drain(file, name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    for _ in range(MOST_LAYERS + 1):
        with damage_named(name):
            inner = _unwrap(data, name)
        if inner is None:
            return data
        data = inner
    raise InputError(f"{name} is past the limit of {MOST_LAYERS} layers of compression.")


def within_limit(chunks: Iterable[bytes], name: str) -> bytes:
    """The chunks joined. No more are asked for once they are past the limit."""
    data = io.BytesIO()
    for chunk in chunks:
        data.write(chunk)
        limits.check_bytes(data.tell(), name)
    return data.getvalue()


def zip_kind(data: bytes) -> str | None:
    """`xlsx`, `npz`, `netzschleuder` or `zip`, or None for what is no zip file."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    members = set(zipfile.ZipFile(io.BytesIO(data)).namelist())
    if "xl/workbook.xml" in members:
        return "xlsx"
    if members and all(member.endswith(".npy") for member in members):
        return "npz"
    return "netzschleuder" if {"edges.csv", "nodes.csv", "gprops.csv"} <= members else "zip"


def open_zip(data: bytes, name: str) -> zipfile.ZipFile:
    """An archive within the limit. zipfile reads no member past the size that it declares."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_bytes(sum(member.file_size for member in archive.infolist()), name)
    return archive


@contextmanager
def damage_named(name: str) -> Iterator[None]:
    """Turn a decompressor's errors into a short message."""
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, RuntimeError, ValueError, KeyError) as error:
        raise InputError(f"{name} is damaged, cut off or encrypted: {error}") from None


def _unwrap(data: bytes, name: str) -> bytes | None:
    for magic, opener in _STREAMS.items():
        if data.startswith(magic):
            return _drain(opener(io.BytesIO(data)), name)
    if zip_kind(data) == "zip":
        archive = open_zip(data, name)
        files = [member for member in archive.namelist() if not member.endswith("/")]
        return archive.read(_choose(files, name))
    if data[257:263] in (b"ustar\0", b"ustar "):
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            files = [member.name for member in tar if member.isfile()]
            return _drain(tar.extractfile(_choose(files, name)), name)
    return None


def _drain(stream: Any, name: str) -> bytes:
    return within_limit(iter(lambda: stream.read(2**22), b""), name)


def _choose(members: list[str], name: str) -> str:
    """The one member that is data: KONECT's `out.*`, or whatever is no note and no hidden file."""
    stems = {member: PurePosixPath(member).name.lower() for member in members}
    notes = (".", "readme", "license", "meta.")
    data = [member for member, stem in stems.items() if not stem.startswith(notes)]
    data = [member for member in data if stems[member].startswith("out.")] or data
    if len(data) != 1:
        held = examples(data) or "no data"
        raise InputError(f"{name} holds {held}. Unpack it, and name the file with the links.")
    return data[0]
