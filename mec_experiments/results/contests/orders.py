"""The rankings that are only an order of picks, and so have no scores."""

import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.tables import Stored

ONE_RANKING = ["network", "repeat", "scenario", "process", "setting", *RankingKey._fields]


def orders_in(stored: Stored) -> set[str]:
    """Ours say so. A plug-in is one if its scores only count down, on the first networks."""
    orders = {name for sweep in stored.about for name in sweep.get("orders", ())}
    for name in stored.plugins:
        picked = (pc.field("centrality") == name) & (pc.field("score") != 0)
        parts = stored.parts("scores", picked, [*ONE_RANKING, "score", "rank"])
        first = next((part for part in parts if part.num_rows), None)
        if first is not None and _counts_down(first):
            orders.add(name)
    return orders


def _counts_down(picks: pa.Table) -> bool:
    """Whether the k picks of each ranking have the scores k, ..., 1."""
    keys = {name: picks[name].cast(pa.string()) for name in ONE_RANKING}
    sums = pa.table(keys | {"sum": pc.add(picks["score"], picks["rank"])})
    found = sums.group_by(ONE_RANKING).aggregate(
        [("sum", each) for each in ("min", "max", "count")]
    )
    return all(
        row["sum_min"] == row["sum_max"] == row["sum_count"] + 1 > 2 for row in found.to_pylist()
    )
