"""Graphs to test on. Nodes are 0 to n - 1, so a node is its own number in a Network."""

import random

import networkx as nx
import numpy as np
import pytest

from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.config.entries import builtin_entry, choices
from mec_experiments.data.convert import from_networkx

PAPER = [
    "facebook_friends",
    "copenhagen",
    "uni_email",
    "polblogs",
    "interactome_yeast",
    "ego_facebook",
    "power",
    "facebook_organizations",
    "physics_collab",
    "google",
    "pgp",
]


def static_centralities():
    """The names of all that need only links. tests/temporal and tests/observed have the others."""
    keys = {"file": {"path": __file__}}
    entries = (builtin_entry("centralities", n, **keys.get(n, {})) for n in choices("centralities"))
    return [entry.name for entry in entries if not (entry.uses_times or entry.uses_log)]


def awkward(seed, directed, nodes=24, density=0.13):
    """A random graph with weights, self-loops, a hanging path that ends in a sink, and a loner."""
    generator = random.Random(seed)
    graph = nx.gnp_random_graph(nodes - 3, density, seed=seed, directed=directed)
    graph.add_edges_from((node, node) for node in generator.sample(range(nodes - 3), 2))
    graph.add_edges_from([(0, 1), (1, 0), (0, nodes - 3), (nodes - 3, nodes - 2)])
    graph.add_node(nodes - 1)
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = generator.choice([0.25, 1, 1.5, 4])
    return graph


def seen_by_networkx(graph, direction="given", ignore_weights=False):
    """The graph under a view. Opposite links become parallel ones, whose weights add up."""
    seen = graph.reverse() if direction == "reversed" else graph.copy()
    if direction == "ignored":
        seen = nx.empty_graph(graph, nx.Graph if ignore_weights else nx.MultiGraph)
        seen.add_edges_from(graph.edges(data=True))
    if ignore_weights:
        for *_, attributes in seen.edges(data=True):
            attributes.clear()
    return seen


def band(nodes):
    """Deep and without a cycle: each node links to five of the next thirty."""
    generator, graph = random.Random(1), nx.empty_graph(nodes, nx.DiGraph)
    links = ((u, u + generator.randint(1, 30)) for u in range(nodes) for _ in range(5))
    graph.add_edges_from((u, v) for u, v in links if v < nodes)
    return graph


awkward_graphs = pytest.mark.parametrize(
    "graph",
    [
        pytest.param(
            awkward(seed, directed), id=f"{'directed' if directed else 'undirected'}{seed}"
        )
        for directed in (False, True)
        for seed in range(4)
    ],
)
both_directions = pytest.mark.parametrize("directed", [False, True])
with_and_without_weights = pytest.mark.parametrize("weight", [None, "weight"])


def some_partition(graph, modules=4):
    """Random modules, with the last node alone in its own."""
    names = np.random.default_rng(len(graph.edges)).integers(modules, size=len(graph))
    names[-1] = modules
    return Partition(number_modules(names))


def groups(partition):
    return [
        set(np.flatnonzero(partition.modules == m).tolist()) for m in range(len(partition.sizes))
    ]


def flow(name="link_teleportation", **keys):
    entry = builtin_entry("flows", name, **keys)
    return entry.function(**entry.arguments)


def in_order(values):
    return [values[node] for node in sorted(values)]


def planted(seed=1):
    return from_networkx(nx.planted_partition_graph(4, 12, 0.7, 0.03, seed=seed))


def mirrored(reference, name, **keys):
    """One of the paper's networks by its config name, or any other by the catalogue's."""
    if name not in PAPER:
        name, keys = "netzschleuder", {"name": name, **keys}
    entry = builtin_entry("networks", name, **keys)
    mirror = {"mirror": str(reference / "netzschleuder"), "cache_dir": "unused"}
    return entry.function(**entry.arguments, mirror=mirror)
