"""Some of the observed links do not exist."""

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.scenarios.scenario import Case, Scenario
from mec_experiments.data.timed import relinked_with_times
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Bools, Cost, Ints, OnDriver, derive_seed, method
from mec_experiments.methods.calls import Call, number
from mec_experiments.methods.parameters import Several, Share


@method()
def false_links(*, shares: Several[Share]) -> Scenario:
    """The rankings see so many more links, as a share of the true ones, on which processes run."""
    cases = {}
    for share in shares:
        known = Call(add_false_links, {}, {"count": Call(false_link_count, {"share": share})})
        cases[f"false={number(share)}"] = Case(known=known, share=share)
    return Scenario(cases, ("shares",), "false links per true link")


@method(OnDriver())
def false_link_count(network: Network, *, share: float) -> int:
    """round(share × links). A network without room for them is left out."""
    starts, ends = _possible_ends(network)
    pairs = len(starts) * len(ends) - np.intersect1d(starts, ends).size
    if network.second_mode is None and not network.directed:
        pairs //= 2
    sources, targets, _ = network.link_list()
    linked = np.count_nonzero(_is_possible(network, sources, targets))
    if (count := round(share * network.links)) > pairs - linked:
        raise UndefinedError(
            f"{count:,} false links do not fit, as only {pairs - linked:,} pairs have no link."
        )
    return count


@method(Cost(lambda size, **_: 1e-3 + 1e-6 * size.links, bytes_per_link=300))
def add_false_links(network: Network, count: int, *, seed: int) -> Network:
    """Link `count` random pairs that have no link, each with the weight of a random true link.

    No self-loop is added. With two modes, a false link leads from the first to the second. With
    one seed, a larger count holds the links of a smaller one.
    """
    generator = np.random.default_rng(derive_seed(seed, "false links"))
    starts, ends = _possible_ends(network)
    true_pairs = _pairs(network, *network.link_list()[:2])
    false_pairs = true_pairs[:0]
    while len(false_pairs) < count:
        sources, targets = (generator.choice(side, network.links + 100) for side in (starts, ends))
        drawn = np.append(false_pairs, _pairs(network, sources, targets)[sources != targets])
        drawn = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        false_pairs = drawn[~np.isin(drawn, true_pairs)][:count]
    sources, targets = divmod(np.append(true_pairs, false_pairs), network.nodes)
    generator = np.random.default_rng(derive_seed(seed, "false weights"))
    like = np.append(np.arange(network.links), generator.integers(network.links, size=count))
    return relinked_with_times(network, sources, targets, like)


def _possible_ends(network: Network) -> tuple[Ints, Ints]:
    nodes, second = np.arange(network.nodes), network.second_mode
    return (nodes, nodes) if second is None else (nodes[~second], nodes[second])


def _is_possible(network: Network, sources: Ints, targets: Ints) -> Bools:
    """Whether a false link could have been drawn between these ends."""
    second = network.second_mode
    if second is None:
        return np.asarray(sources != targets)
    across = second[sources] != second[targets]
    return np.asarray(across & second[targets] if network.directed else across)


def _pairs(network: Network, sources: Ints, targets: Ints) -> Ints:
    """Each pair of nodes as one number, the same both ways unless links have directions."""
    if not network.directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    return np.asarray(sources.astype(np.int64) * network.nodes + targets)
