"""Little work runs in plain processes, with Ray's results and Ray's tolerance of faults."""

import sys

import pytest

from mec_experiments.engine.children import suits_children
from tests.commands import SMALL, assert_same_tables, run, sweep, sweep_command, table

PLUGIN = """
import os, sys

def crash(graph):
    os.abort()

def degree(graph):
    print("noise", sys.stdin.read())
    with open("ray", "a") as file:
        print("ray" in sys.modules, file=file)
    return dict(graph.degree)
"""


@pytest.mark.slow
def test_little_work_gives_rays_tables_without_ray(tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    overrides = *SMALL, "+centralities.own._target_=own.degree"
    sweep(tmp_path, *overrides)
    on_ray = "cluster=local", "cluster.cpus=1", "cache_dir=other", "output_dir=other"
    # Left to itself, Ray makes a store that its workers cannot map under this limit, and hangs.
    run("prlimit", "--as=8000000000", *sweep_command(*overrides, *on_ray), cwd=tmp_path)
    assert (tmp_path / "ray").read_text().split() == ["False", "True"]
    assert_same_tables(tmp_path / "out", tmp_path / "other")


def test_a_plugin_that_kills_its_process_fails_alone(tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    overrides = "centralities=degree", "+centralities.own._target_=own.crash", "cluster.retries=1"
    result = sweep(tmp_path, *SMALL, *overrides, code=1)
    assert "died 2 times, last from signal 6 (Aborted)" in result.stderr
    assert set(table(tmp_path, "leaderboard")["centrality"]) == {"degree"}


def test_figures_come_from_the_cache_only_for_the_same_results(tmp_path):
    def drawn(output, *overrides):
        script = f"""
import sys, mec_experiments as mec
mec.run_sweep(*{(*SMALL, *overrides)}, "tracking.enabled=false", "output_dir={output}")
print("matplotlib" in sys.modules)
"""
        anew = run(sys.executable, "-c", script, cwd=tmp_path).stdout == "True\n"
        return anew, {path.name: path.read_bytes() for path in tmp_path.glob(f"{output}/figures/*")}

    first, again, other = drawn("a"), drawn("b"), drawn("c", "centralities=degree")
    assert (first[0], again[0], other[0]) == (True, False, True)
    assert first[1] == again[1] != other[1]


def test_a_sweep_without_figures_leaves_them_to_mec_report(tmp_path):
    grid = *SMALL, "centralities=degree"
    result = sweep(tmp_path, *grid, "figures=false", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "matplotlib" not in result.stderr
    assert "mec-report draws figures: out" in result.stdout
    assert not {"figures", "tables", "report.html"} & {p.name for p in tmp_path.glob("out/*")}
    run("mec-report", "out", cwd=tmp_path)
    later = {path.name: path.read_bytes() for path in tmp_path.glob("out/figures/*")}
    assert "Computed 0 stages" in sweep(tmp_path, *grid, "figures=true").stdout
    assert later == {path.name: path.read_bytes() for path in tmp_path.glob("out/figures/*")} != {}


def test_a_generated_network_comes_from_the_cache_only_for_the_same_arguments(tmp_path):
    def generated(output, *overrides):
        grid = *SMALL[1:], "networks=lfr", "centralities=degree", "figures=false"
        script = f"""
import sys, mec_experiments as mec
mec.run_sweep(*{(*grid, *overrides)}, "tracking.enabled=false", "output_dir={output}")
print("networkx" in sys.modules)
"""
        anew = run(sys.executable, "-c", script, cwd=tmp_path).stdout == "True\n"
        return anew, table(tmp_path, "networks", output)["digest"].item()

    first, again, other = generated("a"), generated("b"), generated("c", "networks.lfr.mu=0.2")
    assert (first[0], again[0], other[0]) == (True, False, True)
    assert first[1] != other[1]
    assert_same_tables(tmp_path / "a", tmp_path / "b")


def test_ray_gets_work_that_is_long_or_needs_more_cores_or_much_memory():
    assert suits_children(seconds=200, memory=10**6, cpus=2)
    assert not suits_children(seconds=2000, memory=10**6, cpus=2)
    assert not suits_children(seconds=200, memory=10**6, cpus=64)
    assert not suits_children(seconds=200, memory=10**13, cpus=2)
    assert suits_children(seconds=2, memory=10**6, cpus=64)
