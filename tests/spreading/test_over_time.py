"""The infected over time and the distance between seeds, against plain versions."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import mec_experiments as mec

STEPS, SAMPLES, P, RECOVERY = 5, 4000, 0.15, 0.5


def ever_infected(graph, seeds, generator):
    infected, ever = sorted(seeds), set(seeds)
    counts = [len(ever)]
    for _ in range(STEPS):
        new = {v for u in infected for v in graph[u] if v not in ever and generator.random() < P}
        ever |= new
        infected = [u for u in infected if generator.random() >= RECOVERY] + sorted(new)
        counts.append(len(ever))
    return counts


def test_the_course_and_the_distance_agree_with_plain_versions(tmp_path):
    graphs = {
        "club": nx.Graph(nx.karate_club_graph().edges),
        "directed": nx.gnm_random_graph(40, 160, 1, True),
    }
    keys = {"seeds": [3], "steps": STEPS, "samples": SAMPLES, "probabilities": [P]}
    results = mec.run_sweep(
        *("centralities=degree", "processes=infected_over_time", "cluster.cpus=1"),
        *(f"processes.infected_over_time.{key}={value}" for key, value in keys.items()),
        f"processes.infected_over_time.recovery={RECOVERY}",
        *(f"output_dir={tmp_path}/out", f"cache_dir={tmp_path}/cache"),
        *("tracking.enabled=false", "figures=false"),
        networks=graphs,
    )
    generator, seeds = random.Random(1), {}
    for name, graph in graphs.items():
        seeds[name] = [*results["scores"].query("network == @name and rank <= 3")["node"].map(int)]
        runs = [ever_infected(graph, seeds[name], generator) for _ in range(SAMPLES)]
        shares = np.array(runs) / len(graph)
        line = results["lines"].query("network == @name")
        error = shares.std(axis=0) / np.sqrt(SAMPLES)
        assert line["position"].tolist() == [*range(STEPS + 1)]
        assert (abs(line["value"] - shares.mean(axis=0)) <= 6 * error + 1e-12).all()
        assert line["stderr"].to_numpy() == pytest.approx(error, rel=0.15, abs=1e-6)
    pairs = combinations(seeds["club"], 2)
    distances = [nx.shortest_path_length(graphs["club"], *pair) for pair in pairs]
    (stored,) = results["curves"].query("network == 'club' and metric == 'seed_distance'")["value"]
    assert stored == pytest.approx(np.mean(distances))
