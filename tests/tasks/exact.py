"""Each task's value by its definition, summed over all the ways that the links can transmit."""

import random
from itertools import combinations, product

import networkx as nx
import numpy as np

from tests.spreading.simulations import threshold_cascade

P = 0.4
SAMPLED = ["influence", "immunisation", "sentinels"]
HIGHER_IS_BETTER = {"influence", "activation", "target_set"}
REMOVING = ["immunisation", "dismantling", "critical_nodes"]
TASKS = [*SAMPLED, "activation", "target_set", "dismantling", "critical_nodes"]


def keys_of(task):
    if task == "activation":
        return {"threshold": 0.5}
    return {"probability": P} if task in SAMPLED else {}


def small_graph(task, seed, directed):
    """A sampled task gets few enough links to try all their outcomes."""
    nodes, links = (9, 10) if task in SAMPLED else (13, 26 if directed else 20)
    return nx.gnm_random_graph(nodes, links, seed, directed)


def distances(graph, probability=P):
    """For each outcome of the links: its chance, and the steps from each node to each other."""
    number = {node: place for place, node in enumerate(graph)}
    outcomes = np.array([*product([0, 1], repeat=graph.size())])
    chances = np.where(outcomes, probability, 1 - probability).prod(axis=1)
    steps = np.full((len(outcomes), len(graph), len(graph)), np.inf)
    for column, (u, v) in enumerate(graph.edges):
        for start, end in [(u, v)] if graph.is_directed() else [(u, v), (v, u)]:
            steps[outcomes[:, column] == 1, number[start], number[end]] = 1
    steps[:, range(len(graph)), range(len(graph))] = 0
    for via in range(len(graph)):
        steps = np.minimum(steps, steps[:, :, via, None] + steps[:, None, via, :])
    return chances, steps


def valuer(graph, task, remove="nodes"):
    """A function from picks to their value."""
    chances, steps = distances(graph) if task in ("influence", "sentinels") else (None, None)

    def value(picks):
        picks = list(picks)
        if task == "influence":
            return chances @ np.isfinite(steps[:, picks]).any(axis=1).sum(axis=1)
        if task == "sentinels":
            alarm = steps[:, :, picks].min(axis=2, initial=len(graph), keepdims=True)
            return chances @ (steps <= alarm).sum(axis=2).mean(axis=1)
        if task in ("activation", "target_set"):
            return len(threshold_cascade(graph, picks, 0.5))
        rest = graph.copy()
        getattr(rest, "remove_nodes_from" if remove == "nodes" else "remove_edges_from")(picks)
        if task == "immunisation":
            rest_chances, rest_steps = distances(rest)
            return rest_chances @ np.isfinite(rest_steps).sum(axis=2).mean(axis=1)
        sizes = [len(nodes) for nodes in nx.connected_components(rest.to_undirected())]
        return max(sizes) if task == "dismantling" else sum(s * (s - 1) // 2 for s in sizes)

    return value


def drawn_constraints(items, kinds, seed):
    """The arguments of `choose` for some kinds of constraint."""
    generator, arguments = random.Random(seed), {"k": 2 + seed % 2}
    if "candidates" in kinds:
        arguments["candidates"] = generator.sample(items, len(items) * 2 // 3)
    if "already" in kinds:
        arguments["already"] = generator.sample(items, 1)
    if "costs" in kinds:
        arguments["costs"] = {item: generator.choice([0.5, 1, 1.5, 2, 3, 4]) for item in items}
        arguments |= {"max_cost": 4, "k": 3 if "candidates" in kinds else None}
    return arguments


def allowed_sets(items, k=None, candidates=None, already=(), costs=None, max_cost=None):
    pool = [item for item in candidates or items if item not in already]
    for size in range((k or len(pool)) + 1):
        for picks in combinations(pool, size):
            if max_cost is None or sum(costs[item] for item in picks) <= max_cost:
                yield picks
