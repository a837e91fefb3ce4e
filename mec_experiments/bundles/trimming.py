"""Leave out the columns that a sweep did not use.

No rule of the readers is repeated here. A column is unused if each call that read the file gives
the same result, bit for bit, without it.
"""

import logging
import pkgutil
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.bundles.columns import columns_of
from mec_experiments.data.labels import as_labels
from mec_experiments.data.network import Network, from_links
from mec_experiments.engine.records import encode
from mec_experiments.errors import InputError
from mec_experiments.methods.traits import traits_of
from mec_experiments.provenance.loading import PATH_KEYS
from mec_experiments.provenance.named import normal
from mec_experiments.reading.collection import INDEX
from mec_experiments.results.tables import Stored

Reading = dict[str, Any]
MOST_USED = 12  # columns of a table, for one call. A file with more in use is a matrix.


class Trimmed(NamedTuple):
    content: bytes
    left_out: int


def trimmed(file: Path, readings: list[Reading], stored: Stored) -> Trimmed | None:
    """The file with the columns that these `readings` need, or None if it stays as it is."""
    if any(reading["kind"] == "flow" for reading in readings):
        return None  # it is read against the network's links, which are not stored
    with tempfile.TemporaryDirectory() as scratch, _quietly():

        def copy_of(path: str | Path) -> Path:
            return Path(scratch, *normal(path).parts[1:])

        for path in {path for reading in readings for path in reading["files"]}:
            copy_of(path).parent.mkdir(parents=True, exist_ok=True)
            if Path(path) == file or file.name != INDEX:
                shutil.copyfile(path, copy_of(path))
        calls = [_call(file, reading, copy_of, stored) for reading in readings]
        calls = calls[:1] if file.name == INDEX else calls
        options = readings[0]["arguments"]
        try:
            expected = [call() for call in calls]
            columns = columns_of(file, options.get("separator"), options.get("encoding"))
        except InputError:
            return None
        if columns is None:
            return None

        def reads_alike(dropped: list[Any], blanked: list[Any]) -> bool:
            copy_of(file).write_bytes(columns.write(dropped, blanked))
            try:
                return all(call() == digest for call, digest in zip(calls, expected, strict=True))
            except Exception:  # the reader may meet anything in a file that lacks what it needs
                return False

        most_used = MOST_USED + len(calls)
        dropped = _spare(columns.keys, lambda keys: reads_alike(keys, []), most_used)
        # An unused column must keep its place if a later one is known by its number.
        rest = [key for key in columns.keys if key not in dropped]
        blanked = _spare(rest, lambda keys: reads_alike(dropped, keys), most_used)
        if not (dropped or blanked) and file.suffix.lower() != ".xlsx":
            return None
        if not reads_alike(dropped, blanked):
            return None
        return Trimmed(copy_of(file).read_bytes(), len(dropped) + len(blanked))


def _spare(keys: list[Any], can_lack: Callable[[list[Any]], bool], most_used: int) -> list[Any]:
    """The columns that can go together. Halving finds them in few readings of a wide table."""
    spare: list[Any] = []
    waiting, used = [keys] if keys else [], 0
    while waiting and used <= most_used:
        block = waiting.pop()
        if can_lack([*spare, *block]):
            spare += block
        elif len(block) > 1:
            waiting += [block[: len(block) // 2], block[len(block) // 2 :]]
        else:
            used += 1
    return spare


def _call(
    file: Path, reading: Reading, copy_of: Callable[[str], Path], stored: Stored
) -> Callable[[], str]:
    """A function that reads the copies as the sweep read the files, and hashes the result."""
    function, arguments = pkgutil.resolve_name(reading["function"]), reading["arguments"]
    paths = {key: str(copy_of(arguments[key])) for key in PATH_KEYS if arguments.get(key)}
    on_driver = traits_of(function).on_driver

    @cache
    def inputs() -> dict[str, Any]:
        network = {"network": _nodes_alone(stored, reading["network"])} if reading["inputs"] else {}
        return dict.fromkeys(reading["inputs"]) | network

    def digest() -> str:
        if file.name == INDEX and "member" in arguments and on_driver and on_driver.expand:
            unset = dict.fromkeys(arguments) | paths | {"temporal": True}
            return encode(on_driver.expand("collection", **unset)).digest
        return encode(function(**inputs(), **arguments | paths)).digest

    return digest


def _nodes_alone(stored: Stored, network: str) -> Network:
    """To read a table with a row per node, a network's labels are enough."""
    nodes = stored.table("scores", [("network", "=", network)])["node"].unique()
    no_links = np.zeros(0, np.int64)
    return from_links(as_labels(nodes), no_links, no_links, directed=False)


@contextmanager
def _quietly() -> Iterator[None]:
    """The sweep has said how each file was read."""
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
