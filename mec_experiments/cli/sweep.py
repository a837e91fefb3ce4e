"""`mec-sweep`: the Hydra app."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from typing import TYPE_CHECKING

from rich.console import Console

from mec_experiments.cli.last_words import INTERRUPTED
from mec_experiments.cli.terminal import command, make_console
from mec_experiments.config.secret_overrides import hidden, revealed, secrets_of, shown
from mec_experiments.storage.redaction import redact, secrets_in_file
from mec_experiments.sweep.systems import check_sweeps_can_run

# Hydra is imported late, so that a system without it gets a message and no traceback.
if TYPE_CHECKING:
    from mec_experiments.config.settings import Settings

Job = tuple["Settings", list[str]]


def main() -> None:
    """Check every job's config, and only then run them."""
    with command() as console:
        check_sweeps_can_run()
        hide_password(["-m", "mec_experiments"])
        jobs, joined = _checked_jobs()
        code = run_jobs(jobs, console)
        if joined and code != INTERRUPTED:
            console.print("All jobs as one sweep", style="bold")
            code = max(code, _run(joined, [], console))
        sys.exit(code)


def run_jobs(jobs: list[Job], console: Console) -> int:
    """Run one job after another, and return the worst exit code."""
    code = 0
    for number, (settings, overrides) in enumerate(jobs):
        if len(jobs) > 1:
            console.print(f"Job {number}: {' '.join(shown(overrides))}", style="bold")
        code = max(code, _run(settings, overrides, console))
        if code == INTERRUPTED:
            break
    return code


def hide_password(program: list[str]) -> None:
    """Start again with any secrets in the environment: `ps` and Ray's logs show the arguments."""
    typed = revealed(sys.argv[1:])
    arguments, variables = hidden(typed)
    if arguments != sys.argv[1:]:
        command = [sys.executable, "-P", *program, *arguments]
        os.execve(sys.executable, command, os.environ | variables)
    sys.argv[1:] = typed


def _checked_jobs() -> tuple[list[Job], "Settings | None"]:
    """The jobs, and the sweep that joins those of a multirun, if there is one."""
    from mec_experiments.config import multirun
    from mec_experiments.config.composition import for_hydra, key_of, short_errors
    from mec_experiments.config.jobs import CONFIG_FLAGS, composed_jobs, with_whole_config_flags
    from mec_experiments.config.settings import check_settings

    arguments = [for_hydra(argument) for argument in with_whole_config_flags(sys.argv[1:])]
    overrides = [argument for argument in arguments if "=" in argument and argument[0] != "-"]
    flags = [argument for argument in arguments if argument not in overrides]
    with short_errors(overrides), _printed_without_secrets(secrets_of(overrides)):
        jobs = composed_jobs(overrides, flags)
    checked = [check_settings(job.config, [*map(key_of, job.overrides)]) for job in jobs]
    joined, sources = None, []
    if any(settings.cluster.kind == "slurm" for settings in checked):
        # Such a job composes its config again, from its arguments alone, and runs later.
        sources = [flag for flag in flags if key_of(flag) in CONFIG_FLAGS.values()]
    elif len(jobs) > 1:
        from mec_experiments.sweep.folder import RUN_ONLY_KEYS

        checked = [*map(check_settings, multirun.told_apart(jobs))]
        if config := multirun.joined(jobs, RUN_ONLY_KEYS):
            joined = check_settings(config)
    return [*zip(checked, ([*job.overrides, *sources] for job in jobs), strict=True)], joined


@contextmanager
def _printed_without_secrets(known: set[str]) -> Iterator[None]:
    """For --cfg, --info and --help, Hydra prints the config."""
    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            yield
    finally:
        text = printed.getvalue()
        known |= secrets_in_file("config.yaml", text.encode(errors="replace"))
        print(redact(text, known), end="")


def _run(settings: "Settings", overrides: list[str], console: Console) -> int:
    from mec_experiments.cli.summary import print_results, print_tracking
    from mec_experiments.sweep.run import dry_run, run

    if settings.dry_run:
        return 0 if dry_run(settings, make_console()) else 1
    if settings.cluster.kind == "slurm":
        from mec_experiments.sweep.slurm import submit

        make_console().print(submit(settings, overrides))
        return 0
    stdout = make_console()
    outcome = run(settings, console, show_results=partial(print_results, console=stdout))
    print_tracking(outcome, settings.tracking.uri, stdout)
    return {"FINISHED": 0, "FAILED": 1, "KILLED": INTERRUPTED}[outcome.status]
