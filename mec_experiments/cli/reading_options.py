"""From the flags of `mec-rank` to the options with which the network's file is read."""

from argparse import Namespace
from pathlib import Path

from mec_experiments.reading.file import checked_options
from mec_experiments.reading.links import Options

# The flags that are passed on to `from_file` as they are.
READING = (
    "directed",
    "weighted",
    "weight_is",
    "reverse",
    "component",
    "format",
    "header",
    "separator",
    "decimal",
    "encoding",
    "sheet",
    "two_mode",
    "temporal",
    "time",
    "time_format",
    "time_unit",
)


def file_and_options(arguments: Namespace) -> tuple[str, Options]:
    given = {key: getattr(arguments, key) for key in READING}
    columns = arguments.columns and [name.strip() for name in arguments.columns.split(",")]
    return checked_options(Path(arguments.file), given | {"columns": columns})
