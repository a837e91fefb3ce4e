"""Turn the results of finished stages into the rows of the tables, a part at a time."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.evaluation.curves import Estimate
from mec_experiments.evaluation.process import AGREEMENT
from mec_experiments.methods import Floats
from mec_experiments.results.contests.leaderboard import leaderboard
from mec_experiments.results.contests.series import Series, metrics_of, series_of
from mec_experiments.results.schemas import RANKING, SCHEMAS, from_rows, stacked
from mec_experiments.results.tables import ROW_GROUP
from mec_experiments.sweep.receipts import Finished, Receipts

Row = dict[str, Any]


class Collector:
    """`series` fills while `curves` is read, and so that table comes before the leaderboard."""

    def __init__(self, receipts: Receipts, about: Row) -> None:
        self.series: list[Series] = []
        self._receipts, self._about, self._value = receipts, about, receipts.value
        self._labels = lru_cache(1)(lambda network: receipts.value(network).labels)

    def tables(self, failures: list[Row]) -> dict[str, Iterable[pa.Table]]:
        """A table whose stages return its rows, or a value per node, needs no code here."""
        assembled = {
            "scores": self._per_node("scores", self._scores()),
            "curves": self._curves(),
            "agreement": self._agreement(),
            "leaderboard": self._leaderboard(),
            "failures": [from_rows("failures", failures)],
            "lines": self._lines(),
        }
        return {name: assembled.get(name) or self._as_returned(name) for name in SCHEMAS}

    def _parts(self, table: str) -> Iterator[list[Finished]]:
        for part in self._receipts.parts(table):
            yield [rows for rows in part if all(rows.entries)]

    def _finished(self, table: str) -> Iterator[Finished]:
        return (rows for part in self._parts(table) for rows in part)

    def _as_returned(self, table: str) -> Iterator[pa.Table]:
        if "node" in SCHEMAS[table].names:
            results = (
                (keys, network, self._value(result).columns)
                for keys, (network, result) in self._finished(table)
            )
            yield from self._per_node(table, results)
        else:
            yield from_rows(table, self._rows(table))

    def _rows(self, table: str) -> Iterator[Row]:
        """A stage returns one row, or a list of them."""
        for keys, (result,) in self._finished(table):
            value = self._value(result)
            yield from (keys | row for row in (value if isinstance(value, list) else [value]))

    def _scores(self) -> Iterator[tuple[Row, Any, Row]]:
        modules = lru_cache(8)(lambda partition: self._value(partition).modules + 1)
        for keys, (network, scores, ranking, *partition) in self._finished("scores"):
            columns = {"score": self._value(scores), "rank": self._value(ranking).ranks}
            if partition:
                columns["module"] = modules(partition[0])
            yield keys, network, columns

    def _per_node(self, table: str, results: Iterable[tuple[Row, Any, Row]]) -> Iterator[pa.Table]:
        """Each result has its keys, its network, and columns that are arrays or single values."""
        blocks: list[Row] = []
        lengths: list[int] = []
        rows = 0
        for keys, network, columns in results:
            blocks.append(keys | columns | {"node": (labels := self._labels(network))})
            lengths.append(len(labels))
            rows += len(labels)
            if rows >= ROW_GROUP:
                yield stacked(table, blocks, lengths)
                blocks, lengths, rows = [], [], 0
        yield stacked(table, blocks, lengths)

    def _curves(self) -> Iterator[pa.Table]:
        fractions = np.array([self._about["config"]["fractions"]], dtype=np.float64)
        for part in self._parts("curves"):
            blocks, points = [], []
            for keys, (result,) in part:
                curves = self._value(result)
                for metric, estimate in zip(curves.metrics, curves.estimates, strict=True):
                    blocks.append(keys | {"metric": metric, "parameter": curves.parameter})
                    points.append(np.concatenate((fractions, estimate)))
                # A metric of the whole ranking is one row, with no fraction.
                for metric, value in curves.overall.items():
                    errors = curves.errors.get(metric, [None] * 3)
                    blocks.append(keys | {"metric": metric, "parameter": curves.parameter})
                    points.append(np.array([[None, value, *errors]], dtype=np.float64).T)
            if blocks:
                table = _of_points("curves", "fraction", blocks, points)
                self.series += series_of(table, [self._about])
                yield table

    def _leaderboard(self) -> Iterator[pa.Table]:
        rows = leaderboard(self.series, [*self._rows("networks")], [self._about])
        yield from_rows("leaderboard", rows)

    def _lines(self) -> Iterator[pa.Table]:
        metrics = metrics_of([self._about])
        processes = {process for (process, _), metric in metrics.items() if metric.against}
        for part in self._parts("curves") if processes else ():
            blocks, points = [], []
            for keys, (result,) in part:
                if keys.get("process") in processes:
                    for metric, line in self._value(result).lines.items():
                        blocks.append(keys | {"metric": metric})
                        points.append(line)
            if blocks:
                yield _of_points("lines", "position", blocks, points)

    def _agreement(self) -> Iterator[pa.Table]:
        """Its stages are the rankings, and then squares of τ that cover more and more of them."""
        for part in self._receipts.parts("agreement"):
            for keys, entries in part:
                count = len(keys["rankings"])
                squares = [self._value(entry) for entry in entries[count:] if entry]
                if not squares:
                    continue
                taus = np.full((count, count), np.nan)
                for square in squares:
                    size = len(square)
                    taus[:size, :size] = np.fmax(taus[:size, :size], square)
                done = np.array([entry is not None for entry in entries[: len(squares[-1])]])
                first, second = np.nonzero(np.outer(done, done) & ~np.eye(len(done), dtype=bool))
                blocks = [keys | ranking for ranking in keys["rankings"]]
                names = {axis: pa.array([b[axis] for b in blocks], pa.string()) for axis in RANKING}
                columns = {f"other_{axis}": names[axis].take(second) for axis in RANKING}
                columns[AGREEMENT.name] = taus[first, second]
                yield stacked("agreement", blocks, np.bincount(first, minlength=count), columns)


def _of_points(table: str, position: str, blocks: list[Row], points: list[Floats]) -> pa.Table:
    """Each block's `points` have a row of positions above those of an `Estimate`."""
    columns = zip((position, *Estimate._fields), np.hstack(points), strict=True)
    return stacked(table, blocks, [each.shape[1] for each in points], dict(columns))
