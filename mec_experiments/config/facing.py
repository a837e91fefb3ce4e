"""Which way a ranking faces on a directed network. Spreading leaves a node by its out-links."""

from collections.abc import Sequence

from mec_experiments.config.entries import Entry
from mec_experiments.methods.traits import Facing

# These measure what arrives at a node. Of other plug-ins we cannot know which way they face.
INWARD_IN_NETWORKX = {
    "closeness_centrality",
    "eigenvector_centrality",
    "eigenvector_centrality_numpy",
    "harmonic_centrality",
    "in_degree_centrality",
    "katz_centrality",
    "katz_centrality_numpy",
    "pagerank",
}
OPPOSITE: dict[Facing | None, Facing] = {"in": "out", "out": "in", "both": "both"}


def facing(centrality: Entry, flows: Sequence[Entry]) -> Facing | None:
    """Whether a node's in-links, its out-links or both count under the entry's view, if known."""
    follows_flow = bool(centrality.wants & {"codebooks", "visit_rates"})
    walks_both_ways = all(flow.arguments.get("flow_model") == "undirected" for flow in flows)
    if centrality.view.direction == "ignored":
        return "both"
    if follows_flow and walks_both_ways and not centrality.is_plugin:
        return "both"
    faces = _of_plugin(centrality) if centrality.is_plugin else centrality.traits.role.faces
    return OPPOSITE.get(faces) if centrality.view.direction == "reversed" else faces


def _of_plugin(plugin: Entry) -> Facing | None:
    function = plugin.users_function
    is_from_networkx = str(getattr(function, "__module__", "")).startswith("networkx.")
    return "in" if is_from_networkx and function.__name__ in INWARD_IN_NETWORKX else None
