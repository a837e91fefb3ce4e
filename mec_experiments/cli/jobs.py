"""Running checked sweeps, one after another."""

from functools import partial
from typing import TYPE_CHECKING

from rich.console import Console

from mec_experiments.cli.last_words import INTERRUPTED
from mec_experiments.cli.terminal import make_console
from mec_experiments.config.secret_overrides import shown

# Hydra is imported late, so that a system without it gets a message and no traceback.
if TYPE_CHECKING:
    from mec_experiments.config.settings import Settings

Job = tuple["Settings", list[str]]


def run_jobs(jobs: list[Job], console: Console) -> tuple[int, list[str]]:
    """Run one job after another. Returns the worst exit code, and the folders of their results."""
    from mec_experiments.sweep.folder import previous_status

    for settings, _ in jobs[1:]:  # a folder that is taken is refused before the first job's work
        previous_status(settings)
    worst, folders = 0, []
    for number, (settings, overrides) in enumerate(jobs):
        if len(jobs) > 1:
            console.print(f"Job {number}: {' '.join(shown(overrides))}", style="bold")
        code, folder = _run(settings, overrides, console)
        worst = max(worst, code)
        folders += [folder] if folder else []
        if code == INTERRUPTED:
            break
    return worst, folders


def _run(settings: "Settings", overrides: list[str], console: Console) -> tuple[int, str | None]:
    from mec_experiments.cli.summary import print_results, print_tracking
    from mec_experiments.sweep.run import dry_run, run

    if settings.dry_run:
        return 0 if dry_run(settings, make_console()) else 1, None
    if settings.cluster.kind == "slurm":
        from mec_experiments.sweep.slurm import submit

        folder, message = submit(settings, overrides)
        make_console().print(message)
        return 0, str(folder)
    stdout = make_console()
    outcome = run(settings, console, show_results=partial(print_results, console=stdout))
    print_tracking(outcome, settings.tracking.uri, stdout)
    return {"FINISHED": 0, "FAILED": 1, "KILLED": INTERRUPTED}[outcome.status], str(outcome.folder)
