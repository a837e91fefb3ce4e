"""The best seeds that we can find for a task."""

from collections.abc import Mapping
from typing import Annotated, Unpack

from pydantic import Field

from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, ReadingAndWeighted, Weight
from mec_experiments.api.questions import Question
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.deciding import choose_picks
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import check
from mec_experiments.methods.threads import using_threads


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
    **reading: Unpack[ReadingAndWeighted],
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
    return set(_picks(question, question.size, threads))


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
    **reading: Unpack[ReadingAndWeighted],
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
    keys = {"probability": probability, "transmission": transmission, "model": model}
    more = {"epsilon": epsilon, "infectious_period": infectious_period, "seed": seed}
    question = Question(
        G, "influence", "nodes", directed, keys | more | {"weight": weight, **reading}
    )
    return _picks(question, check(k, Annotated[int, Field(ge=0, le=question.size)], "k"), threads)


def _picks(question: Question, most: int, threads: int | None) -> list[Node]:
    """Those of `choose`, without the simulations that say what they achieve."""
    if not most:
        return []
    with using_threads(threads):
        arguments = question.task, question.network, Constraints(most), question.seed
        return question.named(interruptibly(choose_picks, *arguments).picks)
