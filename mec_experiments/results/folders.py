"""Which files in a folder of results are ours: what a sweep stored, and what was drawn from that.

Releases up to 0.4 kept no hashes, so their files are told by content and age. One that is in doubt
counts as the user's.
"""

import csv
import io
import json
from contextlib import suppress
from typing import Any
from zipfile import BadZipFile, ZipFile

import yaml

from mec_experiments.errors import InputError
from mec_experiments.results.earlier_formats import migrated_config
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import COSTS, FILES, RECIPE, fetch_about
from mec_experiments.storage.own_files import OwnFiles, is_inside, read_record
from mec_experiments.storage.places import Place, Staged, content_of, modified
from mec_experiments.storage.s3 import S3Path

STORED_RECORD, DRAWN_RECORD = ".stored.json", ".drawn.json"
EDITABLE = (".tex", ".md", ".bib")
STORING_SECONDS, UPLOADING_SECONDS = 3600, 300  # at most, from a sweep's first file to its last
HEADERS = {
    "timings.csv": "stage,network,kind,detail,estimate,seconds",
    COSTS: "network,flow,detector,centrality,process,setting,metric,repeat,seconds,with_inputs",
}


def stored_in(folder: Staged) -> OwnFiles:
    """The tables, and what a sweep stores beside them."""
    return OwnFiles(folder, STORED_RECORD, _stored_earlier, together=FILES)


def drawn_in(folder: Staged) -> OwnFiles:
    """The figures, print tables, methods and report."""
    return OwnFiles(folder, DRAWN_RECORD, _drawn_earlier)


def adopt_drawn(folder: Staged) -> None:
    """Record what an earlier release drew, before a sweep replaces the recipe that dates it."""
    if isinstance(read_record(folder.place / DRAWN_RECORD), list):
        drawn_in(folder).renew_record()


def _stored_earlier(place: Place) -> list[str]:
    """The files of a sweep that left no record. Its tables are known by their metadata.

    Each other file must look as we wrote it, and must not be much newer than the oldest of them.
    """
    configs = {}
    for name in (f"{table}.parquet" for table in SCHEMAS):
        if modified(place / name) is not None:
            with suppress(InputError):
                configs[name] = fetch_about(Staged(place), [name])["config"]
    if not configs:
        return []
    names = [*configs]
    names += [name for name in HEADERS if _is_table(content_of(place / name), HEADERS[name])]
    if _is_dump(content_of(place / "config.yaml"), [*configs.values()]):
        names.append("config.yaml")
    if b"recipe.json" in content_of(place / RECIPE):
        names.append(RECIPE)
    times = _times(place, names)
    end = min(times.values()) + STORING_SECONDS
    return [name for name, time in times.items() if time <= end]


def _drawn_earlier(place: Place) -> list[str]:
    """The drawn files of a release whose record listed only their names.

    That list was written after the files, so a file that is newer than the list has been edited.
    """
    listed = read_record(place / DRAWN_RECORD)
    if not isinstance(listed, list):
        return []
    # On S3 the list came first, and the files followed a while later.
    delay = UPLOADING_SECONDS if isinstance(place, S3Path) else 0
    end = (modified(place / DRAWN_RECORD) or 0.0) + delay
    all_times = _times(place, [*filter(is_inside, listed)])
    times = {name: time for name, time in all_times.items() if time <= end}
    if [*times.values()] != sorted(times.values()):  # they were written in the list's order
        return []
    if _has_original_times(place, delay):
        return [*times]
    return [name for name in times if not name.endswith(EDITABLE)]


def _has_original_times(place: Place, delay: float) -> bool:
    """Whether the folder is no copy that got new times, in which edits would not show.

    The recipe holds the time at which it was written, to compare with that of its file.
    """
    try:
        with ZipFile(io.BytesIO(content_of(place / RECIPE))) as recipe:
            written = float(json.loads(recipe.read("recipe.json"))["time"])
    except (BadZipFile, KeyError, ValueError):
        return False
    return abs((modified(place / RECIPE) or 0.0) - written) < 0.5 + delay


def _times(place: Place, names: list[str]) -> dict[str, float]:
    return {name: time for name in names if (time := modified(place / name)) is not None}


def _is_table(content: bytes, header: str) -> bool:
    text = content.decode(errors="replace")
    rows = csv.reader(io.StringIO(text, newline=""))
    return text.startswith(header) and len(set(map(len, rows))) == 1


def _is_dump(content: bytes, configs: list[Any]) -> bool:
    """Whether this is one of the configs exactly as we write it, with no comment or edit."""
    try:
        config = yaml.safe_load(content)
    except (yaml.YAMLError, ValueError):
        return False
    dump = yaml.safe_dump(config, allow_unicode=True, sort_keys=False)
    is_ours = isinstance(config, dict) and migrated_config(config) in configs
    return is_ours and content == dump.encode()
