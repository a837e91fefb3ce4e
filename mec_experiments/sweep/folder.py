"""The output folder: whose it is, and what is stored there beside the tables."""

import platform
import subprocess
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import Any
from uuid import uuid4

import yaml
from filelock import FileLock, Timeout

from mec_experiments.config.settings import Settings
from mec_experiments.engine.state import Timing
from mec_experiments.errors import InputError, examples
from mec_experiments.evaluation.measures import MEASURES
from mec_experiments.results.earlier_formats import stated
from mec_experiments.results.folders import stored_in
from mec_experiments.results.outputs import check_drawing
from mec_experiments.results.presentation.markup import as_csv
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import FILES, RECIPE, fetch_about
from mec_experiments.storage.atomic import StorageError, atomic
from mec_experiments.storage.places import Staged, check_writable, content_of
from mec_experiments.storage.shipped import PACKAGE
from mec_experiments.sweep import reading_notes

# Keys that say where and how a sweep runs, and change no result.
RUN_ONLY_KEYS = {"name", "cluster", "tracking", "netzschleuder", "cache_dir", "dry_run"}
RUN_ONLY_KEYS |= {"output_dir", "overwrite", "figures", "job"}
LOCK = ".lock"
PACKAGES = "mec-experiments infomap igraph networkx numpy scipy numba pyarrow ray mlflow hydra-core"


def output_folder(settings: Settings) -> Staged:
    """Create the given folder, or a new dated one, and make sure that it can be written."""
    folder = Staged(settings.output_dir or _dated_folder())
    check_writable(folder.place)
    check_files(folder, settings.figures)
    return folder


def check_files(folder: Staged, figures: bool) -> None:
    """Results are found by their names, so a user's file of such a name is in the way."""
    taken = stored_in(folder).check([*FILES, RECIPE])
    if content_of(folder.local / LOCK):  # locking would empty it
        taken.append(LOCK)
    if taken:
        raise InputError(
            f"{folder} holds files that no sweep wrote, or that were edited since: "
            f"{examples(taken)}. Move them, or choose another output_dir."
        )
    if figures:
        check_drawing(folder)


def _dated_folder() -> Path:
    try:
        stamp = time.strftime("%Y-%m-%d_%H-%M-%S")
        for number in count(1):
            folder = Path("outputs", stamp if number == 1 else f"{stamp}_{number}").absolute()
            with suppress(FileExistsError):
                folder.mkdir(parents=True)
                break
    except OSError as error:
        raise StorageError(
            f"Cannot create {error.filename}: {error.strerror}. Set output_dir and cache_dir to "
            "places that can be written."
        ) from None
    return folder


def previous_status(settings: Settings) -> str | None:
    """How this config's earlier run in the folder ended. Another config's results are refused."""
    if not settings.output_dir or settings.overwrite:
        return None
    folder = Staged(settings.output_dir)
    there = folder.names()
    if not (tables := [file for name in SCHEMAS if (file := f"{name}.parquet") in there]):
        return None
    advice = "Choose another output_dir, or add overwrite=true."
    try:
        about = fetch_about(folder, tables[:1])
    except InputError as error:
        raise InputError(f"{error} {advice}") from None
    ours, theirs = stated(settings.described()), stated(about["config"])
    same_tables = {*RUN_ONLY_KEYS, "main_metrics"}
    differing = [key for key in ours if key not in same_tables and theirs.get(key) != ours[key]]
    if differing:
        raise InputError(
            f"{folder} holds the results of another config (it differs in {', '.join(differing)}). "
            + advice
        )
    return str(about["status"])


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep a second sweep out of the folder. The lock ends with the process, however that ends."""
    try:
        lock = FileLock(folder / LOCK).acquire(timeout=0)
    except Timeout:
        raise InputError(f"Another sweep is writing to {folder}. Choose another folder.") from None
    except OSError as error:
        raise StorageError(f"Cannot write to {folder}: {error.strerror}.") from None
    with lock:
        yield


def describe_run(settings: Settings) -> dict[str, Any]:
    """What is stored with every table."""
    versions = {name: _version(name) for name in PACKAGES.split()}
    metrics = [*((e.name, e.process.metrics) for e in settings.processes), (None, [*MEASURES])]
    return {
        "id": uuid4().hex,
        "started": time.strftime("%Y-%m-%d %H:%M:%S"),
        "config": settings.described(),
        "versions": {"python": platform.python_version(), **versions},
        "code_version": f"{versions['mec-experiments']}+{_revision()}",
        "yardsticks": [
            entry.name for entry in settings.centralities if entry.traits.role.yardstick
        ],
        "orders": [entry.name for entry in settings.centralities if entry.is_order],
        "tuned": [entry.name for entry in settings.centralities if entry.variants],
        "trained": [entry.name for entry in settings.trained],
        "training_networks": settings.training_networks(),
        "metrics": [
            (process, metric._asdict()) for process, listed in metrics for metric in listed
        ],
        "setting_keys": {entry.key: entry.process.setting_keys for entry in settings.processes}
        | {entry.key: entry.scenario.setting_keys for entry in settings.scenarios},
        "cases": {
            name: {
                "scenario": entry.name,
                "share": case.share,
                "share_label": entry.scenario.share_label,
            }
            for entry, name, case in settings.cases()
        },
    }


def write_notes(folder: Path, about: dict[str, Any], timings: Iterable[Any], reading: str) -> None:
    """Write for people to read: the config, what each piece took, and how networks were read."""
    texts = {
        "config.yaml": yaml.safe_dump(about["config"], allow_unicode=True, sort_keys=False),
        "timings.csv": as_csv(Timing._fields, timings),
    }
    if reading:
        texts[reading_notes.FILE] = reading
    for name, text in texts.items():
        with atomic(folder / name) as temporary:
            temporary.write_text(text, encoding="utf-8", errors="backslashreplace")


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"


def _revision() -> str:
    """The commit in a checkout, and a hash of the sources anywhere else."""
    if (PACKAGE.parent / ".git").exists():
        command = ["git", "-C", str(PACKAGE), "describe", "--always", "--dirty", "--exclude=*"]
        try:
            return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()
        except (OSError, subprocess.CalledProcessError):
            pass
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    return f"source.{sha256(sources).hexdigest()[:10]}"
