"""What every task offers. `mec-rank --task`, the functions and `tailored` all go through it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from pydantic import Field

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.choosing.effort import Effort
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import BATCHES
from mec_experiments.evaluation.process import Process
from mec_experiments.evaluation.ranking import Ranking, rank, scores_from_order, selection_sizes
from mec_experiments.methods import Bools, Floats, Ints, Size, derive_seed
from mec_experiments.methods.progress import steps
from mec_experiments.methods.threads import in_threads

Value = TypeVar("Value")
AnyTask = TypeVar("AnyTask")
# The task and the network for the earlier half of some events, and for the later.
Halves = tuple[tuple[AnyTask, Network], tuple[AnyTask, Network]]
Samples = Annotated[int, Field(ge=BATCHES, le=10**9)]
# From a number of samples and a seed to their mean.
Simulate = Callable[[int, int], Floats]


class Wording(NamedTuple):
    """As in "Which nodes should we `verb`, to `goal`?". `value` names what is counted.

    `result` is a clause in which that number takes the place of the first `{}`. The `remark` helps
    a newcomer to read it.
    With `is_damage` the picks are those whose loss would hurt most, which nobody calls better.
    """

    verb: str
    goal: str
    value: str
    result: str
    remark: str = ""
    is_damage: bool = False
    events: str = "contacts"  # what it has in time, if anything
    intervals: str = (
        "Brackets hold 95 % intervals for the mean of the simulations, and single cases vary far "
        "more. They are only as good as the model."
    )


class Count(NamedTuple):
    """What is counted, for a `Wording`: as a goal, as a heading, and as the subject of a result."""

    most: str
    heading: str
    subject: str


class Outcomes(NamedTuple):
    """The value with the first 0, 1, ... picks: a row per batch of samples, or one that is exact.

    `noticed` has the share of outbreaks that are noticed, in the same shape.
    """

    values: Floats
    noticed: Floats | None = None


def in_batches(simulate: Simulate, samples: int, seed: int) -> Floats:
    """A row for each batch, from its number of samples and a seed that no search gets."""
    count = min(BATCHES, samples)
    seeds = [derive_seed(seed, "value", batch) for batch in range(count)]
    batches = in_threads(partial(simulate, math.ceil(samples / count)), seeds)
    return np.array([next(batches) for _ in steps("simulating", count)])


@dataclass(frozen=True)
class Task(ABC):
    """A question about which items to pick: its parameters, its search and its judge.

    A task needs its `wording`, `best_set` and `outcomes`. Its keyword-only fields are the
    parameters that users set. Any other field holds what only a program can give, such as a
    threshold for each node.

    Each node counts its entry of `values`, or else 1. Those are finite and not negative. Either
    `value_name` says what they measure, or they mark a `group`, as in "whose role is patient".
    Outbreaks or supply start at the `origins`. On two modes, only the `first_mode` has values, can
    be picked, and starts outbreaks.
    """

    lower_is_better: ClassVar[bool] = False
    removes: ClassVar[bool] = False  # so its picks may be links too
    follows_times: ClassVar[bool] = False
    counts_picks: ClassVar[bool] = False  # whether each pick adds its own value, whatever happens
    takes_origins: ClassVar[bool] = False
    needs_limit: ClassVar[bool] = True  # on the number of picks or on their cost
    # The one that leads our benchmark at this task, by its name in `rivals.CENTRALITIES`.
    best_centrality: ClassVar[str] = "adaptive degree"
    settings_are: ClassVar[str] = "settings"  # as in "a range of thresholds"
    sweep_effort: ClassVar[float] = 1.0  # a factor on the effort of an order for a sweep
    budget = 1.0  # the share of the nodes to pick, unless a task makes it a parameter
    always_search = False  # likewise: whether the search's picks stand even if a rival beats them

    values: Floats | None = None
    value_name: str = ""
    group: str = ""
    origins: Ints | None = None  # distinct and rising
    first_mode: Bools | None = None
    evidence: str = ""  # what data says of the assumptions, to be told beside the answer
    is_rough: bool = False  # whether it may take fewer samples
    _: KW_ONLY
    effort: Effort = 1.0

    def node_values(self, network: Network) -> Floats:
        return np.ones(network.nodes) if self.values is None else self.values

    def may_pick(self, network: Network) -> Bools:
        """The nodes that can be candidates at all. `constraints_of` leaves the others out."""
        return np.ones(network.nodes, np.bool_) if self.first_mode is None else self.first_mode

    # The search and the judge.

    @abstractmethod
    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The picks that achieve most together, best first, without those in place already."""

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """Order the nodes so that the first k are a good set, for each k of `constraints.sizes`.

        Without those sizes it is for every k up to `constraints.most`. No other constraint is set.
        """
        return self.best_set(network, constraints, seed)

    @abstractmethod
    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        """What the picks achieve, on samples that no search sees and that all picks share."""

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        """For several lists of picks. A task whose samples are dear can draw them once for all."""
        return [self.outcomes(network, picks, on_links, seed) for picks in lists]

    # What the functions, `mec-rank` and sweeps call to set it up.

    def settled_on(self, network: Network) -> Self:
        """This task with the parameters that depend on the network worked out."""
        return self

    def in_setting(self, network: Network, setting: Any) -> Self:
        """This task with what a sweep has worked out for one setting, such as a probability."""
        return self.settled_on(network)

    def halves(self, network: Network) -> Halves[Self] | None:
        """Where the question is about events to come, a way to test a method on known ones."""
        return None

    def as_process(self) -> Process:
        """What a sweep needs to know if `conf/processes` names this task."""
        from mec_experiments.choosing.tailored import process_of

        return process_of(self)

    def search_seconds(self, size: Size) -> float:
        """A guess at the CPU time of `best_order`, by which a sweep schedules it."""
        return self.effort * (1 + 1e-4 * size.links)

    def count(self, network: Network) -> int:
        """The number of picks that the budget allows."""
        return int(selection_sizes(network.nodes, [self.budget])[0])

    def scores(self, network: Network, seed: int) -> Floats:
        """The best order up to the budget, as scores that count down. Other nodes get 0."""
        order = self.best_order(network, Constraints(self.count(network)), seed)
        return scores_from_order(network.nodes, order)

    # What it says.

    @property
    @abstractmethod
    def wording(self) -> Wording:
        """The words for its question and its value."""

    @property
    def counted_nodes(self) -> str:
        return f"nodes {self.group}".strip()

    @property
    def count_in_words(self) -> Count:
        if name := self.value_name:
            return Count(f"the highest total {name}", f"Total {name}", f"a total {name} of {{}} is")
        nodes = self.counted_nodes
        return Count(f"most {nodes}", nodes[0].upper() + nodes[1:], f"{{}} {nodes} are")

    def assumptions(self, network: Network) -> str:
        """The task's parameters as they come out on this network, in a sentence or two."""
        return ""

    def what_if(self, network: Network) -> dict[str, Self]:
        """This task at a lower and a higher setting, each by a clause that can follow "if"."""
        return {}

    @property
    def is_over_range(self) -> bool:
        """Whether the value is a mean over a range, whose ends `what_if` then gives."""
        return False

    def aftermath(self, network: Network, picks: Ints, on_links: bool) -> str:
        """A sentence on the state after the picks, where the value alone is hard to picture."""
        return ""

    # The simple picks that it is compared with.

    def baseline(self, network: Network) -> Floats:
        """The scores that anybody would try first. Seeds act along their out-links."""
        return network.degrees() if self.lower_is_better else np.diff(network.offsets) * 1.0

    def further_rivals(self, network: Network) -> dict[str, Floats]:
        """By the names of further simple methods, their scores of the nodes."""
        return {}

    def estimates(self, network: Network, on_links: bool) -> Floats:
        """The baseline's score for each item."""
        scores = self.baseline(network)
        return _scores_of_links(network, scores) if on_links else scores

    def by_degree(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The baseline's picks under the same constraints."""
        if not constraints.on_links:
            return self.by_scores(network, constraints, self.baseline(network), seed)
        order = np.argsort(-self.estimates(network, on_links=True), kind="stable")
        return self.first_of(network, constraints, order, seed)

    def by_scores(
        self, network: Network, constraints: Constraints, scores: Floats, seed: int
    ) -> Ints:
        """The picks that these scores of the nodes give."""
        order: Ints
        if constraints.on_links:
            order = np.argsort(-_scores_of_links(network, scores), kind="stable")
        else:
            order = rank(network, scores, seed=seed).order
        return self.first_of(network, constraints, order, seed)

    def first_of(self, network: Network, constraints: Constraints, order: Ints, seed: int) -> Ints:
        """As much of an order as the constraints allow."""
        return constraints.filled(NONE, order, constraints.prices(network))

    def by_degree_and_cost(self, network: Network, constraints: Constraints) -> list[Ints]:
        """What anybody would try under a cap on costs, and nothing without one.

        One list goes by score per cost. If the count is limited too, that may leave money unspent,
        so another has the best of those that cost no more than an equal share.
        """
        if math.isinf(constraints.max_cost):
            return []
        scores, prices = self.estimates(network, constraints.on_links), constraints.prices(network)
        merits = [scores * cost_factors(prices, 1.0)]
        if 0 < constraints.most < np.isfinite(prices).sum():
            merits.append(np.where(prices <= constraints.cap / constraints.most, scores, -prices))
        orders = (np.argsort(-merit, kind="stable") for merit in merits)
        return [constraints.filled(NONE, order, prices) for order in orders]


class OrderedTask(Task, Generic[Value]):
    """A task that also values a whole order. That is its answer where no limit is given."""

    @abstractmethod
    def value(self, network: Network, ranking: Ranking, seed: int) -> Value:
        """What a ranking achieves along the way to the budget."""

    @abstractmethod
    def in_words(self, network: Network, ours: Value, baseline: Value) -> str:
        """Our value and the baseline's, in a sentence or two."""

    def achieved(self, network: Network, ranking: Ranking, seed: int) -> str:
        """What a ranking achieves, beside the baseline."""
        baseline = rank(network, self.baseline(network), seed=seed)
        values = (self.value(network, own, seed) for own in (ranking, baseline))
        return self.in_words(network, *values)


def _scores_of_links(network: Network, scores: Floats) -> Floats:
    """The product of the scores of a link's two ends."""
    sources, targets, _ = network.link_list()
    return np.asarray(scores[sources] * scores[targets] * (sources != targets))


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"
