"""Give earlier formats the columns and descriptions that came later. Nothing stored is changed."""

from typing import Any

import pyarrow as pa

from mec_experiments.data.scenarios.complete import complete
from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.evaluation.curves import NORMAL

# The tables of formats 1 and 2. Later formats list their own.
TABLES = ["networks", "partitions", "scores", "spreading_power", "curves", "agreement"]
TABLES += ["leaderboard", "rewiring", "failures"]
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
        about = about | {"tables": TABLES, "metrics": metrics, **_with_complete_scenario(about)}
    return about


def _with_complete_scenario(about: dict[str, Any]) -> dict[str, Any]:
    entry = {"_target_": f"{complete.__module__}.{complete.__name__}"}
    return {
        "config": about["config"] | {"scenarios": {COMPLETE: entry}},
        "cases": {COMPLETE: {"scenario": COMPLETE, "share": 0.0, "share_label": "share"}},
        "left_out": [row | {"scenario": COMPLETE} for row in about.get("left_out", ())],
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
