"""The flow type, and running Infomap on a network under a flow."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Bools, Floats, Ints, sum_by
from mec_experiments.methods.interruption import on_main_thread


@dataclass(frozen=True, eq=False)
class Flow:
    """How the walker moves: Infomap's flow options, and links of its own where it has them.

    `links` has rows of source, target and weight. In a memory network they join states, and
    `physical` gives each state's node. `rates` are visit rates that the user computed. A walker
    who teleports to nodes lands on the `origins` alone, if there are any.
    """

    options: dict[str, Any]
    links: Floats | None = None
    physical: Ints | None = None
    rates: Floats | None = None
    origins: Ints | None = None

    def model(self, network: Network) -> str:
        return self.options.get("flow_model") or ("directed" if network.directed else "undirected")


def landing_nodes(network: Network, origins: Sequence[int] | Ints | None) -> Bools:
    """Where a walker who teleports to nodes may land: on the origins, or else anywhere."""
    if origins is None:
        return np.ones(network.nodes, dtype=np.bool_)
    return np.isin(np.arange(network.nodes), origins)


def load_infomap() -> Any:
    """The module `infomap`. It is loaded on first use, as an Intel Mac has it only on request."""
    try:
        import infomap
    except ModuleNotFoundError as error:
        if error.name != "infomap":
            raise
        raise InputError(
            "This needs Infomap, which has no wheel for Intel Macs. `pip install infomap` compiles "
            "it, given Xcode's command line tools. The detectors anneal, louvain and leiden work "
            "without it."
        ) from None
    return infomap


def run_infomap(network: Network, flow: Flow, modules: Ints | None = None, **options: Any) -> Any:
    """Run Infomap on one thread, starting from `modules` if they are given."""
    model = flow.model(network)
    infomap = load_infomap()
    settings = infomap.Options(**{**flow.options, "flow_model": model}, num_threads=1, **options)
    ids = infomap_ids(network, flow).tolist()
    start = None if modules is None else dict(zip(ids, modules.tolist(), strict=True))
    engine = _engine(network, flow, model)
    return on_main_thread(infomap.run, engine, options=settings, initial_partition=start)


def infomap_ids(network: Network, flow: Flow) -> Ints:
    """The id of each node or state. Infomap wants those of a second mode after all others."""
    ids = np.arange(network.nodes if flow.physical is None else len(flow.physical))
    if flow.links is None and network.second_mode is not None:
        ids[network.second_mode] += network.nodes
    return ids


def _engine(network: Network, flow: Flow, model: str) -> Any:
    # Infomap heeds this option only while it reads a file.
    if flow.options.get("no_self_links"):
        network = network.without_self_loops()
    network = network.rescaled()
    if flow.links is not None:
        links = flow.links
    elif model == "undirected":
        links = np.column_stack(network.link_list())
    else:
        # Given one direction of an undirected link, a directed model returns wrong flows silently.
        links = np.column_stack((network.sources, network.targets, network.arc_weights))
    if not len(links):
        raise InputError("The network has no links, so it has no flow.")
    engine, ids = load_infomap().Network(), infomap_ids(network, flow)
    if flow.physical is not None:
        engine.add_state_nodes(enumerate(flow.physical.tolist()))
    elif flow.rates is not None:
        engine.add_nodes((node, None, rate) for node, rate in enumerate(flow.rates.tolist()))
    elif flow.origins is not None:
        if network.second_mode is not None:  # Infomap then has a teleportation of its own
            raise InputError(
                f"A flow on two modes cannot take {spelled('origins')}. Set "
                f"{spelled('two_mode', False)}, or use pagerank."
            )
        landing = landing_nodes(network, flow.origins).tolist()
        engine.add_nodes((node, None, float(lands)) for node, lands in enumerate(landing))
    else:
        ends = sum_by(links[:, :2].astype(np.int64).ravel(), None, network.nodes)
        engine.add_nodes(ids[ends == 0].tolist())
    if ids.max() >= len(ids):
        engine.set_bipartite_start_id(int(ids[ids >= len(ids)].min()))  # it must be a node's
        links[:, :2] = ids[links[:, :2].astype(np.int64)]
        if model == "undirected":
            links[:, :2] = np.sort(links[:, :2], axis=1)
    engine.add_links(links)
    return engine


def leaves(result: Any) -> tuple[Ints, Floats]:
    """The innermost module and visit rate of each node, or of each state of a memory network."""
    rows: Iterable[Any] = map(
        attrgetter("state_id", "module_id", "flow"), result.nodes(level=-1, states=True)
    )
    table: Any = np.fromiter(rows, dtype=[("state", "i8"), ("module", "i8"), ("rate", "f8")])
    table = table[np.argsort(table["state"] % len(table))]
    rates = np.ascontiguousarray(table["rate"])
    if not (np.isfinite(rates).all() and np.isfinite(result.codelength) and rates.sum() > 0):
        raise InputError("This flow model gives no finite flow here. Try node_teleportation.")
    return table["module"] - 1, rates
