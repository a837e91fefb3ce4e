"""Second-order memory networks (Rosvall et al. 2014), whose modules may overlap."""

from typing import Any, Literal

import numpy as np

from mec_experiments.communities.flow import Flow
from mec_experiments.communities.teleportation import Rate
from mec_experiments.data.matching import find_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints, OnDriver, method
from mec_experiments.methods.arrays import pair_keys
from mec_experiments.methods.parameters import InputPath, Positive
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import file_for
from mec_experiments.reading.formats import pajek
from mec_experiments.reading.formats.line_formats import read_paths
from mec_experiments.reading.links import Options


@method(OnDriver())
def memory(
    network: Network,
    *,
    path: InputPath | None = None,
    flow_model: Literal["directed", "rawdir", "undirected"] | None = None,
    teleportation_probability: Rate = 0.15,
    markov_time: Positive = 1.0,
    separator: str | None = None,
    network_name: str,
) -> Flow:
    """A walk between the states of Infomap's file of states, or between those of trajectories.

    Without `path`, the network itself came from a file of states.
    """
    file = Evidence.of(file_for(path, network_name), Options(separator=separator)) if path else None
    options: dict[str, Any] = {
        "teleportation_probability": teleportation_probability,
        "markov_time": markov_time,
    }
    if file and not pajek.FORMAT.fit(file):
        return Flow(options | {"flow_model": flow_model or "directed"}, *_of_paths(network, file))
    structure = network.structure
    if file and (structure := (links := pajek.read_pajek(file)).structure):
        structure = structure.renumbered(find_nodes(network, links.labels, file.name))
    if not structure or structure.kind != "states":
        raise InputError(
            f"{file.name if file else network_name} has no *States. The flow memory needs a path "
            "to trajectories or to a file of states."
        )
    steps = structure.merged(directed=True, weighted=True).steps
    assert steps is not None
    states, numbers = np.unique(steps[:, :4].reshape(-1, 2), axis=0, return_inverse=True)
    rows = np.column_stack((numbers.reshape(-1, 2), steps[:, 4])).astype(np.float64)
    return Flow(options | {"flow_model": flow_model}, rows, states[:, 1].astype(np.int64))


def _of_paths(network: Network, file: Evidence) -> tuple[Floats, Ints]:
    """A state is a node with the node that the walker came from.

    Each three visits a, b, c in a row add 1 to the link from the state (a, b) to (b, c).
    """
    paths = read_paths(file)
    nodes = find_nodes(network, paths.visits, file.name).astype(np.int64)
    third = np.flatnonzero(paths.continues[1:] & paths.continues[:-1]) + 1
    if not len(third):
        raise InputError(f"{file.name} has no path of three or more nodes, so it has no memory.")
    visits = np.concatenate((third - 1, third))
    states, numbers = np.unique(pair_keys(nodes[visits], nodes[visits - 1]), return_inverse=True)
    steps, counts = np.unique(numbers.reshape(2, -1), axis=1, return_counts=True)
    return np.column_stack((*steps, counts)).astype(np.float64), states >> 32
