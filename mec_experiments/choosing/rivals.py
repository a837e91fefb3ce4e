"""The simple ways to pick that a search has to beat. Each keeps the same constraints."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.centralities.adaptive_degree import hubs_of_core
from mec_experiments.centralities.degree_discount import degree_discount
from mec_experiments.centralities.pagerank import pagerank
from mec_experiments.centralities.vote_rank import vote_rank
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.spreading_task import SpreadingTask
from mec_experiments.choosing.task import Task
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order, tie_order
from mec_experiments.methods import Floats, Ints

NOTHING, OWN_LIST = "Doing nothing", "Your list"
BY_SEARCH, BY_DEGREE, BY_DEGREE_AND_COST = "By search", "By degree", "By degree and cost"
BY_RECENT_CONTACTS, BY_ACTIVITY, BY_VALUE = "By recent contacts", "By activity", "By value"


class Centrality(NamedTuple):
    """`scores` also takes a seed. The `meaning` can follow the name in a sentence."""

    scores: Callable[[Network, Constraints, int], Floats]
    meaning: str


def _adaptive_degree(network: Network, constraints: Constraints, seed: int) -> Floats:
    """Nodes in place go first, and those that may not be picked stay, so their links count."""
    network, ties = network.without_self_loops().undirected(), tie_order(network, seed)
    if not constraints.on_links:
        beyond_any_degree = network.nodes**2
        ties[constraints.already] -= beyond_any_degree
        ties[constraints.excluded] += beyond_any_degree
    return scores_from_order(network.nodes, hubs_of_core(network.offsets, network.targets, 1, ties))


# A task's `best_centrality` names one of these.
CENTRALITIES = {
    "adaptive degree": Centrality(
        _adaptive_degree,
        "counts the links anew after each removal",
    ),
    "degree discount": Centrality(
        lambda network, _, seed: degree_discount(network, seed=seed),
        "counts links too, but avoids the neighbours of its earlier picks",
    ),
    "PageRank": Centrality(
        lambda network, *_: pagerank(network.reverse if network.directed else network),
        "prefers nodes on which many well-linked others depend",
    ),
    "VoteRank": Centrality(
        lambda network, _, seed: vote_rank(network, weighted=False, seed=seed),
        "lets neighbours vote, and weakens those who have won a vote",
    ),
}


def simple_picks(
    task: Task, network: Network, constraints: Constraints, seed: int
) -> dict[str, list[Ints]]:
    """By method, its picks. One that has several ways to heed costs has a list for each."""
    lists = {BY_DEGREE: [task.by_degree(network, constraints, seed)]}
    # The hubs may use up the money at once, which would make any answer look good.
    if math.isfinite(constraints.max_cost):
        lists[BY_DEGREE_AND_COST] = task.by_degree_and_cost(network, constraints)
    if isinstance(task, SpreadingTask) and task.disease:
        recent = replace(task, favours_recent=True)
        lists[BY_RECENT_CONTACTS] = [
            recent.by_degree(network, constraints, seed),
            *recent.by_degree_and_cost(network, constraints),
        ]
    else:
        scores = CENTRALITIES[task.best_centrality].scores(network, constraints, seed)
        lists[f"By {task.best_centrality}"] = [task.by_scores(network, constraints, scores, seed)]
    for name, scores in task.further_rivals(network).items():
        lists[name] = [task.by_scores(network, constraints, scores, seed)]
    if not constraints.on_links and _values_differ(task, network, constraints):
        lists[BY_VALUE] = [_by_value(task, network, constraints, seed)]
    return lists


def _values_differ(task: Task, network: Network, constraints: Constraints) -> bool:
    """Among the candidates, which the values could not tell apart otherwise."""
    values = task.node_values(network)[np.isfinite(constraints.prices(network))]
    return bool(len(values) and values.min() < values.max())


def _by_value(task: Task, network: Network, constraints: Constraints, seed: int) -> Ints:
    """Of equal values, the higher degree comes first."""
    by_degree = task.baseline(network).argsort(kind="stable")[::-1]
    order = by_degree[(-task.node_values(network))[by_degree].argsort(kind="stable")]
    return task.first_of(network, constraints, order, seed)
