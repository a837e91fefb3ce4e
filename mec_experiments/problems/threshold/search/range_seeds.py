"""Seeds for a range of thresholds: greedy over draws of them, and then annealed."""

import math

import numpy as np

from mec_experiments.choosing.assessment import interval
from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Floats, Ints, derive_seed
from mec_experiments.methods.progress import steps
from mec_experiments.problems.threshold.ranges import DrawnThresholds
from mec_experiments.problems.threshold.search.greedy_seeds import extend_all
from mec_experiments.problems.threshold.search.merits import merits_to_try, pulls
from mec_experiments.problems.threshold.search.seed_swaps import Market, swap_seeds
from mec_experiments.problems.threshold.search.trial_cascades import arcs_of, mean_value

# Each round has a lower temperature and new draws, so that the seeds fit no draw in particular.
ROUNDS = 20
FIRST_TEMPERATURE = 0.04  # as a share of the value that a seed activates on average
FEWEST_DRAWS, GREEDY_DRAWS, MOST_DRAWS, READS_OF_ALL_DRAWS = 8, 32, 128, 2e7
SWAPS_PER_CANDIDATE, MOST_READS = 100, 6e8
# Among few nodes, the best seeds may work only together, where no single swap leads to them.
FEW_NODES, EXCHANGE_DRAWS = 30, 1024


class RangeSearch:
    """Its draws are its own: the value that is reported comes from others."""

    def __init__(self, thresholds: DrawnThresholds, effort: float, seed: int) -> None:
        self._thresholds, self._effort, self._network = thresholds, effort, thresholds.network
        self._arcs, self._nodes = arcs_of(self._network), np.argsort(tie_order(self._network, seed))
        self._random = np.random.default_rng(derive_seed(seed, "range search"))
        self._check_seed = derive_seed(seed, "range check")
        affordable = int(READS_OF_ALL_DRAWS / thresholds.cascade_reads)
        self._draws = min(MOST_DRAWS, max(FEWEST_DRAWS, affordable))
        self._merits = merits_to_try(self._network, thresholds.values)

    def best_set(self, constraints: Constraints, baselines: list[Ints]) -> Ints:
        """Best first. The best of the `baselines` stands unless it is clearly beaten."""
        already, prices = constraints.already, constraints.prices(self._network)
        rankings = self._rankings(constraints)
        starts = [constraints.filled(NONE, ranking, prices) for ranking in rankings]
        if not (count := max(map(len, starts))):
            return NONE
        candidates = self._nodes[np.isfinite(prices[self._nodes])]
        for merits in self._merits:
            greedy = self._greedy(already, candidates, count, merits)
            starts.append(_topped_up(constraints, greedy, rankings[-1], prices))

        def checked(picks: Ints) -> tuple[Ints, Floats]:
            return picks, self._reached(np.append(already, picks))[:, -1]

        simple, found = [*map(checked, baselines)], [*map(checked, starts)]
        start, reached = _best(simple + found)
        per_seed = reached.mean() / (len(start) + len(already))
        annealed = self._annealed(constraints, rankings, start, FIRST_TEMPERATURE * per_seed)
        found.append(checked(annealed))
        if self._network.nodes <= FEW_NODES:
            found.append(checked(self._exchanged(constraints, annealed)))
        picks = _clearly_best(found, simple)
        return self._greedy(already, picks, len(picks), self._merits[0])

    def best_order(self, sizes: Ints, baseline: Ints) -> Ints:
        """For the mean over the `sizes`. One try is a smaller set, continued greedily."""
        most = int(sizes.max())

        def checked(order: Ints) -> tuple[Ints, Floats]:
            return order, self._reached(order)[:, sizes].mean(axis=1)

        orders = [self._rankings(Constraints(most))[0][:most]]
        quarter = math.ceil(most / 4)
        for head in (NONE, self.best_set(Constraints(quarter), [baseline[:quarter]])):
            others = self._nodes[~np.isin(self._nodes, head)]
            tail = self._greedy(head, others, most - len(head), self._merits[0])
            orders.append(np.append(head, tail))
        return _clearly_best([*map(checked, orders)], [checked(baseline)])

    def _reached(self, seeds: Ints) -> Floats:
        return self._thresholds.active_values(seeds, self._check_seed)

    def _rankings(self, constraints: Constraints) -> Ints:
        """The candidates by their pull, in a row for each kind of merit and power of cost."""
        prices = constraints.prices(self._network)
        nodes = self._nodes[np.isfinite(prices[self._nodes])]
        all_pulls = [pulls(self._network, merits) for merits in self._merits]
        factors = [cost_factors(prices, power) for power in constraints.cost_powers()]
        rows = (pull * factor for pull in all_pulls for factor in factors)
        return np.array([nodes[np.argsort(-row[nodes], kind="stable")] for row in rows])

    def _greedy(self, already: Ints, candidates: Ints, count: int, merits: Floats | None) -> Ints:
        needs = self._thresholds.stratified_needs(min(self._draws, GREEDY_DRAWS), self._random)
        needs[:, already] = 0.0
        return extend_all(self._arcs, needs, candidates, count, merits)

    def _annealed(
        self, constraints: Constraints, rankings: Ints, seeds: Ints, first_temperature: float
    ) -> Ints:
        prices = constraints.prices(self._network)
        shares, is_allowed = prices.copy(), np.isfinite(prices)
        shares[is_allowed] /= constraints.cap or 1.0
        market = Market(rankings, shares, constraints.most)
        swaps = math.ceil(self._effort * SWAPS_PER_CANDIDATE * rankings.shape[1] / ROUNDS)
        limits = swaps, self._effort * MOST_READS / ROUNDS
        values = self._thresholds.values
        if values is not None:
            unit = values[values > 0].mean()
            values, first_temperature = values / unit, first_temperature / unit
        for done in steps("swapping seeds", ROUNDS):
            needs = self._thresholds.stratified_needs(self._draws, self._random)
            temperature = first_temperature * (1 - (done + 1) / ROUNDS)
            fixed = self._arcs, needs, values, market, constraints.already
            seeds = swap_seeds(*fixed, seeds, temperature, *limits, self._random)
        # The shares are rounded, so the costs themselves have the last word.
        return _topped_up(constraints, seeds, rankings[-1], prices)

    def _exchanged(self, constraints: Constraints, seeds: Ints) -> Ints:
        needs = self._thresholds.stratified_needs(EXCHANGE_DRAWS, self._random)
        needs[:, constraints.already] = 0.0

        def loss(picks: Ints) -> tuple[float]:
            return (-mean_value(self._arcs, needs, picks, self._thresholds.values),)

        estimates = pulls(self._network, self._merits[0])
        exchange = Exchange(self._network, constraints, loss, estimates, self._check_seed)
        work = 5 * EXCHANGE_DRAWS * self._thresholds.cascade_reads
        return exchange.best([seeds], trials_for(work, self._effort))


def _topped_up(constraints: Constraints, seeds: Ints, ranking: Ints, prices: Floats) -> Ints:
    """The seeds that fit the limits, and then other nodes of the ranking."""
    return constraints.filled(constraints.filled(NONE, seeds, prices), ranking, prices)


def _best(options: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """An option is a list of seeds, with its value in each batch of draws."""
    return max(options, key=lambda option: option[1].mean())


def _clearly_best(found: list[tuple[Ints, Floats]], simple: list[tuple[Ints, Floats]]) -> Ints:
    (ours, our_values), (theirs, their_values) = _best(found), _best(simple)
    return ours if interval(our_values - their_values).low > 0 else theirs
