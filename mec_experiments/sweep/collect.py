"""Turn finished stages into the rows of the tables, one result at a time."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, permutations
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.engine.ledger import Ledger
from mec_experiments.evaluation.curves import Estimate
from mec_experiments.evaluation.process import AGREEMENT
from mec_experiments.results.contests.leaderboard import leaderboard
from mec_experiments.results.contests.series import metrics_of, series_of
from mec_experiments.results.schemas import RANKING, SCHEMAS, from_columns, from_rows, with_columns
from mec_experiments.sweep.plan import Plan, Rows

CURVES_PER_PART = 4096
Row = dict[str, Any]


def collect(plan: Plan, ledger: Ledger, about: Row, failures: list[Row]) -> dict[str, Any]:
    """Each table as a stream of parts, in the plan's order, whatever order the work ended in.

    A table whose stages return its rows, or a value per node, needs no code here.
    """
    source = _Source(plan, ledger, about["config"]["fractions"])
    networks, curves = list(source.rows("networks")), list(source.curves())
    series = series_of(pa.concat_tables([SCHEMAS["curves"].empty_table(), *curves]), [about])
    assembled: dict[str, Any] = {
        "scores": source.scores(),
        "curves": curves,
        "agreement": source.agreement(),
        "leaderboard": [from_rows("leaderboard", leaderboard(series, networks, [about]))],
        "failures": [from_rows("failures", failures)],
        "lines": source.lines(about),
    }
    return {name: source.as_returned(name) for name in SCHEMAS} | assembled


class _Source:
    def __init__(self, plan: Plan, ledger: Ledger, fractions: list[float]) -> None:
        self.plan, self.ledger, self.fractions = plan, ledger, fractions
        self.labels = lru_cache(1)(lambda network: ledger.value(network).labels)

    def finished(self, table: str) -> Iterator[Rows]:
        for rows in self.plan.rows.get(table, []):
            if all(map(self.ledger.digest, rows.stages)):
                yield rows

    def as_returned(self, table: str) -> Iterator[pa.Table]:
        if "node" in SCHEMAS[table].names:
            yield from self.per_node(table)
        else:
            yield from_rows(table, self.rows(table))

    def rows(self, table: str) -> Iterator[Row]:
        """A stage returns one row, or a list of them."""
        for keys, (stage,) in self.finished(table):
            value = self.ledger.value(stage)
            yield from (keys | row for row in (value if isinstance(value, list) else [value]))

    def scores(self) -> Iterator[pa.Table]:
        for keys, (network, *stages) in self.finished("scores"):
            scores, ranking, *partition = map(self.ledger.value, stages)
            columns = {"node": self.labels(network), "score": scores, "rank": ranking.ranks}
            if partition:
                columns["module"] = partition[0].modules + 1
            yield from_columns("scores", len(scores), keys | columns)

    def per_node(self, table: str) -> Iterator[pa.Table]:
        for keys, (network, stage) in self.finished(table):
            columns = {"node": self.labels(network), **self.ledger.value(stage).columns}
            yield from_columns(table, len(columns["node"]), keys | columns)

    def curves(self) -> Iterator[pa.Table]:
        """Many curves go into one part, since each part has a fixed cost."""
        finished = self.finished("curves")
        while batch := list(islice(finished, CURVES_PER_PART)):
            rows, points = [], []
            for keys, (stage,) in batch:
                curves = self.ledger.value(stage)
                by_metric = {
                    metric: np.vstack((self.fractions, *curves[metric]))
                    for metric in curves.metrics
                }
                # A metric of the whole ranking is one row, with no fraction.
                for metric, value in curves.overall.items():
                    errors = curves.errors.get(metric, [None] * 3)
                    by_metric[metric] = np.array([[None, value, *errors]], dtype=np.float64).T
                for metric, columns_of_metric in by_metric.items():
                    rows.append(keys | {"metric": metric, "parameter": _or_null(curves.parameter)})
                    points.append(columns_of_metric)
            if not rows:
                continue
            table = from_rows("curves", rows).take(
                np.repeat(range(len(rows)), [p.shape[1] for p in points])
            )
            columns = zip(("fraction", *Estimate._fields), np.hstack(points), strict=True)
            yield with_columns("curves", table, dict(columns))

    def lines(self, about: Row) -> Iterator[pa.Table]:
        processes = {process for (process, _), each in metrics_of([about]).items() if each.against}
        for keys, (stage,) in self.finished("curves") if processes else ():
            if keys.get("process") in processes:
                for metric, line in self.ledger.value(stage).lines.items():
                    columns = dict(zip(("position", *Estimate._fields), line, strict=True))
                    yield from_columns("lines", line.shape[1], keys | {"metric": metric} | columns)

    def agreement(self) -> Iterator[pa.Table]:
        for keys, stages in self.plan.rows.get("agreement", []):
            rankings, finished = keys["rankings"], [s for s in stages if self.ledger.digest(s)]
            if not finished:
                continue
            taus = np.full((len(rankings),) * 2, np.nan)
            for block in map(self.ledger.value, finished):
                size = len(block)
                taus[:size, :size] = np.fmax(taus[:size, :size], block)
            done = [int(i) for i, each in finished[-1].inputs.items() if self.ledger.digest(each)]
            first, second = np.array([*permutations(done, 2)], dtype=np.int64).reshape(-1, 2).T
            table = from_rows("agreement", (keys | ranking for ranking in rankings))
            others = {f"other_{axis}": table[axis].take(second) for axis in RANKING}
            columns = others | {AGREEMENT.name: taus[first, second]}
            yield with_columns("agreement", table.take(first), columns)


def _or_null(number: float | None) -> float | None:
    return None if number is None or math.isnan(number) else number
