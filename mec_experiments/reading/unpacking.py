"""From a file to its bytes, unpacked up to the limit, and from those to UTF-8 text."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import pyarrow as pa
from charset_normalizer import from_bytes

from mec_experiments.errors import InputError, examples, shortened, spelled
from mec_experiments.reading import limits

MOST_LAYERS = 4
COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zip", ".tar")
_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
# Some programs declare UTF-16 and write UTF-8, so only a code page is believed.
_XML_CODE_PAGE = re.compile(rb"(?i)\s*<\?xml[^>]{0,100}encoding=[\"'](?!utf)([\w.-]+)")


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
def damage_named(name: str, problem: str = "is damaged, cut off or encrypted") -> Iterator[None]:
    """Turn whatever a library raises for a broken file into a short message."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{name} {problem}: {shortened(str(error), 200)}") from None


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


def to_utf8(data: bytes, encoding: str | None, name: str) -> tuple[bytes, list[str]]:
    """The text, and a note if it was taken for Windows-1252."""
    if not encoding and (declared := _XML_CODE_PAGE.match(data)):
        encoding = declared[1].decode()
    if encoding:
        try:
            return data.decode(encoding).encode(), []
        except LookupError:
            problem = f"{name}: the encoding {encoding!r} is unknown."
        except UnicodeError:
            problem = f"{name} is not {encoding} text. Set {spelled('encoding')} to its own."
        raise InputError(problem)
    # Valid UTF-8 needs no guess, and charset_normalizer misreads some short files, as with "a→b".
    if data.isascii() or data.decode(errors="ignore").encode() == data:
        return data, []
    if (best := from_bytes(data, cp_isolation=ENCODINGS).best()) is None:
        raise InputError(
            f"{name} is neither Unicode nor clearly Western text. Set {spelled('encoding')}, as to "
            "cp1251, cp1252, gbk or shift_jis, or save it as UTF-8."
        )
    note = f"not UTF-8, so read as Windows-1252 (set {spelled('encoding')} if labels look wrong)"
    return str(best).encode(), [note] if best.encoding == "cp1252" else []


def plain_lines(text: bytes, name: str) -> bytes:
    """Without the marks that Windows and DOS add, and with a line feed at the end of each line."""
    if b"\0" in text:
        line = text.count(b"\n", 0, text.index(0)) + 1
        raise InputError(
            f"{name}, line {line}: NUL bytes. The file is binary and in no format that we read, or "
            "was damaged while it was written. If it is UTF-16 text, set "
            f"{spelled('encoding', 'utf-16-le')}."
        )
    if re.search(rb"(?m)^(```|~~~)[\w-]*\s*$", text[:1000]):
        raise InputError(f"{name} has a Markdown code fence. Keep only the lines inside it.")
    if b"\xef" in text:  # joined files have a mark at the start of each part
        text = text.removeprefix(BOM_UTF8).replace(b"\n" + BOM_UTF8, b"\n")
    if b"\r" in text and text.count(b"\r") > 2 * text.count(b"\n"):  # as Excel saves for a Mac
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.removesuffix(b"\x1a")
