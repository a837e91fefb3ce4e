"""Layers, states and two modes, against Infomap when it reads the same network by itself."""

import gzip
from collections import defaultdict
from math import log2

import infomap
import numpy as np
import pandas as pd
import pytest

from mec_experiments.api.analysis import Analysis
from mec_experiments.config.entries import builtin_entry
from mec_experiments.errors import InputError
from mec_experiments.reading.file import from_file
from tests.commands import run, sweep, table
from tests.graphs import both_directions


def analysed(path, flow, detector="infomap", detector_keys=None, flow_keys=None, **reading):
    network = from_file(path=str(path), **reading)
    entries = (
        builtin_entry("flows", flow, **flow_keys or {}),
        builtin_entry("detectors", detector, **detector_keys or {}),
    )
    return Analysis(network, *entries, 1, "network")


def assert_as_infomap(analysis, path, directed, label=str, **options):
    """Infomap scores our partition of its own reading, and each node's score follows from that."""

    def scored(**more):
        model = {"flow_model": "directed" if directed else "undirected", "two_level": True}
        settings = infomap.Options(**model, **options, no_infomap=True)
        return infomap.run(str(path), options=settings, **more)

    books, network = analysis.value(analysis.codebooks), analysis.network
    flow, partition = (
        analysis.value(analysis.codebooks.inputs["flow"]),
        analysis.value(analysis.partition),
    )
    labels, theirs = network.labels.to_pylist(), defaultdict(list)
    for leaf in scored().nodes(states=True):
        theirs[label(leaf.node_id)].append((leaf.layer_id, leaf.state_id, leaf.flow))
    rates = np.bincount(books.nodes, books.rates, network.nodes)
    assert rates == pytest.approx([sum(state[2] for state in theirs[u]) for u in labels], abs=1e-9)
    if flow.physical is None:
        modules = {
            theirs[u][0][1]: module
            for u, module in zip(labels, partition.modules.tolist(), strict=True)
        }
    else:  # a node's states come in the order of their layers or ids
        ours = partition.state_modules[np.argsort(flow.physical, kind="stable")].tolist()
        modules = dict(
            zip((state[1] for u in labels for state in sorted(theirs[u])), ours, strict=True)
        )
    result = scored(initial_partition=modules)
    assert books.codelength == pytest.approx(result.codelength, abs=1e-9)
    assert books.codelength <= result.one_level_codelength + 1e-9
    shares = defaultdict(lambda: defaultdict(float))
    for leaf in result.nodes(states=True):
        shares[leaf.module_id][label(leaf.node_id)] += leaf.flow
    bits = dict.fromkeys(labels, 0.0)
    for own in shares.values():
        total = sum(own.values())
        for node, rate in own.items():
            bits[node] -= (total - rate) * log2(1 - rate / total) if total - rate > 1e-14 else 0
    scores = analysis.value(analysis.scores(builtin_entry("centralities", "map_equation")))
    assert scores == pytest.approx([*bits.values()], abs=1e-8)


def random_rows(seed, *tops):
    rows = np.random.default_rng(seed).integers(1, np.array(tops) + 1, size=(60, len(tops)))
    return np.unique(rows, axis=0)


def lines(rows):
    return "".join(" ".join(map(str, row)) + f" {1 + row.sum() % 3}\n" for row in rows)


@both_directions
@pytest.mark.parametrize("form", ["list", "intra", "inter", "multilayer"])
def test_layers_go_to_infomap_as_such(write, form, directed):
    rows, relax = random_rows(1, 3, 14, 14), 0.3
    rows = rows[rows[:, 1] < rows[:, 2]] if not directed else rows
    text = "*Intra\n" + lines(rows)
    if form == "inter":
        text += "*Inter\n" + lines(
            np.array(
                [
                    (1, u, 2)
                    for u in sorted({*rows[rows[:, 0] == 2, 1]} & {*rows[rows[:, 0] == 1, 1]})
                ]
            )
        )
    if form == "multilayer":
        text = "*Multilayer\n" + lines(
            np.vstack((rows[:, [0, 1, 0, 2]], [(1, 2, 2, 2), (2, 5, 3, 6)]))
        )
    path = write(text, "theirs.net")
    ours = write(lines(rows), "layers.edges") if form == "list" else path
    analysis = analysed(
        ours, "multilayer", flow_keys={"relax_rate": relax}, weighted=True, directed=directed
    )
    assert_as_infomap(analysis, path, directed, multilayer_relax_rate=relax)


@both_directions
@pytest.mark.parametrize("apart", [False, True])
def test_states_go_to_infomap_as_such(write, directed, apart):
    rows = random_rows(2, 20, 20)
    states = "".join(f"{state} {1 + state % 8}\n" for state in np.unique(rows))
    path = write(f"*States\n{states}*Links\n{lines(rows)}", "states.net")
    ours = write("".join(f"{u},{u + 1}\n" for u in range(1, 8))) if apart else path
    analysis = analysed(
        ours, "memory", flow_keys={"path": path} if apart else {}, directed=directed
    )
    assert_as_infomap(analysis, path, directed)


