"""Judge rankings by the adoptions that trace back to their top nodes."""

import logging
from dataclasses import dataclass

import numpy as np

from mec_experiments.data.cascades import Cascades, log_in
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network
from mec_experiments.errors import UndefinedError
from mec_experiments.evaluation.agreement import kendall_tau
from mec_experiments.evaluation.curves import Curves, Estimate, curves, standard_error, t_quantile
from mec_experiments.evaluation.overlap import OVERLAP, overlap
from mec_experiments.evaluation.process import AGREEMENT, Metric, Optimiser, Process
from mec_experiments.evaluation.ranking import Ranking, selection_sizes, tiers_of
from mec_experiments.methods import Floats, Ints, Role, derive_seed, method, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.methods.calls import Call
from mec_experiments.problems.observed.credit import (
    causes_in,
    credits_of,
    places_of,
    reach_by_cascade,
    worth_of,
)
from mec_experiments.problems.observed.rankings import ON_A_LOG, forecast, forecast_for_sets
from mec_experiments.problems.observed.shuffles import shuffle_test

RESAMPLES = 50
SETTING = "log"
NO_EFFECT = (
    "adoptions follow a neighbour's no more clearly than if equally active nodes swapped places. "
    "So nothing shows that things spread along the links there."
)
METRICS = [
    Metric(
        "reach",
        "adoptions reached",
        question="Reaching observed adoptions",
        meaning="how many adoptions by others are expected to trace back to one of the top nodes",
        sampled=False,
    ),
    Metric(
        "imprecision",
        "imprecision",
        lower_is_better=True,
        question="Finding observed spreaders",
        meaning="by what share fewer adoptions trace back to the top nodes than to the best ones",
        sampled=False,
    ),
    AGREEMENT._replace(headline=False, question="Ordering observed spreaders", sampled=False),
    OVERLAP._replace(question="Naming the top observed spreaders", sampled=False),
]


@dataclass(frozen=True, eq=False)
class Credited:
    """The `nodes` with any influence, and a row with theirs for the log and for each resample.

    `cascades` is how many have an adoption that counts.
    """

    nodes: Ints
    influence: Floats
    cascades: int


@method(Role(judges_by_log=True))
def observed() -> Process:
    """Each adoption is traced back through in-neighbours that adopted earlier. Ignores weights."""
    inputs = {"credited": Call(credited_nodes)}
    judge = Call(judge_by_log, {}, inputs, truth=Call(influence_of_all, {}, inputs))
    optimisers = [
        Optimiser(SETTING, Call(forecast)),
        Optimiser(SETTING, Call(forecast_for_sets), only="reach"),
    ]
    return Process({SETTING: judge}, METRICS, optimisers=optimisers, doubt=_doubt_of_links)


def _doubt_of_links(dataset: Dataset, name: str, seed: int) -> str | None:
    if dataset.cascades is None:
        return None
    test = shuffle_test(dataset.network, dataset.cascades, seed)
    logging.getLogger(__name__).info("%s: %s", name, test.in_words())
    return None if test.shows_effect else NO_EFFECT


@method(ON_A_LOG)
def credited_nodes(network: Network, cascades: Cascades | None, *, seed: int) -> Credited:
    """A resample draws as many cascades as there are, with replacement."""
    log = log_in(cascades)
    credits = credits_of(causes_in(network, log), worth_of(log))
    if not credits.any():
        raise UndefinedError("No adoption that counts follows one by an in-neighbour.")
    adoptions, counted = np.flatnonzero(credits), np.unique(log.numbers[log.is_counted])
    nodes, columns = np.unique(log.nodes[adoptions], return_inverse=True)
    random = np.random.default_rng(derive_seed(seed, "resamples"))
    rows = [sum_by(columns, credits[adoptions], len(nodes))]
    for _ in range(RESAMPLES if len(counted) > 1 else 0):
        repeats = np.bincount(random.choice(counted, len(counted)), minlength=log.count)
        rows.append(sum_by(columns, credits[adoptions] * repeats[log.numbers[adoptions]], 0))
    return Credited(nodes, np.array(rows), len(counted))


@method()
def influence_of_all(network: Network, credited: Credited) -> Floats:
    """What a trained ranking learns."""
    return sum_by(credited.nodes, credited.influence[0], network.nodes)


@method(ON_A_LOG)
def judge_by_log(
    network: Network,
    cascades: Cascades,
    ranking: Ranking,
    credited: Credited,
    *,
    fractions: list[float],
) -> Curves:
    """The `parameter` is the number of adoptions that count."""
    sizes, count = selection_sizes(network.nodes, fractions), credited.cascades
    causes, places = causes_in(network, cascades), places_of(network.nodes, ranking.order)
    as_one = np.zeros(cascades.count, dtype=np.int64)
    (reach,), squares = reach_by_cascade(
        cascades, causes, worth_of(cascades), places, sizes, as_one
    )
    imprecisions, overlaps, taus = [], [], []
    for row in credited.influence:
        influence = sum_by(credited.nodes, row, network.nodes)
        chosen, best = (
            np.cumsum(ordered)[sizes - 1]
            for ordered in (influence[ranking.order], np.sort(influence)[::-1])
        )
        imprecisions.append(np.maximum(0, share_of(best - chosen, best)))
        tiers = tiers_of(influence)
        overlaps.append(overlap(tiers, ranking.order, sizes))
        taus.append(kendall_tau(ranking.tiers, tiers))
    adoptions = int(cascades.is_counted.sum())
    error = count * standard_error(reach, squares, count)
    estimates: dict[str, Floats | Estimate] = {
        "reach": _around(reach, error, count, (0, adoptions)),
        "imprecision": _from_resamples(np.array(imprecisions), count, (0, 1)),
        "overlap": _from_resamples(np.array(overlaps), count, (0, 1)),
    }
    tau = None
    if taus[0] is not None:
        tau = _from_resamples(np.array([[each or 0.0] for each in taus]), count, (-1, 1))
    return curves(estimates, adoptions, kendall_tau=tau)


def _from_resamples(rows: Floats, cascades: int, bounds: tuple[int, int]) -> Estimate:
    """The first row is the log's own, and the spread of the others its standard error."""
    if cascades < 2:
        return _around(rows[0], rows[0] * np.nan, cascades, bounds)
    error = rows[1:].std(axis=0, ddof=1) * np.sqrt(cascades / (cascades - 1))
    return _around(rows[0], error, min(cascades, RESAMPLES), bounds)


def _around(value: Floats, error: Floats, samples: int, bounds: tuple[int, int]) -> Estimate:
    half = t_quantile(samples - 1) * error
    return Estimate(value, error, np.clip(value - half, *bounds), np.clip(value + half, *bounds))
