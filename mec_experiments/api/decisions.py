"""Choosing nodes or links for a task under constraints, and judging a list of one's own."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from mec_experiments.api.answer import Answer, answer_to
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, Weight
from mec_experiments.api.logs import Log
from mec_experiments.api.questions import Question
from mec_experiments.choosing.assessment import assess
from mec_experiments.choosing.deciding import choose_picks, decide
from mec_experiments.choosing.demands import Demand, constraints_like, constraints_of
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads

Cap = Annotated[float, Field(ge=0, allow_inf_nan=False)]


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
    cascades: Log | None = None,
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

    `threshold` and `probability` take a range `(low, high)`, and the value is then the mean. Each
    node draws its own threshold, by default from (0.4, 0.6). Each outbreak draws one probability,
    by default from half to twice a level at which things spread. One number, or {node: threshold},
    is exact.

    With `cascades`, "influence" picks by a forecast from that log, and its value is the adoptions
    by others that trace back to the picks. `held_out` has the figure to go by. "immunisation" and
    "sentinels" take the range of `fit_probability`.

    On two modes, only the first is picked and counted.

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
    question = Question(G, task, remove, directed, keys, values, origins, cascades)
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
        assessment = interruptibly(decide, question.task, network, constraints, seed)
    return answer_to(question, assessment, threads)


@with_shared_parameters
def evaluate(
    G: NetworkLike,
    task: str,
    picks: Iterable[Node],
    *,
    remove: Literal["nodes", "links"] = "nodes",
    values: Mapping[Node, float] | None = None,
    origins: Iterable[Node] | None = None,
    cascades: Log | None = None,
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
    question = Question(G, task, remove, directed, keys, values, origins, cascades)
    items = question.items(picks, "picks", once=True)
    constraints = constraints_like(question.task, question.network, items, question.on_links)
    arguments = question.task, question.network, constraints, items, question.seed
    with using_threads(threads):
        return answer_to(question, interruptibly(assess, *arguments), threads)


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
    probability: float | tuple[float, float] | str | None = None,
    transmission: str | None = None,
    model: str = "independent_cascade",
    weight: Weight = ...,
    epsilon: float = 0.01,
    cascades: Log | None = None,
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
    probability : float, tuple or str, optional
        That of each link: a number, a range `(low, high)`, "weighted_cascade" for its share of all
        that enter its target, or "weight" for its weight. By default it is the weight if that is a
        probability, and else a range around the epidemic threshold.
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
    best is certified. `choose(G, "influence", k)` has the same search.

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
    question = Question(G, "influence", "nodes", directed, keys | reading, cascades=cascades)
    return _picks(question, check(k, Annotated[int, Field(ge=0, le=question.size)], "k"), threads)


def _picks(question: Question, most: int | None, threads: int | None) -> list[Node]:
    """Those of `choose`, without the simulations that say what they achieve."""
    if most == 0 or not question.size:
        return []
    with using_threads(threads):
        task, network = question.task, question.network
        arguments = task, network, constraints_of(task, network, Demand(most)), question.seed
        return question.named(interruptibly(choose_picks, *arguments).picks)
