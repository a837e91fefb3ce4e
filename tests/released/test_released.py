"""The last release's examples still run, and the results that any release stored open whole.

Releases 0.1.0 to 0.3.0 wrote tests/results/format_1 to format_3. Release 0.4.0 wrote the bundle in
tests/results/bundle_0.4. None of them may be written again.
"""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml

import mec_experiments as mec
from mec_experiments.config.entries import AXES, choices, make_entry
from mec_experiments.results.earlier_formats import migrated_config
from mec_experiments.results.outputs import write_outputs
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import METADATA_KEY, open_results
from mec_experiments.storage.places import Staged
from tests.commands import ROOT, run, run_examples, sweep, table

STORED = ROOT / "tests" / "results"
BUNDLE = STORED / "bundle_0.4"
# Each release's folder, its format and how many tables it has.
RELEASES = {
    "0.1": (STORED / "format_1", 1, 9),
    "0.2": (STORED / "format_2", 2, 9),
    "0.3": (STORED / "format_3", 3, 9),
    "0.4": (BUNDLE / "results", 3, 11),
}
GUIDES = yaml.safe_load(Path(__file__).with_name("guides_0.4.yaml").read_text())
MANUAL = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
CHANGED = [name for name, blocks in GUIDES.items() if any(code not in MANUAL for _, code in blocks)]
FRACTIONS = "fractions=[0.25,0.5]"


@pytest.mark.slow
@pytest.mark.parametrize("guide", CHANGED)
def test_the_examples_of_release_0_4_run(tmp_path, guide):
    """A guide whose examples all stand in today's manual is run with that."""
    assert run_examples(GUIDES[guide], tmp_path)


@pytest.mark.filterwarnings("ignore:These verdicts")
@pytest.mark.parametrize("release", RELEASES)
def test_stored_results_keep_every_row_and_column(release):
    folder, version, count = RELEASES[release]
    results, paths = mec.load_results(folder), list(folder.glob("*.parquet"))
    assert len(paths) == count
    for path in paths:
        stored, name = pq.read_table(path), path.stem
        assert json.loads(stored.schema.metadata[METADATA_KEY])["format_version"] == version
        assert results[name][stored.column_names].equals(stored.to_pandas())
        assert results[name].columns.tolist() == SCHEMAS[name].names
        assert SCHEMAS[name].names[: stored.num_columns] == stored.column_names
        # A sweep cannot both tune and rewire.
        assert len(results[name]) > 0 or (release, name) == ("0.4", "rewiring")
    assert results.config["seed"] == 42


@pytest.mark.parametrize("release", RELEASES)
def test_stored_results_get_a_report_that_names_and_cites_their_methods(tmp_path, release):
    stored = open_results(RELEASES[release][0])
    write_outputs(stored, Staged(tmp_path))
    page = (tmp_path / "report.html").read_text()
    assert all(row["centrality"] in page for row in stored.rows("leaderboard"))
    paragraph = (tmp_path / "methods" / "paragraph.md").read_text()
    assert re.search(r"the SIR model \(sir, [^)]*\) \[@kitsak2010\]", paragraph)
    assert "an eight-node example network [@blocker2022]" in paragraph
    assert (tmp_path / "tables" / "toy.md").exists()


@pytest.mark.parametrize(
    ("axis", "name", "stored"),
    [
        ("centralities", "cascade_greedy", "centralities.cascade_greedy.cascade_greedy"),
        ("centralities", "cascade_greedy", "tasks.activation.cascade_greedy"),
        ("centralities", "dismantling", "optimisers.dismantling.dismantling"),
        ("centralities", "influence_greedy", "tasks.influence:influence_greedy"),
        ("centralities", "file", "centralities.file.from_file"),
        ("networks", "file", "networks.file.from_file"),
        ("networks", "power", "networks.netzschleuder.netzschleuder"),
        ("networks", "ward", "networks.ward.ward"),
        ("processes", "linear_threshold", "spreading.thresholds.linear_threshold"),
        ("processes", "ground_truth", "processes.ground_truth.ground_truth"),
        ("processes", "temporal_sir", "processes.temporal_sir.temporal_sir"),
        ("scenarios", "past", "scenarios.past.past"),
    ],
)
def test_a_stored_target_becomes_todays(axis, name, stored):
    today = yaml.safe_load((ROOT / "conf" / axis / f"{name}.yaml").read_text())[name]["_target_"]
    config = {axis: {"any": {"_target_": f"mec_experiments.{stored}", "key": 1}}}
    assert migrated_config(config)[axis] == {"any": {"_target_": today, "key": 1}}


