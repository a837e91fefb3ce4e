"""Core numbers (Seidman 1983; Kitsak et al. 2010), and s-cores (Eidsaa and Almaas 2013)."""

from typing import Any

import numpy as np

from mec_experiments.data.convert import to_igraph
from mec_experiments.data.network import Network, finite
from mec_experiments.methods import Bools, Cost, Floats, Ints, inline_kernel, kernel, method, sum_by
from mec_experiments.methods.heap import heap_of, pop_min, sift_down, sift_up
from mec_experiments.methods.traits import weighted_on_request

# Subtracting loses digits, so a strength is summed anew once it has fallen to this share.
SUM_ANEW_BELOW = 1 / 8


@method(
    Cost(lambda size, **_: 1e-3 + 5e-7 * size.links, bytes_per_link=300),
    weighted_on_request("both"),
)
def k_core(network: Network, *, weighted: bool | None = None) -> Floats:
    """The largest k for which u is in a subnetwork where every degree is at least k.

    Degree is in plus out if directed. If `weighted`, it is the strength. Ignores self-loops.
    """
    network = network.weighted_if(weighted).without_self_loops()
    if network.weights is None:
        return np.array(to_igraph(network).coreness(), dtype=np.float64)
    network = network.undirected()
    strengths = finite(sum_by(network.sources, network.weights, network.nodes))
    return _peel(network.offsets, network.targets, network.arc_weights, strengths)


@kernel
def _peel(offsets: Ints, targets: Ints, weights: Floats, strengths: Floats) -> Floats:
    """Remove the weakest node again and again. Its core is the greatest strength removed so far."""
    heap, last_summed = heap_of(strengths), strengths.copy()
    is_left = np.ones(len(strengths), dtype=np.bool_)
    cores, level = np.empty(len(strengths)), 0.0
    for left in range(len(strengths), 0, -1):
        u = heap.nodes[0]
        pop_min(heap, left)
        is_left[u] = False
        cores[u] = level = max(level, _strength(offsets, targets, weights, is_left, u))
        for arc in range(offsets[u], offsets[u + 1]):
            v = targets[arc]
            if is_left[v]:
                strengths[v] -= weights[arc]
                if strengths[v] < SUM_ANEW_BELOW * last_summed[v]:
                    strengths[v] = last_summed[v] = _strength(offsets, targets, weights, is_left, v)
                    sift_down(heap, v, left - 1)
                sift_up(heap, v)
    return cores


@inline_kernel
def _strength(offsets: Ints, targets: Ints, weights: Floats, is_left: Bools, u: Any) -> float:
    total = 0.0
    for arc in range(offsets[u], offsets[u + 1]):
        if is_left[targets[arc]]:
            total += weights[arc]
    return total
