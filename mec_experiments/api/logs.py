"""The border for the argument `cascades`, which is a DataFrame or a path."""

from os import PathLike
from pathlib import Path
from typing import Any

from mec_experiments.api.given import Given, warn
from mec_experiments.api.tables import table_of
from mec_experiments.data.cascades import Cascades
from mec_experiments.errors import InputError, Option, as_keyword, respelled
from mec_experiments.methods.parameters import InputPath, check
from mec_experiments.reading.item_names import Lookup
from mec_experiments.reading.links import Options
from mec_experiments.reading.logs import cascades_of, rows_in, rows_in_file

Log = Any


def cascades_on(G: Given, cascades: Log) -> Cascades:
    lookup = Lookup(G.network)
    if isinstance(cascades, str | PathLike):
        with respelled(lambda option: f"{as_keyword(option)} in read_cascades"):
            rows = rows_in_file(check(Path(cascades), InputPath, "cascades"), Options(), lookup)
    elif hasattr(cascades, "columns"):
        with respelled(_by_renaming):
            rows = rows_in(table_of(cascades, "cascades"), Options(decimal="."), lookup)
    else:
        raise InputError("cascades must be a DataFrame of cascade, node and time, or a path.")
    if any("\0" in label for label in G.labels.values()):
        raise InputError('Some nodes read alike, as 1 and "1" do, so a log cannot tell them apart.')
    return cascades_of(rows, lookup, warn)


def _by_renaming(option: Option) -> str:
    if option.key == "time_format":
        return "the times with pandas.to_datetime"
    return "the headings cascade, node and time"
