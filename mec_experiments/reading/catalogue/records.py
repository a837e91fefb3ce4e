"""What we need of the catalogue's records. One of them may be 70 MB, and their listing 140 MB."""

import json
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from mec_experiments.errors import InputError, shortened, suggestion
from mec_experiments.storage.atomic import atomic

Record = dict[str, Any]
RECORD_KEYS = ("nets", "tags", "restricted", "citation", "analyses")
ANALYSIS_KEYS = ("num_vertices", "num_edges", "is_directed", "is_bipartite", "degree_assortativity")
SIGN_COLUMNS = ("sign", "signs")
# Networks that older mirrors hold as the only one of their entry.
RENAMED = {"facebook_wall": "facebook_wall/wall"}


class Part(NamedTuple):
    """What a record says of one of its networks. None stands for what it does not say."""

    entry: str
    name: str
    directed: bool | None
    nodes: int | None
    links: int | None
    signed: bool
    two_mode: bool

    @property
    def location(self) -> str:
        return location_of(self.entry, self.name)

    @property
    def catalogue_name(self) -> str:
        name = self.entry if self.name == self.entry else f"{self.entry}/{self.name}"
        return RENAMED.get(name, name)


def location_of(entry: str, part: str) -> str:
    """Where a network's file is, below a mirror or its cache."""
    return f"net/{entry}/files/{part}.csv.zip"


def parts_of(entry: str, record: Record) -> dict[str, Part]:
    """The networks of an entry, by name.

    A tag is for a whole entry, which may hold two-mode networks beside others. So the tag Bipartite
    decides only where the analyses find none, as when a few links join nodes of the same kind.
    """
    analyses = {str(name): analysis_of(record, str(name)) for name in record.get("nets") or ()}
    tags = {tag.casefold() for tag in tags_of(record)}
    any_bipartite = any(analysis.get("is_bipartite") for analysis in analyses.values())
    all_two_mode = "bipartite" in tags and "projection" not in tags and not any_bipartite
    return {
        name: Part(
            entry,
            name,
            directed=analysis.get("is_directed"),
            nodes=analysis.get("num_vertices"),
            links=analysis.get("num_edges"),
            signed="signed" in tags or "has_signs" in analysis,
            two_mode=all_two_mode or bool(analysis.get("is_bipartite")),
        )
        for name, analysis in analyses.items()
    }


def choose(record: Record, name: str) -> Part:
    """The network that `entry` or `entry/part` means."""
    entry, _, part = name.partition("/")
    parts = parts_of(entry, record)
    if len(parts) == 1 and (not part or (entry in parts and RENAMED.get(entry) == name)):
        (part,) = parts
    if record.get("restricted"):
        raise InputError(f"{entry} is restricted. Get its file, then use networks=file.")
    if part not in parts:
        choices = suggestion(
            f"{entry}/{part}" if part else "", [f"{entry}/{other}" for other in parts]
        )
        raise InputError(shortened(f"Name one of the networks of {entry}. {choices}", 500))
    return parts[part]


def tags_of(record: Record) -> list[str]:
    return [str(tag) for tag in record.get("tags") or ()]


def analysis_of(record: Record, part: str) -> dict[str, Any]:
    """A record of one network has its analysis flat, and one of several has each by name."""
    analyses = _mapping(record.get("analyses"))
    return _mapping(analyses.get(part, analyses))


def is_record(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("nets"), list)


def parse(data: bytes) -> Any:
    """JSON, with any record in it cut down. None if it is damaged."""
    try:
        return json.loads(data, object_hook=_cut_down)
    except (ValueError, RecursionError):
        return None


def load(path: Path) -> Any:
    """None if the file is missing or damaged."""
    return parse(path.read_bytes()) if path.is_file() else None


def save(value: Any, path: Path) -> None:
    with atomic(path) as temporary:
        temporary.write_text(json.dumps(value, separators=(",", ":")), encoding="utf-8")


def _cut_down(fields: dict[str, Any]) -> dict[str, Any]:
    """Called on each object as it is parsed, which bounds memory."""
    if is_record(fields):
        return {key: fields[key] for key in RECORD_KEYS if key in fields}
    if "num_edges" not in fields:
        return fields
    analysis = {key: fields[key] for key in ANALYSIS_KEYS if key in fields}
    columns = (column[0] for column in fields.get("edge_properties") or () if column)
    if "has_signs" in fields or any(str(name).casefold() in SIGN_COLUMNS for name in columns):
        analysis["has_signs"] = True
    return analysis


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


@dataclass(frozen=True)
class CachedEntry:
    """The downloads of one entry, in a `folder` with the site's layout.

    Entries are rebuilt in place. So beside each file lies what the record of its own time said of
    it, which also saves reading the whole record again.
    """

    folder: Path
    entry: str

    def find(self, name: str) -> Part | None:
        """The network `entry` or `entry/part`, if its file is here."""
        if found := self._part(name.partition("/")[2]):
            return found
        if record := self.record():
            with suppress(InputError):  # the site's record may have gained what this one lacks
                return self._part(choose(record, name).name)
        return None

    def record(self) -> Record | None:
        """The record that was downloaded last."""
        return record if is_record(record := load(self._record_path)) else None

    def save_record(self, record: Record) -> None:
        save(record, self._record_path)

    def save_part(self, part: Part, data: bytes) -> None:
        with atomic(self._file(part.name)) as temporary:
            temporary.write_bytes(data)
        save(part._asdict(), self._file(part.name).with_suffix(".part.json"))

    @property
    def _record_path(self) -> Path:
        return self.folder / "api" / "net" / self.entry

    def _file(self, part: str) -> Path:
        return self.folder / location_of(self.entry, part)

    def _part(self, name: str) -> Part | None:
        fields = load(self._file(name).with_suffix(".part.json"))
        if not isinstance(fields, dict) or fields.keys() != set(Part._fields):
            return None
        return Part(**fields) if zipfile.is_zipfile(self._file(name)) else None
