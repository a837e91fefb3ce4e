"""Flows that the user measured or simulated."""

import numpy as np

from mec_experiments.communities.flow import Flow
from mec_experiments.data.matching import find_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Floats, OnDriver, method, sum_by
from mec_experiments.methods.arrays import pair_keys
from mec_experiments.methods.parameters import InputPath, Positive
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import file_for
from mec_experiments.reading.formats.edge_list import read_edge_list
from mec_experiments.reading.item_tables import read_node_values
from mec_experiments.reading.links import Options


@method(OnDriver())
def precomputed(
    network: Network,
    *,
    path: InputPath,
    visit_rates: InputPath | None = None,
    markov_time: Positive = 1.0,
    network_name: str,
) -> Flow:
    """Read rows of source, target and flow, or rows of node and rate. Both are scaled to sum to 1.

    Without `visit_rates`, a node's rate is the flow into it. Without flows on links, a node's rate
    leaves along its links in proportion to their weights.
    """
    file, rates = file_for(path, network_name), None
    evidence = Evidence.of(file, Options(weighted=True, format="edges", two_mode=False))
    if len(evidence.table.columns) == 2:
        if visit_rates:
            raise InputError(
                f"With {spelled('visit_rates')} set, {file} must hold source, target and flow."
            )
        rates = _shares(read_node_values(network, file, "rate", low=0), file.name)
        weights = network.rescaled().arc_weights
        strengths = sum_by(network.sources, weights, network.nodes)
        flows = rates[network.sources] * weights / strengths[network.sources]
    else:
        flows = _shares(_link_flows(network, evidence), file.name)
    if visit_rates:
        file = file_for(visit_rates, network_name)
        rates = _shares(read_node_values(network, file, "rate", low=0), file.name)
    if rates is None:
        rates = sum_by(network.targets, flows, network.nodes)
    links = np.column_stack((network.sources, network.targets, flows)).astype(float)[flows > 0]
    return Flow({"flow_model": "precomputed", "markov_time": markov_time}, links, rates=rates)


def _link_flows(network: Network, file: Evidence) -> Floats:
    """The flow on each arc. If no undirected link is listed both ways, each way gets half."""
    rows = read_edge_list(file.columns, file.options)
    if rows.weights is None:
        raise InputError(f"{file.name} needs three columns: source, target and flow.")
    nodes = find_nodes(network, rows.labels, file.name).astype(np.int64)
    sources, targets = nodes[rows.sources], nodes[rows.targets]
    arcs = pair_keys(network.sources, network.targets)
    listed_arcs = pair_keys(sources, targets)
    found = np.searchsorted(arcs, listed_arcs).clip(max=len(arcs) - 1)
    if (absent := arcs[found] != listed_arcs).any():
        ends = (network.labels.take(end[absent]).to_pylist() for end in (sources, targets))
        pairs = list(zip(*ends, strict=True))
        raise InputError(
            f"{file.name} has flow on links that the network lacks: {examples(pairs)}."
        )
    flows = sum_by(found, rows.weights, len(arcs))
    if network.directed:
        return flows
    back = np.searchsorted(arcs, pair_keys(network.targets, network.sources))
    listed = sum_by(found, None, len(arcs)) > 0
    both_ways = listed & listed[back] & (network.sources != network.targets)
    return flows if both_ways.any() else (flows + flows[back]) / 2


def _shares(values: Floats, name: str) -> Floats:
    if not 0 < values.sum() < np.inf:
        raise InputError(f"{name}: the flows must add up to a positive, finite number.")
    return np.asarray(values / values.sum())
