"""Weights as the lengths of links, and Dijkstra's search along them."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.data.views import Kind
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints, Role, kernel
from mec_experiments.methods.heap import Heap, pop_min, sift_up
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.traits import Facing

WeightIs = Literal["length", "strength"]
ROUNDING = 2.0**-52  # what one link can add to a distance's relative error
ARCS_AT_ONCE = 10_000_000


def along_paths(faces: Facing) -> Role:
    """The role of a ranking by shortest paths, which has the keys `weight_is` and `weighted`."""

    def uses_weights(
        kind: Kind, weight_is: WeightIs | None, weighted: bool | None, **_: object
    ) -> bool:
        return _meaning(kind, weight_is, weighted) is not None

    return Role(uses_weights=uses_weights, weights_key="weight_is=length or strength", faces=faces)


def meaning_of_weights(
    network: Network, weight_is: WeightIs | None, weighted: bool | None
) -> WeightIs | None:
    """What the weights are to a path, or None if it counts links.

    `weight_is` alone insists on weights, and `weighted` takes them if the network has any.
    """
    if network.weights is None:
        if weight_is and not weighted:
            raise InputError(f"Each weight is to be a {weight_is}, but the network has no weights.")
        return None
    if weight_is == "length":
        network.refuse_length_0()
    return _meaning(network, weight_is, weighted)


def _meaning(
    network: Network | Kind, weight_is: WeightIs | None, weighted: bool | None
) -> WeightIs | None:
    """A probability is a strength: 1 / p is the mean number of tries that a link takes."""
    if weight_is:
        return weight_is
    if weighted is None:
        weighted = network.weights_asked or network.weight_is is not None
    if not weighted:
        return None
    return "length" if network.weight_is == "length" else "strength"


def path_weights(network: Network, weight_is: WeightIs) -> Floats:
    """Each arc's weight. Of a repeated link's lengths the shortest counts, and strengths add up."""
    if weight_is == "length" and network.repeats:
        return network.repeats.least()
    return network.arc_weights


def batches(network: Network, starts: Ints) -> Iterator[Ints]:
    """A few sources at a time, so that Ctrl-C does not have to wait for all."""
    for batch in np.array_split(starts, 1 + len(starts) * len(network.targets) // ARCS_AT_ONCE):
        stop_if_abandoned()
        yield batch


@kernel
def dijkstra(
    offsets: Ints,
    targets: Ints,
    lengths: Floats,
    source: int,
    heap: Heap,
    errors: Floats,
    order: Ints,
) -> int:
    """List the nodes in `order`, the nearest first, and return how many were reached.

    The heap's keys become the distances, and `errors` bounds how far rounding has moved each.
    """
    waiting_nodes, places, distances = heap
    distances[source] = errors[source] = 0.0
    waiting_nodes[0] = source
    waiting, settled = 1, 0
    while waiting:
        u = order[settled] = waiting_nodes[0]
        settled += 1
        waiting = pop_min(heap, waiting)
        for arc in range(offsets[u], offsets[u + 1]):
            v, distance = targets[arc], distances[u] + lengths[arc]
            if distance < distances[v]:
                if distances[v] == np.inf:
                    places[v] = waiting
                    waiting += 1
                distances[v], errors[v] = distance, errors[u] + ROUNDING * distance
                sift_up(heap, v)
    return settled
