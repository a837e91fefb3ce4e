"""An error names the flag, keyword or override that its reader would type."""

import ast
import re
import shlex
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.cli.rank import parser
from mec_experiments.config.composition import compose_settings
from mec_experiments.config.entries import AXES, choices, function_of
from mec_experiments.data.views import View
from mec_experiments.errors import Option, as_override
from mec_experiments.methods.parameters import parameters_of

FILES = {
    "plain.csv": "node1,node2\nx,y\ny,z\nz,x\nz,w\n",
    "path.csv": "node1,node2\nx,y\n",
    "follows.csv": "follower,followee\nx,y\ny,z\nz,x\n",
    "mixed.csv": "source,target\nx,y\ny,x\ny,z\n",
    "counts.csv": "node1,node2,weight\nx,y,2\ny,z,3\nz,x,4\n",
    "negative.csv": "node1,node2,weight\nx,y,2\ny,z,-3\n",
    "measured.csv": "node1,node2,probability\nx,y,0.2\ny,z,0.3\n",
    "roads.csv": "node1,node2,distance\nx,y,0.2\ny,z,0.3\n",
    "timed.csv": "time,node1,node2\n1,x,y\n20,y,z\n40,z,x\n",
    "dated.csv": "time,node1,node2\n01/02/2026,x,y\n03/02/2026,y,z\n",
    "unclear.csv": "p,q,r\n1,2,3\n",
    "people.csv": "id,fee\nx,1\ny,2\nz,3\nw,4\n",
}
FLAGS = set(re.findall(r"--[a-z-]+", parser().format_usage()))
GROUPS = {"centrality": ("centralities", "tasks"), "flow": ("flows",), "detector": ("detectors",)}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def keys_in(*groups):
    return {
        key for g in groups for name in choices(g) for key in parameters_of(function_of(g, name))
    }


def error_of(rank, capfd, arguments):
    with pytest.raises(SystemExit, match="2"):
        rank(*shlex.split(arguments))
    return capfd.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("mixed.csv", "--undirected"),
        ("negative.csv", "--no-weighted"),
        ("unclear.csv", "--columns"),
        ("dated.csv --temporal", "--time-format day_first"),
        ("plain.csv --format nonsense", "--format: 'nonsense' is unknown"),
        ("plain.csv --columns a", "--columns: "),
        ("plain.csv --separator ab", "--separator"),
        ("timed.csv --time-unit eon", "--time-unit: "),
        ("follows.csv --task influence", "--no-reverse"),
        ("timed.csv --task target_set", "--no-temporal"),
        ("timed.csv --task sentinels --infectious-period 2d", "--time-unit second"),
        ("timed.csv --task sentinels --severity 0.1 --probability 0.1", "--severity"),
        ("timed.csv --task sentinels --transmission contacts", "Drop --transmission"),
        ("plain.csv --task influence --probability 2", "--probability: must be less"),
        ("plain.csv --task influence --option centrality.probability=2", "--option centrality.pro"),
        ("plain.csv --task influence --model other", "--model: "),
        ("plain.csv --task influence --option centrality.effort=-1", "--option centrality.effort:"),
        ("plain.csv --task influence --seeds 9", "--seeds 9 is more"),
        ("plain.csv --task influence --remove links", "--remove links is for"),
        (
            "plain.csv --task influence --nodes people.csv --cost fee --max-cost 0.5",
            "--max-cost 0.5",
        ),
        ("plain.csv --threshold 0.3", "It is for --task activation or target_set."),
        ("measured.csv --task influence --probability 0.1", "--transmission uniform"),
        ("roads.csv --task influence --transmission weighted_cascade --probability 1", "--probab"),
        ("counts.csv --task influence --weighted --transmission uniform", "Set --transmission to"),
        ("counts.csv --task influence --probability weight", "--transmission weighted_cascade"),
        ("counts.csv --weighted --centrality networkx.harmonic_centrality", "centrality.distance"),
        ("path.csv --centrality non_backtracking", "--probability 0.1"),
        ("plain.csv --centrality degree --exit-flow", "--exit-flow does not apply to degree"),
        ("plain.csv --centrality katz --option centrality.alpha=0.9", "centrality.alpha=null"),
        ("plain.csv --centrality file", "Add --option centrality.path=..."),
        ("plain.csv --trials 0", "--trials: must be greater"),
        ("plain.csv --option detector.trials=0", "--option detector.trials: must be greater"),
        (
            "plain.csv --trials 2 --option detector.trials=3",
            "--trials and --option detector.trials",
        ),
        ("plain.csv --option flow.markov_time=-1", "--option flow.markov_time: must be greater"),
        ("plain.csv --partition nowhere.clu", "--partition: nowhere.clu does not exist"),
        ("plain.csv --flow multilayer", "--format multiplex"),
        ("timed.csv --flow temporal --option flow.max_wait=1", "--option flow.max_wait"),
        ("plain.csv --trajectories --stability --missing-links 0.5", "go with --trajectories"),
    ],
)
def test_mec_rank_names_flags_and_options_that_exist(rank, capfd, arguments, named):
    message = error_of(rank, capfd, arguments)
    assert named in message
    assert set(re.findall(r"--[a-z-]+", message)) <= FLAGS
    for part, key in re.findall(r"--option (\w+)\.(\w+)", message):
        assert key in keys_in(*GROUPS[part]) | {*parameters_of(nx.harmonic_centrality)}
    without_options = re.sub(r"--option \S+", "", message)
    assert not re.search(rf"\w=|\b({'|'.join([*AXES, 'tasks'])})\.\w", without_options)


