"""Each ranking's CPU time. It differs from run to run, so it is in no table, but beside them."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.results.contests.series import Contest, RankingKey, ranking_of
from mec_experiments.results.presentation.markup import as_csv
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import COSTS, Stored
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.spreadsheets import unguard

COLUMNS: tuple[str, ...] = ("network", *RANKING, "process", "setting", "metric", "repeat")
COST_KEYS = (*COLUMNS, "scenario")
COLUMNS += ("seconds", "with_inputs", "scenario", "training")


def write_costs(folder: Path, rows: Iterable[dict[str, Any]]) -> None:
    text = as_csv(COLUMNS, ([row.get(column) for column in COLUMNS] for row in rows))
    with atomic(folder / COSTS) as temporary:
        temporary.write_bytes(text.encode())


def read_costs(folder: Path) -> Iterator[dict[str, Any]]:
    if not (folder / COSTS).exists():
        return
    with (folder / COSTS).open(encoding="utf-8", newline="") as file:
        for cells in csv.DictReader(file):
            if cells.get("with_inputs"):  # else a user's note, or a file of their own
                row = {column: unguard(cell) or None for column, cell in cells.items()}
                yield {"scenario": COMPLETE} | row  # formats 1 and 2 have no scenarios


class Costs:
    """A ranking's median over the networks, with its flow and modules.

    The median ignores the few tasks that also had to load or compile code. A trained ranking's
    time is that of scoring, and that of its training is kept apart.
    """

    def __init__(self, stored: Stored) -> None:
        self._seconds = defaultdict(list)
        self._on_networks = defaultdict(list)
        for row in read_costs(stored.folder):
            key = ranking_of(row), *(row[column] for column in Contest._fields)
            self._seconds[key].append(float(row["with_inputs"]))
            if row["process"] is None or row.get("training"):
                for column in filter(row.get, ("with_inputs", "training")):
                    place = column, row["scenario"], row["network"], ranking_of(row)
                    self._on_networks[place].append(float(row[column]))

    def by_network(
        self, scenario: str, column: str = "with_inputs"
    ) -> dict[str, dict[RankingKey, float]]:
        """Each ranking's median over the repeats, and a trained one's over the settings too."""
        found: dict[str, dict[RankingKey, float]] = defaultdict(dict)
        for (kind, case, network, ranking), seconds in self._on_networks.items():
            if (kind, case) == (column, scenario):
                found[network][ranking] = median(seconds)
        return dict(found)

    def of(self, ranking: RankingKey, contest: Contest) -> float | None:
        """An optimiser has a time per setting, or even per metric. Other rankings have one."""
        process, setting, metric, scenario = contest
        for scope in ((process, setting, metric), (process, setting, None), (None, None, None)):
            if (ranking, *scope, scenario) in self._seconds:
                return median(self._seconds[ranking, *scope, scenario])
        return None
