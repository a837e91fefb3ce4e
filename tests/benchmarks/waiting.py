"""How long each command and public function takes after `make install`, in CPU seconds.

A first call has a fresh process, and includes Python's start and the imports.
"""

import json
import os
import sys

import networkx as nx
import numpy as np
import pandas as pd

import mec_experiments as mec
from mec_experiments.config.entries import tasks_where
from tests.benchmarks.measuring import heading, row
from tests.commands import BIN, ROOT, run
from tests.observed.logs import spread

CSV = ROOT / "docs" / "data" / "waiting.csv"
NODES = {"small": 100, "large": 10_000}
# These sweeps are too small to start Ray, whose workers' time would not be counted.
SWEEP = "networks=file", "networks.file.path=links.csv", "cluster.cpus=1"
COMMANDS = {
    "mec-rank": ["links.csv"],
    "mec-rank --centrality degree": ["links.csv"],
    **{
        f"mec-rank --task {task}": ["links.csv", "--seeds", "10"]
        for task in tasks_where(lambda task: task.needs_limit)
    },
    "mec-rank --task target_set": ["links.csv"],
    "mec-sweep": [*SWEEP, "output_dir=out"],
    "mec-report": ["out", "--output", "report"],
}
# Only a sweep has a cache, so that its second run differs from its first.
RUN_AGAIN = {"mec-sweep"}
# The search for modules is timed twice already, so the other measures are given theirs.
WITH_MODULES = "'links.csv', partition=modules"
ARGUMENTS = {
    "read_network": "'links.csv'",
    "read_contacts": "'contacts.csv'",
    "read_cascades": "'log.csv'",
    "observed_influence": "'links.csv', 'log.csv'",
    "fit_probability": "'links.csv', 'log.csv'",
    "degree_centrality": "'links.csv'",
    "betweenness_centrality": "'links.csv'",
    "centrality": "'links.csv', 'pagerank'",
    "find_modules": "'links.csv', detector='anneal'",
    "map_equation_centrality": "'links.csv'",
    "map_equation_set_score": "'links.csv', top, partition=modules",
    "modularity_vitality": WITH_MODULES,
    "community_hub_bridge": WITH_MODULES,
    "community_based_centrality": WITH_MODULES,
    "spreading_power": "'links.csv'",
    "temporal_spreading_power": "'contacts.csv', infectious_period='10%'",
    "threshold_curve": "'links.csv', list(modules)",
    "choose": "'links.csv', 'sentinels', 10",
    "evaluate": "'links.csv', 'immunisation', top",
    "maximise_influence": "'links.csv', 10",
    "target_set": "'links.csv'",
    "compare": "pandas.read_csv('results.csv')",
    "run_sweep": f"*{SWEEP}, 'figures=false', 'tracking.enabled=false', 'cache_dir=other_cache'",
    "load_results": "'out'",
}
FUNCTIONS_IN_THE_MANUAL = "map_equation_centrality", "spreading_power", "temporal_spreading_power"
CALL_TWICE = """
import {imports}
import mec_experiments as mec
modules = json.load(open("modules.json"))
top, spent = list(modules)[:10], []
for _ in range(2):
    mec.{name}({arguments})
    spent.append(sum(os.times()[:4]))
print(json.dumps([spent[0], spent[1] - spent[0]]))
"""


def waiting(folder):
    """This writes docs/data/waiting.csv, and prints the manual's table."""
    assert {*ARGUMENTS} == {name for name in mec.__all__ if name.islower()}
    run(sys.executable, "-m", "mec_experiments.cli.precompile", cwd=ROOT, cold=True)
    columns = {}
    for size, nodes in NODES.items():
        (place := folder / size).mkdir()
        write_inputs(place, nodes)
        spent = {name: time_command(place, name) for name in COMMANDS}
        spent |= {name: time_function(place, name) for name in ARGUMENTS}
        for turn, call in enumerate(("first", "later")):
            columns[f"{size}_{call}"] = {name: pair[turn] for name, pair in spent.items()}
    table = pd.DataFrame(columns)
    arguments = {name: " ".join(words) for name, words in COMMANDS.items()} | ARGUMENTS
    table.assign(arguments=arguments).to_csv(CSV, index_label="call", float_format="%.2f")
    heading("CPU seconds", *(f"{nodes:,} nodes" for nodes in NODES.values()))
    for name in (*COMMANDS, *FUNCTIONS_IN_THE_MANUAL):
        row(f"`{name}`", *(cell(*table.loc[name].filter(like=size)) for size in NODES))


def cell(first, later):
    return f"{first:.1f}" if np.isnan(later) else f"{first:.1f}, then {later:.2f}"


def write_inputs(folder, nodes):
    """Holme and Kim's clustered scale-free network, with five links and 25 contacts per node."""
    random = np.random.default_rng(7)
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(nodes, 5, 0.5, seed=7), "n{}".format)
    links = nx.to_pandas_edgelist(graph, "a", "b")
    links.to_csv(folder / "links.csv", index=False)
    contacts = links.sample(frac=5, replace=True, random_state=random)
    contacts.assign(time=range(len(contacts))).to_csv(folder / "contacts.csv", index=False)
    spread(graph, 0.03, 500, seed=7).to_csv(folder / "log.csv", index=False)
    modules = {node: place // 20 for place, node in enumerate(graph)}
    (folder / "modules.json").write_text(json.dumps(modules))
    results = random.random((10 + nodes // 50, 20))
    pd.DataFrame(results).to_csv(folder / "results.csv", index=False)


def time_command(folder, name):
    program, *flags = name.split()

    def once():
        before = os.times()
        run(BIN / program, *flags, *COMMANDS[name], cwd=folder, cold=True)
        return sum(os.times()[2:4]) - sum(before[2:4])

    return once(), once() if name in RUN_AGAIN else np.nan


def time_function(folder, name):
    imports = "json, os, pandas" if "pandas" in ARGUMENTS[name] else "json, os"
    code = CALL_TWICE.format(imports=imports, name=name, arguments=ARGUMENTS[name])
    return json.loads(run(sys.executable, "-c", code, cwd=folder, cold=True).stdout)
