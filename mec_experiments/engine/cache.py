"""The stage cache: a folder for each network, and in it a pack from each sweep that added results.

Most results are tiny, and a benchmark has tens of thousands. A shared disk handles that many files
badly.
"""

import logging
import os
import tempfile
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO
from weakref import WeakValueDictionary
from zlib import crc32

from mec_experiments.engine import packs
from mec_experiments.engine.packs import Entry as Entry
from mec_experiments.engine.records import Record
from mec_experiments.storage.atomic import StorageError, explained
from mec_experiments.storage.places import check_writable

STAGES = "stages"
OPEN_FILES = 64
HELD_BYTES = 2**24  # beyond this, what is held goes to a temporary file
_HELD = 0  # the number of the pack that no later sweep sees
log = logging.getLogger(__name__)


class Cache:
    """Results are found and stored through their `group`, and read here by their entries."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder, STAGES)
        self._groups = WeakValueDictionary[str, Group]()
        self._paths = [Path(tempfile.gettempdir())]  # by the pack's number
        self._written: set[int] = set()
        self._files: OrderedDict[int, IO[bytes]] = OrderedDict()
        self._held: IO[bytes] = tempfile.SpooledTemporaryFile(HELD_BYTES)  # noqa: SIM115

    def check_writable(self) -> None:
        check_writable(self.folder.parent)

    def group(self, name: str) -> "Group":
        """A network's results are in the group that is named by its digest."""
        return self._groups.get(name) or self._groups.setdefault(name, self._open_group(name))

    def close(self) -> None:
        """Return once all entries are safe. In a local folder they are so at once."""
        for file in (*self._files.values(), self._held):
            with suppress(OSError):  # what a full disk refused has been reported
                file.close()

    def hold(self, record: Record) -> Entry:
        """Keep a record for this sweep alone, and out of memory."""
        with explained(self._paths[_HELD]):
            entry = packs.entry_of(record, _HELD, self._held.seek(0, 2))
            self._held.write(record.content)
            self._held.flush()
        return entry

    def read(self, entry: Entry) -> Record:
        """A result that was there a moment ago."""
        if record := self.read_if_intact(entry):
            return record
        raise StorageError(f"{self.path(entry.pack)} was lost during the sweep. Run it again.")

    def read_if_intact(self, entry: Entry) -> Record | None:
        try:
            file = self._file(entry.pack)
            file.seek(entry.start)
            content = file.read(entry.length)
        except OSError:
            return None
        if crc32(content) != entry.checksum:
            return None
        return Record(content, entry.digest, entry.seconds, entry.field)

    def find_or_make(self, key: str, make: Callable[[], Record], *, keep: bool = True) -> Record:
        """A result that belongs to no network. If it cannot be stored, it is still returned."""
        group = self.group(key)
        if entry := group.find(key):
            return self.read(entry)
        record = make()
        if keep:
            with suppress(StorageError):
                group.put(key, record)
        return record

    def number(self, path: Path, *, new: bool = False) -> int:
        """The number by which entries know a pack. Only a `new` one is ever written to."""
        self._paths.append(path)
        number = len(self._paths) - 1
        if new:
            self._written.add(number)
        return number

    def path(self, pack: int) -> Path:
        return self._paths[pack]

    def is_new(self, entry: Entry) -> bool:
        """Whether this sweep stored it."""
        return entry.pack in self._written

    def append(self, pack: int, key: str, record: Record) -> Entry:
        with explained(self._paths[pack]):
            file = self._file(pack)
            entry = packs.entry_of(record, pack, file.seek(0, 2) + packs.HEADER_BYTES)
            file.writelines([packs.header_of(key, entry), record.content])
            file.flush()
        return entry

    def _open_group(self, name: str) -> "Group":
        return Group(self, self.folder / name)

    def _file(self, pack: int) -> IO[bytes]:
        if pack == _HELD:
            return self._held
        if pack not in self._files:
            if is_written := pack in self._written:
                self._paths[pack].parent.mkdir(parents=True, exist_ok=True)
            self._files[pack] = self._paths[pack].open("a+b" if is_written else "rb")
            if len(self._files) > OPEN_FILES:
                self._files.popitem(last=False)[1].close()
        self._files.move_to_end(pack)
        return self._files[pack]


class Group:
    """The entries in one folder's packs, by key."""

    def __init__(self, cache: Cache, folder: Path) -> None:
        self._cache, self._folder = cache, folder
        self._entries: dict[str, Entry] = {}
        self._used: set[int] = set()
        self._damaged: list[Path] = []
        self._own: int | None = None
        for path in sorted(folder.glob(f"*{packs.SUFFIX}")):
            self._take_in(path)

    def peek(self, key: str) -> Entry | None:
        """The entry, without a look at its content."""
        return self._entries.get(key)

    def find(self, key: str) -> Entry | None:
        """The entry, or None if it is absent or damaged."""
        entry = self.peek(key)
        if entry and not self._cache.read_if_intact(entry):
            self._damaged.append(self._cache.path(self._entries.pop(key).pack))
            entry = None
        if entry is None:
            while self._damaged:  # harmless until something is missing
                log.warning("%s is damaged. What it lacks is computed again.", self._damaged.pop())
        elif entry.pack not in self._used:
            self._used.add(entry.pack)
            with suppress(OSError):  # its time tells pruning when it was last used
                os.utime(self._cache.path(entry.pack))
        return entry

    def put(self, key: str, record: Record) -> Entry:
        self._entries[key] = self._cache.append(self._pack_for(key, record), key, record)
        return self._entries[key]

    def _pack_for(self, key: str, record: Record) -> int:
        if self._own is None:
            self._own = self._cache.number(self._folder / packs.new_name(), new=True)
        return self._own

    def _take_in(self, path: Path) -> None:
        try:
            for key, entry in packs.entries_in(path, self._cache.number(path)):
                self._entries[key] = entry
        except (OSError, packs.DamageError):
            self._damaged.append(path)
