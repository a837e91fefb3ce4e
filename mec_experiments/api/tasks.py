"""The best seeds that we can find for a task."""

from collections.abc import Mapping
from typing import Annotated, Unpack

from pydantic import Field

from mec_experiments.api.conversion import (
    given_for_spreading,
    nodes_at,
    thresholds_of,
)
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, ReadingAndWeighted, Weight
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import Count, Seed, check
from mec_experiments.methods.threads import using_threads
from mec_experiments.problems.cascade.search import Epsilon, Model
from mec_experiments.problems.cascade.task import Influence
from mec_experiments.problems.threshold.target_set import TargetSet
from mec_experiments.spreading.contagion import Probability, rule_of
from mec_experiments.spreading.premises import refuse_times
from mec_experiments.spreading.transmission import Transmission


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
    rounds, seed = check(rounds, Count, "rounds"), check(seed, Seed, "seed")
    if not (own := given_for_spreading(G, weight, directed, reading)):
        return set()
    refuse_times(own.network, "target_set")
    network, thresholds = own.network, thresholds_of(own, threshold)
    task = TargetSet(thresholds, rounds=rounds)
    with using_threads(threads):
        picks = interruptibly(task.search, network, Constraints(network.nodes), seed)
        return set(nodes_at(own, picks))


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

    Returns
    -------
    list
        The seeds, best first.

    Notes
    -----
    Influence follows the direction of links.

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
    task = Influence(
        probability=check(probability, Probability | None, "probability"),
        model=check(model, Model, "model"),
        epsilon=check(epsilon, Epsilon, "epsilon"),
        transmission=check(transmission, Transmission | None, "transmission"),
    )
    seed, rule = check(seed, Seed, "seed"), rule_of(task.probability, task.transmission)
    own = given_for_spreading(G, weight, directed, reading, rule)
    if not (k := check(k, Annotated[int, Field(ge=0, le=len(own))], "k")):
        return []
    refuse_times(own.network, "maximise_influence")
    with using_threads(threads):
        return nodes_at(own, interruptibly(task.search, own.network, Constraints(k), seed))
