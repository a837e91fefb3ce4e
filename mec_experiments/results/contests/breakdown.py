"""One contest among the centralities: pair by pair, and by kind of network."""

from bisect import bisect_right
from collections import defaultdict
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from mec_experiments.evaluation.standings import (
    family_mean,
    family_places,
    shown_ahead,
    wins_between,
)
from mec_experiments.methods import Bools, Ints
from mec_experiments.results.contests.leaderboard import Grid
from mec_experiments.results.contests.series import ranking_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.tables import Stored

BOUNDS = (0.4, 0.6, 0.8)
MODULARITIES = ("under 0.4", "0.4 to 0.6", "0.6 to 0.8", "0.8 and over")
# By whether a network is directed, and whether it is weighted.
KINDS = {
    (False, False): "plain",
    (True, False): "directed",
    (False, True): "weighted",
    (True, True): "both",
}
Groups = dict[str, set[str]]


class Group(NamedTuple):
    """Each ranking's mean rank and gap on some networks.

    `duel` holds how many of those families each of the two `Breakdown.rivals` wins.
    """

    families: int
    ranks: list[float]
    gaps: list[float | None]
    duel: tuple[int, int] | None


class Breakdown:
    """`rankings` have results on all networks, and stand best first."""

    def __init__(self, grid: Grid, verdicts: Verdicts) -> None:
        self.grid = grid
        self.rankings = [*map(ranking_of, verdicts.fields[grid.contest])]
        columns = [grid.rankings.index(ranking) for ranking in self.rankings]
        self._merits, self._gaps = grid.merits[:, columns], grid.gaps[:, columns]
        self._tuned = grid.tuned[columns]

    @property
    def rivals(self) -> list[int]:
        """The places of the best ranking that uses modules and the best that does not, if any."""
        uses_modules = [ranking.detector is not None for ranking in self.rankings]
        if all(uses_modules) or not any(uses_modules):
            return []
        return [uses_modules.index(True), uses_modules.index(False)]

    @cached_property
    def ahead(self) -> Bools:
        """Whether the leaderboard's test puts each ranking ahead of each other one."""
        return shown_ahead(self._merits, self.grid.families, self._tuned)

    @cached_property
    def wins(self) -> Ints:
        return wins_between(self._merits, self.grid.families)

    def by(self, groups: Groups) -> dict[str, Group]:
        """The standings within each group of networks that has any in this contest."""
        found = {}
        for name, networks in groups.items():
            rows = [row for row, network in enumerate(self.grid.lines) if network in networks]
            if rows:
                found[name] = self._group(rows)
        return found

    def _group(self, rows: list[int]) -> Group:
        merits = self._merits[rows]
        families = [self.grid.families[row] for row in rows]
        places = family_places(merits, families)
        mean_gaps = [
            family_mean(gaps, families, "mean", "low", "high").get("mean")
            for gaps in self._gaps[rows].T
        ]
        duel = None
        if self.rivals:
            wins = wins_between(merits[:, self.rivals], families).tolist()
            duel = wins[0][1], wins[1][0]
        return Group(len(places), places.mean(axis=0).tolist(), mean_gaps, duel)


def groupings(stored: Stored) -> dict[str, Groups]:
    """The networks by kind, by domain, and by the mean modularity of their partitions."""
    kinds: Groups = {name: set() for name in KINDS.values()}
    domains = defaultdict(set)
    modularities = defaultdict(list)
    for row in stored.networks:
        domains[row["domain"] or "no domain"].add(row["network"])
        kinds[KINDS[row["directed"], row["weighted"]]].add(row["network"])
    for row in stored.rows("partitions"):
        if row["modularity"] is not None and row["scenario"] == stored.nearest_to_truth:
            modularities[row["network"]].append(row["modularity"])
    levels: Groups = {name: set() for name in MODULARITIES}
    for network, values in modularities.items():
        levels[MODULARITIES[bisect_right(BOUNDS, fmean(values))]].add(network)
    found = {
        "direction and weights": kinds,
        "domain": dict(sorted(domains.items())),
        "modularity": levels,
    }
    return {kind: groups for kind, groups in found.items() if _divides_networks(groups)}


def _divides_networks(groups: Groups) -> bool:
    return len([networks for networks in groups.values() if networks]) > 1
