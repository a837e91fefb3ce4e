"""Our kernels against their peers, on one core. Both sides start from a network in memory."""

import array
from dataclasses import replace
from functools import partial
from statistics import geometric_mean

import networkx as nx
import numpy as np

from mec_experiments.api.analysis import Analysis
from mec_experiments.centralities import betweenness as our_betweenness
from mec_experiments.centralities.degree import degree
from mec_experiments.centralities.modularity_vitality import modularity_vitality
from mec_experiments.communities.infomap import infomap
from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.convert import to_igraph
from mec_experiments.evaluation.ranking import rank, selection_sizes
from mec_experiments.problems.spreaders.model import spreading_power
from mec_experiments.problems.threshold.model import judge_seeds
from mec_experiments.spreading.probability import infection_probability
from tests.benchmarks.measuring import heading, in_turns, load, row, seconds, timed, times
from tests.graphs import PAPER, flow, groups, static_centralities

SAMPLED_NODES = 200


def as_graph(network):
    graph = nx.empty_graph(network.nodes, nx.DiGraph if network.directed else nx.Graph)
    graph.add_edges_from(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    return graph


def cynetdiff_powers(network, probability):
    from cynetdiff.models import IndependentCascadeModel

    arrays = (
        array.array("I", values.tolist()) for values in (network.offsets[:-1], network.targets)
    )
    model = IndependentCascadeModel(*arrays, activation_prob=probability, rng=1)
    # Its batch call stays in compiled code, which makes it the fastest way to use it.
    return lambda nodes: [model.compute_marginal_gains([node], [], 1000)[0] for node in nodes]


def pynetim_powers(network, probability):
    from pynetim import IMGraph, IndependentCascadeModel

    arcs = list(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    model = IndependentCascadeModel(
        IMGraph(arcs, weights=probability, directed=True, renumber=False), {0}
    )

    def power(node):
        model.set_seeds({node})
        return model.run_monte_carlo_diffusion(1000, node + 1)

    return lambda nodes: [power(node) for node in nodes]


def assert_same_powers(theirs, ours, nodes):
    """Their mean over the nodes lies within five standard errors of ours."""
    batches = ours.batches[:, nodes].mean(axis=1) * len(ours.batches) / ours.samples
    errors = (
        batches.std(ddof=1) / len(batches) ** 0.5,
        np.linalg.norm(ours.stderr[nodes]) / len(nodes),
    )
    assert abs(np.mean(theirs) - ours.mean[nodes].mean()) < 5 * np.hypot(*errors)


def sir(_):
    heading("Network", "Ours", "CyNetDiff", "PyNetIM", "Against the faster")
    ratios, ours = [], {}
    for name in ("copenhagen", "ego_facebook", "power", "physics_collab", "google", "pgp"):
        network = load(name)
        probability = infection_probability(network)
        own = partial(spreading_power, network, probability, seed=1)
        # Even steps through the nodes by power give a sample with the right share of costly ones.
        places = (np.arange(SAMPLED_NODES) + 0.5) * network.nodes / SAMPLED_NODES
        nodes = np.argsort(own().mean)[places.astype(int)].tolist()
        peers = [peer(network, probability) for peer in (cynetdiff_powers, pynetim_powers)]
        (power, *found), spent = in_turns(own, *(partial(peer, nodes) for peer in peers))
        for powers in found:
            assert_same_powers(powers, power, nodes)
        ours[name], theirs = spent[0], spent[1:] * network.nodes / SAMPLED_NODES
        ratios.append(min(theirs) / ours[name])
        row(name, seconds(ours[name]), *(seconds(t, True) for t in theirs), times(ratios[-1]))
    print(f"\nGeometric mean of the four undirected networks: {times(geometric_mean(ratios[:4]))}")
    power, spent = timed(spreading_power, network, 3 * infection_probability(network), seed=1)
    assert_same_powers(cynetdiff_powers(network, power.probability)(nodes[::5]), power, nodes[::5])
    print(
        f"pgp at three times the threshold: {seconds(spent)}, {times(spent / ours['pgp'])} as long"
    )


def ndlib_curve(graph, order, sizes):
    from ndlib.models import ModelConfig
    from ndlib.models.epidemics import ThresholdModel

    shares = []
    for size in sizes:
        model, config = ThresholdModel(graph), ModelConfig.Configuration()
        config.add_model_initial_configuration("Infected", order[:size])
        for node in graph:
            config.add_node_configuration("threshold", node, 0.5)
        model.set_initial_status(config)
        counts = [-1, model.iteration(node_status=False)["node_count"][1]]
        while counts[-1] != counts[-2]:
            counts.append(model.iteration(node_status=False)["node_count"][1])
        shares.append(counts[-1] / len(graph))
    return shares


def threshold(_):
    heading("Network", "Ours", "NDlib", "Ratio")
    fractions, ratios = [percent / 100 for percent in range(1, 21)], []
    for name in ("copenhagen", "ego_facebook", "power", "physics_collab", "google"):
        network = load(name)
        ranking = rank(network, degree(network), seed=1)
        curve, ours = timed(judge_seeds, network, ranking, threshold=0.5, fractions=fractions)
        sizes = selection_sizes(network.nodes, fractions)
        shares, theirs = timed(ndlib_curve, as_graph(network), ranking.order.tolist(), sizes)
        assert curve["activation"].value.tolist() == shares
        ratios.append(theirs / ours)
        row(name, seconds(ours), seconds(theirs), times(ratios[-1]))
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}")


def vitality(_):
    network = load("physics_collab")
    graph, partition = as_graph(network), infomap(network, flow(), trials=1, seed=1)
    modules, nodes = groups(partition), range(0, network.nodes, 300)
    whole = nx.community.modularity(graph, modules)

    def change(node):
        links = list(graph.edges(node))
        graph.remove_node(node)  # in place, since a copy would take longer than the modularity
        rest = nx.community.modularity(graph, [module - {node} for module in modules])
        graph.add_edges_from(links)
        return abs(whole - rest)

    scores, ours = timed(modularity_vitality, network, partition)
    expected, theirs = timed(lambda: [change(node) for node in nodes])
    assert np.allclose(scores[nodes], expected, rtol=0, atol=1e-13)
    theirs *= network.nodes / len(nodes)
    heading("Network", "Ours", "networkx", "Ratio")
    row("physics_collab", seconds(ours), seconds(theirs, True), times(theirs / ours))


def igraph_betweenness(network, every=1):
    """Normalised scores and the time for all sources. With `every`, only the time is of use."""
    graph, nodes = to_igraph(network), network.nodes
    sources = {"sources": range(0, nodes, every)} if every > 1 else {}
    paths, spent = timed(graph.betweenness, **sources)
    return np.array(paths) * (2 - network.directed) / ((nodes - 1) * (nodes - 2)), spent * every


def betweenness(_):
    heading("Network", "Ours", "igraph", "Ratio")
    ratios = []
    for name in PAPER:
        network = load(name)
        scores, ours = timed(lambda network=network: our_betweenness.betweenness(replace(network)))
        expected, theirs = igraph_betweenness(network)
        assert np.allclose(scores, expected, rtol=1e-9, atol=1e-15)
        ratios.append(theirs / ours)
        row(name, seconds(ours), seconds(theirs), times(ratios[-1]))
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}")


def rankings(_):
    """The other rankings on the largest network, once its modules are known."""
    walk, detector = (
        builtin_entry("flows", "node_teleportation"),
        builtin_entry("detectors", "infomap", trials=1),
    )
    small, large = (Analysis(load(name), walk, detector, 1, name) for name in ("polblogs", "pgp"))
    assert large.value(large.codebooks)
    heading("Ranking", "pgp")
    for name in sorted(set(static_centralities()) - {"file", "betweenness", "tailored"}):
        entry = builtin_entry("centralities", name)
        small.value(small.scores(entry))  # compiles
        stage = large.scores(entry)
        stage = stage.inputs.get("parts", stage)  # the work, where a last step only combines it
        inputs = {key: large.value(source) for key, source in stage.inputs.items()}
        row(name, seconds(timed(stage.function, **inputs, **stage.arguments)[1]))
