"""A sweep uses what its networks hold, as the functions do."""

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec

pytestmark = pytest.mark.usefixtures("warm_workers")
MEASURED = "sender,receiver,probability\na,b,0.5\nb,c,0.2\nb,d,1\ne,a,0.1\n"
ROADS = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)])
nx.set_edge_attributes(ROADS, dict(zip(ROADS.edges, [1, 8, 2, 1, 4, 1], strict=True)), "distance")


def swept(folder, *overrides, **networks):
    grid = "centralities=[pagerank,betweenness]", "processes=sir", "detectors=one_level"
    places = f"output_dir={folder}/out", f"cache_dir={folder}/cache"
    quiet = "tracking.enabled=false", "figures=false", "cluster.cpus=1"
    return mec.run_sweep(*grid, *places, *quiet, *overrides, networks=networks)


def test_each_network_is_ranked_and_spreads_by_what_its_weights_are(tmp_path, write):
    keys = "processes.sir.samples=40000", "flows=link_teleportation"
    results = swept(tmp_path, *keys, measured=write(MEASURED), roads=ROADS)
    power = results["spreading_power"].set_index(["network", "setting", "node"])["power"]
    assert power["measured", "weight", "a"] == pytest.approx(1 + 0.5 * 2.2, rel=0.02)
    assert {*power["roads"].index.get_level_values("setting")} == {"1x"}
    scores = results["scores"].query("network == 'roads'").astype({"node": int})
    scores = scores.pivot_table("score", "node", "centrality")
    expected = nx.betweenness_centrality(ROADS, weight="distance")
    assert scores["betweenness"].to_dict() == pytest.approx(expected)
    flows = nx.Graph(
        (u, v, {"weight": 1 / length}) for u, v, length in ROADS.edges.data("distance")
    )
    assert scores["pagerank"].to_dict() == pytest.approx(
        nx.pagerank(flows, tol=1e-13, max_iter=999)
    )


def test_a_sweep_asks_before_it_starts(tmp_path, write):
    follows = pd.DataFrame({"follower": [1, 2, 3], "followee": [2, 3, 1]})
    with pytest.raises(mec.InputError, match=r"of follows run from 'follower'.*Set reverse=true"):
        swept(tmp_path, follows=follows)
    with pytest.raises(
        mec.InputError, match=r"a probability is set too. Drop processes\.sir\.probabilities"
    ):
        swept(tmp_path, "processes.sir.probabilities=[0.1]", measured=write(MEASURED))