@pytest.mark.parametrize(
    "target",
    [
        "mine.measures.degree",
        "mec_experiments.modularity_vitality",
        "mec_experiments.api.community_aware.modularity_vitality",
    ],
)
def test_a_plug_in_with_the_name_of_one_of_our_functions_stays_what_it_is(target):
    entries = {"mine": {"_target_": target}}
    assert migrated_config({"centralities": entries})["centralities"] == entries


@pytest.mark.parametrize("axis", AXES)
def test_no_two_functions_on_an_axis_share_a_name(axis):
    """The migration knows a function by its name."""
    text = "".join((ROOT / "conf" / axis / f"{name}.yaml").read_text() for name in choices(axis))
    targets = set(re.findall(r"_target_: (\S+)", text))
    assert len({target.rpartition(".")[2] for target in targets}) == len(targets) > 0


def test_a_config_that_names_a_moved_module_is_told_what_to_write():
    with pytest.raises(mec.InputError, match=r"processes\.sir\._target_: .* write `like: NAME`"):
        make_entry("processes", "sir", {"_target_": "mec_experiments.processes.sir.sir"})


def test_new_results_share_a_report_with_those_of_format_1(tmp_path):
    grid = "networks=karate", "centralities=cascade_greedy", "processes.sir.samples=1000"
    sweep(tmp_path, *grid, FRACTIONS)
    assert set(table(tmp_path, "leaderboard")["centrality"]) == {"cascade_greedy"}
    run("mec-report", "out", STORED / "format_1", cwd=tmp_path)
    assert "imprecision ↓" in (tmp_path / "report" / "report.html").read_text()


def test_a_weighted_file_with_repeats_is_the_network_that_release_0_2_stored(tmp_path, write):
    path = write("a,b,1\na,b,5\nb,c,1\na,c,4\nc,d,2\nd,e,1\ne,f,3\nd,f,1\n")
    network = "networks=file", f"networks.file.path={path}", "networks.file.weighted=true"
    grid = "centralities=[degree,k_core]", "processes=sir", "processes.sir.samples=100", FRACTIONS
    grid += "centralities.k_core.weighted=false", "processes.sir.transmission=uniform"
    printed = sweep(tmp_path, *network, *grid).stdout
    run("mec-report", "out", STORED / "format_2", cwd=tmp_path)
    stored = pd.read_parquet(STORED / "format_2" / "networks.parquet")
    assert table(tmp_path, "networks")["digest"][0] == stored["digest"][1]
    assert "the 1 weighted network: k_core (without weighted=true); sir (without trans" in printed


@pytest.mark.slow
def test_a_bundle_of_release_0_4_is_rerun_and_joins_its_rerun(tmp_path):
    bundle = shutil.copytree(BUNDLE, tmp_path / "bundle")
    printed = run("mec-report", "--rerun", bundle, cwd=tmp_path, code=1).stdout
    assert "networks: equal (3 rows)" in printed
    assert "The bundle was made by mec-experiments 0.4.0" in printed
    keys = ["network", "centrality", "node"]
    theirs, ours = (
        table(bundle, "scores", folder)
        .query("scenario == 'complete' and centrality in ['degree', 'map_equation', 'fussy']")
        .set_index(keys)["score"]
        .to_dict()
        for folder in ("results", "rerun")
    )
    assert ours == pytest.approx(theirs)
    run("mec-report", "results", "rerun", cwd=bundle)
