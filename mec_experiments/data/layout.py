"""Where to draw each node."""

import random

import numpy as np

from mec_experiments.data.convert import to_igraph
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats


def layout(network: Network) -> Floats:
    """A row of x and y per node, the same on every call."""
    import igraph

    graph = to_igraph(network)
    igraph.set_random_number_generator(random.Random(0))
    try:
        small = network.nodes <= 100 and graph.is_connected("weak")
        layout = graph.layout_kamada_kawai() if small else graph.layout_fruchterman_reingold()
    finally:
        igraph.set_random_number_generator(random)
    return np.array(layout.coords)
