"""Spreading on a user's network."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from mec_experiments.api import conversion
from mec_experiments.api.contacts import power_on_contacts
from mec_experiments.api.conversion import (
    by_node,
    given_for_spreading,
)
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, ReadingAndWeighted, Weight
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import rank, selection_sizes
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import Count, PositiveShare, Seed, Share, check
from mec_experiments.methods.threads import in_pieces, using_threads
from mec_experiments.spreading.premises import refuse_times
from mec_experiments.spreading.transmission import WITHOUT_PROBABILITY, Transmission

FRACTIONS = tuple(percent / 100 for percent in range(1, 21))


@with_shared_parameters
def spreading_power(
    G: NetworkLike,
    *,
    probability: float | None = None,
    samples: int = 1000,
    recovery: float = 1.0,
    transmission: str | None = None,
    weight: Weight = ...,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Unpack[ReadingAndWeighted],
) -> dict[Node, float]:
    """The mean size of an SIR outbreak that starts at a node, the node included.

    In each step, an infected node tries to infect each susceptible neighbour, and may then recover.

    Parameters
    ----------
    probability : float, optional
        The chance per try. By default it is the epidemic threshold.
    samples : int
        The number of outbreaks from each node.
    recovery : float
        The chance of recovering after each step.
    transmission : str, optional
        The chance on a link of weight w. It is the probability p under "uniform", 1 - (1 - p)^w
        under "contacts", w under "weight", and w's share of all weight into its target under
        "weighted_cascade". "strength" is "contacts" with w in units of the mean weight. The
        default is "weight" for weights that are probabilities, and "strength" for others.

    Returns
    -------
    dict
        {node: mean number of nodes infected}

    Notes
    -----
    Infection follows the direction of links. If those have times, this is
    `temporal_spreading_power` with an infectious period of half their duration.

    Examples
    --------
    >>> import networkx as nx
    >>> spreading_power(nx.path_graph(3, nx.DiGraph), probability=1)
    {0: 3.0, 1: 2.0, 2: 1.0}

    References
    ----------
    M. Kitsak et al. (2010). Identification of influential spreaders in complex networks. Nature
    Physics 6, 888.
    """
    from mec_experiments.problems.spreaders import model as sir
    from mec_experiments.spreading.contagion import rule_on
    from mec_experiments.spreading.probability import infection_probability

    if "infectious_period" in reading:
        raise InputError("infectious_period is a key of temporal_spreading_power. Call that.")
    samples, seed = check(samples, Count, "samples"), check(seed, Seed, "seed")
    recovery = check(recovery, PositiveShare, "recovery")
    probability = check(probability, Share | None, "probability")
    rule = check(transmission, Transmission | None, "transmission")
    if rule in WITHOUT_PROBABILITY and probability is not None:
        raise InputError(f"Under transmission={rule!r} the graph gives the probabilities.")
    if not (own := given_for_spreading(G, weight, directed, reading, rule)):
        return {}
    network = own.network
    if network.contacts is not None:
        if recovery < 1 or rule not in (None, "weight"):
            refuse_times(network, "a recovery or transmission")
        return power_on_contacts(own, probability, threads, samples=samples, seed=seed)
    keys: dict[str, Any] = {
        "recovery": recovery,
        "transmission": rule_on(network, probability, rule),
    }
    chance = infection_probability(network, probability, **keys)
    with using_threads(threads):
        inputs, keys = {"network": network, "chance": chance}, keys | {"samples": samples}
        power = interruptibly(in_pieces, sir.spreading_power, inputs, keys | {"seed": seed})
    return by_node(own, power.mean)


@with_shared_parameters
def threshold_curve(
    G: NetworkLike,
    ranking: Mapping[Node, float] | Sequence[Node],
    *,
    threshold: float | Mapping[Node, float] = 0.5,
    fractions: float | Sequence[float] = FRACTIONS,
    weight: Weight = ...,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Unpack[ReadingAndWeighted],
) -> dict[float, float]:
    """The share of nodes that the linear threshold model activates from a ranking's top nodes.

    A node turns active once the active share of its in-neighbours reaches its threshold.

    Parameters
    ----------
    ranking : dict, Series or sequence
        {node: score}, or nodes with the best first. Nodes that a list leaves out tie for last.
    fractions : float or sequence of floats
        The shares of the nodes to take as seeds. Each takes round(fraction × N), and at least one.

    Returns
    -------
    dict
        {fraction: share of nodes that are active in the end}

    Notes
    -----
    Influence follows the direction of links, and a node without in-links is active only as a seed.
    With weights, the share is that of the weight.

    Examples
    --------
    >>> import networkx as nx
    >>> threshold_curve(nx.star_graph(4), [0, 1, 2, 3, 4], fractions=[0.2])
    {0.2: 1.0}

    References
    ----------
    D. J. Watts (2002). A simple model of global cascades on random networks. PNAS 99, 5766.
    """
    from mec_experiments.problems.threshold.model import active_counts

    own = given_for_spreading(G, weight, directed, reading)
    refuse_times(own.network, "the threshold model")
    network, scores = own.network, conversion.scores_of(own, ranking)
    thresholds = conversion.thresholds_of(own, threshold)
    shares = [check(share, PositiveShare, "fractions") for share in conversion.as_list(fractions)]
    order = rank(network, scores, seed=check(seed, Seed, "seed")).order
    with using_threads(threads):
        counts = interruptibly(active_counts, network, order, thresholds)
        sizes = selection_sizes(network.nodes, shares)
        return {
            x: int(counts[size - 1]) / network.nodes for x, size in zip(shares, sizes, strict=True)
        }
