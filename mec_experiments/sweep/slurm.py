"""Submit a sweep as one Slurm job."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from mec_experiments.config.composition import key_of, quoted
from mec_experiments.config.secret_overrides import hidden
from mec_experiments.config.settings import Settings
from mec_experiments.errors import InputError
from mec_experiments.storage.places import Staged
from mec_experiments.storage.shipped import shipped
from mec_experiments.sweep.folder import output_folder, previous_status

# Inside an allocation, these variables describe it. The new job would inherit them, and its srun
# would take them for options.
ALLOCATION_PREFIXES = ("SLURM_", "SLURMD_", "SRUN_")
# These say how to reach Slurm, or are preferences that sbatch reads.
CLIENT_SETTINGS = {
    "SLURM_CLUSTERS",
    "SLURM_CONF",
    "SLURM_CONF_SERVER",
    "SLURM_HINT",
    "SLURM_JWT",
    "SLURM_SACK_SOCKET",
    "SLURM_UMASK",
}
# Defaults for sbatch that would start many sweeps, make us wait, or split or erase the log.
UNFIT_DEFAULTS = {"SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_ERROR", "SBATCH_OPEN_MODE"}


def submit(settings: Settings, overrides: list[str]) -> tuple[Staged, str]:
    """Queue the job, and return its folder and a message. A requeued job resumes there."""
    if shutil.which("sbatch") is None:
        raise InputError("cluster=slurm needs sbatch, which is not on this machine's PATH.")
    previous_status(settings)
    folder, cluster = output_folder(settings), settings.cluster
    # Slurm expands % in the name of a log file.
    logs = Path.cwd() if folder.remote else folder.local
    log = str(logs).replace("%", "%%") + "/slurm-%j.log"
    options = {
        "job-name": f"mec-{settings.described()['name']}",
        "nodes": cluster.nodes,
        "cpus-per-task": cluster.cpus,
        "mem": cluster.memory,
        "time": cluster.time,
        "partition": cluster.partition,
        "account": cluster.account,
        "output": log,
        # A site's SBATCH_EXPORT would overrule the same line in the script.
        "export": "ALL",
    }
    inside = [o for o in overrides if key_of(o).partition(".")[0] not in ("cluster", "output_dir")]
    inside += [f"output_dir={quoted(str(folder))}", f"cluster.retries={cluster.retries}"]
    inside += [f"cluster.patience={cluster.patience}"]
    inside, secrets = hidden(inside)
    launch = shipped("launch")
    variables = secrets | {"MEC_PYTHON": sys.executable, "MEC_LAUNCH": str(launch)}
    result = subprocess.run(
        [
            *("sbatch", "--parsable", "--no-kill"),
            *(f"--{name}={value}" for name, value in options.items() if value is not None),
            *(str(launch / "slurm" / "sweep.sbatch"), *inside),
        ],
        env=_job_environment() | variables,
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode:
        raise InputError(f"Slurm refused the job: {' '.join(result.stderr.split())}")
    job = result.stdout.strip().partition(";")[0]
    where = f"Results go to {folder}, and slurm-{job}.log to {logs}"
    return folder, f"Submitted Slurm job {job}. {where}"


def _job_environment() -> dict[str, str]:
    """The user's environment, without what belongs to another job."""
    of_allocation = {name for name in os.environ if name.startswith(ALLOCATION_PREFIXES)}
    dropped = (of_allocation - CLIENT_SETTINGS) | UNFIT_DEFAULTS
    return {name: value for name, value in os.environ.items() if name not in dropped}
