"""The files of the cache. A pack is a series of results, each after a header with its key.

One sweep writes a pack, by appending, so sweeps that share a cache need no lock. A reader stops at
a result that is cut off, as the last one is while it is written or after a crash.
"""

import os
import struct
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4
from zlib import crc32

from mec_experiments.engine.records import Record

SUFFIX = ".pack"
_HEADER = struct.Struct("<40s40sdQI")  # the key, and the record's digest, seconds, length and CRC
_CHECKSUM = struct.Struct("<I")  # of the header
HEADER_BYTES = _HEADER.size + _CHECKSUM.size


class DamageError(Exception):
    """A pack has a header that is none of ours."""


class Entry(NamedTuple):
    """A record without its content, and the place of that in the cache's pack of this number."""

    digest: str
    seconds: float
    length: int
    checksum: int
    pack: int
    start: int
    field: str = ""


def new_name() -> str:
    """Names sort by age, so a later entry replaces an earlier one."""
    return f"{time.time_ns():020}-{uuid4().hex[:12]}{SUFFIX}"


def entry_of(record: Record, pack: int, start: int) -> Entry:
    content = record.content
    return Entry(record.digest, record.seconds, len(content), crc32(content), pack, start)


def header_of(key: str, entry: Entry) -> bytes:
    texts = key.encode(), entry.digest.encode()
    header = _HEADER.pack(*texts, entry.seconds, entry.length, entry.checksum)
    return header + _CHECKSUM.pack(crc32(header))


def entries_in(path: Path, pack: int) -> Iterator[tuple[str, Entry]]:
    """Each key with its entry. No content is read."""
    with path.open("rb") as file:
        size, start = os.fstat(file.fileno()).st_size, HEADER_BYTES
        while start <= size:
            file.seek(start - HEADER_BYTES)
            header = file.read(_HEADER.size)
            if file.read(_CHECKSUM.size) != _CHECKSUM.pack(crc32(header)):
                raise DamageError
            key, digest, seconds, length, checksum = _HEADER.unpack(header)
            if start + length <= size:
                yield key.decode(), Entry(digest.decode(), seconds, length, checksum, pack, start)
            start += length + HEADER_BYTES
