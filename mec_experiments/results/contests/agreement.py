"""How alike the rankings' scores are, in the scenario that is nearest to the truth."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.evaluation.process import AGREEMENT
from mec_experiments.methods import Floats, Ints
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.grouping import numbered
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import Stored


class Agreement(NamedTuple):
    """Matrices of the mean Kendall's τ-b between each two rankings, with NaN for what is missing.

    `places` has each ranking's row and column. The last ones stand for any other ranking.
    """

    places: dict[RankingKey, int]
    overall: Floats
    by_network: dict[str, Floats]

    def places_of(self, rankings: Iterable[RankingKey]) -> Ints:
        return np.array([self.places.get(ranking, -1) for ranking in rankings], np.int64)


def agreement_of(stored: Stored, rankings: Iterable[RankingKey]) -> Agreement:
    places = {ranking: place for place, ranking in enumerate(dict.fromkeys(rankings))}
    shape = len(places) + 1, len(places) + 1
    totals, counts = np.zeros(shape), np.zeros(shape)
    by_network: dict[str, Floats] = {}
    wanted = (pc.field("scenario") == stored.nearest_to_truth) & pc.field(AGREEMENT.name).is_valid()
    for part in stored.parts("agreement", wanted):
        first = _places(part, RANKING, places)
        second = _places(part, [f"other_{axis}" for axis in RANKING], places)
        known = (first >= 0) & (second >= 0)
        network, networks = numbered(part, ["network"])
        network, first, second = network[known], first[known], second[known]
        taus = part[AGREEMENT.name].to_numpy()[known]
        sums, sizes = np.zeros((2, len(networks), *shape))
        np.add.at(totals, (first, second), taus)
        np.add.at(sums, (network, first, second), taus)
        np.add.at(sizes, (network, first, second), 1.0)
        counts += sizes.sum(axis=0)
        by_network |= zip((row["network"] for row in networks), means(sums, sizes), strict=True)
    return Agreement(places, means(totals, counts), by_network)


def means(sums: Floats, counts: Floats) -> Floats:
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))


def _places(part: pa.Table, axes: Sequence[str], places: dict[RankingKey, int]) -> Ints:
    groups, rows = numbered(part, axes)
    return np.array([places.get(RankingKey(*row.values()), -1) for row in rows], np.int64)[groups]
