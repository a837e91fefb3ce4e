"""Whether several sweeps can share a report, and what a reader must then be told."""

from dataclasses import replace
from typing import Any

from mec_experiments.errors import InputError
from mec_experiments.results.contests.series import Series
from mec_experiments.results.earlier_formats import stated
from mec_experiments.results.job_names import About, without_settings

# These schedule and store work. No result depends on their versions.
NO_ARITHMETIC = {"ray", "mlflow", "hydra-core", "mec-experiments"}


def check_compatible(folders: list[tuple[list[About], list[dict[str, Any]]]]) -> None:
    """One name must mean one thing, or a joint figure would mix results silently.

    Each folder is given as its sweeps and the rows of its table `networks`.
    """
    seen: dict[tuple[str, str], tuple[Any, str]] = {}
    for about, rows in ((sweep, rows) for sweeps, rows in folders for sweep in sweeps):
        config, folder = about["config"], about["folder"]
        networks = [row for row in rows if row["network"] in config["networks"]]
        meanings = {("network", row["network"]): row["digest"] for row in networks}
        meanings["key", "fractions"] = config["fractions"]
        # Only a metric of all nodes' scores is undefined where they all tie.
        judges_scores = any(metric.get("if_all_tied") is not None for _, metric in about["metrics"])
        for axis in ("flows", "detectors", "centralities", "processes", "scenarios"):
            for name in config[axis]:
                keys = without_settings(about, axis, name)
                for scope, meaning in _meanings_of(keys, networks, judges_scores).items():
                    meanings["entry", f"{axis}.{name}{scope}"] = meaning
        for (kind, name), meaning in meanings.items():
            first, where = seen.setdefault((kind, name), (meaning, folder))
            if first != meaning:
                raise InputError(
                    f"The {kind} {name} differs between {where} and {folder}, so they cannot share "
                    "a report."
                )


def _meanings_of(
    keys: dict[str, Any], networks: list[dict[str, Any]], judges_scores: bool
) -> dict[str, Any]:
    """What two sweeps must agree on in an entry, by the words that say where it matters.

    Keys about direction or weights count only if the sweep has such networks. Where a sweep lacks
    one of them, it is from a release that always did as the default here says.
    """
    keys = dict(keys)
    if (keys.get("tune_folds") or 0) >= len({row["family"] for row in networks}):
        keys.pop("tune_folds", None)  # each family is alone, as it is without folds
    if not keys["_target_"].startswith("mec_experiments."):
        return {"": stated(keys)}
    adaptive = keys.pop("adaptive", True)
    degrees, weighted = keys.pop("degrees", "out"), keys.pop("weighted", False)
    transmission = keys.pop("transmission", "uniform") or "strength"
    if transmission == "weighted_cascade":  # it follows the degrees, so it matters everywhere
        keys["transmission"] = transmission
    meanings: dict[str, Any] = {"": (stated(keys), bool(adaptive))}
    if judges_scores:
        meanings[", where a metric needs scores,"] = adaptive
    if any(row["directed"] for row in networks):
        meanings[", on directed networks,"] = degrees
    if any(row["weighted"] for row in networks):
        meanings[", on weighted networks,"] = weighted, transmission
    return meanings


def with_equal_twins(sweeps: list[About], series: list[Series]) -> list[Series]:
    """Fill in the twins that a sweep skipped because they equal their original on its networks.

    Another sweep may have computed such a twin, which then needs curves on all networks to compete.
    """
    computed = {line.ranking for line in series}
    twins = {twin for about in sweeps for twin in about.get("equal_twins", ())}
    present = {(x.network, x.ranking, x.contest) for x in series if x.ranking.centrality in twins}
    added = {}
    for about in sweeps:
        for twin, original in about.get("equal_twins", {}).items():
            for line in series:
                if (
                    line.ranking.centrality == original
                    and line.network in about["config"]["networks"]
                ):
                    ranking = line.ranking._replace(centrality=twin)
                    place = line.network, ranking, line.contest
                    if ranking in computed and place not in present:
                        added[place] = replace(line, ranking=ranking)
    return [*series, *added.values()]


def code_notes(sweeps: list[About]) -> list[str]:
    """Say which folders were computed by different code, and what differs."""
    seen: dict[str, tuple[str, str]] = {}
    differences: dict[tuple[str, str], list[str]] = {}
    for about in sweeps:
        folder = about.get("folder", "")  # a single sweep has none
        versions = {
            name: version
            for name, version in about["versions"].items()
            if name not in NO_ARITHMETIC
        }
        versions = {"mec-experiments": about["code_version"], **versions}
        for name, version in (versions | about.get("code", {})).items():
            first, where = seen.setdefault(name, (version, folder))
            if first != version:
                both = f"{name} {first} and {version}" if name in versions else name
                differences.setdefault((where, folder), []).append(both)
    return [
        f"{first} and {second} were computed by different code ({'; '.join(names)}). A gap between "
        "their results may come from that; to be sure, run them as one sweep."
        for (first, second), names in differences.items()
    ]
