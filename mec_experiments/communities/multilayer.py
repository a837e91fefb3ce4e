"""The walk on a multilayer network (De Domenico et al. 2015), whose modules may overlap."""

from typing import Any

import numpy as np

from mec_experiments.communities.flow import Flow, load_infomap
from mec_experiments.communities.teleportation import Rate
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, method
from mec_experiments.methods.parameters import Positive, Share


@method(Cost(lambda size, **_: 0.01 + 2e-5 * size.links, bytes_per_link=5000))
def multilayer(
    network: Network,
    *,
    relax_rate: Share = 0.15,
    teleportation_probability: Rate = 0.15,
    markov_time: Positive = 1.0,
) -> Flow:
    """A state is a node in a layer. Infomap lays out the steps between them, once.

    At `relax_rate` the walker follows one of its node's links in any layer. A file that has links
    between layers sets those steps itself.
    """
    structure = network.structure
    if not structure or structure.steps is None or structure.kind == "states":
        raise InputError(
            "The flow multilayer needs a network with layers: a file with rows of layer, node and "
            f"node ({spelled('format', 'multiplex')}), a column named layer, or Infomap's "
            "*Multilayer or *Intra."
        )
    infomap = load_infomap()
    engine, explicit = infomap.Network(), structure.kind == "multilayer"
    for *ends, weight in structure.steps.tolist():
        layer, source, other, target = map(int, ends)
        if explicit:
            engine.add_multilayer_link((layer, source), (other, target), weight)
        elif layer == other:
            engine.add_multilayer_intra_link(layer, source, target, weight)
        else:
            engine.add_multilayer_inter_link(layer, source, other, weight)
    model = "directed" if network.directed else "undirected"
    settings: Any = {"flow_model": model, "multilayer_relax_rate": relax_rate, "num_threads": 1}
    result = infomap.run(engine, options=infomap.Options(**settings, no_infomap=True))
    leaves = result.nodes(states=True)
    nodes, _, ids = np.array(sorted((x.node_id, x.layer_id, x.state_id) for x in leaves)).T
    links = np.array([*result.links()], dtype=np.float64)
    links[:, :2] = np.argsort(ids)[np.searchsorted(np.sort(ids), links[:, :2])]
    # Steps that Infomap has laid out are one-way, even in an undirected network.
    options = {"flow_model": model if explicit else "directed", "markov_time": markov_time}
    return Flow(
        options | {"teleportation_probability": teleportation_probability},
        links,
        nodes.copy(),
    )
