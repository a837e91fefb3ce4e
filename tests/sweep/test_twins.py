"""Views in a sweep: twins, which of them are spared, and the warning where they are lacking."""

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.config.composition import compose_settings
from mec_experiments.config.facing import facing
from mec_experiments.data.convert import from_networkx
from mec_experiments.data.views import Kind, kind_of
from mec_experiments.errors import InputError
from mec_experiments.sweep.plan import make_plan
from mec_experiments.sweep.twins import direction_warning, equal_twins
from tests.commands import run, sweep, table
from tests.graphs import awkward, seen_by_networkx
from tests.spreading.simulations import threshold_cascade

PLAIN, DIRECTED = Kind(directed=False, weighted=False), Kind(directed=True, weighted=False)
WEIGHTED, BOTH = Kind(directed=False, weighted=True), Kind(directed=True, weighted=True)
KINDS = {"plain": PLAIN, "directed": DIRECTED, "weighted": WEIGHTED, "both": BOTH}
GRAPHS = {
    f"{name}{seed}": nx.relabel_nodes(awkward(seed + 10 * number, kind.directed, 30), str)
    for number, (name, kind) in enumerate(KINDS.items())
    for seed in range(2)
}
GRID = (
    *("networks=collection", "flows=node_teleportation", "detectors.infomap.trials=1"),
    *(
        "processes=linear_threshold",
        "fractions=[0.2]",
        "centralities=[map_equation,degree,in_degree]",
    ),
    "centralities.map_equation.twins=[reversed,unweighted]",
    "+centralities.mine={_target_: networkx.pagerank, direction: ignored}",
)


def save(folder, names):
    folder.mkdir()
    for name in names:
        nx.write_gml(GRAPHS[name], folder / f"{name}.gml")
    rows = [(name, KINDS[name[:-1]].weighted) for name in names]
    pd.DataFrame(rows, columns=["name", "weighted"]).to_csv(folder / "index.csv", index=False)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """The folder, and what a sweep of the plain networks and one of the others printed."""
    folder = tmp_path_factory.mktemp("twins")
    save(folder / "few", [*GRAPHS][:2])
    save(folder / "others", [*GRAPHS][2:])
    plain = sweep(folder, *GRID, "networks.collection.path=few", "output_dir=plain")
    return folder, plain, sweep(folder, *GRID, "networks.collection.path=others")


@pytest.mark.filterwarnings("ignore:.*summed weights")
@pytest.mark.parametrize(
    ("name", "measure", "view"),
    [
        ("map_equation", "map_equation", ("given", False)),
        ("map_equation_reversed", "map_equation", ("reversed", False)),
        ("map_equation_unweighted", "map_equation", ("given", True)),
        ("map_equation_reversed_unweighted", "map_equation", ("reversed", True)),
        ("mine", "networkx.pagerank", ("ignored", False)),
    ],
)
def test_a_ranking_sees_its_view_and_the_process_the_network(swept, name, measure, view):
    graph, own = GRAPHS["both0"], "network == 'both0' and centrality == @name"
    seen, keys = seen_by_networkx(graph, *view), {"flow": "node_teleportation", "trials": 1}
    keys["weight"] = None if view[1] else "weight"
    scores = table(swept[0], "scores").query(own).set_index("node").sort_values("rank")
    assert scores["score"].to_dict() == pytest.approx(mec.centrality(seen, measure, **keys))
    if measure == "map_equation":
        assert scores["module"].to_dict() == mec.find_modules(seen, **keys)
    activation = table(swept[0], "curves").query(f"{own} and metric == 'activation'")["value"]
    assert activation.item() == len(threshold_cascade(graph, scores.index[:6], 0.5, "weight")) / 30


def test_twins_that_differ_nowhere_are_shown_once(swept):
    folder, plain, others = swept
    for name in ("scores", "curves", "leaderboard", "agreement"):
        assert set(table(folder, name, "plain")["centrality"]) == {"map_equation", "degree", "mine"}
    assert "equals another ranking on all these networks: 'map_equation_reversed'" in plain.stdout
    assert "equals another" not in others.stdout


def test_a_view_that_changes_nothing_is_computed_once(swept):
    timings = pd.read_csv(swept[0] / "out" / "timings.csv").query("kind == 'partition'")
    searches = timings.query("detail.str.contains('infomap')").groupby("network")["stage"].nunique()
    assert (searches / searches["both0"] * 4).to_dict() == {
        name: 4 if name.startswith("both") else 2 for name in [*GRAPHS][2:]
    }


def test_the_sweep_warns_only_of_rankings_without_a_twin(swept):
    _, plain, others = swept
    assert "Spreading leaves" not in plain.stderr
    assert (
        "on 4 directed networks these rankings measure what arrives at it: in_degree."
        in others.stderr
    )


