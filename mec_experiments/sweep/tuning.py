"""Tuning without cheating: each family is scored with the value that did best on the others.

All values have been computed by now. This keeps the rows of the chosen ones under the ranking's
name, and drops the rest, so nothing after it can tell a tuned ranking from another.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.config.settings import Settings
from mec_experiments.engine.ledger import Ledger
from mec_experiments.errors import InputError
from mec_experiments.evaluation.process import Metric
from mec_experiments.evaluation.standings import chosen_on_others
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import Contest, RankingKey, metrics_of, ranking_of
from mec_experiments.sweep.plan import TRIED, Plan, Rows

Row = dict[str, Any]
Results = dict[str, dict[str, list[float]]]  # by network and by what was tried, one per repeat
log = logging.getLogger(__name__)


class Tuned(NamedTuple):
    """The plan with the chosen rows alone, and the rows of the table `tuning`."""

    plan: Plan
    rows: list[Row]


def check_families(settings: Settings, plan: Plan) -> None:
    """Refuse, before any work, to tune on the very networks that are scored."""
    families = {rows.keys["family"] for rows in plan.rows["networks"]}
    for entry in settings.centralities:
        if entry.variants and len(families) < 2:
            raise InputError(
                f"{entry.key}.tune needs two families of networks or more, since each is scored "
                "with the value that did best on the others."
            )


def tuned(plan: Plan, ledger: Ledger, networks: list[Row], about: Row) -> Tuned:
    if not any(TRIED in rows.keys for rows in plan.rows.get("scores", [])):
        return Tuned(plan, [])
    families, metrics = families_of(networks), metrics_of([about])
    choices, table = _Choices(), []
    for (ranking, contest), results in _results(plan, ledger, metrics).items():
        metric = metrics[contest.process, contest.metric]
        if len({families[network] for network in results}) < 2:
            log.warning(
                "%s is not tuned for %s, and has its first value: only one family has results.",
                ranking,
                contest,
            )
        for network, chosen in _choose(results, families, metric).items():
            choices.add(network, ranking, contest, chosen, metric.headline)
            keys = {"network": network} | ranking._asdict() | contest._asdict()
            table += [
                keys | {TRIED: tried, "value": fmean(values), "chosen": tried == chosen}
                for tried, values in results[network].items()
            ]
    rows = {
        name: [*choices.applied(name, listed, {*metrics})] for name, listed in plan.rows.items()
    }
    return Tuned(replace(plan, rows=rows), table)


def _results(
    plan: Plan, ledger: Ledger, metrics: dict[Any, Metric]
) -> dict[tuple[RankingKey, Contest], Results]:
    """Each value's mean over the fractions."""
    found: dict[Any, Results] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for keys, (stage,), _ in plan.rows.get("curves", []):
        if TRIED in keys and "process" in keys and ledger.digest(stage):
            curves = ledger.value(stage)
            means = {name: float(curves[name].value.mean()) for name in curves.metrics}
            for name, mean in (means | curves.overall).items():
                mean = metrics[keys["process"], name].if_all_tied if mean is None else mean
                if mean is not None:
                    contest = Contest(keys["process"], keys["setting"], name, keys["scenario"])
                    found[ranking_of(keys), contest][keys["network"]][keys[TRIED]].append(mean)
    return found


def _choose(results: Results, families: dict[str, str], metric: Metric) -> dict[str, str]:
    """By network. A value that failed somewhere is not chosen, unless all did."""
    tried = [*dict.fromkeys(name for values in results.values() for name in values)]
    whole = [name for name in tried if all(name in values for values in results.values())]
    if not whole:
        return dict.fromkeys(results, tried[0])
    means = np.array([[fmean(values[name]) for name in whole] for values in results.values()])
    merits = -means if metric.lower_is_better else means
    columns = chosen_on_others(merits, [families[network] for network in results])
    return {network: whole[column] for network, column in zip(results, columns, strict=True)}


class _Choices:
    """What belongs to no contest, such as the scores, follows a network's first main contest."""

    def __init__(self) -> None:
        self._by_contest: dict[tuple[str, RankingKey, Contest], str] = {}
        self._main: dict[tuple[str, RankingKey, str], tuple[bool, str]] = {}
        self._first: dict[str, str] = {}  # by centrality, for a network that is in no contest

    def add(
        self, network: str, ranking: RankingKey, contest: Contest, tried: str, is_main: bool
    ) -> None:
        self._by_contest[network, ranking, contest] = tried
        place = network, ranking, contest.scenario
        if place not in self._main or (is_main and not self._main[place][0]):
            self._main[place] = is_main, tried

    def applied(self, table: str, listed: list[Rows], metrics: set[Any]) -> Iterator[Rows]:
        for rows in listed:
            keys = rows.keys
            if table == "agreement":
                kept = [each if self._is_main(keys | each) else None for each in keys["rankings"]]
                yield rows._replace(keys=keys | {"rankings": kept})
            elif TRIED in keys and "process" in keys:
                own = (name for process, name in metrics if process == keys["process"])
                yield rows._replace(
                    without=frozenset(n for n in own if not self._is_chosen(keys, n))
                )
            elif self._is_main(keys):
                yield rows

    def _is_chosen(self, keys: Row, metric: str) -> bool:
        """A line is no contest, so it goes with the scores."""
        contest = Contest(keys["process"], keys["setting"], metric, keys["scenario"])
        chosen = self._by_contest.get((keys["network"], ranking_of(keys), contest))
        return self._is_main(keys) if chosen is None else bool(chosen == keys[TRIED])

    def _is_main(self, keys: Row) -> bool:
        """A measure that is taken against a partition names a flow that its ranking may lack."""
        if TRIED not in keys:
            return True
        flow, detector, name = ranking_of(keys)
        for ranking in ((flow, detector), (flow, None), (None, detector), (None, None)):
            place = keys["network"], RankingKey(*ranking, name), keys["scenario"]
            if place in self._main:
                return bool(self._main[place][1] == keys[TRIED])
        return bool(self._first.setdefault(name, keys[TRIED]) == keys[TRIED])
