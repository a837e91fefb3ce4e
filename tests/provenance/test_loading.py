"""Each way of loading code alone, so that no other plug-in's record can cover for it."""

import sys

import pytest

from mec_experiments.provenance.edited_plugins import look_anew
from mec_experiments.provenance.fingerprints import fingerprint, trace_of
from mec_experiments.provenance.loading import Recorder

INSERT = "sys.path.insert(0, os.path.abspath('beside'))\n"
OPTIONAL = "with contextlib.suppress(ImportError, SyntaxError): "
# What a plug-in does, the files that exist then, and the file that is written afterwards.
WAYS = {
    "statement": ("import aid", {"aid.py": ""}, "aid.py"),
    "by name": ("importlib.import_module('aid')", {"aid.py": ""}, "aid.py"),
    "by path": ("runpy.run_path('lib/aid.py')", {"lib/aid.py": ""}, "lib/aid.py"),
    "as text": ("exec(pathlib.Path('aid.py').read_text())", {"aid.py": ""}, "aid.py"),
    "unloaded": ("import aid; del sys.modules['aid']", {"aid.py": ""}, "aid.py"),
    "inserted": (INSERT + "import aid", {"beside/aid.py": ""}, "beside/aid.py"),
    "namespace": ("import aid.leaf", {"aid/leaf.py": ""}, "aid/__init__.py"),
    "broken": (OPTIONAL + "import aid", {"aid.py": "("}, "aid.py"),
    "absent": (OPTIONAL + "import aid", {}, "aid.py"),
    "absent member": (OPTIONAL + "from aid import leaf", {"aid/__init__.py": ""}, "aid/leaf.py"),
    "absent namespace": (OPTIONAL + "from aid import leaf", {}, "aid/leaf.py"),
    "absent, inserted": (INSERT + OPTIONAL + "import aid", {}, "beside/aid.py"),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for name in ("aid", "aid.leaf"):
        sys.modules.pop(name, None)
    look_anew()


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)


def as_the_driver_sees(loaded):
    for name in ("aid", "aid.leaf"):
        sys.modules.pop(name, None)
    look_anew()
    return [fingerprint(trace_of(item, "plugin.score"), "plugin.score") for item in loaded]


@pytest.mark.parametrize(("code", "files", "edited"), WAYS.values(), ids=WAYS)
def test_an_edit_changes_a_fingerprint(folder, code, files, edited):
    for name, text in files.items():
        write(folder / name, text)
    look_anew()
    recorder, driver_path = Recorder(), sys.path[:]
    with recorder.recording():
        exec(f"import contextlib, importlib, os, pathlib, runpy, sys\n{code}", {})
    sys.path[:] = driver_path
    loaded = [item for item in recorder.so_far() if "aid" in item.name + item.path]
    before = as_the_driver_sees(loaded)
    assert as_the_driver_sees(loaded) == before
    write(folder / edited, "VALUE = 22")
    assert as_the_driver_sees(loaded) != before


def test_a_file_that_is_edited_during_the_call_keeps_the_hash_of_what_ran(folder):
    write(folder / "aid.py", "VALUE = 1")
    look_anew()
    recorder = Recorder()
    with recorder.recording():
        exec("import aid", {})
        write(folder / "aid.py", "VALUE = 22")
    (aid,) = (item for item in recorder.so_far() if item.name == "aid")
    assert aid.content not in as_the_driver_sees([aid])[0]
