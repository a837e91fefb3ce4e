"""Our results against those that Blöcker, Nieves and Rosvall (2022) published."""

import random
from functools import cache

import numpy as np
import pandas as pd
import pytest

from mec_experiments.communities.file import from_file
from mec_experiments.config.composition import compose_settings
from mec_experiments.evaluation.descriptions import describe_network
from mec_experiments.evaluation.measures import perplexity
from mec_experiments.evaluation.ranking import Ranking
from mec_experiments.problems.spreaders.model import (
    Power,
    judge_spreaders,
    order_of_spreaders,
    spreading_power,
    strongest_spreaders,
)
from mec_experiments.problems.threshold.model import judge_seeds
from mec_experiments.spreading.probability import infection_probability
from tests.commands import sweep, table
from tests.graphs import PAPER, flow, mirrored

FLOWS = ("link_teleportation", "node_teleportation")
# Nodes, links, mean degree, threshold; then modules, effective modules and mixing per flow.
# The paper counts uni_email's 10,903 directed links as 5,452.
TABLE = {
    "facebook_friends": (329, 1954, 11.9, 0.048, (21, 13, 0.129), (22, 13, 0.115)),
    "copenhagen": (800, 6429, 16.1, 0.038, (37, 29, 0.499), (36, 29, 0.499)),
    "uni_email": (1133, 10903, 19.2, 0.027, (50, 32, 0.406), (55, 34, 0.409)),
    "polblogs": (1222, 19024, 31.1, 0.010, (88, 6, 0.164), (51, 6, 0.177)),
    "interactome_yeast": (1458, 1993, 2.7, 0.161, (166, 142, 0.237), (178, 154, 0.247)),
    "ego_facebook": (4039, 88234, 43.7, 0.009, (77, 32, 0.082), (86, 35, 0.083)),
    "power": (4941, 6594, 2.7, 0.348, (428, 377, 0.163), (465, 416, 0.177)),
    "facebook_organizations": (5524, 94219, 34.1, 0.016),
    "physics_collab": (8798, 27416, 6.2, 0.066),
    "google": (15763, 171206, 21.7, 0.001),
    "pgp": (39796, 301498, 15.2, 0.010),
}
PUBLISHED = PAPER[:7]
every_network = pytest.mark.parametrize("name", PUBLISHED)
load = cache(mirrored)


def published(reference, name, file):
    frame = pd.read_csv(reference / "published" / name / file, dtype={"node": str})
    return frame.set_index("node").loc[load(reference, name).labels.to_pylist()]


