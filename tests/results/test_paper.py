"""The parts of a paper: references, tables that fit a page, and the axes of settings."""

import re

import numpy as np
import pytest

from mec_experiments.config.entries import AXES, choices
from mec_experiments.results.contests.by_network import ByNetwork
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.figures.settings import axes_of
from mec_experiments.results.methods import paragraph
from mec_experiments.results.presentation.latex import as_latex
from mec_experiments.results.print_tables import by_network_table
from tests.commands import ROOT, run

START = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
BIBLIOGRAPHY = (paragraph.HERE / "references.bib").read_text()


def test_every_method_has_a_name_and_every_citation_an_entry():
    files = [ROOT / "conf" / axis / f"{name}.yaml" for axis in AXES for name in choices(axis)]
    targets = {t for path in files for t in re.findall(r"_target_: (\S+)", path.read_text())}
    assert len(targets) > 60
    assert [target for target in targets if target not in paragraph.sources()["methods"]] == []
    lists = re.findall(r"\[(.*)\]", (paragraph.HERE / "sources.yaml").read_text())
    cited = {key for keys in lists for key in re.findall(r"\w+", keys)}
    assert paragraph.bibliography(cited).count("@") == len(cited) == BIBLIOGRAPHY.count("@")


@pytest.mark.slow
def test_all_references_and_a_wide_table_with_awkward_names_fit_the_page(tmp_path, program):
    networks = [
        "a_b & 100% #1 $x^2$ {~}",
        "τ\\input{x}",
        "Long_Name_of_a_Web_" * 4,
        *map(str, range(90)),
    ]
    names = [*choices("centralities"), "W" * 50, "[x]*"]
    rankings = [RankingKey(None, None, name) for name in names]
    values = np.random.default_rng(1).normal(size=(len(networks), len(names)))
    standings = [{"mean": -0.5, "mean_rank": 12.5, "differs_from_best": False}] * len(names)
    table = ByNetwork(
        (),
        "Kendall's τ",
        False,
        ".3f",
        networks[:2] + networks[3:] + networks[2:3],
        rankings,
        values,
        standings,
    )
    (tmp_path / "table.tex").write_text(as_latex(by_network_table(table, str)))
    (tmp_path / "all.bib").write_text(BIBLIOGRAPHY)
    end = r"\input{table}\sloppy\nocite{*}\bibliographystyle{plain}\bibliography{all}\end{document}"
    (tmp_path / "paper.tex").write_text(START + end)
    latex = program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper"
    assert "Overfull" not in run(*latex, cwd=tmp_path).stdout
    assert "Warning" not in run(program("bibtex"), "paper", cwd=tmp_path).stdout
    run(*latex, cwd=tmp_path)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (["1x"], []),
        (["2x", "0.5x"], [("x", "", [0.5, 2])]),
        (["p=1e-05", "p=0.1"], [("p", "", [1e-5, 0.1])]),
        (["k=5 1x", "k=10 1x"], [("k", "1x", [5, 10])]),
        (["p=0.1", "1x"], [(None, "", [0, 1])]),
        (["2019", "2020"], [(None, "", [0, 1])]),
    ],
)
def test_settings_that_differ_in_one_number_share_an_axis(settings, expected):
    found = [(axis.varied, axis.fixed, [*axis.positions.values()]) for axis in axes_of(settings)]
    assert found == expected
