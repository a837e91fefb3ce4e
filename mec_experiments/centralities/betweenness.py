"""Betweenness centrality (Freeman 1977), by Brandes's (2001) algorithm."""

from typing import Any

import numpy as np

from mec_experiments.centralities.lengths import WeightIs, along_paths, meaning_of_weights
from mec_experiments.centralities.shortest_paths import LANES, dependencies, nearby_order
from mec_experiments.centralities.sources import (
    drawn_sources,
    search_seconds,
    search_shards,
    starts_in,
)
from mec_experiments.centralities.weighted_paths import weighted_dependencies
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Cost, Floats, Ints, Shards, kernel, method
from mec_experiments.methods.parameters import Count, Seed


@method(
    Cost(search_seconds, bytes_per_link=250, cheaper="sources"),
    Shards(search_shards, sum, step=LANES),
    along_paths("both"),
)
def betweenness(
    network: Network,
    *,
    sources: Count | None = None,
    sources_seed: Seed = 42,
    weight_is: WeightIs | None = None,
    weighted: bool | None = None,
    shard: range | None = None,
) -> Floats:
    """The share of shortest paths between other nodes that pass through u, as in networkx.

    Paths follow link direction, and count links unless it is known what the weights are. With
    `sources`, paths from that many random nodes give an unbiased estimate. A node in the sample is
    judged by the other sources. A lone source, for which networkx gives NaN, is judged by one more
    that serves it alone.
    """
    nodes = network.nodes
    drawn, source_count = drawn_sources(network, sources, sources_seed)
    weight_is = meaning_of_weights(network, weight_is, weighted)
    if nodes < 3:
        return np.zeros(nodes)
    core = network.without_self_loops()
    masses, paths = np.ones(nodes), np.zeros(nodes)
    if source_count == nodes and not network.directed and not weight_is:
        components = core.components()
        reach = np.bincount(components)[components].astype(np.float64)
        kept, through_trees = _fold_trees(core.offsets, core.targets, reach, masses)
        core = core.keep_arcs(kept[core.sources] & kept[core.targets])
        if not shard or shard.start == 0:  # the shards are summed, so only one counts these
            paths += through_trees
    order = nearby_order(core)

    def through(starts: Ints) -> Floats:
        if not weight_is:
            return dependencies(core, order, masses, starts)
        return weighted_dependencies(core, weight_is, order[starts])[order]

    paths[order] += through(starts_in(order, drawn[:source_count], shard))
    if source_count == 1:
        spare = through(np.flatnonzero(order == drawn[1]))
        paths[drawn[0]] = spare[order == drawn[0]].sum()
    if not np.isfinite(paths).all():
        raise InputError("Some nodes are joined by more shortest paths than a float can count.")
    sources_per_node = np.full(nodes, float(source_count))
    sources_per_node[drawn[:source_count]] = max(1, source_count - 1)
    return np.asarray(paths / (sources_per_node * (nodes - 2)))


@kernel
def _fold_trees(offsets: Ints, targets: Ints, reach: Floats, masses: Floats) -> tuple[Any, Floats]:
    """Merge each hanging tree into the node that it hangs from, whose mass grows by the tree's.

    Every path into a tree takes the one way there, so the ordered pairs that a node separates are
    counted from the sizes of its branches, with no search.
    """
    degrees = offsets[1:] - offsets[:-1]
    kept = np.ones(len(masses), dtype=np.bool_)
    squares = np.zeros(len(masses))
    for start in range(len(masses)):
        leaf = start
        while kept[leaf] and degrees[leaf] == 1:
            arc = offsets[leaf]
            while not kept[targets[arc]]:
                arc += 1
            parent = targets[arc]
            kept[leaf] = False
            masses[parent] += masses[leaf]
            squares[parent] += masses[leaf] ** 2
            degrees[parent] -= 1
            leaf = parent
    return kept, (reach - 1) ** 2 - squares - (reach - masses) ** 2