@pytest.fixture(scope="module")
def results(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    sweep(
        folder,
        f"networks=[{','.join(PUBLISHED)}]",
        "detectors=file",
        f"detectors.file.path={reference / 'published'}",
        f"netzschleuder.mirror={reference / 'netzschleuder'}",
        "processes=[]",
    )
    return {name: table(folder, name) for name in ("scores", "partitions")}


@pytest.mark.parametrize("name", PAPER)
def test_the_networks_are_the_papers(reference, name):
    row = describe_network(load(reference, name), planted=None)
    ours = (
        row["nodes"],
        row["links"],
        round(row["mean_degree"], 1),
        round(row["epidemic_threshold"], 3),
    )
    assert ours == TABLE[name][:4]


@pytest.mark.parametrize("name", PAPER)
def test_every_setting_of_the_leaderboard_has_a_probability(reference, name):
    for process in compose_settings(["experiment=leaderboard"]).processes[1:]:
        for judge in process.process.settings.values():
            chance = judge.inputs.get("p") or judge.inputs["power"].inputs["chance"]
            assert 0 < chance.function(load(reference, name), **chance.arguments) < 1


@every_network
def test_no_node_is_out_of_order(reference, results, name):
    ranks, scores = published(reference, name, "ranks.csv"), results["scores"].fillna({"flow": ""})
    groups = scores.groupby(["network", "centrality", "flow"])
    assert len(ranks.columns) == 10
    for column in ranks:
        centrality, _, own_flow = column.partition(".")
        rows = groups.get_group((name, centrality, own_flow))
        ours = rows.set_index("node")["score"][ranks[column].sort_values().index].to_numpy()
        rises = np.diff(ours) > 1e-12 * np.abs(ours[1:])
        assert rises.sum() == 0, column


@every_network
def test_the_published_partitions_have_the_papers_shape(results, name):
    rows = results["partitions"].query("network == @name").set_index("flow").loc[list(FLOWS)]
    ours = [(r.modules, round(r.effective_modules), round(r.mixing, 3)) for r in rows.itertuples()]
    assert ours == list(TABLE[name][4:])


@every_network
def test_the_published_rankings_and_powers_give_the_published_curves(reference, name):
    network, ranks = load(reference, name), published(reference, name, "ranks.csv")
    powers = published(reference, name, "spreading_power.csv")["power"].to_numpy()
    curves = pd.read_csv(reference / "published" / name / "curves.csv").fillna({"flow": ""})
    groups = curves.groupby(["centrality", "flow", "metric", "threshold"], dropna=False)
    assert len(groups) == 52
    for (centrality, own_flow, metric, threshold), rows in groups:
        places = ranks[centrality if centrality in ranks else f"{centrality}.{own_flow}"].to_numpy()
        ranking, fractions = Ranking(np.argsort(places), places), rows["fraction"].tolist()
        if metric == "activation":
            ours = judge_seeds(network, ranking, threshold=threshold, fractions=fractions)
        elif metric == "imprecision":
            power = Power(powers[None], powers, 1, 0)
            best = strongest_spreaders(power, fractions=fractions)
            order = order_of_spreaders(power)
            ours = judge_spreaders(ranking, power, best, order, fractions=fractions)
        else:
            place = {
                "path": str(reference / "published"),
                "network_name": name,
                "flow_name": own_flow,
            }
            ours = perplexity(
                ranking, from_file(network, flow(own_flow), **place), fractions=fractions
            )
        assert ours[metric].value == pytest.approx(rows["value"].to_numpy(), rel=1e-9, abs=1e-9)


@every_network
def test_spreading_power_agrees_within_sampling_error(reference, name):
    """The authors' simulator never infects a sink, and counts a self-loop once in its threshold."""
    network, theirs = load(reference, name), published(reference, name, "spreading_power.csv")
    spreads = np.diff(network.offsets) > 0
    known = {"polblogs": 0.02202, "interactome_yeast": 0.16215}
    probability = known.get(name, infection_probability(network))
    network = network.keep_arcs(spreads[network.targets])
    ours = spreading_power(network, probability, samples=40_000, seed=1)
    varies = ours.stderr > 0
    # They ran 1,000 independent outbreaks from each node.
    their_errors = ours.stderr[varies] * 40**0.5
    misses = theirs["power"].to_numpy()[varies] - ours.mean[varies]
    assert np.std(misses / their_errors) == pytest.approx(1, abs=0.15)
    our_error = ours.batches[:, varies].mean(axis=1).std(ddof=1) / 2000 / 20**0.5
    their_error = np.linalg.norm(their_errors) / varies.sum()
    loss, its_error = lost_to_twins(network, probability) if name == "power" else (0, 0)
    assert abs(misses.mean() + loss) < 4 * np.linalg.norm([our_error, their_error, its_error])


def lost_to_twins(network, probability):
    """How far the mean outbreak falls, with its error, under a rule of the authors' simulator.

    There, infected nodes with the same susceptible neighbours try only once between them. That is
    lost in the noise of one node, but on the power grid it shows in the mean over all nodes.
    """
    neighbours = [set(own.tolist()) for own in np.split(network.targets, network.offsets[1:-1])]

    def size(node, seed, merged):
        generator, infected, reached = random.Random(seed), {node}, {node}
        while infected:
            sets = [frozenset(neighbours[u] - reached) for u in infected]
            sets = dict.fromkeys(sets) if merged else sets
            infected = {v for own in sets for v in own if generator.random() < probability}
            reached |= infected
        return len(reached)

    starts = enumerate([*range(network.nodes)] * 30)
    losses = [size(node, seed, False) - size(node, seed, True) for seed, node in starts]
    return np.mean(losses), np.std(losses) / len(losses) ** 0.5
