"""A new scenario is one module and a new problem one folder, in a copy of the project."""

import shutil
import sys

import networkx as nx
import pytest

from tests.commands import ROOT, run, table
from tests.launch.hosts import UNCOMPILED

SCENARIO = """
from mec_experiments.methods.calls import Call
from mec_experiments.data.scenarios.scenario import Case, Scenario
from mec_experiments.methods import method

@method()
def outdated(*, lost: int) -> Scenario:
    return Scenario({f"lost={lost}": Case(truth=Call(cut_off, {"node": lost}), share=0.5)})

@method()
def cut_off(network, *, node):
    return network.keep_arcs((network.sources != node) & (network.targets != node))
"""
TASK = """
from dataclasses import dataclass
import numpy as np
from mec_experiments.methods import method
from mec_experiments.choosing.task import Outcomes, Task, Wording

@method()
@dataclass(frozen=True, kw_only=True)
class Quiet(Task):
    wording = Wording("ask", "disturb few", "Links", "they have {} links")
    lower_is_better = True

    budget: float = 0.2
    scale: int = 1

    def best_set(self, network, constraints, seed):
        order = network.degrees().argsort(kind="stable")
        return constraints.filled(order[:0], order, constraints.prices(network))

    def outcomes(self, network, picks, on_links, seed):
        return Outcomes(self.scale * np.cumsum([0, *network.degrees()[picks]])[None])
"""


@pytest.fixture
def project(tmp_path):
    for folder in ("mec_experiments", "conf"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("kernels"))
    return tmp_path


def test_a_new_scenario(project, write):
    write(SCENARIO, "mec_experiments/data/scenarios/outdated.py")
    keys = "{_target_: mec_experiments.data.scenarios.outdated.outdated, lost: 3}"
    write(f"outdated: {keys}", "conf/scenarios/outdated.yaml")
    grid = "networks=toy", "centralities=degree", "detectors=one_level", "processes=sir"
    grid += "processes.sir.probabilities=1", "scenarios=[complete,outdated]"
    more = "output_dir=out", "tracking.enabled=false", "cluster.cpus=1"
    run(sys.executable, "-m", "mec_experiments", *grid, *more, cwd=project, env=UNCOMPILED)
    power = table(project, "spreading_power").groupby("scenario")["power"].agg(list)
    assert power.to_dict() == {"complete": [8] * 8, "lost=3": [3, 3, 3, 1, 4, 4, 4, 4]}
    assert (project / "out" / "figures" / "loss-imprecision-sir-p1-outdated.pdf").exists()


@pytest.fixture
def with_problem(project, write):
    write('"""Whom to ask, so as to disturb few?"""', "mec_experiments/problems/quiet/__init__.py")
    write(TASK, "mec_experiments/problems/quiet/task.py")
    for group in ("tasks", "processes"):
        keys = "{_target_: mec_experiments.problems.quiet.task.Quiet, scale: 1}"
        write(f"quiet: {keys}", f"conf/{group}/quiet.yaml")
    return project


def test_a_new_problem_in_a_sweep_and_as_tailored(with_problem, write):
    grid = "networks=karate", "centralities=[degree,tailored]", "detectors=one_level"
    grid += "processes=quiet", "processes.quiet.scale=10", "fractions=[0.06,0.12]"
    more = "output_dir=out", "tracking.enabled=false", "figures=false", "cluster.cpus=1"

    def links():
        run(sys.executable, "-m", "mec_experiments", *grid, *more, cwd=with_problem, env=UNCOMPILED)
        curves = table(with_problem, "curves").query("metric == 'links'")
        return curves.groupby("centrality")["value"].agg(list).to_dict()

    degrees = sorted(10 * degree for _, degree in nx.karate_club_graph().degree)
    assert links() == {
        "degree": [sum(degrees[-2:]), sum(degrees[-4:])],
        "tailored": [sum(degrees[:2]), sum(degrees[:4])],
    }
    assert table(with_problem, "leaderboard")["centrality"].tolist() == ["tailored", "degree"]
    # The cache knows the problem's code.
    write(
        TASK.replace("self.scale *", "2 * self.scale *"), "mec_experiments/problems/quiet/task.py"
    )
    assert links()["degree"][0] == 2 * sum(degrees[-2:])


def test_a_new_problem_in_choose_and_evaluate(with_problem):
    program = """
import networkx as nx, mec_experiments as mec
G = nx.lollipop_graph(4, 2)
answer = mec.choose(G, "quiet", 2, scale=10)
print(answer.picks, answer.value, mec.evaluate(G, "quiet", [3]).value)
"""
    assert run(sys.executable, "-c", program, cwd=with_problem).stdout == "[5, 4] 30.0 4.0\n"


def test_a_new_problem_in_mec_rank(with_problem, write):
    project = with_problem
    write(TASK.replace("budget: float = 0.2", ""), "mec_experiments/problems/quiet/task.py")
    command = sys.executable, "-c", "from mec_experiments.cli.rank import main; main()"
    flags = "--task=quiet", "--seeds=2", "--option=centrality.scale=10"
    flags += (f"--exclude={write('a', 'excluded.txt')}",)
    printed = run(*command, write("a b\nb c\nb d\nc d\nd e\n"), *flags, cwd=project)
    assert [line[:7] for line in printed.stdout.splitlines()] == ["rank,no", "1,e,2.0", "2,c,1.0"]
    assert "With 2 picked nodes, they have 30 links." in printed.stderr
    assert "By degree: 60. These picks are better by 30." in printed.stderr
