"""The stored tables: writing and reading them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.errors import InputError
from mec_experiments.results import earlier_formats
from mec_experiments.results.schemas import SCHEMAS, TEXT, coded, with_columns
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import Place, Staged
from mec_experiments.storage.redaction import without_secrets
from mec_experiments.storage.s3 import fetch

FORMAT_VERSION = 3
METADATA_KEY = b"mec_experiments"
FEW_NETWORKS = 24
ROW_GROUP = 2**18
FETCHES = 3
COSTS, RECIPE = "costs.csv", "recipe.zip"

# All that a sweep stores. The tables are last, so the rest is there once they are.
FILES = ("config.yaml", "timings.csv", COSTS, *(f"{name}.parquet" for name in SCHEMAS))


@dataclass(frozen=True)
class Stored:
    """The results in a folder, of one sweep or of several that were joined.

    `whole` is what is stored with the tables.
    """

    place: Staged
    whole: dict[str, Any]

    @property
    def folder(self) -> Path:
        """Where the files are on this machine."""
        return self.place.local

    @property
    def is_joined(self) -> bool:
        return "sweeps" in self.whole

    @property
    def about(self) -> list[dict[str, Any]]:
        """What each sweep said of itself."""
        return sweeps_in(self.whole)

    def table(self, name: str, filters: Any = None) -> pa.Table:
        return _read(self.place, self.whole, name, filters)

    def parts(
        self, name: str, where: Any = None, columns: Sequence[str] | None = None
    ) -> Iterator[pa.Table]:
        """A large table in parts that each hold whole networks. Text may be dictionary-encoded.

        `where` is an Arrow expression. It may use only the `columns`, which include `network`.
        """
        path = self.folder / f"{name}.parquet"
        with _reading(self.place, path):
            if name in self.whole["tables"] and _is_current(path, name):
                yield from _whole_networks(path, where, columns)
            else:
                yield self.table(name, where)

    def rows(self, name: str, filters: Any = None) -> list[dict[str, Any]]:
        return list(self.table(name, filters).to_pylist())

    @property
    def has_old_verdicts(self) -> bool:
        """Whether a stored leaderboard comes from a test that found too many differences."""
        return bool(self.whole["format_version"] < 3)

    def entries(self, axis: str) -> dict[str, dict[str, Any]]:
        """The keys of each entry that the sweeps' configs have on one axis.

        Networks that only served for training are left out.
        """
        entries = dict(self.whole["config"][axis])
        training = [set(sweep.get("training_networks", ())) for sweep in self.about]
        if axis != "networks" or not any(training):
            return entries
        pairs = zip(self.about, training, strict=True)
        judged = {name for sweep, own in pairs for name in sweep["config"][axis].keys() - own}
        return {name: keys for name, keys in entries.items() if name in judged}

    @cached_property
    def networks(self) -> list[dict[str, Any]]:
        """The rows of the networks that could be read."""
        return self.rows("networks")

    @cached_property
    def is_large(self) -> bool:
        """Whether there are too many networks to show each one's curves unasked."""
        return len(self.entries("networks")) > FEW_NETWORKS

    @cached_property
    def plugins(self) -> set[str]:
        """The centralities that are the user's own code or scores."""
        return {
            name
            for name, keys in self.entries("centralities").items()
            if not keys["_target_"].startswith("mec_experiments.") or "path" in keys
        }

    @property
    def cases(self) -> dict[str, dict[str, Any]]:
        """By name, each case's scenario, share and the label of that share."""
        return {name: case for sweep in self.about for name, case in sweep["cases"].items()}

    @cached_property
    def nearest_to_truth(self) -> str:
        """The case with the least share, for what is shown of one case only."""
        shares = {
            name: 1.0 if case["share"] is None else case["share"]
            for name, case in self.cases.items()
        }
        return min(shares, key=lambda name: (shares[name], name != COMPLETE))

    @property
    def yardsticks(self) -> set[str]:
        return yardsticks_of(self.about)


def sweeps_in(whole: dict[str, Any]) -> list[dict[str, Any]]:
    return list(whole.get("sweeps", [whole]))


def tuned_of(about: list[dict[str, Any]]) -> set[str]:
    """The centralities whose keys some of these sweeps chose on other families."""
    return {name for sweep in about for name in sweep.get("tuned", ())}


def trained_of(about: list[dict[str, Any]]) -> set[str]:
    """The rankings that some of these sweeps trained."""
    return {name for sweep in about for name in sweep.get("trained", ())}


def fitted_on_others(about: list[dict[str, Any]]) -> set[str]:
    """The rankings whose result on each judged family rests on the other judged families."""
    in_folds = {
        name
        for sweep in about
        for name in trained_of([sweep])
        if not sweep["config"]["centralities"][name].get("train")
    }
    return tuned_of(about) | in_folds


def yardsticks_of(about: list[dict[str, Any]]) -> set[str]:
    """The rankings that these sweeps show for comparison, and that are no centralities."""
    return {name for sweep in about for name in sweep["yardsticks"]}


