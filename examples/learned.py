"""A trained ranking: boosted trees that learn each node's place from a few of its features."""

import networkx as nx
import numpy as np
from scipy.stats import rankdata
from sklearn.ensemble import HistGradientBoostingRegressor


def places(values):
    """From 0 to 1 within one network, so that networks of any size and density are comparable."""
    return rankdata(values, axis=0) / len(values)


def features(graph):
    """A row per node: its walks of one to four steps, its core number, and the network's shape."""
    links = nx.to_scipy_sparse_array(graph, dtype=float)
    walks = [links.sum(axis=1)]
    for _ in range(3):
        walks.append(links @ walks[-1])
    cores = nx.core_number(graph)
    own = places(np.column_stack([*walks, [cores[node] for node in graph]]))
    shape = walks[0].mean(), walks[0].std() / walks[0].mean()
    return np.column_stack([own, np.tile(shape, (len(graph), 1))])


class Boosted:
    def __init__(self, trees=100, seed=0):
        self.model = HistGradientBoostingRegressor(max_iter=trees, random_state=seed)

    def fit(self, graphs, targets):
        rows, truths, weights = [], [], []
        for graph, known in zip(graphs, targets, strict=True):
            rows.append(features(graph)[[node in known for node in graph]])
            truths.append(places([known[node] for node in graph if node in known]))
            weights.append(np.full(len(known), 1000 / len(known)))  # each network counts alike
        self.model.fit(np.vstack(rows), np.concatenate(truths), np.concatenate(weights))

    def score(self, graph):
        return dict(zip(graph, self.model.predict(features(graph)), strict=True))
