"""The tables of several sweeps as one set, which is stored and read like a single sweep's.

What each sweep said of itself is kept under `sweeps`. Sweeps with different seeds are repeats of
each other, and a cell that several hold is taken from the first.
"""

import io
import logging
import re
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import yaml

from mec_experiments.errors import counted
from mec_experiments.results.contests.leaderboard import leaderboard
from mec_experiments.results.contests.series import series_of
from mec_experiments.results.costs import COST_KEYS, read_costs, write_costs
from mec_experiments.results.earlier_formats import AXES
from mec_experiments.results.folders import stored_in
from mec_experiments.results.grouping import groups_of
from mec_experiments.results.job_names import (
    COLUMNS,
    About,
    Names,
    renamed,
    renamed_row,
    varied_keys,
)
from mec_experiments.results.joining import with_equal_twins
from mec_experiments.results.schemas import SCHEMAS, TABLES, from_rows, with_columns
from mec_experiments.results.tables import RECIPE, Stored, write_tables
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import Staged, content_of

STATUSES = ("FINISHED", "FAILED", "KILLED")  # from good to bad
log = logging.getLogger(__name__)


class Part(NamedTuple):
    """A folder to join, and the new names of its entries."""

    stored: Stored
    names: Names

    @property
    def sweeps(self) -> list[About]:
        """Each with the `folder` that it came from, and the `names` that it was given."""
        own = {"folder": str(self.stored.place), "names": self.names}
        return [own | renamed(sweep, self.names) for sweep in self.stored.about]

    def table(self, name: str) -> pa.Table:
        table, changed = self.stored.table(name), {}
        for axis, new in self.names.items():
            for column in {COLUMNS[axis], f"other_{COLUMNS[axis]}"} & {*table.column_names}:
                found = pc.index_in(table[column], pa.array([*new]))
                changed[column] = pc.coalesce(pa.array([*new.values()]).take(found), table[column])
        if name == "failures":
            stages = [_renamed_stage(stage, self.names) for stage in table["stage"].to_pylist()]
            changed["stage"] = pa.array(stages, pa.string())
        return with_columns(name, table, changed)


def write_joined(parts: list[Part], output: Staged, *, figures: bool) -> None:
    """Store the tables, with a leaderboard over all. `figures` says whether any will be drawn."""
    sweeps = [*_sweeps_of(parts)]
    curves, networks = _joined("curves", parts), _joined("networks", parts)
    series = with_equal_twins(sweeps, series_of(curves, sweeps))
    board = from_rows("leaderboard", leaderboard(series, networks.to_pylist(), sweeps))
    ready = {"curves": curves, "networks": networks, "leaderboard": board}

    def when_written(name: str) -> Iterator[pa.Table]:  # so few tables are in memory at once
        yield ready[name] if name in ready else _joined(name, parts)

    whole = _as_one(sweeps, figures)
    with (own := stored_in(output)).replaced() as scratch:
        write_tables(scratch, {name: when_written(name) for name in SCHEMAS}, whole)
        write_costs(scratch, _costs(parts))
        _write_recipes(scratch, parts)
        with atomic(scratch / "config.yaml") as temporary:
            text = yaml.safe_dump(whole["config"], allow_unicode=True, sort_keys=False)
            temporary.write_text(text, encoding="utf-8")
    own.upload()


def _runs_of(sweeps: list[About]) -> list[tuple[int, int]]:
    """For each value of the joined column `repeat`, the seed and the sweep's own repeat."""
    most: dict[int, int] = {}
    for config in (sweep["config"] for sweep in sweeps):
        most[config["seed"]] = max(config["repeats"], most.get(config["seed"], 0))
    return [(seed, repeat) for seed, repeats in most.items() for repeat in range(repeats)]


def _repeats(sweeps: list[About], parts: list[Part]) -> list[int]:
    """The numbers that the repeats of some sweeps have among those of all parts."""
    runs = _runs_of([sweep for part in parts for sweep in part.stored.about])
    return [runs.index(run) for run in _runs_of(sweeps)]


def _sweeps_of(parts: list[Part]) -> Iterator[About]:
    """With their `repeats`, and what MLflow needs to tell which cell has which varied keys."""
    originals = [sweep for part in parts for sweep in part.stored.about]
    for part in parts:
        settings = part.table("leaderboard").group_by(["process", "setting"]).aggregate([])
        for original, sweep in zip(part.stored.about, part.sweeps, strict=True):
            own = {"settings": settings.to_pylist(), "varied": varied_keys(original, originals)}
            yield own | sweep | {"repeats": _repeats([sweep], parts)}


