"""A network from the user's own file."""

import glob
import logging
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network, WeightIs
from mec_experiments.data.periods import TimeUnit
from mec_experiments.errors import InputError, examples, suggestion
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import (
    AnyPath,
    InputPath,
    Text,
    check_arguments,
    existing,
    parameters_of,
)
from mec_experiments.reading.building import build
from mec_experiments.reading.detection import FORMATS, is_table, read_links
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.formats.column_lists import read_contact_rows
from mec_experiments.reading.links import Component, Links, Options
from mec_experiments.reading.logs import read_log
from mec_experiments.reading.tables.times import TimeFormat
from mec_experiments.reading.unpacking import COMPRESSED

LogColumns = Annotated[list[Text], Field(min_length=2, max_length=3)]
log = logging.getLogger(__name__)


def name_of(path: str | Path) -> str:
    """The file's name without its suffixes. KONECT's `out.NAME` gives NAME."""
    file = Path(path)
    while file.suffix.lower() in COMPRESSED:
        file = file.with_suffix("")
    konect = (
        file.stem == "out" and len(file.suffix) > 5 and file.suffix not in (".graphml", ".parquet")
    )
    name = file.suffix[1:] if konect else file.stem
    return name.encode(errors="backslashreplace").decode()  # no table can hold undecodable bytes


def file_for(path: str | Path, stem: str) -> Path:
    """The path itself, or in a folder the one file named `stem`, with any suffix."""
    if not Path(path).is_dir():
        return Path(existing(str(path)))
    found = sorted(
        file for file in Path(path).iterdir() if file.is_file() and name_of(file) == stem
    )
    # Infomap writes one partition as several files, and the tree says the most.
    found = [file for file in found if file.suffix == ".tree"] or found
    if len(found) != 1:
        held = examples([file.name for file in found]) or "none"
        raise InputError(f"{path} must hold one file {stem}.*, and holds {held}.")
    return found[0]


def _format(name: str) -> str:
    if name not in FORMATS:
        raise ValueError(f"{name!r} is unknown. {suggestion(name, FORMATS)}")
    return name


def _one_per_file(key: str, path: str, **_: Any) -> dict[str, dict[str, Any]]:
    """An entry of its own keeps its key, so that one file can be read in two ways."""
    if Path(path).exists() or not glob.has_magic(path):
        if Path(existing(path)).is_dir():
            raise InputError(f"{path} is a folder. Name a file, or several as in {path}/*.csv.")
        return {name_of(path) if key == "file" else key: {}}
    files = sorted(file for file in glob.glob(path, recursive=True) if Path(file).is_file())  # noqa: PTH207
    if not files:
        raise InputError(f"No file matches {path}.")
    prefix = "" if key == "file" else f"{key}_"
    for naming in (
        name_of,
        lambda file: Path(file).name,
        lambda file: f"{Path(file).parent.name}_{name_of(file)}",
    ):
        if len(entries := {prefix + naming(file): {"path": file} for file in files}) == len(files):
            return entries
    raise InputError(f"Files that match {path} have the same name. Rename them.")


@method(OnDriver(expand=_one_per_file))
def from_file(
    *,
    path: AnyPath,
    directed: bool | None = None,
    weighted: bool | None = None,
    weight_is: WeightIs | None = None,
    reverse: bool | None = None,
    component: Component = "all",
    format: Annotated[str, AfterValidator(_format)] | None = None,
    columns: Annotated[list[Text], Field(min_length=2, max_length=3)] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: Text | None = None,
    two_mode: bool | None = None,
    temporal: bool | None = None,
    time: Text | None = None,
    time_format: TimeFormat | None = None,
    time_unit: TimeUnit | None = None,
    cascades: InputPath | None = None,
    cascade_columns: LogColumns | None = None,
    cascade_time_format: TimeFormat | None = None,
) -> Network | Dataset:
    """Read a file, and log how it was read. None leaves a choice to the file."""
    options = Options(**{key: value for key, value in locals().items() if key in READING_OPTIONS})
    network = read_file(path, options).network
    if cascades is None:
        return network
    file = file_for(cascades, name_of(path))
    return Dataset(network, cascades=read_log(network, file, cascade_columns, cascade_time_format))


# The keys of `from_file` that say how the network's own file is read.
READING_OPTIONS = [key for key in parameters_of(from_file) if hasattr(Options, key)]


def checked_options(path: str | Path, given: dict[str, Any]) -> tuple[str, Options]:
    """The path and the options from a user's own keys."""
    others = parameters_of(from_file).keys() - {"path", *READING_OPTIONS}
    keys = check_arguments(from_file, given | {"path": path}, supplied=others)
    return keys.pop("path"), Options(**keys)


class Reading(NamedTuple):
    """`ends` has the file's words, if any, for where its links now start and end."""

    network: Network
    ends: tuple[str, str] | None
    has_times: bool


def links_in(path: str, options: Options) -> Links:
    file = Evidence.of(path, options)
    if options.keeps_times and is_table(file):
        return read_contact_rows(file.columns, options).noting(*file.decoded[1])
    return read_links(file)


def read_file(path: str, options: Options, follow_times: bool = False) -> Reading:
    """Whatever spreads asks to `follow_times`, and then gets any that the file has."""
    links = links_in(path, options)
    network, summary = build(links, options, Path(path).name, follow_times)
    log.info(summary)
    is_turned = options.reverse and network.directed
    ends = links.ends and (links.ends[::-1] if is_turned else links.ends)
    return Reading(network, ends, links.moments is not None and options.temporal is not False)
