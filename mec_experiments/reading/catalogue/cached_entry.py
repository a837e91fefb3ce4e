"""The downloads of one entry in the cache.

Entries are rebuilt in place. So beside each file lies what the record of its own time said of it,
which also saves reading the whole record again.
"""

import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mec_experiments.errors import InputError
from mec_experiments.reading.catalogue import records
from mec_experiments.reading.catalogue.records import Part, Record
from mec_experiments.storage.atomic import atomic


@dataclass(frozen=True)
class CachedEntry:
    """`folder` has the site's layout."""

    folder: Path
    entry: str

    def record(self) -> Record | None:
        """The record that was downloaded last."""
        found = records.load(self._record_path)
        return found if records.is_record(found) else None

    def find(self, name: str) -> Part | None:
        """The network `entry` or `entry/part`, if its file is here."""
        if found := self._part(name.partition("/")[2]):
            return found
        if record := self.record():
            with suppress(InputError):  # the site's record may have gained what this one lacks
                return self._part(records.choose(record, name).name)
        return None

    def save_record(self, record: Record) -> None:
        records.save(record, self._record_path)

    def save_part(self, part: Part, data: bytes) -> None:
        with atomic(self._file(part.name)) as temporary:
            temporary.write_bytes(data)
        records.save(part._asdict(), self._file(part.name).with_suffix(".part.json"))

    @property
    def _record_path(self) -> Path:
        return self.folder / "api" / "net" / self.entry

    def _file(self, part: str) -> Path:
        return self.folder / records.location_of(self.entry, part)

    def _part(self, name: str) -> Part | None:
        fields = records.load(self._file(name).with_suffix(".part.json"))
        if not isinstance(fields, dict) or fields.keys() != set(Part._fields):
            return None
        return Part(**fields) if zipfile.is_zipfile(self._file(name)) else None
