"""All that is kept of a network once its stages are settled: where its tables' rows are."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from mec_experiments.engine.cache import Cache, Entry
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.records import Record, decode
from mec_experiments.sweep.accounts import costs_of
from mec_experiments.sweep.cells import Plan

ROWS_PER_PART = 4096


class Finished(NamedTuple):
    """A plan's `Rows`, with the place of each stage's result, or None if it has none."""

    keys: dict[str, Any]
    entries: list[Entry | None]


class Receipts:
    """They are read in the config's order of networks, whatever order the work ended in."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._held: dict[int, dict[str, Entry]] = {}  # by the plan's place, and by table

    def add(self, place: int, plan: Plan, ledger: Ledger) -> None:
        tables: dict[str, list[Any]] = {
            table: [(keys, [ledger.states[s].entry for s in stages]) for keys, stages in rows]
            for table, rows in plan.rows.items()
        }
        tables["costs"] = [*costs_of(plan, ledger)]
        networks = dict.fromkeys(stage.network for stage in plan.stages)
        tables["timings"] = [row for name in networks for row in ledger.timings.pop(name, ())]
        self._held[place] = {
            table: self._cache.hold(Record(json.dumps(rows).encode(), digest=""))
            for table, rows in tables.items()
        }

    def rows(self, table: str) -> Iterator[Any]:
        """Those of `costs` or `timings`, which need no stage's result."""
        for rows in self._by_plan(table):
            yield from rows

    def parts(self, table: str) -> Iterator[list[Finished]]:
        """Each part has whole networks, and enough of them to be worth its fixed cost."""
        part: list[Finished] = []
        for rows in self._by_plan(table):
            for keys, entries in rows:
                part.append(Finished(keys, [entry and Entry(*entry) for entry in entries]))
            if len(part) >= ROWS_PER_PART:
                yield part
                part = []
        if part:
            yield part

    def value(self, entry: Entry | None) -> Any:
        assert entry is not None
        return decode(self._cache.read(entry))

    def _by_plan(self, table: str) -> Iterator[list[Any]]:
        for _, held in sorted(self._held.items()):
            if table in held:
                yield json.loads(self._cache.read(held[table]).content)