def test_each_door_has_its_own_spelling_of_one_mistake(rank, capfd):
    assert "Set --reverse if" in error_of(rank, capfd, "follows.csv --task influence")
    with pytest.raises(mec.InputError, match="Set reverse=True if"):
        mec.choose("follows.csv", "influence", k=1)
    with pytest.raises(mec.InputError, match=r"Set networks\.file\.reverse=true if"):
        swept("networks.file.path=follows.csv", "processes=sir")


def swept(*overrides):
    fixed = "networks=file", "centralities=degree", "output_dir=out", "cache_dir=cache"
    return mec.run_sweep(*fixed, "figures=false", "tracking.enabled=false", *overrides)


def test_a_sweep_names_the_entry_on_the_driver_and_on_a_worker():
    Path("nets").mkdir()
    for name in ("mixed.csv", "plain.csv"):
        Path(name).rename(Path("nets", name))
    mine = "+centralities.mine={like:katz,alpha:0.9}"
    results = swept("networks.file.path=nets/*.csv", "processes=[]", mine, "cluster.cpus=1")
    errors = " ".join(results["failures"]["message"])
    assert "networks.file.directed=false" in errors
    assert "centralities.mine.alpha=null" in errors


def test_a_function_names_its_keywords():
    graph = nx.path_graph(4)
    with pytest.raises(mec.InputError, match=r"^probability: must be less"):
        mec.choose(graph, "influence", k=1, probability=2)
    with pytest.raises(mec.InputError, match=r'flow={"like": "precomputed", "path": "..."}'):
        mec.find_modules(graph, flow="precomputed")
    with pytest.raises(mec.InputError, match="Set temporal=False"):
        mec.choose(pd.read_csv("timed.csv"), "target_set")


def test_a_plugin_that_calls_a_function_gets_the_functions_spelling(rank, capfd, monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    source = "import mec_experiments as mec\ndef score(graph):\n    mec.read_network('mixed.csv')"
    Path("reads_a_file.py").write_text(source)
    assert "directed=False" in error_of(rank, capfd, "plain.csv --centrality reads_a_file.score")


@pytest.mark.parametrize(
    ("key", "value"),
    [("columns", ["from whom", "to"]), ("decimal", ","), ("time", "day,time"), ("header", False)],
)
def test_an_override_that_a_message_gives_can_be_pasted_into_a_shell(key, value):
    typed = shlex.split(as_override(Option(key, value, "networks.file")))
    (network,) = compose_settings(
        ["networks=file", "networks.file.path=plain.csv", *typed]
    ).networks
    assert network.arguments[key] == value


def test_every_key_that_a_message_spells_exists():
    known = keys_in(*AXES, "tasks") | {*parameters_of(mec.choose), *View._fields}
    spelt = {
        call.args[0].value
        for path in Path(mec.__file__).parent.rglob("*.py")
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "spelled"
        if call.args and isinstance(call.args[0], ast.Constant)
    }
    assert "temporal" in spelt
    assert spelt <= known
