"""The head of each ranking. It is all that most outputs need of `scores`, the largest table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.methods import Ints
from mec_experiments.results.contests.series import RankingKey, ranking_of, scored_by
from mec_experiments.results.grouping import numbered
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import Stored

TOP_NODES = 10
NAMING = (*RANKING, "process", "setting", "scenario")


class TopNodes(NamedTuple):
    """`used` has the rankings that have scores in any repeat. The rest is of the first repeat.

    `rankings` are named as by `scored_by`. A network's table has such a ranking's number, a rank
    and a node in each row.
    """

    used: set[RankingKey]
    rankings: list[RankingKey]
    by_network: dict[str, pa.Table]

    def on(self, network: str) -> Iterator[tuple[int, int, str]]:
        if network in self.by_network:
            yield from zip(*self.by_network[network].to_pydict().values(), strict=True)


def top_nodes_of(stored: Stored) -> TopNodes:
    used: set[RankingKey] = set()
    numbers: dict[RankingKey, int] = {}
    by_network = {}
    columns = ["network", *NAMING, "repeat", "rank", "node"]
    for part in stored.parts("scores", pc.field("rank") <= TOP_NODES, columns):
        used.update(map(ranking_of, numbered(part, RANKING)[1]))
        top = part.filter(pc.field("repeat") == 0)
        groups, rows = numbered(top, NAMING)
        own: Ints = np.array([numbers.setdefault(scored_by(x), len(numbers)) for x in rows], int)
        nodes = top["node"].cast(pa.string())
        table = pa.table({"ranking": own[groups], "rank": top["rank"], "node": nodes})
        network, networks = numbered(top, ["network"])
        for number, row in enumerate(networks):
            by_network[row["network"]] = table.filter(network == number)
    return TopNodes(used, [*numbers], by_network)
