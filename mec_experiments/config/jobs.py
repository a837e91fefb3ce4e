"""From the command line of `mec-sweep` to its jobs, each with its config and its folder."""

import os
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, read_write

from mec_experiments.config.composition import HYDRA_FOLDERS, key_of, quoted
from mec_experiments.config.settings import Address
from mec_experiments.errors import InputError
from mec_experiments.methods.parameters import check
from mec_experiments.storage.places import full_address, place
from mec_experiments.storage.shipped import shipped

CONFIG_FLAGS = {"-cp": "--config-path", "-cd": "--config-dir", "-cn": "--config-name"}


class ComposedJob(NamedTuple):
    """`config` is resolved, but not checked. `sweep_dir` holds the folders of a multirun's jobs."""

    config: dict[str, Any]
    overrides: list[str]
    sweep_dir: str | None


def with_whole_config_flags(arguments: list[str]) -> Iterator[str]:
    """Each flag that says where the config is becomes one word, as in --config-dir=mine."""
    remaining = iter(arguments)
    for argument in remaining:
        flag, _, value = argument.partition("=")
        flag = CONFIG_FLAGS.get(flag, flag)
        if flag not in CONFIG_FLAGS.values():
            yield argument
            continue
        value = value or next(remaining, "")
        if flag == "--config-path" and "://" not in value:
            if not (value and Path(value).is_dir()):
                raise InputError(f"--config-path: {value!r} is not a folder.")
            value = str(Path(value).absolute())  # Hydra would start from our source
        yield f"{flag}={value}"


def composed_jobs(overrides: list[str], flags: list[str]) -> list[ComposedJob]:
    """Let Hydra read the command line. There is no job if a flag only asks it to print."""
    composed: list[tuple[DictConfig, DictConfig]] = []
    os.environ["HYDRA_FULL_ERROR"] = "1"  # Hydra then raises, and we choose what to show
    with tempfile.TemporaryDirectory() as scratch:
        # Hydra would make its folders before anything is checked, and store secrets in them.
        diverted = [f"{key}={quoted(scratch)}" for key in (*HYDRA_FOLDERS, "hydra.sweep.subdir")]

        # Hydra announces any error that is raised in here, so the checks come afterwards.
        @hydra.main(str(shipped("conf")), "config", version_base="1.3")
        def collect(config: DictConfig) -> None:
            composed.append((config, _undiverted(diverted)))

        sys.argv[1:] = [*overrides, *diverted, *flags]
        collect()
    started = datetime.now().astimezone()  # ${now:...} is one time for all jobs
    OmegaConf.register_new_resolver("now", lambda pattern: started.strftime(pattern), replace=True)
    return [_resolved(config, whole) for config, whole in composed]


def _undiverted(diverted: list[str]) -> DictConfig:
    """The running job's config with its node `hydra`, as the user has set that."""
    running = HydraConfig.get()
    typed = [*_as_typed(running.overrides.hydra), *_as_typed(running.overrides.task)]
    overrides = [override for override in typed if override not in diverted]
    whole = hydra.compose(running.job.config_name, overrides, return_hydra_config=True)
    if not OmegaConf.is_missing(running.job, "num"):
        whole.hydra.job.num, whole.hydra.job.id = running.job.num, running.job.id
    return whole


def _resolved(config: DictConfig, whole: DictConfig) -> ComposedJob:
    """The results go to `output_dir`, or else to Hydra's folder, or else to a dated one."""
    is_multirun = not OmegaConf.is_missing(whole.hydra.job, "num")
    key = "hydra.sweep.dir" if is_multirun else "hydra.run.dir"
    typed = {*map(key_of, _as_typed(whole.hydra.overrides.hydra))}
    if key not in typed and (unused := typed & {*HYDRA_FOLDERS}):
        mode = "with" if is_multirun else "without"
        raise InputError(f"{unused.pop()} has no effect {mode} --multirun. Set {key}.")
    HydraConfig.instance().set_config(whole)  # for ${hydra:...}
    hydra_dir = str(OmegaConf.select(whole, key))
    subdir = str(whole.hydra.sweep.subdir) if is_multirun else ""
    job_dir = _within(hydra_dir, subdir)
    with read_write(whole.hydra):
        whole.hydra.runtime.output_dir = job_dir or "outputs/${now:%Y-%m-%d_%H-%M-%S}"
    HydraConfig.instance().set_config(whole)
    resolved: Any = OmegaConf.to_container(config, resolve=True)
    output_dir = check(resolved.get("output_dir"), Address | None, "output_dir")
    if output_dir in (None, job_dir, _within(hydra_dir)):
        output_dir = hydra_dir
    elif hydra_dir and key in typed:
        raise InputError(f"{key} and output_dir name different folders. Set only one of them.")
    resolved["output_dir"] = _within(output_dir, subdir)
    return ComposedJob(resolved, _as_typed(whole.hydra.overrides.task), _within(output_dir))


def _as_typed(overrides: Any) -> list[str]:
    """Reading Hydra's list item by item would resolve each ${...} in it."""
    unresolved: Any = OmegaConf.to_container(overrides)
    return list(unresolved)


def _within(folder: str, subdir: str = "") -> str | None:
    if not folder:
        return None
    return full_address(str(place(folder) / subdir) if subdir else folder)
