"""A program or a config that was written against a release keeps working."""

import inspect
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

import mec_experiments as mec
from mec_experiments.cli.rank import parser
from mec_experiments.config.entries import builtin_entry, make_entry
from mec_experiments.results.schemas import SCHEMAS
from tests.commands import ROOT, examples_of, run, run_examples, sweep, table

RELEASES = {
    path.stem: yaml.safe_load(path.read_text()) for path in Path(__file__).parent.glob("0.*.yaml")
}
GUIDES = yaml.safe_load(Path(__file__).with_name("guides_0.4.yaml").read_text())
NEW_DEFAULTS = "weight|weighted|reverse|transmission|probability"
ENTRIES = RELEASES["0.1"]["entries"]
SAME = "fractions=[0.25,0.5]", "output_dir=out", "figures=false", "tracking.enabled=false"
REQUIRED = {"path": __file__, "name": "power", "modules": [[1]]}


every_release = pytest.mark.parametrize("release", sorted(RELEASES))


@every_release
def test_a_function_keeps_its_parameters_and_the_defaults_that_the_changelog_does_not_name(release):
    for name, released in RELEASES[release]["functions"].items():
        parameters = inspect.signature(getattr(mec, name)).parameters.values()
        today = [str(parameter.replace(annotation=parameter.empty)) for parameter in parameters]
        today, released = (
            [re.sub(rf"^({NEW_DEFAULTS})=.*", r"\1", each) for each in listed]
            for listed in (today, released)
        )
        assert [parameter for parameter in today if parameter in released] == released, name


@pytest.mark.slow
@pytest.mark.parametrize("guide", [name for name in GUIDES if GUIDES[name] != examples_of(name)])
def test_the_examples_of_release_0_4_run(tmp_path, guide):
    """Those that today's guide still has are run with it."""
    assert run_examples(GUIDES[guide], tmp_path)


@every_release
def test_flags_and_columns_stay(release):
    flags = {flag for action in parser()._actions for flag in action.option_strings}
    assert {*RELEASES[release]["flags"]} <= flags
    for name, columns in RELEASES[release]["columns"].items():
        assert SCHEMAS[name].names[: len(columns)] == columns


@every_release
def test_a_copy_of_a_config_file_names_todays_function(release):
    for axis, entries in RELEASES[release]["entries"].items():
        for name, keys in entries.items():
            required = {key: REQUIRED[key] for key, value in keys.items() if value == "???"}
            old = make_entry(axis, name, keys | required)
            assert old.function is builtin_entry(axis, name, **required).function


def test_copied_files_that_name_moved_modules_run_and_share_a_report_with_format_1(tmp_path, write):
    for axis, name in (("centralities", "cascade_greedy"), ("networks", "file")):
        write(yaml.safe_dump({name: ENTRIES[axis][name]}), f"mine/{axis}/copy.yaml")
    path = write("1 2\n2 3\n1 3\n")
    overrides = "networks=copy", "centralities=copy", f"networks.file.path={path}"
    as_then = "processes.sir.samples=1000"
    run("mec-sweep", "--config-dir=mine", *overrides, as_then, *SAME, cwd=tmp_path)
    assert set(table(tmp_path, "leaderboard")["centrality"]) == {"cascade_greedy"}
    sweep(tmp_path, "networks=toy", "centralities=degree", as_then, *SAME[:1], "output_dir=toy")
    run("mec-report", "out", "toy", ROOT / "tests" / "results" / "format_1", cwd=tmp_path)
    assert "imprecision ↓" in (tmp_path / "report" / "report.html").read_text()


def test_a_weighted_file_with_repeats_is_the_network_that_release_0_2_stored(tmp_path, write):
    path = write("a,b,1\na,b,5\nb,c,1\na,c,4\nc,d,2\nd,e,1\ne,f,3\nd,f,1\n")
    network = "networks=file", f"networks.file.path={path}", "networks.file.weighted=true"
    grid = "centralities=[degree,k_core]", "processes=sir", "processes.sir.samples=100", SAME[0]
    grid += "centralities.k_core.weighted=false", "processes.sir.transmission=uniform"
    printed = sweep(tmp_path, *network, *grid).stdout
    format_2 = ROOT / "tests" / "results" / "format_2"
    run("mec-report", "out", format_2, cwd=tmp_path)
    stored = pd.read_parquet(format_2 / "networks.parquet")
    assert table(tmp_path, "networks")["digest"][0] == stored["digest"][1]
    assert "the 1 weighted network: k_core (without weighted=true); sir (without trans" in printed
