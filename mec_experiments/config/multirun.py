"""What makes the jobs of a multirun comparable.

A centrality whose keys differ between jobs is named after them, as in `gravity(radius=1)`, so one
name means one thing in all their tables. If nothing else differs, the jobs are parts of one
ordinary sweep that has all these centralities, and whose rankings are then in the cache.
"""

import re
from collections.abc import Collection
from typing import Any

from mec_experiments.config.centrality_keys import TWINS, takes
from mec_experiments.config.entries import inherited_keys, is_chosen, target_of
from mec_experiments.config.jobs import ComposedJob
from mec_experiments.config.secret_overrides import shown
from mec_experiments.config.settings import LONGEST_NAME
from mec_experiments.storage.redaction import without_secrets

Keys = dict[str, Any]
# A value that can stand in a name: no path, list or hidden secret.
_PLAIN = re.compile(r"[\w.+-]{1,30}")


def told_apart(jobs: list[ComposedJob]) -> list[Keys]:
    """The jobs' configs, in which the sweep and each varied centrality are named after the job."""
    entries = [_centralities(job.config) for job in jobs]
    configs = []
    for job, own in zip(jobs, entries, strict=True):
        config = job.config | {"name": _title(job, jobs)}
        names = {name: _name_of(name, keys, entries) for name, keys in own.items()}
        if any(old != new for old, new in names.items()):
            config["centralities"] = {names[name]: keys for name, keys in own.items()}
        configs.append(config)
    return configs


def joined(jobs: list[ComposedJob], run_only: Collection[str]) -> Keys | None:
    """The config of one sweep with all the jobs' centralities, if only those have other keys."""
    configs, first = told_apart(jobs), jobs[0]
    ignored = {"centralities", *run_only}
    rest = [{key: config[key] for key in config if key not in ignored} for config in configs]
    is_varied = any(
        config["centralities"].keys() - job.config["centralities"].keys()
        for config, job in zip(configs, jobs, strict=True)
    )
    if not is_varied or any(other != rest[0] for other in rest):
        return None
    centralities = {
        name: keys for config in configs for name, keys in _centralities(config).items()
    }
    is_shared = all(job.sweep_dir == first.sweep_dir for job in jobs)
    output_dir = first.sweep_dir if is_shared else None
    return first.config | {"centralities": centralities, "output_dir": output_dir}


def _title(job: ComposedJob, jobs: list[ComposedJob]) -> str:
    """The sweep's name with what this job sets and another does not, or else the job's number."""
    name, values = str(job.config["name"]), {}
    for override, without_secret in zip(job.overrides, shown(job.overrides), strict=True):
        key, _, value = without_secret.lstrip("+").partition("=")
        if key != "name" and not all(override in other.overrides for other in jobs):
            values[key] = value
    title = " ".join([name, *(f"{key}={value}" for key, value in values.items())])
    if len(title) <= LONGEST_NAME and all(map(_PLAIN.fullmatch, values.values())):
        return title
    number = f" job={jobs.index(job)}"
    return name[: LONGEST_NAME - len(number)] + number


def _centralities(config: Keys) -> dict[str, Keys]:
    """The chosen entries, each with the keys that it inherits, so that none needs another."""
    found = {}
    for name, own in config["centralities"].items():
        if is_chosen(own):
            keys = inherited_keys("centralities", name, config["centralities"], ())
            if TWINS in keys.keys() - own.keys() and not takes(target_of(name, keys), TWINS):
                del keys[TWINS]  # an entry does not get the twins of the one that it is like
            found[name] = keys
    return found


def _name_of(name: str, keys: Keys, entries: list[dict[str, Keys]]) -> str:
    """With the values that differ between jobs, or else the first job that has these values."""
    versions = {job: own[name] for job, own in enumerate(entries) if name in own}
    every_key = dict.fromkeys(key for version in versions.values() for key in version)
    varied = [key for key in every_key if len({repr(v.get(key)) for v in versions.values()}) > 1]
    if not varied:
        return name

    def values(version: Keys) -> str:
        return repr([version.get(key) for key in varied])

    def words(version: Keys) -> tuple[str, ...]:
        stored = without_secrets(version)
        return tuple(str(stored.get(key)) for key in varied)

    all_words = {words(version) for version in versions.values()}
    are_distinct = len(all_words) == len({values(version) for version in versions.values()})
    if are_distinct and all(_PLAIN.fullmatch(word) for each in all_words for word in each):
        pairs = (f"{key}={word}" for key, word in zip(varied, words(keys), strict=True))
        return f"{name}({','.join(pairs)})"
    first = next(job for job, version in versions.items() if values(version) == values(keys))
    return f"{name}(job={first})"
