"""Each way in which a plug-in comes by data, alone: a change to that data changes the cache key."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mec_experiments.engine.keys import plugin_result_key
from mec_experiments.engine.worker import Job
from mec_experiments.plugins import adapters
from mec_experiments.plugins.objects import frozen
from mec_experiments.provenance.code_version import code_version
from mec_experiments.provenance.edited_plugins import look_anew
from mec_experiments.provenance.fingerprints import is_same_here, trace_of
from mec_experiments.provenance.loading import Recorder

IMPORTS = """
import contextlib, glob, os, pathlib, sqlite3, subprocess, tempfile
import numpy as np, pandas as pd, pyarrow.csv, pyarrow.parquet as pq
m = "m"  # so that the source names no file
"""
OPENS = {
    "open": "open(m + '.csv').read()",
    "to update": "open(m + '.csv', 'r+').read()",
    "pathlib": "(pathlib.Path(__file__).parent / f'{m}.csv').read_bytes()",
    "descriptor": "os.close(os.open(m + '.csv', os.O_RDONLY))",
    "numpy": "np.load(m + '.npy')",
    "mapped": "np.load(m + '.npy', mmap_mode='r')",
    "pandas": "pd.read_csv(m + '.csv')",
    "pandas, Parquet": "pd.read_parquet(m + '.parquet')",
    "Arrow": "pq.read_table(m + '.parquet')",
    "Arrow, CSV": "pyarrow.csv.read_csv(m + '.csv')",
    "Arrow, folder": "pq.read_table(m)",
    "SQLite": "sqlite3.connect(m + '.db').close()",
    "program": "subprocess.check_output(['cat', m + '.csv'])",
    "new in a folder": "glob.glob(m + '/*')",
    "absent at first": "with contextlib.suppress(OSError): open(m + '/2.parquet')",
    "named in the source": "os.path.exists('m/2.parquet')",
    "variable": "os.environ['ALPHA']",
    "unset variable": "os.getenv('beta')",
    "variable by a computed name": "os.getenv('alpha'.upper())",
    "variable in a copy": "dict(os.environ).get('beta')",
    "variable in a shell": "subprocess.check_output('echo $ALPHA', shell=True)",
}
HARMLESS = {
    "nothing": "pass",
    "log": "print(1, file=open('m.csv', 'a'))",
    "output": "pq.write_table(pyarrow.table({'a': [1]}), 'm.parquet')",
    "temporary": "with tempfile.NamedTemporaryFile() as file: open(file.name).read()",
    "another program's output": "with tempfile.TemporaryDirectory() as d: "
    "os.system(f'echo 1 >{d}/a'); open(f'{d}/a').read()",
    "all variables": "dict(os.environ)",
    "machine": "open('/proc/self/stat').read()",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("ALPHA", "1")
    # A recorder would take each of our test modules for the user's, and parse it.
    for name in [name for name in sys.modules if name.startswith("tests.")]:
        monkeypatch.delitem(sys.modules, name)
    (tmp_path / "m").mkdir()
    write_data(1)
    yield
    os.environ.pop("beta", None)
    sys.modules.pop("plug", None)
    look_anew()


def write_data(value):
    table = pd.DataFrame({"a": [value]})
    table.to_csv("m.csv")
    for name in ("m.parquet", f"m/{value}.parquet"):
        table.to_parquet(name)
    np.save("m.npy", [value])
    with closing(sqlite3.connect("m.db")) as database:
        database.execute(f"pragma user_version = {value}")


def change_everything():
    write_data(2)
    os.environ.update(ALPHA="2", beta="2")


def ran(line, *, in_a_cell=False, **keywords):
    """Run a plug-in. Returns a function that gives the key which a new sweep would look for."""
    source = f"{IMPORTS}\ndef score():\n    {line}\n"
    arguments = {"target": "plug.score", "keywords": keywords}
    if in_a_cell:
        exec(source, cell := {"__name__": "__main__", "__file__": "cell"})
        held = frozen(cell["score"], "cell")
        arguments |= {"target": held.target, "held": held}
    else:
        Path("plug.py").write_text(source)
    exec(IMPORTS, {})
    look_anew()
    target, recorder = arguments["target"], Recorder()
    with recorder.recording(target):
        adapters.load_target(arguments.get("held") or target)()
    loaded = [(trace_of(item, target), item.content) for item in recorder.so_far()]
    loaded = [item for item in loaded if item[0].use != "code"]  # which has pytest's own modules

    def key():
        look_anew()
        code = code_version(adapters.centrality, target)
        return plugin_result_key(Job("", arguments, {}, ""), code, [trace for trace, _ in loaded])

    key.is_kept = all(is_same_here(trace, content, target) for trace, content in loaded)
    return key


@pytest.mark.parametrize("in_a_cell", [False, True])
@pytest.mark.parametrize("line", OPENS.values(), ids=OPENS)
def test_a_change_to_what_is_read_changes_the_key(line, in_a_cell):
    key = ran(line, in_a_cell=in_a_cell)
    before = key()
    assert key.is_kept
    assert key() == before
    change_everything()
    assert key() != before


@pytest.mark.parametrize("value", ["m.npy", "m", "m/*.parquet", ["x", {"y": "m.csv"}], "ALPHA"])
def test_what_an_argument_names_counts_unopened(value):
    key = ran("pass", model=value)
    before = key()
    assert key() == before
    change_everything()
    assert key() != before


@pytest.mark.parametrize("line", HARMLESS.values(), ids=HARMLESS)
def test_what_is_not_read_does_not_count(line):
    key = ran(line, separator="/", here=".", everything="*")
    before = key()
    change_everything()
    assert key.is_kept
    assert key() == before


def test_a_file_that_changes_between_two_readings_keeps_the_result_out_of_the_cache():
    line = "open(m + '.csv').read(); open(m + '.csv', 'w').write('other'); open(m + '.csv').read()"
    assert not ran(line).is_kept
