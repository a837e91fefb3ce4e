"""Choosing nodes or links for a task under constraints, and judging a list of one's own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, Weight
from mec_experiments.api.questions import Question
from mec_experiments.choosing.assessment import Assessment, assess
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.deciding import choose_picks, decide
from mec_experiments.choosing.demands import Demand, constraints_of
from mec_experiments.choosing.wording import in_words
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads

if TYPE_CHECKING:
    import pandas as pd

Cap = Annotated[float, Field(ge=0, allow_inf_nan=False)]


@dataclass(frozen=True, eq=False)
class Answer:
    """Some picks, and what they achieve. Printing it compares them with doing nothing and degree.

    Attributes
    ----------
    picks : list
        Nodes, or pairs of nodes for links. Those that were in place already are left out.
    value : float
        What the task counts, with those in place already.
    low, high : float
        The value's 95 % interval, from samples that the search never saw. Both equal an exact
        value.
    table : pandas.DataFrame
        A row per pick: `node` (or `source` and `target`), its `gain` over the picks before it, and
        the `value`, `low` and `high` up to it. With costs it has `cost`, and for sentinels
        `noticed`, the share of outbreaks that reach a pick.
    method : str or None
        What made the picks of `choose`: "search", or on contacts also "degree", "degree and cost"
        or "recent contacts".
    held_out : Answer or None
        On contacts, the figure to go by: that method's picks from the first half of the contacts,
        with their value on the second. `value` is for all contacts, and flatters the picks.

    Examples
    --------
    >>> import networkx as nx
    >>> answer = choose(nx.path_graph(5), "dismantling", 1)
    >>> answer.picks, answer.value
    ([2], 2.0)
    """

    picks: list[Any]
    value: float
    low: float
    high: float
    table: "pd.DataFrame" = field(repr=False)
    method: str | None = None
    held_out: "Answer | None" = None
    _words: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self._words


@with_shared_parameters
def choose(
    G: NetworkLike,
    task: str,
    k: int | None = None,
    *,
    candidates: Iterable[Any] | None = None,
    already: Iterable[Any] = (),
    costs: Mapping[Any, float] | None = None,
    max_cost: float | None = None,
    remove: Literal["nodes", "links"] = "nodes",
    values: Mapping[Node, float] | None = None,
    origins: Iterable[Node] | None = None,
    directed: bool | None = None,
    threads: int | None = None,
    **keys: Any,
) -> Answer:
    """The best picks that we can find for a task, within your constraints.

    Parameters
    ----------
    task : str
        "influence", "activation", "target_set", "immunisation", "dismantling", "critical_nodes" or
        "sentinels".
    k : int, optional
        The most picks. All tasks but "target_set" need this or `max_cost`.
    candidates : iterable, optional
        Only these may be picked.
    already : iterable
        Picks that are in place. They count against neither `k` nor `max_cost`.
    costs : dict, optional
        {candidate: cost}, or a Series whose index holds the candidates.
    max_cost : float, optional
        The most that the picks may cost together.
    remove : "nodes" or "links"
        With "links", each pick is a pair of nodes, and so is each item of the arguments above. That
        is for "immunisation", "dismantling" and "critical_nodes".
    values : dict, optional
        {node: what it counts}, or a Series. A node without a value counts 0. By default each
        counts 1.
    origins : iterable, optional
        Where outbreaks start, for "immunisation" and "sentinels". Where supply comes from, for
        "critical_nodes".
    **keys
        The task's own, such as `probability`, `transmission`, `threshold`, `samples` and `effort`.
        All take `seed`, and `weight` for the link attribute that holds weights.

    Returns
    -------
    Answer
        The picks, best first, with their value and its interval.

    Notes
    -----
    Things spread along the direction of links, and components are weak ones. docs/decide.md
    defines each task's value. There are fewer than `k` picks if more would not fit or not help.

    For "activation", `threshold` is a range `(low, high)` from which each node draws its own, by
    default (0.4, 0.6), and the value is the mean. One number, or {node: threshold}, is exact.

    On contacts, "influence", "immunisation" and "sentinels" follow the times. They take the keys
    `infectious_period`, and `probability` or `severity`. The search, degree and recent contacts
    then each pick from the first half of the contacts. The search makes the answer's picks from all
    contacts, unless another clearly beats it on the second half. `held_out` has that half's figure.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.path_graph(7)
    >>> choose(G, "critical_nodes", 1, candidates=[0, 1, 2, 6]).picks
    [2]
    >>> choose(G, "critical_nodes", 1, remove="links", already=[(0, 1)]).picks
    [(3, 4)]
    """
    k = check(k, Annotated[int, Field(ge=0)] | None, "k")
    max_cost = check(max_cost, Cap | None, "max_cost")
    question = Question(G, task, remove, directed, keys, values, origins)
    if question.task.needs_limit and k is None and max_cost is None:
        raise InputError(f"{task} needs a limit. Pass k, or costs and max_cost.")
    demand = Demand(
        k=k,
        candidates=None if candidates is None else question.marked(candidates, "candidates"),
        already=question.items(already, "already"),
        costs=None if costs is None else question.numbers(costs, "costs"),
        max_cost=max_cost,
        on_links=question.on_links,
    )
    network, seed = question.network, question.seed
    constraints = constraints_of(question.task, network, demand)
    with using_threads(threads):
        return _answer(question, interruptibly(decide, question.task, network, constraints, seed))


@with_shared_parameters
def evaluate(
    G: NetworkLike,
    task: str,
    picks: Iterable[Node],
    *,
    remove: Literal["nodes", "links"] = "nodes",
    values: Mapping[Node, float] | None = None,
    origins: Iterable[Node] | None = None,
    directed: bool | None = None,
    threads: int | None = None,
    **keys: Any,
) -> Answer:
    """What your own picks achieve in a task.

    Parameters
    ----------
    task : str
        As for `choose`.
    picks : iterable
        Nodes, or pairs of nodes, with any that are in place already. The table's gains follow
        their order.
    remove : "nodes" or "links"
        Which of the two they are.
    values : dict, optional
        As for `choose`.
    origins : iterable, optional
        As for `choose`.
    **keys
        As for `choose`. With the same keys, any two lists meet the same samples.

    Returns
    -------
    Answer
        The picks, with their value and its interval.

    Examples
    --------
    >>> import networkx as nx
    >>> evaluate(nx.path_graph(3, nx.DiGraph), "influence", [1], probability=1).value
    2.0
    """
    if "already" in keys:
        raise InputError("already is for choose. Here, pass [*already, *picks] as the picks.")
    for name in ("k", "candidates", "costs", "max_cost"):
        if name in keys:
            raise InputError(f"{name} is for choose. evaluate judges the picks as they are.")
    question = Question(G, task, remove, directed, keys, values, origins)
    items = question.items(picks, "picks", once=True)
    constraints = Constraints(len(items), on_links=question.on_links)
    arguments = question.task, question.network, constraints, items, question.seed
    with using_threads(threads):
        return _answer(question, interruptibly(assess, *arguments))


def _answer(question: Question, assessment: Assessment) -> Answer:
    import pandas as pd

    picks = question.named(assessment.answer.picks)
    names = {"node": picks}
    if question.on_links:
        names = {"source": [link[0] for link in picks], "target": [link[1] for link in picks]}
    table = pd.DataFrame(names | assessment.columns())
    held_out = _answer(question, assessment.held_out) if assessment.held_out else None
    method = assessment.method and assessment.method.removeprefix("By ")
    words = "\n".join(in_words(assessment))
    return Answer(picks, *assessment.answer.value, table, method, held_out, words)


@with_shared_parameters
def target_set(
    G: NetworkLike,
    *,
    threshold: float | Mapping[Node, float] = 0.5,
    weight: Weight = ...,
    rounds: int = 60,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> set[Node]:
    """A small set of seeds from which the linear threshold model activates every node.

    No seed in it is needless, but a smaller set may exist.

    Parameters
    ----------
    rounds : int
        The effort of the search.

    Returns
    -------
    set
        The seeds.

    Notes
    -----
    Influence follows the direction of links, so a node without in-links is always a seed. With
    weights, a threshold is a share of the weight.

    Examples
    --------
    >>> import networkx as nx
    >>> target_set(nx.star_graph(5))
    {0}

    References
    ----------
    N. Chen (2009). On the approximability of influence in social networks. SIAM Journal on Discrete
    Mathematics 23, 1400.
    """
    keys = {"threshold": threshold, "rounds": rounds, "seed": seed, "weight": weight, **reading}
    question = Question(G, "target_set", "nodes", directed, keys)
    return set(_picks(question, None, threads))


@with_shared_parameters
def maximise_influence(
    G: NetworkLike,
    k: int,
    *,
    probability: float | str | None = None,
    transmission: str | None = None,
    model: str = "independent_cascade",
    weight: Weight = ...,
    epsilon: float = 0.01,
    infectious_period: float | str | None = None,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> list[Node]:
    """The k seeds with about the largest expected spread.

    Their spread is at least 1 - 1/e - `epsilon` of the best, unless a chance of 1 in N (at most 1
    %) strikes.

    Parameters
    ----------
    k : int
        The number of seeds.
    probability : float or str, optional
        That of each link: a number, "weighted_cascade" for its share of all that enter its target,
        or "weight" for its weight. By default it is the weight if that is a probability, and else
        follows from the epidemic threshold.
    transmission : str, optional
        How a link's weight w changes a `probability` p that is a number. Its chance is p under
        "uniform" and 1 - (1 - p)^w under "contacts". "strength", the default, is the same with w
        in units of the mean weight.
    model : str
        "independent_cascade", or "linear_threshold" with uniform random thresholds.
    epsilon : float
        From 0.01 to 0.5. A larger one takes fewer samples.
    infectious_period : float or str, optional
        On contacts, its mean, as in "2d". By default it is half of their duration.

    Returns
    -------
    list
        The seeds, best first.

    Notes
    -----
    Influence follows the direction of links, and their times if they have any. Then no share of the
    best is certified. The seeds are those of `choose(G, "influence", k)`.

    Examples
    --------
    >>> import networkx as nx
    >>> maximise_influence(nx.star_graph(5), 1, probability=0.5)
    [0]

    References
    ----------
    D. Kempe, J. Kleinberg and É. Tardos (2003). Maximizing the spread of influence through a social
    network. KDD.

    J. Tang, X. Tang, X. Xiao and J. Yuan (2018). Online processing algorithms for influence
    maximization. SIGMOD.
    """
    keys = {
        "probability": probability,
        "transmission": transmission,
        "model": model,
        "epsilon": epsilon,
        "infectious_period": infectious_period,
        "seed": seed,
        "weight": weight,
    }
    question = Question(G, "influence", "nodes", directed, keys | reading)
    return _picks(question, check(k, Annotated[int, Field(ge=0, le=question.size)], "k"), threads)


def _picks(question: Question, most: int | None, threads: int | None) -> list[Node]:
    """Those of `choose`, without the simulations that say what they achieve."""
    if most == 0 or not question.size:
        return []
    with using_threads(threads):
        task, network = question.task, question.network
        arguments = task, network, constraints_of(task, network, Demand(most)), question.seed
        return question.named(interruptibly(choose_picks, *arguments).picks)
