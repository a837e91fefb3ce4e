"""In the joined tables of a multirun, an entry whose keys differ between jobs is named after them.

So `gravity` becomes `gravity(radius=1)` and `gravity(radius=3)`. The jobs' own tables keep the name
that the config gives, by which files such as `<network>.csv` are found.
"""

import re
from pathlib import Path
from typing import Any

from mec_experiments.results.tables import dotted_keys

About = dict[str, Any]
Keys = dict[str, Any]
Names = dict[str, dict[str, str]]  # by axis and old name, the new one

# The column that names an entry of each axis. A scenario's keys show in the names of its cases.
COLUMNS = {
    "networks": "network",
    "flows": "flow",
    "detectors": "detector",
    "centralities": "centrality",
    "processes": "process",
}
# A value that can stand in a name.
_PLAIN = re.compile(r"[\w.+-]{1,30}")


def names_for(sweeps: list[About]) -> list[Names]:
    """For each sweep, the entries to rename. There are none unless all are jobs of multiruns."""
    names: list[Names] = [{} for _ in sweeps]
    if any(sweep["config"].get("job") is None for sweep in sweeps):
        return names
    for own, sweep in zip(names, sweeps, strict=True):
        for axis in COLUMNS:
            for name in sweep["config"][axis]:
                if label := _label(sweep, sweeps, axis, name):
                    own.setdefault(axis, {})[name] = f"{name}({label})"
    return names


def without_settings(sweep: About, axis: str, name: str) -> Keys:
    """An entry's keys, but for those whose values the columns `setting` and `scenario` show."""
    shown = sweep["setting_keys"].get(f"{axis}.{name}", ())
    return {key: value for key, value in sweep["config"][axis][name].items() if key not in shown}


def _label(sweep: About, sweeps: list[About], axis: str, name: str) -> str:
    """The values that differ between jobs, or else the first job that has these values."""
    jobs = [job for job in sweeps if name in job["config"][axis]]
    versions = [without_settings(job, axis, name) for job in jobs]
    if not (varied := _differing(versions)):
        return ""
    values = [repr([version.get(key) for key in varied]) for version in versions]
    words = [tuple(_word(version.get(key)) for key in varied) for version in versions]
    own = next(number for number, job in enumerate(jobs) if job is sweep)
    are_plain = all(_PLAIN.fullmatch(word) for each in words for word in each)
    if are_plain and len(set(words)) == len(set(values)):
        return ",".join(f"{key}={word}" for key, word in zip(varied, words[own], strict=True))
    return f"job={jobs[values.index(values[own])]['config']['job']}"


def _word(value: Any) -> str:
    """Of a path, the file's name is enough."""
    if value is None:
        return "default"
    return Path(value).name if isinstance(value, str) else str(value)


def _differing(versions: list[Keys]) -> list[str]:
    every_key = dict.fromkeys(key for version in versions for key in version)
    return [key for key in every_key if len({repr(each.get(key)) for each in versions}) > 1]


def varied_keys(sweep: About, sweeps: list[About]) -> Keys:
    """The sweep's value of each key that differs in another, spelled as an override would."""
    found: Keys = {}
    for axis in (*COLUMNS, "scenarios"):
        for name, keys in sweep["config"][axis].items():
            having = (other["config"][axis] for other in sweeps if name in other["config"][axis])
            varied = _differing([entries[name] for entries in having])
            found |= dict(dotted_keys({key: keys.get(key) for key in varied}, f"{axis}.{name}."))
    return found


def renamed(sweep: About, names: Names) -> About:
    """What a sweep says of itself, under the new names."""

    def new(axis: str, name: Any) -> Any:
        return names.get(axis, {}).get(name, name)

    def by_place(by_entry: Keys) -> Keys:
        return {places.get(place, place): value for place, value in by_entry.items()}

    places = {f"{axis}.{old}": f"{axis}.{new(axis, old)}" for axis in names for old in names[axis]}
    config = sweep["config"]
    axes = {axis: {new(axis, name): keys for name, keys in config[axis].items()} for axis in names}
    twins = sweep.get("equal_twins", {}).items()
    return sweep | {
        "config": config | axes,
        "yardsticks": [new("centralities", name) for name in sweep["yardsticks"]],
        "orders": [new("centralities", name) for name in sweep.get("orders", ())],
        "tuned": [new("centralities", name) for name in sweep.get("tuned", ())],
        "trained": [new("centralities", name) for name in sweep.get("trained", ())],
        "training_networks": [new("networks", name) for name in sweep.get("training_networks", ())],
        "equal_twins": {new("centralities", a): new("centralities", b) for a, b in twins},
        "metrics": [(new("processes", process), metric) for process, metric in sweep["metrics"]],
        "left_out": [renamed_row(row, names) for row in sweep.get("left_out", ())],
        "setting_keys": by_place(sweep["setting_keys"]),
        "code": by_place(sweep.get("code", {})),
    }


def renamed_row(row: Keys, names: Names) -> Keys:
    """A row of a table, under the new names."""
    changes = {COLUMNS[axis]: new for axis, new in names.items()}
    return {column: changes.get(column, {}).get(cell, cell) for column, cell in row.items()}
