"""Walkers who teleport to origins alone, against networkx and Infomap."""

import io
from pathlib import Path

import infomap
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.communities.codebooks import codebooks, visit_rates
from mec_experiments.communities.partition import Partition
from mec_experiments.communities.teleportation import random_walk
from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.convert import from_networkx
from tests.commands import ROOT
from tests.communities.test_walk import assert_as_infomap
from tests.graphs import awkward_graphs, in_order, some_partition, with_and_without_weights

# In the awkward graphs, 22 ends a path and 23 has no links.
ORIGINS = [0], [3, 11, 17], [22], [23], [5, 22, 23]
GENES, KNOWN = (str(ROOT / "examples" / name) for name in ("genes.csv", "known_genes.txt"))
GENE_GRAPH = nx.Graph(pd.read_csv(GENES).to_numpy().tolist())
KNOWN_GENES = Path(KNOWN).read_text().split()


def walk_from(origins, **keys):
    return random_walk(origins, **builtin_entry("flows", "node_teleportation", **keys).arguments)


def personalised(graph, origins, weight=None):
    shares = dict.fromkeys(origins, 1)
    return nx.pagerank(graph, personalization=shares, weight=weight, tol=1e-15, max_iter=1000)


def saved_bits(rates, modules):
    rates = pd.Series(rates)
    totals = rates.groupby(pd.Series(modules)).transform("sum")
    left = totals - rates
    return (-left * np.log2((left / totals).where(left > 0, 1))).to_dict()


@awkward_graphs
@with_and_without_weights
def test_rates_are_networkxs_and_exactly_0_where_no_origin_reaches(graph, weight):
    for origins in ORIGINS:
        expected = in_order(personalised(graph, origins, weight))
        reached = set(origins).union(*(nx.descendants(graph, origin) for origin in origins))
        for rates in (
            in_order(mec.centrality(graph, "pagerank", origins=origins, weight=weight)),
            visit_rates(from_networkx(graph, weight), walk_from(origins)),
        ):
            assert rates == pytest.approx(expected, abs=1e-11)
            assert set(np.flatnonzero(rates)) == reached


@awkward_graphs
@with_and_without_weights
def test_exit_rates_and_codelengths_are_infomaps(graph, weight):
    network, partition = from_networkx(graph, weight), some_partition(graph)
    for origins in ORIGINS:
        for keys in ({}, {"markov_time": 2.5}, {"no_self_links": True}):
            assert_as_infomap(network, walk_from(origins, **keys), partition)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_they_are_on_stars_paths_and_rings_with_extreme_weights(scale, kind):
    for build in (nx.star_graph, nx.path_graph, nx.cycle_graph):
        graph = kind(build(40).edges)
        for index, link in enumerate(graph.edges):
            graph.edges[link]["weight"] = scale * 10.0 ** (index % 7 - 3)
        assert_as_infomap(from_networkx(graph, "weight"), walk_from([0, 7]), some_partition(graph))