@pytest.mark.parametrize("form", ["infomap", "pajek", "list", "matrix"])
def test_two_modes_go_to_infomap_as_such(write, form):
    rows = random_rows(3, 12, 9)
    shifted = lines(rows + np.array([0, 12]))
    path = write(f"*Bipartite 13\n{shifted}", "theirs.net")
    frame = pd.DataFrame(
        [*map(str.split, lines(rows + np.array([0, 12])).splitlines())],
        columns=["user", "item", "weight"],
    ).astype(int)
    frame["item"] -= 12
    texts = {
        "infomap": f"*Bipartite 13\n{shifted}",
        "pajek": f"*Vertices 21 12\n*Edges\n{shifted}",
        "list": frame.to_csv(index=False),
        "matrix": frame.pivot(index="user", columns="item")
        .fillna(0)
        .to_csv(index=False, header=False),
    }
    names = {"list": ("user:", "item:"), "matrix": ("row:", "column:")}.get(form)
    label = (lambda u: f"{names[u > 12]}{u - 12 * (u > 12)}") if names else str
    ours = write(texts[form])
    assert_as_infomap(analysed(ours, "link_teleportation", weighted=True), path, False, label)
    plain = analysed(ours, "link_teleportation", two_mode=False, directed=False)
    assert plain.value(plain.codebooks).rates.min() > 0


@pytest.mark.parametrize(
    ("flow", "needs"), [("multilayer", "with layers"), ("memory", r"no \*States")]
)
def test_a_flow_says_which_structure_it_needs(write, flow, needs):
    analysis = analysed(write("a,b\nb,c\n"), flow)
    with pytest.raises(InputError, match=needs):
        analysis.value(analysis.codebooks)


@pytest.mark.parametrize(
    "clu", ["*Vertices 4\n1\n1\n2\n2\n", "# id module\n3 2 0.1\n1 1 0.2\n2 1 0\n4 2 1\n"]
)
def test_a_clu_counts_by_vertex_number(write, clu):
    path = write('*Vertices 4\n1 "3"\n2 "1"\n3 "4"\n4 "2"\n*Edges\n1 2\n2 3\n3 4\n', "a.net")
    analysis = analysed(path, "link_teleportation", "file", {"path": write(clu, "a.clu")})
    assert analysis.value(analysis.partition).modules.tolist() == [0, 1, 0, 1]


def test_a_tree_may_hold_leaves_at_several_depths(write):
    tree = '1:1 0 "c" 1\n1:2:1 0 "a" 2\n1:2:2 0 "b" 3\n2:1 0 "d" 4\n2:2 0 "e" 5\n'
    path = write("a,b\nb,c\nc,a\nc,d\nd,e\n")
    mixed, even = (
        analysed(path, "link_teleportation", "file", {"path": write(text, name)})
        for name, text in (("a.tree", tree), ("b.tree", tree.replace("1:1 0", "1:1:1 0")))
    )
    assert mixed.value(mixed.partition).modules.tolist() == [0, 0, 2, 1, 1]
    assert mixed.value(mixed.codebooks).codelength == even.value(even.codebooks).codelength > 2


@pytest.fixture
def layers(reference):
    folder = reference / "benchmarks" / "layers"
    return folder, pd.read_csv(folder / "index.csv")


def test_real_multiplex_networks_get_infomaps_flows_and_codelength(layers, write):
    folder, index = layers
    for row in index.query("kind == 'multiplex'").itertuples():
        path, directed = (
            write("*Intra\n" + (folder / row.file).read_text(), "a.net"),
            row.directed == "yes",
        )
        keys = {"detector_keys": {"trials": 1}, "weighted": True, "directed": directed}
        assert_as_infomap(analysed(folder / row.file, "multilayer", **keys), path, directed)
    rows = gzip.decompress((folder / "marvel.csv.gz").read_bytes()).decode().partition("\n")[2]
    analysis = analysed(folder / "marvel.csv.gz", "link_teleportation", detector_keys={"trials": 1})
    assert_as_infomap(analysis, write("*Bipartite 6487\n" + rows.replace(",", " "), "a.net"), False)


def test_real_layers_contacts_and_two_modes_rank_and_run_in_a_sweep(layers, tmp_path):
    folder, index = layers
    entries = [
        f"+networks.n{i}={{like:file,path:{folder / row.file},directed:{row.directed == 'yes'}}}"
        for i, row in enumerate(index.itertuples())
    ]
    cheap = (
        "detectors.infomap.trials=1",
        "centralities=[map_equation,degree]",
        "processes=linear_threshold",
    )
    sweep(tmp_path, "networks=[]", *entries, *cheap)
    assert table(tmp_path, "networks")["nodes"].tolist() == index["nodes"].tolist()
    sweep(tmp_path, "networks=[]", *entries[:2], *cheap, "flows=multilayer", "output_dir=layered")
    ranked = run(
        "mec-rank", folder / index["file"][0], "--flow=multilayer", "--trials=1", cwd=tmp_path
    )
    assert "other flows and rankings see the flattened network" in ranked.stderr
    swept = table(tmp_path, "scores", "layered").query("network == 'n0' and flow == 'multilayer'")
    (tmp_path / "ranks.csv").write_text(ranked.stdout)
    ranks = pd.read_csv(tmp_path / "ranks.csv", dtype={"node": str})
    assert ranks["node"].tolist() == swept.sort_values("rank")["node"].tolist()
