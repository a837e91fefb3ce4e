"""Logs whose truth is known, and credit by its definition."""

import heapq
import random
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd

DELAYS = {
    "exponential": lambda draw: draw.expovariate(1),
    "uniform": lambda draw: draw.uniform(0.5, 1.5),
    "lognormal": lambda draw: draw.lognormvariate(0, 1.5),
    "steps": lambda draw: 1,
    "days": lambda draw: draw.randint(1, 4),
}


def as_log(rows):
    return pd.DataFrame(rows, columns=["cascade", "node", "time"])


def spread(graph, probability, cascades, seed, delay="exponential", sources=2, window=0):
    """Independent cascades with random delays. Their sources adopt at times up to `window`."""
    draw, nodes, rows = random.Random(seed), list(graph), []
    neighbours = {node: list(graph[node]) for node in graph}
    for cascade in range(cascades):
        coming = sorted((draw.uniform(0, window), node) for node in draw.sample(nodes, sources))
        adopted = set()
        while coming:
            time, node = heapq.heappop(coming)
            if node not in adopted:
                adopted.add(node)
                rows.append((cascade, node, cascade + time))
                for other in neighbours[node]:
                    if draw.random() < probability:
                        heapq.heappush(coming, (time + DELAYS[delay](draw), other))
    return as_log(rows)


def ignoring_links(graph, cascades, seed, by_degree):
    """Items differ in how popular they are, and nodes in how active."""
    draw, degrees = np.random.default_rng(seed), np.array([degree for _, degree in graph.degree])
    activity = degrees / degrees.mean() if by_degree else draw.lognormal(size=len(graph))
    rates = np.outer(0.02 * draw.lognormal(size=cascades), activity)
    items, nodes = np.nonzero((waits := draw.exponential(size=rates.shape) / rates) < 1)
    return pd.DataFrame({"cascade": items, "node": nodes, "time": waits[items, nodes]})


def awkward_case(seed):
    """A small graph and a log with ties, repeats and self-loops. Odd seeds have directions."""
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(4, 40), draw.uniform(0.1, 0.8), seed, seed % 2 == 1)
    graph.add_edge(0, 0)
    rows = [
        (draw.choice("abcd"), draw.randrange(len(graph)), draw.randrange(6))
        for _ in range(draw.randint(1, 60))
    ]
    return graph, as_log(rows)


def drawn_reach(graph, log, sets, draws, after=-np.inf, values=None):
    """For each set and draw of all causes, the later adoptions by others that lead back to it."""
    draw, times = random.Random(1), defaultdict(dict)
    for cascade, node, time in log.sort_values("time").itertuples(index=False):
        times[cascade].setdefault(node, time)
    inward = graph.reverse() if graph.is_directed() else graph
    reached = np.zeros((len(sets), draws))
    for adopters in times.values():
        possible = {
            node: [other for other in inward[node] if adopters.get(other, np.inf) < time]
            for node, time in adopters.items()
        }
        for number in range(draws):
            chains = {}
            for node, time in adopters.items():
                cause = draw.choice(possible[node] or [None])
                chains[node] = set() if cause is None else chains[cause] | {cause}
                for row, picks in enumerate(sets):
                    if time > after and node not in picks and not chains[node].isdisjoint(picks):
                        reached[row, number] += 1 if values is None else values.get(node, 0)
    return reached


def assert_near_mean(value, drawn):
    assert abs(value - drawn.mean()) <= 4.5 * drawn.std() / np.sqrt(len(drawn)) + 0.03
