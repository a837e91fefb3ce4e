"""Spreading on a user's network or contacts."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from mec_experiments.api import conversion
from mec_experiments.api.conversion import by_node, given_for_spreading
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import Given, NetworkLike, Node, Weight
from mec_experiments.data.periods import Period
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import rank, selection_sizes
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import Count, PositiveShare, Rate, Seed, Share, Steps, check
from mec_experiments.methods.threads import in_pieces, using_threads
from mec_experiments.spreading.premises import moment_of, refuse_times
from mec_experiments.spreading.transmission import WITHOUT_PROBABILITY, Transmission

FRACTIONS = tuple(percent / 100 for percent in range(1, 21))
MODEL_KEYS = {
    "sir": ("probability", "recovery"),
    "si": ("probability", "steps"),
    "sis": ("probability", "steps", "recovery"),
    "continuous_sir": ("rate",),
}


@with_shared_parameters
def spreading_power(
    G: NetworkLike,
    *,
    model: str = "sir",
    probability: float | None = None,
    rate: float | None = None,
    steps: int | None = None,
    samples: int = 1000,
    recovery: float | None = None,
    transmission: str | None = None,
    weight: Weight = ...,
    seed: int = 42,
    directed: bool | None = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """The mean size of an outbreak that starts at a node, the node included.

    In each step, an infected node tries to infect each susceptible neighbour, and may then recover.

    Parameters
    ----------
    model : str
        Under "sir", a node that recovers is immune, and under "si" none recovers. Under "sis" it is
        susceptible again, and only those that are infected in the end count. "continuous_sir" has
        no steps: links transmit at a rate, and nodes recover at rate 1.
    probability : float, optional
        The chance per try. By default it is the epidemic threshold of "sir".
    rate : float, optional
        A link's rate under "continuous_sir". By default it is the critical one.
    steps : int, optional
        When "si" and "sis" end. The default is 10.
    samples : int
        The number of outbreaks from each node.
    recovery : float, optional
        The chance of recovering after each step, under "sir" and "sis". The default is 1.
    transmission : str, optional
        The chance on a link of weight w. It is the probability p under "uniform", 1 - (1 - p)^w
        under "contacts", w under "weight", and w's share of all weight into its target under
        "weighted_cascade". "strength" is "contacts" with w in units of the mean weight. The
        default is "weight" for weights that are probabilities, and "strength" for others. A rate
        is multiplied by the contacts, or is such that the link transmits with its given chance.

    Returns
    -------
    dict
        {node: mean number of nodes infected}

    Notes
    -----
    Infection follows the direction of links. If those have times, "sir" is
    `temporal_spreading_power` with an infectious period of half their duration.

    Examples
    --------
    >>> import networkx as nx
    >>> spreading_power(nx.path_graph(3, nx.DiGraph), probability=1)
    {0: 3.0, 1: 2.0, 2: 1.0}
    >>> spreading_power(nx.path_graph(3), model="si", probability=1, steps=1)
    {0: 2.0, 1: 3.0, 2: 2.0}

    References
    ----------
    M. Kitsak et al. (2010). Identification of influential spreaders in complex networks. Nature
    Physics 6, 888.
    """
    from mec_experiments.problems.spreaders import USUAL_STEPS, Model
    from mec_experiments.problems.spreaders.model import spreading_power as simulate
    from mec_experiments.spreading.contagion import rule_on
    from mec_experiments.spreading.probability import infection_probability, infection_rate

    if "infectious_period" in reading:
        raise InputError("infectious_period is a key of temporal_spreading_power. Call that.")
    samples, seed = check(samples, Count, "samples"), check(seed, Seed, "seed")
    chosen: Model = check(model, Model, "model")
    given = {"probability": probability, "rate": rate, "steps": steps, "recovery": recovery}
    for key, value in given.items():
        if value is not None and key not in MODEL_KEYS[chosen]:
            its_keys = ", ".join(MODEL_KEYS[chosen])
            raise InputError(f"model={chosen!r} has no {key}. It takes: {its_keys}.")
    recovery = check(recovery, PositiveShare | None, "recovery") or 1.0
    steps = check(steps, Steps | None, "steps") or USUAL_STEPS
    rate = check(rate, Rate | None, "rate")
    probability = check(probability, Share | None, "probability")
    rule = check(transmission, Transmission | None, "transmission")
    if rule in WITHOUT_PROBABILITY and probability is not None:
        raise InputError(f"Under transmission={rule!r} the graph gives the probabilities.")
    if not (own := given_for_spreading(G, weight, directed, reading, rule)):
        return {}
    network = own.network
    if chosen != "sir":
        refuse_times(network, f"model={chosen!r}")
    if network.contacts is not None:
        if recovery < 1 or rule not in (None, "weight"):
            refuse_times(network, "a recovery or transmission")
        return _power_on_contacts(own, probability, threads, samples=samples, seed=seed)
    rule = rule_on(network, probability, rule)
    if chosen != "continuous_sir":
        chance = infection_probability(network, probability, recovery=recovery, transmission=rule)
    elif rate is not None and rule in WITHOUT_PROBABILITY:
        raise InputError(
            f"Under transmission={rule!r} the graph gives the rates. Drop rate, or set "
            "transmission='uniform'."
        )
    else:
        chance = infection_rate(network, rate, transmission=rule)
    keys = {"model": chosen, "steps": steps, "recovery": recovery, "transmission": rule}
    with using_threads(threads):
        inputs = {"network": network, "chance": chance}
        power = interruptibly(
            in_pieces, simulate, inputs, keys | {"samples": samples, "seed": seed}
        )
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
    **reading: Any,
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


@with_shared_parameters
def temporal_spreading_power(
    contacts: NetworkLike,
    *,
    probability: float | None = None,
    infectious_period: float | str,
    start: float | str | date | None = None,
    directed: bool | None = None,
    weight: Weight = ...,
    samples: int = 1000,
    seed: int = 42,
    threads: int | None = None,
    **reading: Any,
) -> dict[Node, float]:
    """The mean size of an SIR outbreak on contacts that starts at a node, the node included.

    Parameters
    ----------
    contacts : DataFrame or path
        A row per contact, with the columns `time`, `source` and `target`, in any order.
    probability : float, optional
        The chance that a contact between an infectious and a susceptible node transmits. By default
        it is the weight if that is a probability, and else one that gives a quarter of the
        infections that a probability of 1 would.
    infectious_period : float or str
        The mean of an exponential period: in the unit of the times, as "2d" where that is known,
        or as "50%" of the duration. With `math.inf`, nobody recovers.
    start : float or date, optional
        When the source turns infectious. By default it is uniform between the first contact and
        the last. A date without a time zone is in that of a DataFrame's dates, or else in UTC.
    directed : bool, optional
        Whether only the source can infect the target. By default, as the contacts say.
    weight : str or None, optional
        The column with the weights, or None for none. By default, any that is named as a weight.
        A contact of twice the mean weight counts as two tries.
    samples : int
        The number of outbreaks from each node.

    Returns
    -------
    dict
        {node: mean number of nodes ever infected}

    Notes
    -----
    A node passes the infection on only at strictly later times, so simultaneous contacts form no
    chain. The source can use a contact at the start itself. Equal contacts count once, and the
    sequence does not loop.

    Examples
    --------
    >>> import math
    >>> import pandas as pd
    >>> contacts = pd.DataFrame({"time": [1, 2], "source": ["a", "b"], "target": ["b", "c"]})
    >>> temporal_spreading_power(contacts, probability=1, infectious_period=math.inf, start=0)
    {'a': 3.0, 'b': 3.0, 'c': 2.0}

    References
    ----------
    P. Holme (2021). Fast and principled simulations of the SIR model on temporal networks. PLoS ONE
    16, e0246961.
    """
    probability = check(probability, Share | None, "probability")
    keys = {
        "infectious_period": check(infectious_period, Period, "infectious_period"),
        "samples": check(samples, Count, "samples"),
        "seed": check(seed, Seed, "seed"),
    }
    if not (own := given_for_spreading(contacts, weight, directed, reading, needs_times=True)):
        return {}
    keys["start"] = moment_of(start, own.network, conversion.time_zone_of(contacts))
    return _power_on_contacts(own, probability, threads, **keys)


def _power_on_contacts(
    own: Given, probability: float | None, threads: int | None, **keys: Any
) -> dict[Node, float]:
    """`keys` are those of `temporal_power`. Without a probability, the usual severity sets it."""
    from mec_experiments.problems.spreaders.on_contacts import temporal_power
    from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
    from mec_experiments.spreading.temporal.severity import contact_probability

    period = keys.setdefault("infectious_period", USUAL_PERIOD)
    disease = {"infectious_period": period, "probability": probability}
    with using_threads(threads):
        chance = interruptibly(contact_probability, own.network, **disease)
        inputs = {"network": own.network, "probability": chance}
        return by_node(own, interruptibly(in_pieces, temporal_power, inputs, keys).mean)
