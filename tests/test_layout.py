import ast
import re

import pytest

from mec_experiments.config.entries import builtin_entry, choices
from mec_experiments.evaluation.measures import MEASURES
from tests.commands import ROOT

# Format 1 has no descriptions, and the paper's rewiring table has a column of τ.
ALLOWED = {
    ("earlier_formats.py", None),
    ("schemas.py", "kendall_tau"),
    ("rewiring.py", "kendall_tau"),
    # These use the verb, as in reaching a server.
    *((name, "reach") for name in ("cluster.py", "login.py", "report.js", "slurm.py")),
}


def test_the_plan_the_engine_and_the_outputs_name_no_process_or_metric():
    names = {*choices("processes"), *(metric.name for metric in MEASURES)}
    for name in choices("processes"):
        keys = {"path": __file__} if name == "ground_truth" else {}
        process = builtin_entry("processes", name, **keys).process
        names |= {metric.name for metric in process.metrics}
    found = {
        (path.name, word)
        for package in ("sweep", "engine", "results")
        for path in (ROOT / "mec_experiments" / package).rglob("*.*")
        if path.suffix in (".py", ".js", ".html") and (path.name, None) not in ALLOWED
        for word in names.intersection(re.findall(r"\w+", path.read_text().lower()))
    }
    assert found <= ALLOWED


def plain_groups_repeated_possessively(pattern):
    opened = []
    for token in re.finditer(
        r"\\.|\[\^?(?:\\.|[^\]])+\]|\((\?>)?|\)((?:[*+?]|\{.*?\})\+)?", pattern
    ):
        if token[0][0] == "(":
            opened.append(token)
        elif token[0][0] == ")" and opened and not (start := opened.pop())[1] and token[2]:
            yield pattern[start.start() : token.end()]


@pytest.mark.parametrize(
    ("pattern", "found"),
    [(r"x(?:a[)]b)*+", ["(?:a[)]b)*+"]), (r"(\((?>a))++", [r"(\((?>a))++"]), (r"(?>(a)b)*+", [])],
)
def test_the_search_for_possessive_groups_finds_them(pattern, found):
    assert list(plain_groups_repeated_possessively(pattern)) == found


def test_only_atomic_groups_are_repeated_possessively():
    """Before Python 3.11.5, `(?:ab)*+` swallows the "a" of "ac". `(?>ab)*+` does not."""
    assert not [
        (path.name, group)
        for path in (ROOT / "mec_experiments").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant | ast.JoinedStr)
        for group in plain_groups_repeated_possessively(ast.unparse(node).replace("\\\\", "\\"))
    ]
