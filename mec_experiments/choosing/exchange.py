"""Improve a set of picks by exchanging a few at a time, for any task and under any constraints.

It is late acceptance hill climbing (Burke and Bykov 2017): a trial stands if it is no worse than
the present picks, or than those of some trials ago. That needs no temperature, and so no unit of
loss.
"""

from collections.abc import Callable, Iterable

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, derive_seed
from mec_experiments.methods.progress import steps

# Lower is better, and later numbers break ties.
Loss = Callable[[Ints], tuple[float, ...]]
# From some picks, the prices of the items that may join them, and a power of cost, to more picks.
Refill = Callable[[Ints, Floats, float], Ints]
MOST_TRIALS, TRIALS_PER_ITEM = 2000, 40
SHORTLIST = 200  # items beyond twice the number of picks


def trials_for(work: float, effort: float) -> int:
    """As many as take some seconds in all, if each reads this many array entries."""
    return int(effort * min(MOST_TRIALS, 1e9 / (work + 1)))


class Exchange:
    """Trials draw the items that they bring in by `estimates` of each item's merit.

    Without a `refill` of the task's own, they also fill up with such draws.
    """

    def __init__(
        self,
        network: Network,
        constraints: Constraints,
        loss: Loss,
        estimates: Floats,
        seed: int,
        refill: Refill | None = None,
    ) -> None:
        self._constraints, self._prices = constraints, constraints.prices(network)
        self._loss, self._estimates, self._refill = loss, estimates, refill or self._fill_by_chance
        self._random = np.random.default_rng(derive_seed(seed, "exchange"))
        self._known_losses: dict[bytes, tuple[float, ...]] = {}
        self._shortlists: dict[float, Ints] = {}

    def best(self, starts: Iterable[Ints], trials: int) -> Ints:
        """The best picks that it finds. A start is an order, of which it takes what is allowed."""
        constraints, prices = self._constraints, self._prices
        taken = [constraints.filled(NONE, start, prices) for start in starts]
        taken += [
            self._refill(NONE, prices, cost_power) for cost_power in constraints.cost_powers()
        ]
        best = min(taken, key=self._score)
        best = current = min(best, self._refill(best, prices, 0.0), key=self._score)
        trials = min(trials, TRIALS_PER_ITEM * int(np.isfinite(prices).sum()))
        history = [self._score(best)] * (1 + trials // 100)
        for trial in steps("exchanging picks", trials if len(best) else 0):
            picks, slot = self._changed(current), trial % len(history)
            if self._score(picks) <= max(self._score(current), history[slot]):
                current = picks
                best = min(best, current, key=self._score)
            history[slot] = self._score(current)
            # Once it has settled, it goes on from wherever the next change leads. A history of
            # one score cannot tell, and so few trials are better spent near the best picks.
            if slot == 0 and len(history) > 1 and len(set(history)) == 1:
                current = self._changed(self._changed(best))
                history = [self._score(current)] * len(history)
        return best

    def tried(self) -> list[Ints]:
        """Every set that it has scored so far, the best first."""
        keys = sorted(self._known_losses, key=self._known_losses.__getitem__)
        return [np.frombuffer(key, dtype=np.int64).copy() for key in keys]

    def best_first(self, picks: Ints, trials: int, guide: Ints = NONE) -> Ints:
        """Each pick adds most to those before it.

        If that takes too many trials, those in the `guide` keep its order, and the others follow by
        their estimates.
        """
        others = np.setdiff1d(picks, guide)
        others = others[np.argsort(-self._estimates[others], kind="stable")]
        left = np.append(guide[np.isin(guide, picks)], others)
        if len(picks) ** 2 > 2 * trials:
            return left
        order = NONE
        while len(left):
            place = min(range(len(left)), key=lambda i: self._score(np.append(order, left[i])))
            order, left = np.append(order, left[place]), np.delete(left, place)
        return order

    def _score(self, picks: Ints) -> tuple[float, ...]:
        """Of equal results the cheaper wins, and without costs the one that uses all its picks."""
        key = np.sort(picks).astype(np.int64).tobytes()
        if key not in self._known_losses:
            has_costs = self._constraints.costs is not None
            last = self._constraints.comparable_cost(picks) if has_costs else (-len(picks),)
            self._known_losses[key] = (*self._loss(picks), *last)
        return self._known_losses[key]

    def _changed(self, picks: Ints) -> Ints:
        """Drop a few picks, perhaps force an item in, and mostly fill up without those dropped."""
        random, constraints = self._random, self._constraints
        cost_power = float(random.choice(constraints.cost_powers()))
        picks, count = random.permutation(picks), int(random.geometric(0.6))
        prices = self._prices.copy()
        prices[picks[:count]] = np.inf
        kept = picks[count:]
        if random.random() < 0.5:
            drawn = self._drawn(cost_power)
            newcomer = drawn[~np.isin(drawn, picks)][:1]
            kept = constraints.filled(NONE, np.append(newcomer, kept), prices)
        return kept if random.random() < 0.05 else self._refill(kept, prices, cost_power)

    def _fill_by_chance(self, picks: Ints, prices: Floats, cost_power: float) -> Ints:
        return self._constraints.filled(picks, self._drawn(cost_power), prices)

    def _drawn(self, cost_power: float) -> Ints:
        """The most promising items in a random order, in which the best tend to come first."""
        if cost_power not in self._shortlists:
            allowed = np.flatnonzero(np.isfinite(self._prices))
            merits = (self._estimates * cost_factors(self._prices, cost_power))[allowed]
            order = allowed[np.argsort(-merits, kind="stable")]
            fitting = len(self._constraints.filled(NONE, order, self._prices))
            self._shortlists[cost_power] = order[: SHORTLIST + 2 * fitting]
        shortlist = self._shortlists[cost_power]
        waits = self._random.exponential(np.arange(len(shortlist)) + 10.0)
        return shortlist[np.argsort(waits)]
