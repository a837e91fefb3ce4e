"""Origins are the only nodes that the walker teleports to. What would ignore them is refused."""

from dataclasses import replace

from mec_experiments.config.entries import Entry
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Ints

# The keys that make a flow PageRank.
TELEPORTING_TO_NODES = {
    "flow_model": "directed",
    "to_nodes": True,
    "recorded_teleportation": True,
    "regularized": False,
}


def default_flow(has_origins: bool) -> str:
    return "node_teleportation" if has_origins else "link_teleportation"


def with_origins(entry: Entry, origins: Ints | None) -> Entry:
    """The flow or centrality with these origins, if its function has a parameter for them."""
    if origins is None or "origins" not in entry.wants:
        return entry
    return replace(entry, arguments=entry.arguments | {"origins": origins.tolist()})


def check_centrality_follows_origins(centrality: Entry) -> None:
    if not centrality.wants & {"origins", "codebooks", "visit_rates"}:
        raise InputError(
            f"{centrality.name} would ignore {spelled('origins')}. Use pagerank or map_equation."
        )


def check_modules_follow_origins(flow: Entry, detector: Entry | None) -> None:
    """Modules that are given need no search, so they go with any origins."""
    if "origins" not in flow.wants or flow.name == "link_teleportation":
        raise InputError(
            f"With {spelled('origins')} the flow is node_teleportation. Drop "
            f"{spelled(entry=flow.key)}."
        )
    for key, needed in TELEPORTING_TO_NODES.items():
        if (value := flow.arguments[key]) != needed:
            setting = spelled(key, value, entry=flow.key)
            raise InputError(f"{spelled('origins')} and {setting} do not go together.")
    if detector is None or "flow" in detector.wants:
        return
    if detector.is_plugin or "seed" in detector.wants:
        raise InputError(
            f"{detector.name} would ignore {spelled('origins')}. Use infomap or anneal."
        )
