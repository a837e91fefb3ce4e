"""However a plug-in comes by its code and data, the cache serves no score of an earlier version."""

import json
import sys

import pytest

from tests.commands import run

pytestmark = pytest.mark.xdist_group("edited")
SCORE = "\ndef score(graph):\n    {}\n    return dict.fromkeys(graph, value)\n"
HERE = "import importlib, importlib.util, os, runpy, sys\nhere = os.path.dirname(__file__)"
# How each plug-in gets its value, and the file that holds it.
WAYS = {
    "by_name": ("value = importlib.import_module('named').VALUE", "named.py"),
    "same_name": ("value = importlib.import_module('named').VALUE", "named.py"),
    "by_path": ("value = runpy.run_path(here + '/lib/ran.py')['VALUE']", "lib/ran.py"),
    "by_spec": (
        "spec = importlib.util.spec_from_file_location('x', here + '/lib/x.py'); "
        "x = importlib.util.module_from_spec(spec); spec.loader.exec_module(x); value = x.VALUE",
        "lib/x.py",
    ),
    "inserted": (
        "sys.path.insert(0, here + '/../beside'); from aside import VALUE as value",
        "../beside/aside.py",
    ),
    "installed": ("from lab import VALUE as value", "site-packages/lab/inner.py"),
    "spaced": ("from space.below.leaf import VALUE as value", "space/below/leaf.py"),
    "targeted": ("from far.away.leaf import VALUE as value", "target/far/away/leaf.py"),
    "through_us": (
        "import mec_experiments as mec; value = mec.centrality(graph, 'other.measure')['1']",
        "constants.py",
    ),
    "reads_once": ("import reader; value = reader.VALUE", "model.txt"),
    "reads_again": ("import reader; value = reader.VALUE", "model.txt"),
    "by_statement": ("import named; value = named.VALUE", "named.py"),
}
NOTEBOOK = """
import json, pathlib, sys, time
import mec_experiments as mec

sys.path += [str(pathlib.Path(name).absolute()) for name in ("site-packages", "target")]
ways, seen = json.loads(sys.argv[1]), []

def sweep(*more):
    grid = "networks=toy", "centralities=[]", "processes=[]", "detectors=one_level"
    grid += "cluster.cpus=1",
    entries = [f"+centralities.{name}._target_={name}.score" for name in [*ways, "signed"]]
    entries.append("+centralities.untouched._target_=networkx.core_number")
    results = mec.run_sweep(*grid, *entries, "tracking.enabled=false", *more)
    timings = (results.folder / "timings.csv").read_text().splitlines()
    ran = sorted(line.split(",")[3] for line in timings if ",scores," in line)
    seen.append([results["scores"].groupby("centrality")["score"].max().to_dict(), ran])

def edit(value):
    for file in ways.values():
        pathlib.Path(file).write_text(f"VALUE = {value}")

edit(1)
import signed
sweep()
sweep()
edit(22)
pathlib.Path("signed.py").write_text('''
def score(graph, *, seed, extra):
    return dict.fromkeys(graph, extra + isinstance(seed, int))
''')
sweep("+centralities.signed.extra=100")
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def sweeps(tmp_path_factory):
    """Each ranking's score and the rankings that ran: at first, once more, and after the edits."""
    folder = tmp_path_factory.mktemp("edited") / "project"
    files = {f"{name}.py": HERE + SCORE.format(line) for name, (line, _) in WAYS.items()}
    files |= {file: "" for _, file in WAYS.values()}
    files |= {
        "signed.py": SCORE.format("value = 1"),
        "reader.py": "VALUE = int(open('model' + '.txt').read().split()[-1])",
        "other.py": "import constants\nmeasure = lambda G: dict.fromkeys(G, constants.VALUE)",
        "site-packages/lab/__init__.py": "from .inner import VALUE",
        "site-packages/lab-1.0.dist-info/METADATA": "Name: lab\nVersion: 1.0\n",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    ways = json.dumps({name: file for name, (_, file) in WAYS.items()})
    return json.loads(run(sys.executable, "-c", NOTEBOOK, ways, cwd=folder).stdout)


def test_every_way_to_load_code_runs_and_is_cached(sweeps):
    (first, ran), (again, ran_again), _ = sweeps
    assert first == again == dict.fromkeys([*WAYS, "signed"], 1) | {"untouched": 2}
    assert (ran, ran_again) == (sorted(first), [])


@pytest.mark.parametrize("name", WAYS)
def test_an_edit_to_what_a_plug_in_loaded_is_seen(sweeps, name):
    assert sweeps[2][0][name] == 22


def test_a_function_of_a_library_stays_cached(sweeps):
    assert "untouched" not in sweeps[2][1]


def test_a_notebook_takes_a_new_signature(sweeps):
    assert sweeps[2][0]["signed"] == 101
