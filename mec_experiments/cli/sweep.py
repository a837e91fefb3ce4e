"""`mec-sweep`: the Hydra app."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from mec_experiments.cli.jobs import Job, run_jobs
from mec_experiments.cli.terminal import command
from mec_experiments.config.secret_overrides import hidden, revealed, secrets_of
from mec_experiments.storage.redaction import redact, secrets_in_file
from mec_experiments.sweep.systems import check_sweeps_can_run


def main() -> None:
    """Check every job's config, and only then run them."""
    with command() as console:
        check_sweeps_can_run()
        hide_password(["-m", "mec_experiments"])
        jobs, sweep_dir = _checked_jobs()
        if len(jobs) > 1:
            from mec_experiments.cli.multirun import run_multirun

            sys.exit(run_multirun(jobs, sweep_dir, console))
        sys.exit(run_jobs(jobs, console)[0])


def hide_password(program: list[str]) -> None:
    """Start again with any secrets in the environment: `ps` and Ray's logs show the arguments."""
    typed = revealed(sys.argv[1:])
    arguments, variables = hidden(typed)
    if arguments != sys.argv[1:]:
        command = [sys.executable, "-P", *program, *arguments]
        os.execve(sys.executable, command, os.environ | variables)
    sys.argv[1:] = typed


def _checked_jobs() -> tuple[list[Job], str | None]:
    """The jobs, and the folder that holds their folders, if one does."""
    from mec_experiments.config.composition import for_hydra, key_of, short_errors
    from mec_experiments.config.jobs import CONFIG_FLAGS, composed_jobs, with_whole_config_flags
    from mec_experiments.config.settings import check_settings

    arguments = [for_hydra(argument) for argument in with_whole_config_flags(sys.argv[1:])]
    overrides = [argument for argument in arguments if "=" in argument and argument[0] != "-"]
    flags = [argument for argument in arguments if argument not in overrides]
    with short_errors(overrides), _printed_without_secrets(secrets_of(overrides)):
        jobs = composed_jobs(overrides, flags)
    checked = [check_settings(job.config, [*map(key_of, job.overrides)]) for job in jobs]
    sources = []
    if any(settings.cluster.kind == "slurm" for settings in checked):
        # Such a job composes its config again, from its arguments alone, and runs later.
        sources = [flag for flag in flags if key_of(flag) in CONFIG_FLAGS.values()]
    arguments_of_jobs = ([*job.overrides, *sources] for job in jobs)
    sweep_dirs = {job.sweep_dir for job in jobs}
    shared = sweep_dirs.pop() if len(sweep_dirs) == 1 else None
    return [*zip(checked, arguments_of_jobs, strict=True)], shared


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