@pytest.mark.parametrize("detector", ["infomap", "anneal"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_searches_find_as_short_a_code_as_infomap_does_by_itself(detector, kind):
    graph, origins = kind(nx.path_graph(30).edges), [5, 8]
    nx.add_cycle(graph, [30, 31, 32])
    engine = infomap.Network()
    engine.add_nodes((node, None, float(node in origins)) for node in sorted(graph))
    engine.add_links(list(graph.to_directed().edges))
    keys = {"flow_model": "directed", "to_nodes": True, "recorded_teleportation": True}
    options = infomap.Options(**keys, two_level=True, num_trials=10, num_threads=1)
    shortest = infomap.run(engine, options=options).codelength

    def codelength(**keywords):
        modules = in_order(mec.find_modules(graph, detector=detector, **keywords))
        partition = Partition(np.array(modules) - 1)
        return codebooks(from_networkx(graph), walk_from(origins), partition).codelength

    assert codelength(origins=origins) < shortest + 1e-6 < codelength(flow="node_teleportation")


@awkward_graphs
@pytest.mark.parametrize("detector", ["infomap", "anneal"])
def test_scores_come_from_the_personalised_rates_and_their_modules(graph, detector):
    for origins in ORIGINS:
        keywords = {"origins": origins, "detector": detector}
        modules = mec.find_modules(graph, **keywords)
        expected = saved_bits(personalised(graph, origins, "weight"), modules)
        assert mec.map_equation_centrality(graph, **keywords) == pytest.approx(expected, abs=1e-9)
        alone = mec.map_equation_set_score(graph, [1], **keywords)
        assert alone == pytest.approx(expected[1], abs=1e-9)


def test_origins_are_the_users_own_nodes_under_any_view_and_each_counts_once():
    graph = nx.DiGraph(["zb", "ba", "az", "ac", "dz"])
    ours = mec.centrality(graph, "pagerank", origins=iter("ccz"), direction="reversed")
    assert ours == pytest.approx(personalised(graph.reverse(), "cz"))


def test_all_nodes_as_origins_are_no_origins():
    everywhere = mec.map_equation_centrality(GENE_GRAPH, origins=list(GENE_GRAPH))
    assert everywhere == mec.map_equation_centrality(GENE_GRAPH, flow="node_teleportation")


def test_a_plug_in_with_such_a_parameter_gets_the_argument():
    def is_listed(graph, origins):
        return {node: float(node in origins) for node in graph}

    assert mec.centrality(nx.path_graph("ab"), is_listed, origins=["b"]) == {"a": 0, "b": 1}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"name": "degree"}, "degree would ignore origins"),
        ({"name": "modularity_vitality"}, "modularity_vitality would ignore origins"),
        ({"name": "networkx.pagerank"}, "networkx.pagerank would ignore origins"),
        ({"detector": "louvain"}, "louvain would ignore origins"),
        ({"flow": "link_teleportation"}, "Drop the flow link_teleportation"),
        ({"flow": {"like": "node_teleportation", "regularized": True}}, "regularized.* do not go"),
        ({"two_mode": True}, "Set two_mode=False"),
        ({"origins": []}, "at least one"),
        ({"origins": {"a": 2, "b": 1}}, "not a dict"),
        ({"origins": ["q"]}, "lacks: 'q'"),
    ],
)
def test_what_would_ignore_or_misread_origins_is_refused(keywords, message):
    links = pd.DataFrame({"source": [*"aab"], "target": [*"xyy"]})
    with pytest.raises(mec.InputError, match=message):
        mec.centrality(links, **{"name": "map_equation", "origins": ["a"]} | keywords)


def test_mec_rank_lists_the_genes_near_the_known_ones(rank):
    out, _ = rank(GENES, "--centrality", "pagerank", "--origins", KNOWN, "--exclude", KNOWN)
    listed = pd.read_csv(io.StringIO(out), index_col="node")["score"]
    expected = pd.Series(personalised(GENE_GRAPH, KNOWN_GENES)).drop(KNOWN_GENES)
    assert listed.to_dict() == pytest.approx(expected.to_dict())
    assert listed.index[0] == expected.idxmax()


def test_mec_rank_takes_names_and_keeps_the_origins_in_further_searches(rank, write):
    names = write("node,name\n" + "".join(f"{g},gene {g}\n" for g in GENE_GRAPH), "names.csv")
    known = write("".join(f"gene {gene}\n" for gene in KNOWN_GENES), "known.txt")
    out, _ = rank(GENES, "--nodes", names, "--origins", known, "--stability", "--searches", "2")
    listed = pd.read_csv(io.StringIO(out), index_col="node")
    expected = saved_bits(personalised(GENE_GRAPH, KNOWN_GENES), listed["module"])
    assert listed["score"].to_dict() == pytest.approx(expected)
    assert listed["best_rank"].tolist() == listed["worst_rank"].tolist()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--task influence", "take --origins. influence does not"),
        ("--centrality katz", "katz would ignore --origins"),
        ("--detector leiden", "leiden would ignore --origins"),
        ("--flow link_teleportation", "Drop --flow link_teleportation"),
        ("--option flow.to_nodes=false", "--origins and --option flow.to_nodes=false do not"),
        ("--origins nobody.txt", "at least one node"),
    ],
)
def test_mec_rank_refuses_them_by_its_flags(rank, capfd, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    Path("nobody.txt").write_text("# none so far\n")
    with pytest.raises(SystemExit, match="2"):
        rank(GENES, "--origins", KNOWN, *flags.split())
    assert message in capfd.readouterr().err