def dotted_keys(config: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value of a config that is not null, with its key as an override would spell it."""
    for key, value in config.items():
        if isinstance(value, dict):
            yield from dotted_keys(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value


def open_results(folder: str | Place) -> Stored:
    """Check that the folder holds results that this version can read. From S3 they are fetched."""
    place = Staged(folder)
    return Stored(place, fetch_about(place, FILES))


def fetch_about(staged: Staged, files: Sequence[str]) -> dict[str, Any]:
    """Like `read_about`, after getting these files. A sweep may be replacing them just now."""
    tables = [Path(name).stem for name in files if name.endswith(".parquet")]
    if staged.remote:
        for _ in range(FETCHES):
            fetch(staged.remote, files, staged.local)
            with suppress(InputError):
                return read_about(staged, tables)
    return read_about(staged, tables)


def read_about(folder: Staged, tables: Sequence[str]) -> dict[str, Any]:
    """The format version, config, package versions and status of the sweep in a folder."""
    found: list[dict[str, Any]] = []
    # A table that every release has comes first, since it says which of the others were stored.
    for name in sorted(tables, key=lambda name: name not in earlier_formats.FIRST_TABLES):
        if found and name not in found[0]["tables"]:
            continue
        path = folder.local / f"{name}.parquet"
        try:
            about = json.loads(pq.read_schema(path).metadata[METADATA_KEY])
        except (OSError, ValueError, KeyError, TypeError):
            if not path.exists() and f"0/{path.name}" in folder.names():
                raise InputError(
                    f"{folder} holds several sweeps. Name one, such as {folder}/0."
                ) from None
            problem = "is not a table of a sweep" if path.exists() else "is missing"
            raise InputError(f"{folder} holds no whole results: {path.name} {problem}.") from None
        if about["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} was written by a newer mec-experiments. Upgrade to read it."
            )
        found.append(earlier_formats.described(about))
    if any(about["id"] != found[0]["id"] for about in found):
        raise InputError(f"{folder} holds tables of different runs. Run the sweep again.")
    return found[0] | {"config": without_secrets(found[0]["config"])}  # release 0.4 stored some


def write_tables(
    folder: Path, tables: Mapping[str, Iterable[pa.Table]], about: dict[str, Any]
) -> None:
    """Stream the tables to disk. None appears until all are complete."""
    layout = {"format_version": FORMAT_VERSION, "tables": [*SCHEMAS]}
    metadata = {METADATA_KEY: json.dumps(layout | about)}
    with ExitStack() as stack:
        for name, schema in SCHEMAS.items():
            temporary = stack.enter_context(atomic(folder / f"{name}.parquet"))
            # Readers get plain text, since Arrow's schema is not stored.
            options = {"store_schema": False, "write_statistics": _worth_statistics(schema)}
            options["write_batch_size"] = 2**16
            with pq.ParquetWriter(temporary, coded(schema), **options) as writer:
                _write_groups(writer, _row_groups(coded(schema), tables[name]))
                writer.add_key_value_metadata(metadata)


def _worth_statistics(schema: pa.Schema) -> list[str]:
    """A query can skip rows by these. Those of the other texts would double the time to write."""
    return [column.name for column in schema if column.type != TEXT or column.name == "network"]


def _row_groups(schema: pa.Schema, parts: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Parquet keeps a dictionary only if a column has the same one throughout the group."""
    waiting, rows = [schema.empty_table()], 0
    for part in parts:
        waiting.append(part.cast(schema))
        rows += len(part)
        if rows >= ROW_GROUP:
            yield pa.concat_tables(waiting).combine_chunks()
            waiting, rows = [schema.empty_table()], 0
    yield pa.concat_tables(waiting).combine_chunks()


def _write_groups(writer: pq.ParquetWriter, groups: Iterable[pa.Table]) -> None:
    """A second core encodes each group while the next one is collected."""
    with ThreadPoolExecutor(1) as thread:
        writing: Future[None] | None = None
        for group in groups:
            if writing:
                writing.result()
            writing = thread.submit(writer.write_table, group)
        if writing:
            writing.result()


def _read(folder: Staged, about: dict[str, Any], name: str, filters: Any) -> pa.Table:
    """A table with today's columns. One that came after the results were stored is empty."""
    if name not in about["tables"]:
        return SCHEMAS[name].empty_table()
    path = folder.local / f"{name}.parquet"
    with _reading(folder, path):
        if _is_current(path, name):
            if filters is None:
                return pq.ParquetFile(path).read()
            return pq.read_table(path, filters=filters)
        parts = [SCHEMAS[name].empty_table()]
        for batch in pq.ParquetFile(path).iter_batches(ROW_GROUP):
            part = pa.table(batch)
            added = earlier_formats.added_columns(about["format_version"], name, part)
            part = with_columns(name, part, added)
            if filters is not None:
                part = part.filter(pq.filters_to_expression(filters))
            parts.append(part)
    return pa.concat_tables(parts)


@contextmanager
def _reading(folder: Staged, path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{folder.place / path.name} is damaged: {error}") from None


def _is_current(path: Path, name: str) -> bool:
    return bool(pq.read_schema(path).names == SCHEMAS[name].names)


def _whole_networks(path: Path, where: Any, columns: Sequence[str] | None) -> Iterator[pa.Table]:
    """Each row group. Earlier releases cut them anywhere, so a network's rows wait for its last."""
    texts = [field.name for field in pq.read_schema(path) if field.type == pa.string()]
    with pq.ParquetFile(path, read_dictionary=texts) as file:
        groups = range(file.num_row_groups)
        last: dict[str, int] = {}
        for group in groups:
            for chunk in file.read_row_group(group, ["network"])["network"].chunks:
                last |= dict.fromkeys(chunk.dictionary.to_pylist(), group)
        waiting: list[pa.Table] = []
        for group in groups:
            rows = file.read_row_group(group, columns, use_threads=False)
            rows = pa.concat_tables([*waiting, rows if where is None else rows.filter(where)])
            unfinished = pa.array([name for name in last if last[name] > group], pa.string())
            waits = pc.is_in(rows["network"], unfinished)
            waiting = [rows.filter(waits)] if pc.any(waits).as_py() else []
            yield rows.filter(pc.invert(waits))
    pa.default_memory_pool().release_unused()
