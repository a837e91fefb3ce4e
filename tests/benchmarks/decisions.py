"""`choose` beside published values and peers, at its defaults and on one core."""

import multiprocessing
import time
from collections import Counter
from statistics import geometric_mean

import igraph
import networkx as nx
import numpy as np
import pandas as pd
from scipy.stats import pearsonr, t

import mec_experiments as mec
from tests.benchmarks.measuring import generated, heading, once, reference, row, seconds
from tests.benchmarks.tasks import records
from tests.tasks.exact import REMOVING, TASKS

GRIDS = {"london_transport_multiplex_aggr": 20, "eu-powergrid": 20, "roads-california": 20}
PATIENCE = 120  # seconds. PyCNP overruns its time limit by far on large networks
AUTHORS = ("diffusion_centrality", "eigenvector_centrality", "degree")


def sizes_without(graph, nodes=(), links=()):
    rest = graph.copy()
    rest.remove_nodes_from(nodes)
    rest.remove_edges_from(links)
    return np.array([*map(len, nx.connected_components(rest))])


def pairs(sizes):
    return int((sizes * (sizes - 1) // 2).sum())


def compile_kernels():
    for task in TASKS:
        for remove in ("nodes", "links") if task in REMOVING else ("nodes",):
            mec.choose(nx.karate_club_graph(), task, 2, remove=remove, effort=0.01)
    mec.choose(nx.karate_club_graph(), "activation", 2, threshold=0.5)


def critical_nodes(_):
    """PyCNP gets the CPU time that we took. networkx counts the pairs for both."""
    compile_kernels()
    heading("Instance", "Best known", "Ours", "Ratio", "Time", "PyCNP", "Its time")
    ratios, verdicts = [], Counter()
    for record, graph in records("critical_nodes"):
        answer, spent = once(mec.choose, graph, "critical_nodes", record.k)
        ours = pairs_without(graph, answer.picks, record.k)
        ratios.append(ours / record.best_known)
        try:
            theirs, their_time = with_patience(by_pycnp, graph, record.k, spent)
        except multiprocessing.TimeoutError:
            verdict, their_cells = "no result", ("no result", "")
        else:
            peer = pairs_without(graph, theirs, record.k)
            verdict = (
                "we are better" if ours < peer else "equal" if ours == peer else "it is better"
            )
            their_cells = f"{peer:,}", seconds(their_time)
        verdicts[verdict] += 1
        values = f"{record.best_known:,}", f"{ours:,}", f"{ratios[-1]:.3f}"
        row(record.name, *values, seconds(spent), *their_cells)
    print(f"\nGeometric mean: {geometric_mean(ratios):.4f}.")
    print(f"Against PyCNP: {dict(verdicts)}.")


def pairs_without(graph, picks, k):
    assert len(picks) <= k
    return pairs(sizes_without(graph, picks))


def with_patience(function, *arguments):
    """The result and the CPU time of a call in a process of its own, which can be ended."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(once, (function, *arguments)).get(PATIENCE)


def by_pycnp(graph, k, cpu_seconds):
    import pycnp

    model = pycnp.Model()
    for node in graph:
        model.add_node(node)
    for link in graph.edges:
        model.add_edge(*link)
    limit = pycnp.MaxRuntime(cpu_seconds)
    return model.solve("CNP", k, limit, seed=42, display=False).best_solution


def links(_):
    """Beside removal by link betweenness, which igraph works out anew after each."""
    heading(
        "Network", "Links removed", "Pairs", "By betweenness", "Largest component", "By betweenness"
    )
    for record, graph in records("dismantling", GRIDS):
        k, peer = GRIDS[record.name], igraph.Graph.from_networkx(graph)
        for _ in range(k):
            peer.delete_edges([int(np.argmax(peer.edge_betweenness()))])
        theirs = np.array(peer.components().sizes())
        by_pairs, by_largest = (
            sizes_without(graph, links=mec.choose(graph, task, k, remove="links").picks)
            for task in ("critical_nodes", "dismantling")
        )
        values = pairs(by_pairs), pairs(theirs), by_largest.max(), theirs.max()
        row(record.name, k, *(f"{value:,}" for value in values))


def million_links(_):
    """From a graph to the printed answer, with candidates, picks in place and capped costs.

    The settings are the default ones, and so are ranges.
    """
    time_tasks_on_a_million_links(has_stakes=False)


def million_links_valued(_):
    """The same with skewed values on half of the nodes, and 100 origins where a task takes them."""
    time_tasks_on_a_million_links(has_stakes=True)


def time_tasks_on_a_million_links(has_stakes):
    compile_kernels()
    graph, generator = (
        nx.Graph(np.column_stack(generated(10**6)[:2]).tolist()),
        np.random.default_rng(1),
    )
    nodes = list(graph)
    values = dict(zip(nodes[::2], generator.lognormal(size=len(nodes)).tolist(), strict=False))
    heading("Task", "Picks", "Wall time", "With what-if", "Value", "Baselines")
    cases = [(task, "nodes") for task in TASKS] + [(task, "links") for task in REMOVING]
    for task, remove in cases:
        items = list(graph if remove == "nodes" else graph.edges)
        costs = dict(zip(items, generator.uniform(1, 3, len(items)).tolist(), strict=True))
        keys = {"candidates": items[1000:], "already": items[:10], "costs": costs}
        keys["max_cost"] = None if task == "target_set" else 2000
        if has_stakes:
            keys["values"] = values
            if task in ("immunisation", "sentinels", "critical_nodes"):
                keys["origins"] = nodes[1000::100][:100]
        start = time.perf_counter()
        answer = mec.choose(graph, task, remove=remove, **keys)
        chosen = time.perf_counter()
        rivals = " ".join(line for line in str(answer).splitlines() if line.startswith("By "))
        times = seconds(chosen - start), seconds(time.perf_counter() - start)
        row(f"{task}, {remove}", f"{len(answer.picks):,}", *times, f"{answer.value:,.1f}", rivals)


def microfinance(_):
    """Does the reach that we predict for a village's leaders go with the take-up that was observed?

    The setting is the task's default, and was fixed before any result was seen: the independent
    cascade around each village's epidemic threshold. Like take-up, reach is a share of non-leaders.
    """
    home = reference() / "benchmarks" / "microfinance"
    ties, households = (pd.read_csv(home / f"{name}.csv") for name in ("links", "outcome"))
    villages = pd.read_csv(home / "villages.csv", index_col="village")
    for village in villages.index:
        graph = nx.from_pandas_edgelist(ties[ties["group"] == village])
        is_leader = (households["group"] == village) & (households["leader"] == 1)
        leaders = [node for node in households["node"][is_leader] if node in graph]
        reached = mec.evaluate(graph, "influence", leaders).value - len(leaders)
        villages.loc[village, "reach"] = reached / (len(graph) - len(leaders))

    def beyond_size(column):
        line = np.polyfit(villages["numHH"], villages[column], 1)
        return villages[column] - np.polyval(line, villages["numHH"])

    heading("Measure of the leaders", "Correlation with take-up", "Given village size", "p")
    for column in ("reach", *(f"{name}_leader" for name in AUTHORS)):
        plain = pearsonr(villages[column], villages["mf"]).statistic
        partial = pearsonr(beyond_size(column), beyond_size("mf")).statistic
        freedom = len(villages) - 3
        p = 2 * t.sf(abs(partial) * np.sqrt(freedom / (1 - partial**2)), freedom)
        row(column, f"{plain:.2f}", f"{partial:.2f}", f"{p:.2g}")
