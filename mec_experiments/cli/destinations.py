"""Check that the files which `mec-rank` is to write can be written, and are not its inputs."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mec_experiments.cli.flags import value_in
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.results.presentation.markup import NOT_IN_XML
from mec_experiments.storage.atomic import check_replaceable
from mec_experiments.storage.places import SCHEME

HANDOVERS = (".html", ".xlsx")
SUFFIXES = {
    "output": (".csv", ".parquet", ".json", ".graphml", *HANDOVERS),
    "plot": (".png", ".pdf", ".svg"),
}


class _Overwriting(BaseException):
    """An output is also an input. It is no `Exception`, so that a plug-in does not catch it."""


@contextmanager
def checked_destinations(arguments: Namespace) -> Iterator[None]:
    """Refuse, before any work, a file that we cannot write or that an argument names.

    What a plug-in reads is not known in advance, so the block also ends with an error as soon as
    anything in it opens or runs one of these files.
    """
    paths = {flag: path for flag in SUFFIXES if (path := getattr(arguments, flag))}
    for flag, path in paths.items():
        if SCHEME.match(str(path)):
            raise InputError(f"--{flag} takes a file on this machine, and no address.")
        if path.suffix.lower() not in SUFFIXES[flag]:
            raise InputError(f"--{flag} {path}: the name must end in {', '.join(SUFFIXES[flag])}.")
    if len({os.path.realpath(path) for path in paths.values()}) < len(paths):
        raise InputError("--output and --plot lead to the same file.")
    existing: dict[str, os.stat_result] = {}
    for flag, path in paths.items():
        with suppress(OSError):
            existing[f"--{flag} {path}"] = path.stat()
    try:
        for text in _texts([*vars(arguments).values(), *map(_value_of, arguments.option)]):
            _refuse_same(os.path.expanduser(text), existing)  # noqa: PTH111, as Path's may raise
        for path in paths.values():
            check_replaceable(path)
        with _watched(existing):
            yield
    except _Overwriting as error:
        raise InputError(f"{error} would overwrite the input.") from None


def check_fits(network: Network, arguments: Namespace) -> None:
    """Refuse, before the search, a format that cannot hold this network."""
    suffix = arguments.output.suffix.lower() if arguments.output else None
    if arguments.plot:
        from mec_experiments.results.figures.network import check_drawable

        check_drawable(network)
    if suffix == ".graphml" and (odd := [*filter(NOT_IN_XML.search, network.labels.to_pylist())]):
        raise InputError(f"XML cannot hold the labels {examples(odd)}. Write CSV or Parquet.")
    lists_all = not (arguments.task or arguments.only or arguments.exclude)
    if suffix == ".xlsx" and lists_all:
        from mec_experiments.handover.workbook import check_rows

        check_rows(min(network.nodes, arguments.top or network.nodes))


def _value_of(option: str) -> list[Any]:
    """An option's value both as text and as YAML, since a list may hold paths."""
    text = option.partition("=")[2]
    return [text, value_in(text)]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _refuse_same(file: str | bytes | Path, existing: dict[str, os.stat_result]) -> None:
    """Names alone cannot tell: there are links, and macOS and Windows ignore their case."""
    with suppress(OSError, ValueError):
        for destination, status in existing.items():
            if os.path.samestat(os.stat(file), status):  # noqa: PTH116, as Path takes no bytes
                raise _Overwriting(destination)


@contextmanager
def _watched(existing: dict[str, os.stat_result]) -> Iterator[None]:
    def on_event(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(details[0], int):
            _refuse_same(details[0], existing)
        elif event == "exec":
            _refuse_same(getattr(details[0], "co_filename", ""), existing)

    if existing:
        sys.addaudithook(on_event)
    try:
        yield
    finally:
        existing.clear()  # a hook can never be removed
