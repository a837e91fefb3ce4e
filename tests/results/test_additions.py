"""A stored table, a figure, a print table and a folder of outputs are each one declaration."""

import shutil
import sys

import networkx as nx
import pandas as pd
import pytest

from tests.commands import ROOT, run

PROBLEM = '"""Who has many links?"""\n\nNODE_TABLES = {"link_counts": ("links",)}\n'
PROCESS = """
from dataclasses import dataclass
import numpy as np
from mec_experiments.evaluation.curves import curves
from mec_experiments.evaluation.process import Metric, Process
from mec_experiments.methods import method
from mec_experiments.methods.calls import Call

@dataclass(frozen=True)
class Counts:
    columns: dict

@method()
def count(network):
    return Counts({"links": network.degrees().astype(float)})

@method()
def judge(ranking, counts, *, fractions):
    return curves({"most": np.full(len(fractions), counts.columns["links"].max())})

@method()
def popular():
    counts = Call(count, table="link_counts")
    return Process({"all": Call(judge, {}, {"counts": counts})}, [Metric("most", "most")])
"""
FIGURE = """
from matplotlib.figure import Figure

def figures(findings):
    figure = Figure()
    figure.subplots().hist(findings.stored.table("link_counts")["links"].to_pylist())
    yield "histogram", figure
"""
PRINT_TABLE = """
@print_table
def busiest(findings):
    best = max(findings.stored.rows("link_counts"), key=lambda row: row["links"])
    columns = Column("node"), Column("links", ".0f")
    yield "busiest", Table(columns, [(best["node"], best["links"])])
"""
OUTPUT = """
OUTPUTS["notes"] = lambda findings: {"rows.txt": b"%d" % len(findings.stored.table("link_counts"))}
"""
REPORT = sys.executable, "-c", "from mec_experiments.cli.report import main; main()"
UNCOMPILED = {"NUMBA_DISABLE_JIT": "1"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of the project with the four additions, in which a sweep has run."""
    project = tmp_path_factory.mktemp("additions")
    for folder in ("mec_experiments", "conf"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("kernels"))
    target = "mec_experiments.problems.popular.process.popular"
    for name, text in {
        "mec_experiments/problems/popular/__init__.py": PROBLEM,
        "mec_experiments/problems/popular/process.py": PROCESS,
        "conf/processes/popular.yaml": f"popular: {{_target_: {target}}}",
        "mec_experiments/results/figures/histogram.py": FIGURE,
        "mec_experiments/results/print_tables.py": PRINT_TABLE,
        "mec_experiments/results/outputs.py": OUTPUT,
    }.items():
        (project / name).parent.mkdir(exist_ok=True)
        with (project / name).open("a") as file:
            file.write(text)
    grid = "networks=karate", "centralities=degree", "detectors=one_level", "processes=popular"
    more = "output_dir=out", "tracking.enabled=false", "cluster.cpus=1"
    run(sys.executable, "-m", "mec_experiments", *grid, *more, cwd=project, env=UNCOMPILED)
    return project


def test_a_problems_table_is_stored(project):
    stored = pd.read_parquet(project / "out" / "link_counts.parquet")
    degrees = {str(node): degree for node, degree in nx.karate_club_graph().degree}
    assert stored.set_index("node")["links"].to_dict() == degrees


def test_the_new_outputs_are_written(project):
    out = project / "out"
    assert (out / "figures" / "histogram.pdf").read_bytes().startswith(b"%PDF")
    assert "| 33 | 17 |" in (out / "tables" / "busiest.md").read_text()
    assert r"33 & 17 \\" in (out / "tables" / "busiest.tex").read_text()
    assert (out / "notes" / "rows.txt").read_text() == "34"


def test_the_table_is_joined_without_repeats_and_an_edited_output_is_spared(project):
    again = shutil.copytree(project / "out", project / "again")
    (again / "notes" / "rows.txt").write_text("mine")
    run(*REPORT, "out", "again", "--output=again", cwd=project, env=UNCOMPILED)
    notes = {path.name: path.read_text() for path in (again / "notes").iterdir()}
    assert notes == {"rows.txt": "mine", "rows.new.txt": "34"}
