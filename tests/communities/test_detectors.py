import infomap as infomap_library
import networkx as nx
import numpy as np
import pytest

from mec_experiments.communities.codebooks import codebooks
from mec_experiments.communities.file import from_file
from mec_experiments.communities.infomap import infomap
from mec_experiments.communities.modularity import leiden, louvain
from mec_experiments.communities.quality import effective_number, mixing, module_totals
from mec_experiments.data.convert import from_networkx
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from tests.graphs import (
    awkward,
    awkward_graphs,
    flow,
    groups,
    planted,
    some_partition,
    with_and_without_weights,
)


def search(detector, network, **options):
    inputs = (network, flow()) if detector is infomap else (network,)
    return detector(*inputs, **({"seed": 42} | options))


def nested():
    """Three distant groups of four cliques."""
    graph = nx.disjoint_union_all([nx.ring_of_cliques(4, 4)] * 9)
    graph.add_edges_from((16 * group, (16 * group + 18) % 144) for group in range(9))
    return graph


def read(path, network=None, **keys):
    network = network or from_networkx(nx.path_graph(["=a", "b", "c d", "007"]))
    return from_file(network, flow(), path=path, network_name="net", flow_name="walk", **keys)


every_detector = pytest.mark.parametrize("detector", [infomap, louvain, leiden])


@every_detector
def test_planted_modules_are_found(detector):
    assert search(detector, planted()).modules.tolist() == [node // 12 for node in range(48)]


@every_detector
@pytest.mark.parametrize("directed", [False, True])
def test_shards_of_trials_give_the_serial_runs_partition(detector, directed):
    network = from_networkx(awkward(1, directed, 200, 0.015))
    parts = [search(detector, network, trials=9, shard=range(s, s + 3)) for s in (0, 3, 6)]
    whole = search(detector, network, trials=9)
    assert len({part.cost for part in parts}) > 1
    assert detector.traits.shards.merge(parts).modules.tolist() == whole.modules.tolist()


def test_neighbouring_seeds_share_no_trials():
    network = from_networkx(awkward(1, False, 300, 0.01))
    costs = [
        search(infomap, network, seed=s, shard=range(t, t + 1)).cost
        for s in (0, 1)
        for t in range(3)
    ]
    assert len(set(costs)) == 6


def test_louvain_sums_opposite_links():
    graph = awkward(2, True, 60, 0.05)
    partition = louvain(from_networkx(graph), seed=1)
    summed = nx.MultiGraph(list(graph.edges))
    summed.add_nodes_from(graph)
    assert -partition.cost == pytest.approx(nx.community.modularity(summed, groups(partition)))


@awkward_graphs
@with_and_without_weights
def test_quality_follows_its_definitions(graph, weight):
    network, partition = from_networkx(graph, weight), some_partition(graph)
    module = partition.modules
    expected = nx.community.modularity(graph, groups(partition), weight)
    assert module_totals(network, module).modularity == pytest.approx(expected)
    assert mixing(network, module) == np.mean([module[u] != module[v] for u, v in graph.edges])
    assert effective_number(np.array([5, 5, 0, 5])) == pytest.approx(3)


@pytest.mark.parametrize("suffix", ["tree", "ftree", "clu"])
def test_a_hierarchy_equals_infomaps_own_files(tmp_path, suffix):
    network, engine = from_networkx(nested()), infomap_library.Network()
    engine.add_links(np.column_stack(network.link_list()))
    theirs = infomap_library.run(
        engine, options=infomap_library.Options(seed=42, num_trials=10, num_threads=1)
    )
    path = str(tmp_path / f"modules.{suffix}")
    if suffix == "clu":
        theirs.write_clu(path, level=-1)
    else:
        {"tree": theirs.write_tree, "ftree": theirs.write_flow_tree}[suffix](path)
    ours, loaded = search(infomap, network, two_level=False), read(path, network)
    assert theirs.num_levels > 2
    assert ours.modules.tolist() == loaded.modules.tolist() == [node // 4 for node in range(144)]
    for partition in (ours,) if suffix == "clu" else (ours, loaded):
        assert codebooks(network, flow(), partition).codelength == pytest.approx(theirs.codelength)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.csv", "node,module\n=a,x\nb,x\nc d,y\n007,y\n"),
        ("m.csv", "007,2\n=a,1\nb,1\nc d,2\n"),
        ("m.csv", "Person;Team\n=a;r\nb;r\nc d;s\n007;s\n"),
        ("m.csv", "rank,node,score,module\n1,'=a,0.3,1\n2,b,0.2,1\n3,c d,0.2,2\n4,007,0.1,2\n"),
        ("m.csv", '"","x"\n"=a",1\n"b",1\n"c d",2\n"007",2\n'),
        (
            "m.tree",
            '# v2\n1:1 0.3 "=a" 9\n1:2 0.2 "b" 8\n2:1 0.2 "c d" 1\n2:2 0.3 "007" 2\n',
        ),
        ("net/walk.tsv", "=a\t5\nb\t5\nc d\t0\n007\t0\n"),
    ],
)
def test_a_partition_is_read_by_label(write, tmp_path, name, text):
    path = write(text, name)
    assert read(str(tmp_path) if "/" in name else path).modules.tolist() == [0, 1, 1, 0]


def test_a_partition_with_missing_unknown_or_repeated_nodes_is_refused_with_examples(write):
    with pytest.raises(
        InputError, match=r"lacks: '7'.*misses the nodes '007'.*repeats the nodes 'b'"
    ):
        read(write("node,module\n=a,1\nb,1\nb,2\nc d,2\n7,2\n"))


def test_a_folder_names_the_file_that_it_lacks(write, tmp_path):
    write("", "net/walk.tree")
    with pytest.raises(InputError, match=r"one file louvain\.\*, and holds none"):
        read(str(tmp_path), stem="louvain")


@pytest.mark.parametrize("detector", [louvain, leiden])
def test_igraph_finds_the_same_modules_in_a_child_and_beside_a_waiting_thread(detector):
    for graph in (nx.gnm_random_graph(200, 600, seed=1), nx.grid_2d_graph(130, 130)):
        network, options = from_networkx(graph), {"trials": 1, "seed": 3}
        plain, waited = detector(network, **options), interruptibly(detector, network, **options)
        assert waited.modules.tolist() == plain.modules.tolist()
