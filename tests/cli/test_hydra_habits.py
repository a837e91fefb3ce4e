"""What the users of Hydra and MLflow type out of habit."""

import shlex
import shutil
import sys

import pytest
import yaml
from mlflow import MlflowClient

import mec_experiments as mec
from tests.commands import ROOT, add_database, run, sweep, warm_path

TINY = "networks=toy", "centralities=degree", "detectors=one_level", "processes=[]"
UNPLACED = "output_dir=null"


def results_in(folder):
    return sorted(str(path.parent.relative_to(folder)) for path in folder.rglob("scores.parquet"))


def visible(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


@pytest.mark.parametrize(
    ("overrides", "folder"),
    [
        (["hydra.run.dir=runs/${seed}", UNPLACED], "runs/42"),
        (["hydra.run.dir=runs/a", "output_dir=${hydra:runtime.output_dir}"], "runs/a"),
        (["output_dir=runs/${hydra:job.name}", "hydra.job.name=mine"], "runs/mine"),
        (["output_dir=runs/${hydra:job.name}"], "runs/sweep"),
    ],
)
def test_results_go_where_hydras_keys_say(tmp_path, overrides, folder):
    sweep(tmp_path, *TINY, *overrides)
    assert results_in(tmp_path) == [folder]
    assert visible(tmp_path) == ["runs"]


def test_the_jobs_of_a_multirun_share_hydras_dated_folder(tmp_path):
    folders = "hydra.sweep.dir=runs/${now:%S-%f}", "hydra.sweep.subdir=seed${seed}"
    sweep(tmp_path, *TINY, "-m", "seed=1,2", *folders, UNPLACED)
    (dated,) = (tmp_path / "runs").iterdir()
    assert visible(tmp_path) == ["runs"]
    assert results_in(dated) == [".", "seed1", "seed2"]
    assert mec.load_results(dated / "seed2").config["seed"] == 2


@pytest.mark.parametrize("typed", [["hydra.run.dir=a"], ["-m", "hydra.sweep.dir=a"]])
def test_two_different_folders_are_refused_and_neither_is_made(tmp_path, typed):
    assert "name different folders" in sweep(tmp_path, *TINY, *typed, code=2).stderr
    assert visible(tmp_path) == []


@pytest.mark.parametrize("typed", [["hydra.sweep.dir=a"], ["-m", "hydra.run.dir=a"]])
def test_the_folder_of_hydras_other_mode_is_refused(tmp_path, typed):
    assert "has no effect" in sweep(tmp_path, *TINY, *typed, UNPLACED, code=2).stderr


def test_a_later_jobs_taken_folder_is_refused_before_the_first_job_runs(tmp_path):
    sweep(tmp_path, *TINY, "output_dir=out/1")
    assert "another config" in sweep(tmp_path, *TINY, "-m", "seed=1,2", code=2).stderr
    assert results_in(tmp_path) == ["out/1"]


def test_a_dry_run_leaves_no_folder(tmp_path):
    sweep(tmp_path, *TINY, "hydra.run.dir=a", UNPLACED, "dry_run=true")
    assert visible(tmp_path) == []


def test_run_sweep_does_not_ignore_hydras_folder():
    with pytest.raises(mec.InputError, match="set output_dir"):
        mec.run_sweep("hydra.run.dir=a")


def test_a_relative_config_path_is_read_and_its_folder_yields_to_output_dir(tmp_path):
    file = shutil.copytree(ROOT / "conf", tmp_path / "mine") / "config.yaml"
    config = yaml.safe_load(file.read_text()) | {"seed": 7}
    config["hydra"]["run"]["dir"] = "from_file"
    file.write_text(yaml.safe_dump(config))
    sweep(tmp_path, *TINY, "--config-path", "mine")
    assert visible(tmp_path) == ["mine", "out"]
    sweep(tmp_path, *TINY, "--config-path=mine", UNPLACED)
    for folder in ("out", "from_file"):
        assert mec.load_results(tmp_path / folder).config["seed"] == 7
    assert "'absent' is not a folder" in sweep(tmp_path, "-cp", "absent", code=2).stderr


def test_mlflows_variable_names_the_experiment_unless_the_config_does(tmp_path):
    add_database(tmp_path)
    variable = {"MLFLOW_EXPERIMENT_NAME": "theirs"}
    sweep(tmp_path, *TINY, "tracking.enabled=true", env=variable)
    sweep(tmp_path, *TINY, "tracking.experiment=ours", "output_dir=named", env=variable)
    sweep(tmp_path, *TINY, "output_dir=later")
    for folder in ("named", "later"):
        run("mec-report", "--track", folder, cwd=tmp_path, env=variable)
    client = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db")
    sweeps = {
        experiment.name: len(client.search_runs([experiment.experiment_id], "tags.kind = 'sweep'"))
        for experiment in client.search_experiments()
    }
    assert sweeps == {"Default": 0, "theirs": 2, "ours": 1}


def test_config_dir_adds_an_experiment(tmp_path, write):
    write("# @package _global_\nseed: 7\n", "mine/experiment/lucky.yaml")
    sweep(tmp_path, *TINY, "--config-dir", "mine", "experiment=lucky")
    assert mec.load_results(tmp_path / "out").config["seed"] == 7


def test_a_slurm_job_is_told_where_the_config_is(tmp_path, write):
    """Its arguments are noted in place of being queued, and then run as its script would."""
    write("# @package _global_\nseed: 7\n", "mine/experiment/lucky.yaml")
    write('#!/bin/sh\nprintf "%s\\n" "$@" > submitted\necho 1\n', "bin/sbatch")
    (tmp_path / "bin" / "sbatch").chmod(0o755)
    path = {"PATH": f"{tmp_path / 'bin'}:{warm_path()['PATH']}"}
    sweep(tmp_path, *TINY, "-cd", "mine", "experiment=lucky", "cluster=slurm", env=path)
    arguments = (tmp_path / "submitted").read_text().partition("sweep.sbatch\n")[2].splitlines()
    run(sys.executable, "-m", "mec_experiments", *arguments, cwd=tmp_path)
    assert mec.load_results(tmp_path / "out").config["seed"] == 7


def test_a_slurm_multirun_prints_the_command_that_joins_and_tracks_its_jobs(tmp_path, write):
    write('#!/bin/sh\nprintf "%s\\n" "$@" "" >> submitted\necho 1\n', "bin/sbatch")
    (tmp_path / "bin" / "sbatch").chmod(0o755)
    add_database(tmp_path)
    path = {"PATH": f"{tmp_path / 'bin'}:{warm_path()['PATH']}"}
    varied = "centralities=gravity", "centralities.gravity.radius=1,3", "tracking.enabled=true"
    grid = TINY[0], *TINY[2:], *varied, "output_dir=my runs"
    printed = sweep(tmp_path, "-m", *grid, "cluster=slurm", env=path).stdout
    for job in (tmp_path / "submitted").read_text().strip().split("\n\n"):
        arguments = job.partition("sweep.sbatch\n")[2].splitlines()
        run(sys.executable, "-m", "mec_experiments", *arguments, cwd=tmp_path)
    run(*shlex.split(printed.partition("this joins them: ")[2]), cwd=tmp_path)
    names = {"gravity(radius=1)", "gravity(radius=3)"}
    assert set(mec.load_results(tmp_path / "my runs")["scores"]["centrality"]) == names
    cells = MlflowClient(f"sqlite:///{tmp_path}/mlflow.db").search_runs(["1"], "tags.kind = 'cell'")
    assert sorted(cell.data.params["radius"] for cell in cells) == ["1", "3"]


def test_bash_completes_a_choice(tmp_path):
    script = """
        eval "$(mec-sweep -sc install=bash)"
        completer=$(complete -p mec-sweep | awk '{print $(NF - 1)}')
        COMP_LINE="mec-sweep networks=kar" COMP_POINT=22 COMP_CWORD=1
        $completer
        echo "${COMPREPLY[@]}"
    """
    result = run("bash", "-c", script, cwd=tmp_path, env=warm_path())
    assert result.stdout.split() == ["networks=karate"]
    assert visible(tmp_path) == []
