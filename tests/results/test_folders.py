"""Sweeps and mec-report in a folder that a user works in, with names that look like markup."""

import json
import os
import shutil
import stat
import time
from html.parser import HTMLParser
from zipfile import ZipFile

import networkx as nx
import pytest

import mec_experiments as mec
from mec_experiments.results.outputs import write_outputs
from mec_experiments.results.tables import open_results
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.places import Staged
from tests.commands import ROOT, run

pytestmark = pytest.mark.usefixtures("warm_workers")
ODD = "$\\textsc{mec}$\x1b\uffff"
GRID = "centralities=degree", "detectors=one_level", "processes=[]", "tracking.enabled=false"


def sweep(cache, folder, *overrides):
    return mec.run_sweep(
        *GRID,
        "flows=link_teleportation",
        f"cache_dir={cache}",
        f"output_dir={folder}",
        *overrides,
        networks={ODD: nx.karate_club_graph()},
        centralities={ODD: {"like": "pagerank"}},
    )


def report(folder):
    write_outputs(open_results(folder), Staged(folder))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("folders")
    sweep(folder / "cache", folder / "out")
    return folder


@pytest.fixture
def cache(first):
    return first / "cache"


@pytest.fixture
def out(first, tmp_path):
    return shutil.copytree(first / "out", tmp_path / "out")


@pytest.fixture
def earlier(out):
    """As release 0.4 left it: no hashes, and a list of what was drawn, in the order of writing."""
    (out / ".stored.json").unlink()
    with ZipFile(out / "recipe.zip", "w") as recipe:
        recipe.writestr("recipe.json", json.dumps({"time": time.time() - 100}))
    os.utime(out / "recipe.zip", (time.time() - 100,) * 2)
    names = [*json.loads((out / ".drawn.json").read_text())]
    (out / ".drawn.json").write_text(json.dumps(names))
    for age, name in enumerate(reversed([*names, ".drawn.json"]), 1):
        os.utime(out / name, (time.time() - age,) * 2)
    return out


def test_a_name_is_text_in_the_figures_the_page_and_latex(out, program):
    assert (out / "figures" / "correlations.pdf").exists()
    texts, parser = [], HTMLParser()
    parser.handle_data = texts.append
    parser.feed((out / "report.html").read_text())
    assert r"$\textsc{mec}$\x1b\uffff" in "".join(texts)
    assert not {"\x1b", "\uffff"} & {*"".join(texts)}
    inputs = "".join(rf"\input{{tables/{path.name}}}" for path in out.glob("tables/*.tex"))
    body = rf"\begin{{document}}{inputs}\input{{methods/paragraph}}\end{{document}}"
    (out / "paper.tex").write_text(r"\documentclass{article}\usepackage{booktabs}" + body)
    run(program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex", cwd=out)


@pytest.mark.parametrize(
    "name", ["config.yaml", "costs.csv", "scores.parquet", "recipe.zip", ".lock"]
)
def test_a_users_file_with_the_name_of_a_result_is_refused_before_any_work(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(mec.InputError, match=f"'{name}'. Move them"):
        sweep(tmp_path / "cache", tmp_path, "overwrite=true")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "mine"}


def test_a_sweep_leaves_a_users_other_files_as_they_are(first, cache, tmp_path):
    (tmp_path / "methods").mkdir()
    theirs = dict.fromkeys(("methods/references.bib", "reading.txt", "report.html"), b"mine")
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    sweep(cache, tmp_path)
    found = contents(tmp_path)
    assert theirs.items() <= found.items()
    assert found["methods/references.new.bib"] == contents(first / "out")["methods/references.bib"]


@pytest.mark.parametrize("kind", ["out", "earlier"])
def test_edits_and_permissions_outlive_a_report_and_other_sweeps(request, cache, kind):
    folder = request.getfixturevalue(kind)
    paragraph = folder / "methods" / "paragraph.tex"
    ours = paragraph.read_text()
    paragraph.write_text(edited := ours + "Our measure is new.")
    for name in ("report.html", "scores.parquet"):
        (folder / name).chmod(0o600)
    report(folder)
    sweep(cache, folder)
    for name in ("report.html", "scores.parquet"):
        assert stat.S_IMODE((folder / name).stat().st_mode) == 0o600
    assert {path.name: path.read_text() for path in folder.rglob("*.new.*")} == {
        "paragraph.new.tex": ours
    }
    assert sweep(cache, folder, "name=b", "overwrite=true", "figures=false").config["name"] == "b"
    assert {name: text for name, text in contents(folder).items() if "/" in name} == {
        "methods/paragraph.tex": edited.encode()
    }
    assert not (folder / "report.html").exists()


@pytest.mark.parametrize("kind", ["out", "earlier"])
@pytest.mark.parametrize("name", ["config.yaml", "costs.csv", "timings.csv", "curves.parquet"])
def test_overwrite_spares_a_stored_file_that_was_edited(request, cache, kind, name):
    folder = request.getfixturevalue(kind)
    with (folder / name).open("a") as file:
        file.write("# for table 2\n")
    before = contents(folder)
    with pytest.raises(mec.InputError, match=f": '{name}'. Move them"):
        sweep(cache, folder, "overwrite=true")
    assert contents(folder) == before


def test_an_edit_outlives_a_copy_of_an_earlier_folder_that_got_new_times(earlier, cache):
    (earlier / "methods" / "paragraph.md").write_text("mine")
    now = time.time()
    for path in earlier.rglob("*"):
        os.utime(path, (now, now))
    sweep(cache, earlier)
    assert [path.name for path in earlier.rglob("*.new.*")] == ["paragraph.new.md"]
    assert (earlier / "methods" / "paragraph.md").read_text() == "mine"


@pytest.mark.parametrize("stored", ["format_1", "format_2", "format_3", "bundle_0.4/results"])
def test_the_results_of_every_release_can_be_overwritten(tmp_path, cache, stored):
    shutil.copytree(ROOT / "tests" / "results" / stored, out := tmp_path / "out")
    results = sweep(cache, out, "overwrite=true", "figures=false")
    assert results["networks"]["network"].tolist() == [ODD]


def test_a_users_costs_beside_the_tables_are_not_read_as_ours(out):
    (out / "costs.csv").write_text("node,cost\na,1\n")
    (out / "report.html").unlink()
    report(out)
    assert (out / "report.html").exists()
    assert (out / "costs.csv").read_text() == "node,cost\na,1\n"


def test_figures_that_cannot_be_written_are_found_before_any_work(tmp_path):
    (tmp_path / "figures").write_text("mine")
    with pytest.raises(StorageError, match=r"Cannot write to .*figures"):
        sweep(tmp_path / "cache", tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["figures"]
