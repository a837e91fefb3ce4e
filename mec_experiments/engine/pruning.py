"""How much the stage cache holds, and how to make that less. Downloads are not part of it."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mec_experiments.engine.cache import STAGES
from mec_experiments.engine.ledger import SHARED_GROUP
from mec_experiments.storage.places import Place, place
from mec_experiments.storage.s3 import S3Path, patiently

# Other files in the folder are somebody else's. Releases up to 0.4 wrote .arrow and .zip.
_OURS = re.compile(rf"([0-9a-f]+|{SHARED_GROUP})/[0-9a-f-]{{33,40}}\.(pack|arrow|zip)")


class CachedFile(NamedTuple):
    """`used` is the time when a sweep last took a result from it, or on S3 when it was written."""

    used: float
    size: int
    place: Place


def files_of(address: str) -> list[CachedFile]:
    """The most recently used come first."""
    folder = place(address) / STAGES
    listing = patiently(folder.listing) if isinstance(folder, S3Path) else _listing(folder)
    ours = (name for name in listing if _OURS.fullmatch(name))
    files = [CachedFile(listing[name][1], listing[name][0], folder / name) for name in ours]
    return sorted(files, key=lambda file: -file.used)


def size_of(address: str) -> int:
    return sum(file.size for file in files_of(address))


def delete(file: CachedFile) -> None:
    if isinstance(file.place, S3Path):
        file.place.delete()
        return
    file.place.unlink(missing_ok=True)
    with suppress(OSError):  # it has other files
        file.place.parent.rmdir()


def in_bytes(size: float) -> str:
    """A rough size in a fitting unit."""
    if size >= 1e9:
        return f"{size / 1e9:,.1f} GB"
    return f"{size / 1e6:.1f} MB" if size < 1e7 else f"{size / 1e6:.0f} MB"


def _listing(folder: Path) -> dict[str, tuple[int, float]]:
    found = {}
    for path in folder.glob("*/*"):
        with suppress(OSError):  # somebody else is pruning
            status = path.stat()
            found[f"{path.parent.name}/{path.name}"] = status.st_size, status.st_mtime
    return found
