"""Under each transmission, the optimisers find what trying every node finds."""

import io
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec

P = 0.3
RULES = ["uniform", "contacts", "strength", "weight", "weighted_cascade"]
every_rule = pytest.mark.parametrize("transmission", RULES)
# The hub has most links, but they are light. The chain from "heavy" has few, which are not.
GRAPH = nx.DiGraph()
GRAPH.add_weighted_edges_from(("hub", leaf, 0.02) for leaf in "abcde")
GRAPH.add_weighted_edges_from([("heavy", "a", 0.9), ("heavy", "b", 0.9), ("b", "c", 0.8)])
GRAPH.add_weighted_edges_from([("c", "d", 0.7), ("d", "e", 0.6)])
ROWS = "source,target,weight\n" + "".join(
    f"{u},{v},{w}\n" for u, v, w in GRAPH.edges(data="weight")
)


def chances(transmission):
    mean = GRAPH.size("weight") / GRAPH.size()
    return {
        (u, v): {
            "uniform": P,
            "contacts": 1 - (1 - P) ** weight,
            "strength": 1 - (1 - P) ** (weight / mean),
            "weight": weight,
            "weighted_cascade": weight / GRAPH.in_degree(v, "weight"),
        }[transmission]
        for u, v, weight in GRAPH.edges(data="weight")
    }


def exact_reach(transmission, removed=None):
    """Each node's expected outbreak, over all the ways that the links can transmit or not."""
    links = {link: p for link, p in chances(transmission).items() if removed not in link}
    reach = dict.fromkeys(set(GRAPH) - {removed}, 0.0)
    for outcome in product([False, True], repeat=len(links)):
        live = nx.empty_graph(reach, nx.DiGraph)
        live.add_edges_from(link for link, up in zip(links, outcome, strict=True) if up)
        chance = np.where(outcome, [*links.values()], 1 - np.array([*links.values()])).prod()
        for node in reach:
            reach[node] += chance * (1 + len(nx.descendants(live, node)))
    return reach


def pick(rank, write, task, transmission):
    flags = ["--directed", "--seeds", "1", "--transmission", transmission]
    flags += ["--probability", str(P)] if transmission in RULES[:3] else []
    out, err = rank(write(ROWS), "--task", task, *flags)
    assert "warning" not in err
    return tuple(pd.read_csv(io.StringIO(out)).loc[0, ["node", "value"]])


@every_rule
def test_influence_picks_the_node_that_reaches_most(rank, write, transmission):
    reach = exact_reach(transmission)
    best = max(reach, key=reach.get)
    assert best == ("hub" if transmission == "uniform" else "heavy")
    assert pick(rank, write, "influence", transmission) == (
        best,
        pytest.approx(reach[best], abs=0.06),
    )
    keys = {"probability": P, "transmission": transmission}
    if transmission in RULES[3:]:
        keys = {"probability": transmission, "weight": "weight"}
    assert mec.maximise_influence(GRAPH, 1, **keys) == [best]


@every_rule
def test_immunisation_removes_the_node_that_leaves_least(rank, write, transmission):
    left = {node: np.mean([*exact_reach(transmission, node).values()]) for node in GRAPH}
    node, value = pick(rank, write, "immunisation", transmission)
    assert left[node] <= 1.02 * min(left.values())
    assert value == pytest.approx(left[node], rel=0.02)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--task influence --transmission weight --probability 0.1", "Drop --probability"),
        ("--task immunisation --transmission contacts --probability weight", "different rules"),
        ("--task dismantling --transmission contacts", "--transmission does not apply"),
    ],
)
def test_a_transmission_that_does_not_fit_is_refused(rank, write, capfd, flags, message):
    with pytest.raises(SystemExit):
        rank(write(ROWS), *flags.split())
    assert message in capfd.readouterr().err


@pytest.mark.parametrize("transmission", ["contacts", "strength"])
def test_a_transmission_needs_no_second_switch_for_the_weights(rank, write, transmission):
    flags = "--task", "influence", "--probability", "0.1", "--transmission", transmission
    path = write(ROWS.replace("weight", "calls"))
    assert "weights from column 'calls'" in rank(path, *flags).err
