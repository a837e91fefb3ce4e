"""The private interfaces that docs/architecture.md lists are still there in each library.

Several of them would otherwise stop working without an error. If a test fails after an upgrade,
mend the module that its row names before raising the bound in pyproject.toml.
"""

import dataclasses
import inspect
from importlib.util import find_spec
from pathlib import Path

import pytest

from mec_experiments.engine.cluster import LOOPBACK, QUIET


def folder_of(package):
    return Path(find_spec(package).origin).parent


def absent_from(files, words):
    missing = set(words)
    for file in files:
        content = file.read_bytes()
        missing = {word for word in missing if word.encode() not in content}
    return missing


def test_ray_reads_the_variables_and_writes_the_file_that_we_rely_on():
    ray = folder_of("ray")
    sources = [*(ray / "_private").rglob("*.py"), *(ray / "_common").rglob("*.py")]
    variables = [name for name in QUIET | LOOPBACK if name.startswith("RAY_")]
    assert not absent_from(sources, [*variables, "ray_current_cluster"])


def test_a_constant_decides_whether_ray_listens_on_loopback():
    from ray._private import ray_constants, services

    assert isinstance(ray_constants.ENABLE_RAY_CLUSTER, bool)
    assert "ray_constants.ENABLE_RAY_CLUSTER" in inspect.getsource(services.get_node_ip_address)


def test_both_of_rays_autoscalers_report_the_nodes_that_they_are_starting():
    from ray._private.ray_constants import DEBUG_AUTOSCALING_STATUS
    from ray.autoscaler._private.autoscaler import AutoscalerSummary
    from ray.autoscaler.v2.sdk import get_cluster_status
    from ray.experimental.internal_kv import _internal_kv_get

    inspect.signature(get_cluster_status).bind("address")
    inspect.signature(_internal_kv_get).bind("key")
    assert DEBUG_AUTOSCALING_STATUS == "__autoscaling_status"
    monitor = folder_of("ray") / "autoscaler" / "_private" / "monitor.py"
    assert not absent_from([monitor], ['"autoscaler_report"'])
    for report in (AutoscalerSummary, inspect.signature(get_cluster_status).return_annotation):
        names = {field.name for field in dataclasses.fields(report)}
        assert {"pending_launches", "pending_nodes"} <= names


def test_mlflows_ui_knows_the_tags_and_the_links_that_we_write():
    scripts = (folder_of("mlflow") / "server" / "js" / "build").rglob("*.js")
    tags = "mlflow.sharedViewState.", "mlflow.runColor", "mlflow.experimentKind"
    view = "searchFilter", "selectedColumns", "columnOrder", "orderByKey", "orderByAsc"
    links = "viewStateShareKey", "plot_metric_keys", "x_axis"
    assert not absent_from(scripts, [*tags, "custom_model_development", *view, *links])


@pytest.mark.parametrize("text", ["a,b", "it's [1]", "1e3"])
def test_hydras_parser_reads_back_what_its_quoting_writes(text):
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.core.override_parser.types import Quote, QuotedString

    quoted = QuotedString(text, Quote.single).with_quotes()
    (override,) = OverridesParser.create().parse_overrides([f"key={quoted}"])
    assert not override.is_sweep_override()
    assert override.value() == text