@pytest.mark.slow
def test_a_joint_report_ranks_the_twins_and_gives_the_verdict_by_kind(swept, page):
    run("mec-report", "plain", "out", cwd=swept[0])
    board = pd.read_parquet(swept[0] / "report" / "tables" / "leaderboard.parquet")
    assert board["families"].tolist() == [8] * 7
    page.goto((swept[0] / "report" / "report.html").as_uri())
    assert "what arrives at it: in_degree" in page.locator("header .alert").text_content()
    headings = page.locator("#task-1 .groups thead").text_content()
    assert "direction and weights" in headings
    assert all(
        f"{kind}2 families" in headings for kind in ("plain", "directed", "weighted", "both")
    )


def warning(*overrides, kinds=(DIRECTED,)):
    return direction_warning(compose_settings(["centralities=[degree,katz]", *overrides]), kinds)


def test_the_warning_names_a_remedy_that_ends_it():
    remedy = warning().partition("as in ")[2].removesuffix(".")
    assert remedy == "centralities.katz.twins=[reversed]"
    assert warning(remedy) is None
    assert warning("+centralities.back={like: katz, direction: reversed}") is None
    assert warning("+centralities.back={like: katz, direction: reversed, alpha: 0.01}")


def test_there_is_no_warning_where_direction_cannot_mislead():
    assert warning(kinds=[PLAIN, WEIGHTED, Kind(symmetric=True)]) is None
    assert warning("processes=[]") is None
    assert warning("processes=ground_truth", f"processes.ground_truth.path={__file__}") is None
    for plus in ("", "+", "++"):
        assert warning(f"{plus}centralities.katz.direction=ignored") is None


def test_the_benchmark_has_every_twin_and_on_plain_networks_none():
    settings = compose_settings(["experiment=benchmark", "networks=karate"])
    assert direction_warning(settings, [BOTH]) is None
    assert any(facing(entry, settings.flows) == "in" for entry in settings.centralities)
    twins = {entry.name for entry in settings.centralities if entry.is_twin}
    assert set(equal_twins(settings.centralities, [PLAIN])) == twins | {"in_degree", "out_degree"}
    assert equal_twins(settings.centralities, [BOTH]) == {}
    on_each = equal_twins(settings.centralities, [DIRECTED, WEIGHTED])
    assert on_each == {}
    directed = equal_twins(settings.centralities, [DIRECTED])
    assert directed["katz_reversed_unweighted"] == "katz_reversed"
    assert set(directed) == {name for name in twins if name.endswith("unweighted")}
    assert (
        equal_twins(settings.centralities, [WEIGHTED])["out_degree_unweighted"]
        == "degree_unweighted"
    )


def test_a_view_that_a_measure_is_blind_to_makes_no_twin():
    names = "degree", "leader_rank", "modularity_vitality"
    twins = (f"centralities.{name}.twins=[reversed,unweighted]" for name in names)
    settings = compose_settings([f"centralities=[{','.join(names)}]", *twins])
    assert equal_twins(settings.centralities, [BOTH]) == {
        "degree_reversed": "degree",
        "degree_reversed_unweighted": "degree_unweighted",
        "leader_rank_unweighted": "leader_rank",
        "leader_rank_reversed_unweighted": "leader_rank_reversed",
    }


def test_copies_that_are_no_twins_stay():
    settings = compose_settings(["centralities=degree", "+centralities.again.like=degree"])
    assert equal_twins(settings.centralities, [PLAIN]) == {}


def test_a_network_is_symmetric_only_if_its_weights_are_too():
    graph = nx.cycle_graph(4).to_directed()
    assert kind_of(from_networkx(graph, "weight")).symmetric
    graph[0][1]["weight"] = 2
    assert kind_of(from_networkx(graph)).symmetric
    assert not kind_of(from_networkx(graph, "weight")).symmetric
    assert not kind_of(from_networkx(nx.cycle_graph(4, nx.DiGraph))).symmetric


def test_a_flow_from_a_file_gets_no_twin_and_refuses_a_view():
    flows = "flows=[link_teleportation,precomputed]", f"flows.precomputed.path={__file__}"
    grid = "networks=toy", "centralities=map_equation", *flows
    plan = make_plan(compose_settings([*grid, "centralities.map_equation.twins=[reversed]"]))
    assert [(rows.keys["centrality"], rows.keys["flow"]) for rows in plan.rows["scores"]] == [
        ("map_equation", "link_teleportation"),
        ("map_equation", "precomputed"),
        ("map_equation_reversed", "link_teleportation"),
    ]
    with pytest.raises(InputError, match=r"cannot be seen as reversed under flows\.precomputed"):
        compose_settings([*grid, "centralities.map_equation.direction=reversed"])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["centralities.degree.twins=[backwards]"], "twins: must be 'reversed' or 'unweighted'"),
        (
            ["centralities.degree.ignore_weights=3"],
            "degree.ignore_weights: must be a valid boolean",
        ),
        (["centralities.katz.direction=reversed"], "katz is not among the chosen"),
        (
            ["centralities.degree.twins=reversed", "centralities.degree.direction=ignored"],
            "no reversed twin",
        ),
        (
            ["centralities.degree.twins=reversed", "+centralities.degree_reversed.like=degree"],
            "two entries",
        ),
    ],
)
def test_a_mistake_in_a_view_is_named(overrides, message):
    with pytest.raises(InputError, match=message):
        compose_settings(overrides)
