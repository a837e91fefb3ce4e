"""A folder of networks, with an index of their names, and perhaps families and domains."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network, WeightIs
from mec_experiments.data.periods import TimeUnit, seconds_in
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import InputPath, Text, check, existing
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import LogColumns, from_file, name_of
from mec_experiments.reading.links import Component
from mec_experiments.reading.tables.times import TimeFormat

INDEX = "index.csv"
# Files that are named after a network, and hold something else.
COMPANIONS = (".clu", ".tree", ".ftree", ".vec", ".md", ".pdf", ".png", ".svg", ".bib")
OPTIONS = ("directed", "weighted", "reverse")
TIME_OPTIONS = ("time", "time_format", "time_unit")
ANSWERS = {"": None, "true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def _members(key: str, path: str, **given: Any) -> dict[str, dict[str, Any]]:
    index = Path(path, INDEX)
    if not index.is_file():
        raise InputError(f"{path} must be a folder with an {INDEX}, which has a column `name`.")
    table = Evidence.of(index).table.with_header()
    headings = [heading.strip().casefold() for heading in table.header or []]
    if "name" not in headings or not table.length:
        raise InputError(f"{index} needs a column `name`, with a row for each network.")
    _refuse_misspelt_options(index, headings)
    columns = {heading: table.all_cells(headings.index(heading)) for heading in headings}
    members: dict[str, dict[str, Any]] = {}
    for row, name in enumerate(columns["name"]):
        cells = {heading: cells[row] for heading, cells in columns.items()}
        label = name if key == "collection" else f"{key}_{name}"
        if not name or label in members:
            problem = f"{name!r} is listed twice" if name else "the name is missing"
            raise InputError(f"{index.parent}/{table.place(row)}: {problem}.")
        members[label] = {"member": name}
        for heading in ("family", "domain"):
            if cells.get(heading):
                members[label][heading] = cells[heading]
        for option in OPTIONS:
            if (cell := cells.get(option, "").casefold()) not in ANSWERS:
                raise InputError(f"{index.parent}/{table.place(row)}: {option} must be yes or no.")
            if cell and given[option] is None:
                members[label][option] = ANSWERS[cell]
        if (meaning := cells.get("weight_is", "").casefold()) and given["weight_is"] is None:
            place = f"{index.parent}/{table.place(row)}: weight_is"
            members[label]["weight_is"] = check(meaning, WeightIs, place)
        if cells.get("cascades"):
            members[label]["log_file"] = cells["cascades"]
        if given["temporal"]:
            members[label] |= _time_options(cells, given)
    return members


def _time_options(cells: dict[str, str], given: dict[str, Any]) -> dict[str, str]:
    """A unit that is no length of time, such as `session`, stays unknown."""
    options = {key: cells[key] for key in TIME_OPTIONS if cells.get(key) and given[key] is None}
    if seconds_in(options.get("time_unit", "")) is None:
        options.pop("time_unit", None)
    return options


def _refuse_misspelt_options(index: Path, headings: list[str]) -> None:
    options = (*OPTIONS, "weight_is", "cascades")
    others = [heading for heading in headings if heading not in options]
    for option in options:
        if option not in headings and (near := get_close_matches(option, others, 1, 0.8)):
            raise InputError(f"{index}: rename the column {near[0]!r}. Did you mean {option!r}?")


@method(OnDriver(expand=_members))
def collection(
    *,
    path: InputPath,
    directed: bool | None = None,
    weighted: bool | None = None,
    weight_is: WeightIs | None = None,
    reverse: bool | None = None,
    component: Component = "all",
    temporal: bool | None = None,
    time: Text | None = None,
    time_format: TimeFormat | None = None,
    time_unit: TimeUnit | None = None,
    cascade_columns: LogColumns | None = None,
    cascade_time_format: TimeFormat | None = None,
    member: str,
    log_file: str | None = None,
) -> Network | Dataset:
    """Read the one file that is named after the `member`, in any format, and any log of it."""
    options = {key: x for key, x in locals().items() if key not in ("path", "member", "log_file")}
    if log_file:
        options["cascades"] = existing(str(Path(path, log_file)))
    files = sorted(
        file
        for file in Path(path).iterdir()
        if member in (file.name, name_of(file)) and file.is_file()
    )
    files = [file for file in files if file.suffix.lower() not in COMPANIONS and file.name != INDEX]
    if len(files) != 1:
        held = examples([file.name for file in files]) or "none"
        raise InputError(f"{path} must hold one network file {member}.*, and holds {held}.")
    return from_file(path=str(files[0]), **options)
