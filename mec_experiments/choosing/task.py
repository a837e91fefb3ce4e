"""What every task offers. `mec-rank --task`, the functions and `tailored` all go through it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Annotated, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from mec_experiments.choosing.constraints import NONE, Constraints, worth_of
from mec_experiments.data.network import Network
from mec_experiments.evaluation.imprecision import BATCHES
from mec_experiments.evaluation.ranking import Ranking, rank, scores_from_order, selection_sizes
from mec_experiments.methods import Floats, Ints, derive_seed
from mec_experiments.methods.progress import steps
from mec_experiments.methods.threads import in_threads

Value = TypeVar("Value")
Samples = Annotated[int, Field(ge=BATCHES, le=10**9)]


class Wording(NamedTuple):
    """As in "Which nodes should we `verb`, to `goal`?". `value` names what is counted.

    `result` is a clause with a place for that number, and `remark` helps a newcomer to read it.
    """

    verb: str
    goal: str
    value: str
    result: str
    remark: str = ""


class Outcomes(NamedTuple):
    """The value with the first 0, 1, ... picks: a row per batch of samples, or one that is exact.

    `noticed` has the share of outbreaks that are noticed, in the same shape.
    """

    values: Floats
    noticed: Floats | None = None


def at_fractions(network: Network, fractions: list[float]) -> Constraints:
    """What a sweep asks of an optimiser."""
    sizes = selection_sizes(network.nodes, fractions)
    return Constraints(int(sizes.max()), sizes)


def in_batches(simulate: Callable[[int, int], Floats], samples: int, seed: int) -> Floats:
    """A row for each batch, from its number of samples and a seed that no search gets."""
    size = -(-samples // BATCHES)
    seeds = [derive_seed(seed, "value", batch) for batch in range(BATCHES)]
    batches = in_threads(partial(simulate, size), seeds)
    return np.array([next(batches) for _ in steps("simulating", BATCHES)])


class Task(ABC):
    """A frozen dataclass whose keyword-only fields are the task's parameters, as users set them.

    Fields before those hold what only a program can give, such as a threshold for each node. A task
    that `removes` its picks may be given links to pick.
    """

    wording: ClassVar[Wording]
    removes: ClassVar[bool] = False
    lower_is_better: ClassVar[bool] = False
    budget: float = 1.0  # the share of the nodes to pick, unless a task makes it a parameter

    @abstractmethod
    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The picks that achieve most together, best first, without those in place already."""

    @abstractmethod
    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        """From samples that no search has seen, and that are the same for any picks."""

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        """For several lists of picks. A task whose samples are dear can draw them once for all."""
        return [self.outcomes(network, picks, on_links, seed) for picks in lists]

    def assumptions(self, network: Network) -> str:
        """The task's parameters as they come out on this network, in a sentence or two."""
        return ""

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        """A sentence on the state after the picks, where the value alone is hard to picture."""
        return ""

    def search(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """An order whose every start is good, as a ranking needs. It takes no other constraints."""
        return self.best_set(network, constraints, seed)

    def baseline(self, network: Network) -> Floats:
        """The scores that anybody would try first. Seeds act along their out-links."""
        return network.degrees() if self.lower_is_better else np.diff(network.offsets) * 1.0

    def promise(self, network: Network, on_links: bool) -> Floats:
        """The baseline for each item. That of a link is the product of its ends'."""
        scores, (sources, targets, _) = self.baseline(network), network.link_list()
        return scores[sources] * scores[targets] * (sources != targets) if on_links else scores

    def by_degree(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The baseline's picks under the same constraints."""
        order: Ints
        if constraints.on_links:
            order = np.argsort(-self.promise(network, on_links=True), kind="stable")
        else:
            order = rank(network, self.baseline(network), seed=seed).order
        return constraints.filled(NONE, order, constraints.prices(network))

    def by_degree_and_cost(self, network: Network, constraints: Constraints) -> list[Ints]:
        """What anybody would try under a cap on costs, and nothing without one.

        One list goes by score per cost. If the count is limited too, that may leave money unspent,
        so another has the best of those that cost no more than an equal share.
        """
        if math.isinf(constraints.max_cost):
            return []
        promise, prices = self.promise(network, constraints.on_links), constraints.prices(network)
        merits = [promise * worth_of(prices, 1.0)]
        if 0 < constraints.most < np.isfinite(prices).sum():
            merits.append(np.where(prices <= constraints.cap / constraints.most, promise, -prices))
        orders = (np.argsort(-merit, kind="stable") for merit in merits)
        return [constraints.filled(NONE, order, prices) for order in orders]

    def count(self, network: Network) -> int:
        """The number of picks that the budget allows."""
        return int(selection_sizes(network.nodes, [self.budget])[0])

    def scores(self, network: Network, seed: int, constraints: Constraints | None = None) -> Floats:
        """The order as scores that count down, with 0 for all other nodes."""
        picks = self.search(network, constraints or Constraints(self.count(network)), seed)
        return scores_from_order(network.nodes, picks)


class OrderedTask(Task, Generic[Value]):
    """A task that also values a whole order. That is its answer where no limit is given."""

    @abstractmethod
    def value(self, network: Network, ranking: Ranking) -> Value:
        """What a ranking achieves along the way to the budget."""

    @abstractmethod
    def in_words(self, network: Network, ours: Value, baseline: Value) -> str:
        """Our value and the baseline's, in a sentence or two."""

    def achieved(self, network: Network, ranking: Ranking, seed: int) -> str:
        """What a ranking achieves, beside the baseline."""
        baseline = rank(network, self.baseline(network), seed=seed)
        return self.in_words(network, self.value(network, ranking), self.value(network, baseline))


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"
