"""Whether a list of links is directed, and the rows as they then stand."""

from dataclasses import replace

import numpy as np

from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods.arrays import starts_of_runs
from mec_experiments.reading.links import Links, Options


def oriented(links: Links, options: Options, name: str) -> Links:
    """The links with `directed` settled, and turned if `reverse` asks for that.

    In a directed network, a row that the file declares undirected goes both ways.
    """
    directed = links.directed if options.directed is None else options.directed
    if directed is None:
        directed = bool(options.reverse) or links.roles in ("along", "unclear")
        if not directed and links.roles == "neutral":
            links = _if_order_means_nothing(links, name)
    if not directed:
        return replace(links, directed=False)
    if options.reverse:
        links = replace(links, sources=links.targets, targets=links.sources)
    two_way = links.directed is False if links.two_way is None else links.two_way
    if np.any(two_way):
        count, back = len(links.sources), np.flatnonzero(two_way & (links.sources != links.targets))
        sources = np.append(links.sources, links.targets[back])
        targets = np.append(links.targets, links.sources[back])
        links = replace(
            links.rows(np.append(np.arange(count), back)), sources=sources, targets=targets
        )
    return replace(links, directed=True)


def _if_order_means_nothing(links: Links, name: str) -> Links:
    """Each pair must stand in one order, or else each in both, with equal weights."""
    is_link = links.sources != links.targets
    if links.weights is not None:
        is_link &= links.weights != 0
    is_back = links.sources > links.targets
    if not is_back.any():
        return links
    pairs = np.minimum(links.sources, links.targets).astype(np.int64) << 32
    pairs |= np.maximum(links.sources, links.targets)
    ways = np.sort((pairs << 1 | is_back)[is_link])
    listed = ways[starts_of_runs(ways)] >> 1
    both_ways = listed[~starts_of_runs(listed)]
    if not len(both_ways):
        return links
    doubt = "and other pairs do not"
    if 2 * len(both_ways) == len(listed):
        if links.weights is None or links.moments is not None:
            return links
        order = np.lexsort((links.weights, pairs))
        forth, back = (order[(is_link & side)[order]] for side in (~is_back, is_back))
        if all(np.array_equal(each[forth], each[back]) for each in (pairs, links.weights)):
            note = "each link is listed both ways, and counts once"
            return links.rows(np.flatnonzero(~is_back)).noting(note)
        doubt = "as all pairs do, but the two orders differ in weight"
    one, other = (examples([links.labels[end].as_py()]) for end in divmod(int(both_ways[0]), 2**32))
    raise InputError(
        f"{name}: {one} and {other} stand in both orders, {doubt}. Set {spelled('directed', True)} "
        f"if links have a direction, and {spelled('directed', False)} if not."
    )