def _as_one(sweeps: list[About], figures: bool) -> About:
    """What is stored with the joined tables. With several seeds, `seed` lists each repeat's."""
    first, configs = sweeps[0], [sweep["config"] for sweep in sweeps]
    seeds = [seed for seed, _ in _runs_of(sweeps)]
    config = first["config"] | {axis: _entries(sweeps, axis) for axis in AXES}
    config |= {
        "name": ", ".join(dict.fromkeys(each["name"] for each in configs)),
        "rewired": sorted({share for each in configs for share in each["rewired"]}),
        "seed": seeds if len(set(seeds)) > 1 else seeds[0],
        "repeats": len(seeds),
        "main_metrics": next(filter(None, (each.get("main_metrics") for each in configs)), None),
        "output_dir": None,
        "figures": figures,
        "job": None,
    }
    return {
        "id": sha256(" ".join(sweep["id"] for sweep in sweeps).encode()).hexdigest()[:32],
        **{key: first[key] for key in ("started", "versions", "code_version")},
        "config": config,
        "status": max((sweep["status"] for sweep in sweeps), key=STATUSES.index),
        "sweeps": sweeps,
    }


def _entries(sweeps: list[About], axis: str) -> dict[str, dict[str, Any]]:
    """The entries of all sweeps. A list of settings, such as `thresholds`, gets those of all."""
    entries: dict[str, dict[str, Any]] = {}
    for sweep in sweeps:
        for name, keys in sweep["config"][axis].items():
            entry = entries.setdefault(name, dict(keys))
            for key in sweep["setting_keys"].get(f"{axis}.{name}", ()):
                ours, theirs = entry.get(key), keys.get(key)
                if isinstance(ours, list) and isinstance(theirs, list):
                    entry[key] = [*ours, *(value for value in theirs if value not in ours)]
    return entries


def _joined(name: str, parts: list[Part]) -> pa.Table:
    """One table of all parts. Rows whose keys an earlier part has too are left out."""
    tables = [part.table(name) for part in parts]
    if "repeat" in SCHEMAS[name].names:
        for number, (part, table) in enumerate(zip(parts, tables, strict=True)):
            repeats = pa.array(_repeats(part.stored.about, parts)).take(table["repeat"])
            tables[number] = with_columns(name, table, {"repeat": repeats})
    every = pa.concat_tables(tables)
    groups, _ = groups_of(every, TABLES[name].keys)
    is_kept, start = np.ones(len(every), bool), 0
    for part, table in zip(parts, tables, strict=True):
        own = slice(start, start + len(table))
        is_kept[own] = groups[own] > groups[:start].max(initial=-1)
        dropped = start + np.flatnonzero(~is_kept[own])
        kept = np.flatnonzero(is_kept[:start] & np.isin(groups[:start], groups[dropped]))
        ours, theirs = (rows[np.argsort(groups[rows], kind="stable")] for rows in (dropped, kept))
        if not every.take(ours).equals(every.take(theirs)):
            log.warning(
                "In the table %s, %s of %s gave way to an earlier folder's, and not all are equal.",
                *(name, counted(len(dropped), "row"), part.stored.place),
            )
        start = own.stop
    return every.filter(is_kept)


def _renamed_stage(stage: str, names: Names) -> str:
    """A stage is its kind, and then entries and settings with a space or a slash between them."""
    new = {old: name for axis in names.keys() - {"networks"} for old, name in names[axis].items()}
    kind, *words = re.split(r"([ /])", stage)
    return "".join([kind, *(new.get(word, word) for word in words)])


def _costs(parts: list[Part]) -> Iterator[dict[str, Any]]:
    """A ranking that several parts hold was computed once, and so has one row."""
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    for part in parts:
        repeats = _repeats(part.stored.about, parts)
        for own in read_costs(part.stored.folder):
            row = renamed_row(own, part.names) | {"repeat": repeats[int(own["repeat"])]}
            rows.setdefault(tuple(row.get(key) for key in COST_KEYS), row)
    yield from rows.values()


def recipes_in(stored: Stored) -> dict[str, bytes]:
    """By each sweep's id, its recipe. That is empty if the sweep kept none."""
    content = content_of(stored.place.place / RECIPE)
    if not stored.is_joined:
        return {stored.whole["id"]: content}
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            return {sweep["id"]: archive.read(f"{sweep['id']}.zip") for sweep in stored.about}
    except (BadZipFile, KeyError):
        return {sweep["id"]: b"" for sweep in stored.about}


def _write_recipes(folder: Path, parts: list[Part]) -> None:
    recipes = {sweep: recipe for part in parts for sweep, recipe in recipes_in(part.stored).items()}
    with atomic(folder / RECIPE) as temporary, ZipFile(temporary, "w") as archive:
        for sweep, recipe in recipes.items():
            archive.writestr(f"{sweep}.zip", recipe)
