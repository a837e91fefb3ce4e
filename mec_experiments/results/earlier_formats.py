"""The migration of stored results: what any release wrote is read as if today's had written it.

Nothing stored is changed. No other module needs to know where a function used to be.
"""

import re
from functools import cache
from typing import Any

import pyarrow as pa
import yaml

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.evaluation.curves import NORMAL
from mec_experiments.storage.shipped import shipped

AXES = ("networks", "flows", "detectors", "centralities", "processes", "scenarios")
# A function in one of our modules. The public functions are left alone, since they can be plug-ins.
OUR_FUNCTION = re.compile(r"mec_experiments\.(?!api\.)[\w.]+[.:](?P<name>\w+)")
# Keys that earlier releases lacked, each with the value that asks for what they did.
UNSTATED = {"entropy": "inside_outside", "capped": False, "shared_seed": True}
UNSTATED |= {"adaptive": True, "normalised": False}
# The tables of formats 1 and 2. Later formats list their own.
FIRST_TABLES = ["networks", "partitions", "scores", "spreading_power", "curves", "agreement"]
FIRST_TABLES += ["leaderboard", "rewiring", "failures"]
# The metrics of each process of format 1, by the function's name. A plug-in's is `reach`.
METRICS: dict[str, dict[str, dict[str, bool]]] = {
    "linear_threshold": {"activation": {}},
    "sir": {"imprecision": {"lower_is_better": True}, "kendall_tau": {"headline": False}},
    "independent_cascade": {"outbreak": {}},
    "immunisation": {name: {"lower_is_better": True} for name in ("outbreak", "largest_component")},
}
MEASURES = {"perplexity": {"per_partition": True}, "monotonicity": {}}
SETTING_KEYS = ("thresholds", "probabilities", "multiples", "uniform", "beta")


def described(about: dict[str, Any]) -> dict[str, Any]:
    """What is stored with the tables, as today's format would have it."""
    if about["format_version"] == 1:
        about = _with_metrics(about)
    if about["format_version"] <= 2:
        metrics = [
            [process, metric | {"if_all_tied": 0.0} if metric["name"] == "kendall_tau" else metric]
            for process, metric in about["metrics"]
        ]
        about = about | {
            "tables": FIRST_TABLES,
            "metrics": metrics,
            "cases": {COMPLETE: {"scenario": COMPLETE, "share": 0.0, "share_label": "share"}},
            "left_out": [row | {"scenario": COMPLETE} for row in about.get("left_out", ())],
        }
    if "sweeps" in about:  # they were brought up to this format when they were joined
        sweeps = [each | {"config": migrated_config(each["config"])} for each in about["sweeps"]]
        about = about | {"sweeps": sweeps}
    return about | {"config": migrated_config(about["config"])}


def migrated_config(config: dict[str, Any]) -> dict[str, Any]:
    """A stored config with scenarios, and with each `_target_` where that function is today.

    A function keeps its name when it moves, and no two on one axis share a name. So the files in
    `conf/` say where each is now, and a move needs no entry here.
    """
    migrated = dict(config)
    for axis in AXES:
        if isinstance(entries := config.get(axis), dict):
            migrated[axis] = {name: _migrated_entry(axis, keys) for name, keys in entries.items()}
    migrated.setdefault("scenarios", {COMPLETE: {"_target_": _targets("scenarios")[COMPLETE]}})
    return migrated


def _migrated_entry(axis: str, keys: Any) -> Any:
    if isinstance(keys, dict) and (ours := OUR_FUNCTION.fullmatch(str(keys.get("_target_")))):
        return keys | {"_target_": _targets(axis).get(ours["name"], ours[0])}
    return keys


@cache
def _targets(axis: str) -> dict[str, str]:
    """Today's `_target_`s on an axis, by the name of the function."""
    files = (shipped("conf") / axis).glob("*.yaml")
    targets = (yaml.safe_load(file.read_bytes())[file.stem].get("_target_") for file in files)
    return {target.rpartition(".")[2]: target for target in targets if target}


def stated(config: Any) -> Any:
    """A config as any release would state it, so that those of two releases can be compared.

    Null keys are left out, and so is a later key that asks for what earlier releases did.
    """
    if not isinstance(config, dict):
        return config
    return {
        key: stated(value)
        for key, value in config.items()
        if value not in (None, UNSTATED.get(key))
    }


def _with_metrics(about: dict[str, Any]) -> dict[str, Any]:
    """What the processes of format 1 would have said of themselves."""
    metrics: dict[str | None, Any] = {None: MEASURES}
    for name, keys in about["config"]["processes"].items():
        top, *_, function = keys["_target_"].replace(":", ".").split(".")
        metrics[name] = METRICS[function] if top == "mec_experiments" else {"reach": {}}
    listed = [
        [process, {"name": name, "label": name.replace("_", " "), **properties}]
        for process, named in metrics.items()
        for name, properties in named.items()
    ]
    varied = {f"processes.{name}": SETTING_KEYS for name in metrics if name}
    return about | {"metrics": listed, "setting_keys": varied}


def added_columns(version: int, name: str, table: pa.Table) -> dict[str, Any]:
    """The new columns that follow from the old ones. The others are null."""
    added = {"scenario": COMPLETE} if version <= 2 else {}
    if version == 1:
        added |= _added_to_format_1(name, table)
    return added


def _added_to_format_1(name: str, table: pa.Table) -> dict[str, Any]:
    import pyarrow.compute as pc

    if name == "networks":
        return {"family": table["network"]}
    if name != "curves":
        return {}
    half = pc.multiply(table["stderr"], NORMAL)
    low = pc.max_element_wise(pc.subtract(table["value"], half), 0.0, skip_nulls=False)
    high = pc.min_element_wise(pc.add(table["value"], half), 1.0, skip_nulls=False)
    # How far imprecision is too high cannot be told without the samples.
    biased = pc.equal(table["metric"], "imprecision")
    return {"low": pc.if_else(biased, pc.multiply(low, 0.0), low), "high": high}
