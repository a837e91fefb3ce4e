"""`make paper`: the paper's four experiments, each with those overrides that concern it."""

import sys
import time
from pathlib import Path

from mec_experiments.cli.jobs import Job, run_jobs
from mec_experiments.cli.sweep import hide_password
from mec_experiments.cli.terminal import command
from mec_experiments.config.entries import AXES
from mec_experiments.errors import InputError
from mec_experiments.storage.places import place
from mec_experiments.sweep.systems import check_sweeps_can_run

EXPERIMENTS = ("toy", "paper", "paper_louvain", "lfr_rewiring")
# The experiments that each key applies to. It would turn the others into something else.
ONLY = {axis: {"paper", "paper_louvain"} for axis in AXES}
ONLY |= {"detectors": {"paper"}, "repeats": {"lfr_rewiring"}, "rewired": {"lfr_rewiring"}}


def paper_jobs(overrides: list[str]) -> list[Job]:
    """The checked jobs, which write to a folder each under `output_dir`."""
    check_sweeps_can_run()  # before Hydra is imported
    from mec_experiments.config.composition import compose_settings, key_of, quote_path, quoted

    overrides = [quote_path(override) for override in overrides]
    if "experiment" in map(key_of, overrides):
        raise InputError("make paper runs all four experiments. For one, use make sweep.")
    folders = [override for override in overrides if key_of(override) == "output_dir"]
    dated = Path("outputs", time.strftime("paper_%Y-%m-%d_%H-%M-%S")).absolute()
    root = place(compose_settings(folders).output_dir or dated)
    jobs, used = [], set(folders)
    for experiment in EXPERIMENTS:
        relevant = _concerning(experiment, [o for o in overrides if o not in folders])
        used.update(relevant)
        output_dir = quoted(str(root / experiment))
        job_overrides = [f"experiment={experiment}", *relevant, f"output_dir={output_dir}"]
        jobs.append((compose_settings(job_overrides), job_overrides))
    for override in overrides:
        if override not in used:
            compose_settings(["experiment=paper", override])  # says what is wrong, if anything is
            raise InputError(f"{key_of(override)} concerns none of the paper's experiments.")
    return jobs


def _concerning(experiment: str, overrides: list[str]) -> list[str]:
    """Leave out the keys of entries that the experiment does not use."""
    from mec_experiments.config.composition import chosen_entries, key_of

    overrides = [o for o in overrides if experiment in ONLY.get(key_of(o), EXPERIMENTS)]
    groups = [override for override in overrides if key_of(override) in AXES]
    chosen = chosen_entries([f"experiment={experiment}", *groups])
    kept = []
    for override in overrides:
        axis, _, entry = ".".join(key_of(override).split(".")[:2]).partition(".")
        added = override.startswith("+") and experiment in ONLY.get(axis, ())
        if axis not in AXES or not entry or added or entry in chosen[axis]:
            kept.append(override)
    return kept


if __name__ == "__main__":
    hide_password(["-m", "mec_experiments.cli.paper"])
    with command() as console:
        sys.exit(run_jobs(paper_jobs(sys.argv[1:]), console)[0])
