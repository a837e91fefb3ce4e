"""Seeds for the linear threshold model under constraints: greedy ones, improved by exchanges."""

from dataclasses import replace

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tie_order
from mec_experiments.methods import Bools, Floats, Ints, derive_seed
from mec_experiments.problems.threshold.model import needs, summable
from mec_experiments.problems.threshold.search.greedy_seeds import Offer, extend, units_of
from mec_experiments.problems.threshold.search.merits import merits_to_try, pulls
from mec_experiments.problems.threshold.search.seed_order import BIASES
from mec_experiments.problems.threshold.search.trial_cascades import arcs_of, losses, start

# Some seconds. Near its tipping point, a cascade on a million links would take minutes to prune.
READS_TO_PRUNE = 2e8


class ThresholdSets:
    """The seeds that are in place already are folded into `needs`: those nodes need nothing.

    Only nodes with a value above 0 are `wanted`, which is None if all are. Looking for needless
    seeds ends after `reads_to_prune` arcs.
    """

    def __init__(
        self,
        network: Network,
        thresholds: Floats,
        values: Floats | None,
        constraints: Constraints,
        seed: int,
        reads_to_prune: float = READS_TO_PRUNE,
    ) -> None:
        self._values, self._reads_to_prune = values, reads_to_prune
        self._is_wanted = np.ones(network.nodes, np.bool_) if values is None else values > 0
        self.wanted: Bools | None = None if self._is_wanted.all() else self._is_wanted
        self.network, self._constraints, self._seed = (
            summable(network, thresholds),
            constraints,
            seed,
        )
        self.needs = needs(self.network, thresholds)
        self.needs[constraints.already] = 0.0
        self._arcs, self._units = arcs_of(self.network), units_of(self.network)
        self._nodes = np.argsort(tie_order(network, seed))
        self._random = np.random.default_rng(derive_seed(seed, "threshold sets"))

    def inactive(self, seeds: Ints) -> Ints:
        """The wanted nodes that the seeds do not activate."""
        cascade, _ = start(self._arcs, self.needs, seeds.astype(np.int64))
        return np.flatnonzero(self._is_wanted & ~cascade.active)

    def most_active(self, starts: list[Ints], effort: float) -> Ints:
        """Within the limits, best first. It takes fewer if those activate all wanted nodes."""
        return self._best(self._constraints, self._values, starts, effort)

    def cheapest_for_all(self, starts: list[Ints], effort: float) -> Ints:
        """Whatever the limits. The candidates must be able to activate all wanted nodes."""
        unlimited = replace(self._constraints, most=self.network.nodes, max_cost=np.inf)
        values = None if self.wanted is None else self.wanted.astype(np.float64)
        return self._best(unlimited, values, starts, effort)

    def _best(
        self, constraints: Constraints, values: Floats | None, starts: list[Ints], effort: float
    ) -> Ints:
        kinds = merits_to_try(self.network, values)

        def extended(picks: Ints, prices: Floats, cost_power: float, merits: Floats | None) -> Ints:
            money = constraints.money_left(picks)
            nodes = self._nodes[np.isfinite(prices[self._nodes])]
            offer = Offer(nodes, prices, cost_factors(prices, cost_power), money, self._is_wanted)
            fixed, bias = (self._arcs, self.needs, self._units), self._random.choice(BIASES)
            return self._pruned(extend(*fixed, offer, picks, constraints.most, float(bias), merits))

        def refill(picks: Ints, prices: Floats, cost_power: float) -> Ints:
            return extended(picks, prices, cost_power, kinds[self._random.integers(len(kinds))])

        def loss(picks: Ints) -> tuple[float, ...]:
            inactive = self.inactive(picks)
            if not len(inactive):
                return (0, *constraints.comparable_cost(picks))
            return (len(inactive) if values is None else float(values[inactive].sum()),)

        estimates = np.diff(self.network.offsets) + 1.0
        if values is not None:
            prices, power = constraints.prices(self.network), constraints.cost_powers()[-1]
            estimates = pulls(self.network, kinds[1])
            starts = [*starts, *(extended(NONE, prices, power, merits) for merits in kinds)]
            starts.append(np.argsort(-values, kind="stable"))
        exchange = Exchange(self.network, constraints, loss, estimates, self._seed, refill)
        trials = trials_for(100 * (len(self.network.targets) + self.network.nodes), effort)
        return exchange.best_first(self._pruned(exchange.best(starts, trials)), 10 * trials)

    def _pruned(self, seeds: Ints) -> Ints:
        """If the seeds activate all wanted nodes, drop the needless ones, the dearest first."""
        if not len(seeds) or len(self.inactive(seeds)):
            return np.append(NONE, seeds)
        if (costs := self._constraints.costs) is not None:
            seeds = seeds[np.argsort(-costs[seeds], kind="stable")]
        lost, _ = losses(self._arcs, self.needs, seeds, 0, self._reads_to_prune, self.wanted)
        return seeds[lost > 0]
