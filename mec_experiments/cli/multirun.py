"""A multirun: its jobs run as sweeps of their own, and their tables are then joined."""

import logging
import shlex
from dataclasses import replace

from rich.console import Console

from mec_experiments.cli.jobs import Job, run_jobs
from mec_experiments.cli.joining import join, track
from mec_experiments.cli.last_words import INTERRUPTED
from mec_experiments.cli.summary import print_findings
from mec_experiments.cli.terminal import make_console
from mec_experiments.config.composition import key_of
from mec_experiments.config.multirun import obstacle
from mec_experiments.config.settings import LONGEST_NAME, Settings
from mec_experiments.errors import InputError
from mec_experiments.results.outputs import write_outputs
from mec_experiments.results.tables import Stored, open_results
from mec_experiments.results.tracking.tracker import warn_of_untracked
from mec_experiments.storage.places import Staged
from mec_experiments.sweep.folder import output_folder
from mec_experiments.sweep.systems import check_mlflow_is_installed

NOT_JOINED = "The jobs are not joined. %s"
log = logging.getLogger(__name__)


def run_multirun(jobs: list[Job], sweep_dir: str | None, console: Console) -> int:
    """Returns the worst exit code. The joined tables go to `sweep_dir`, or to a dated folder.

    MLflow gets those in place of the jobs, and so each cell once, unless the jobs are to be
    tracked in different places.
    """
    every = [settings for settings, _ in jobs]
    if reason := obstacle(every):
        log.warning(NOT_JOINED, reason)
        return run_jobs([_with_own_name(job, n) for n, job in enumerate(jobs)], console)[0]
    whole = replace(every[0], output_dir=sweep_dir)
    is_tracked = whole.tracking.enabled and all(job.tracking == whole.tracking for job in every)
    if is_tracked:
        check_mlflow_is_installed("Unless tracking.enabled=false, a sweep")
    numbered = [_as_part(job, number, is_tracked) for number, job in enumerate(jobs)]
    code, folders = run_jobs(numbered, console)
    if code == INTERRUPTED or len(folders) < len(jobs):  # a dry run has none
        return code
    output = Staged(sweep_dir) if sweep_dir else output_folder(whole)
    if any(settings.cluster.kind == "slurm" for settings in every):
        command = ["mec-report", *folders, "--output", str(output), *["--track"] * is_tracked]
        make_console().print(f"Once all jobs have ended, this joins them: {shlex.join(command)}")
        return code
    console.print("All jobs together", style="bold")
    for stored in _joined_if_possible([*map(open_results, folders)], output, whole):
        tracking = whole.tracking
        if is_tracked and (
            problem := track(stored, tracking.uri, tracking.experiment, tracking.timeout)
        ):
            warn_of_untracked(problem, stored.place)
    return code


def _with_own_name(job: Job, number: int) -> Job:
    settings, overrides = job
    ending = f" job={number}"
    return replace(settings, name=settings.name[: LONGEST_NAME - len(ending)] + ending), overrides


def _as_part(job: Job, number: int, is_tracked_later: bool) -> Job:
    settings, overrides = job
    settings, changes = replace(settings, job=number), [f"++job={number}"]
    if is_tracked_later:
        settings = replace(settings, tracking=replace(settings.tracking, enabled=False))
        changes.append("tracking.enabled=false")
    if settings.cluster.kind == "slurm":  # it composes its config again
        changed = {*map(key_of, changes)}
        overrides = [*changes, *(each for each in overrides if key_of(each) not in changed)]
    return settings, overrides


def _joined_if_possible(parts: list[Stored], output: Staged, whole: Settings) -> list[Stored]:
    """The joined results, or else the jobs' own."""
    try:
        stored = join(parts, output, figures=whole.figures, overwrite=whole.overwrite)
    except InputError as error:
        log.warning(NOT_JOINED, error)
        return parts
    if whole.figures:
        write_outputs(stored, output, fresh=True)
    print_findings(stored, stdout := make_console())
    drawn = ", figures and report.html" if whole.figures else ""
    stdout.print(f"\nJoined tables{drawn}: {output}")
    return [stored]
