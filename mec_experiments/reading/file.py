"""A network from the user's own file."""

import glob
import logging
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field

from mec_experiments.errors import InputError, suggestion
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import AnyPath, Text, check_arguments, existing
from mec_experiments.networks.network import Network
from mec_experiments.networks.periods import TimeUnit
from mec_experiments.reading.building import build
from mec_experiments.reading.contacts import build_timed, read_contact_rows
from mec_experiments.reading.detection import FORMATS, read_links
from mec_experiments.reading.links import Component, Options
from mec_experiments.reading.tables.times import TimeFormat
from mec_experiments.reading.unpacking import COMPRESSED

log = logging.getLogger(__name__)


def name_of(path: str | Path) -> str:
    """The file's name without its suffixes. KONECT's `out.NAME` gives NAME."""
    file = Path(path)
    while file.suffix.lower() in COMPRESSED:
        file = file.with_suffix("")
    konect = (
        file.stem == "out" and len(file.suffix) > 5 and file.suffix not in (".graphml", ".parquet")
    )
    return file.suffix[1:] if konect else file.stem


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
    weighted: bool = False,
    reverse: bool = False,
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
) -> Network:
    """Read a file, and log how it was read. None leaves a choice to the file."""
    options = Options(**{key: value for key, value in locals().items() if key != "path"})
    return read_file(path, options).network


def checked_options(path: str | Path, given: dict[str, Any]) -> tuple[str, Options]:
    """The path and the options from a user's own keys, which are those of `from_file`."""
    keys = check_arguments(from_file, given | {"path": path})
    return keys.pop("path"), Options(**keys)


class Reading(NamedTuple):
    """`ends` has the file's words, if any, for where its links now start and end.

    `has_weights` says whether the weights are the file's own, and not counts of its rows.
    `unused_times` is the heading of a column of times that was not read.
    """

    network: Network
    ends: tuple[str, str] | None
    has_weights: bool
    unused_times: str | None


def read_file(path: str, options: Options) -> Reading:
    if options.keeps_times:
        rows = read_contact_rows(path, options)
        links, (network, summary) = rows.links, build_timed(rows, options, Path(path).name)
    else:
        links = read_links(path, options)
        network, summary = build(links, options, Path(path).name)
    log.info(summary)
    ends = links.ends
    if ends and options.reverse and network.directed:
        ends = ends[1], ends[0]
    has_weights = options.weighted and links.weight_column is not None
    return Reading(network, ends, has_weights, links.unused_times)
