"""Run a user's function on a networkx graph, and check what it returns."""

import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from mec_experiments.communities.codebooks import Codebooks
from mec_experiments.communities.given import from_memberships, memberships
from mec_experiments.communities.partition import Partition
from mec_experiments.data.cascades import Cascades, log_in
from mec_experiments.data.convert import to_contact_table, to_log_table, to_networkx
from mec_experiments.data.matching import in_node_order, match_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import (
    InputError,
    UndefinedError,
    abridged,
    as_keyword,
    examples,
    headline_of,
    shortened,
    spelling,
)
from mec_experiments.evaluation.curves import Curves, curves
from mec_experiments.evaluation.process import Metric, Process
from mec_experiments.evaluation.ranking import Ranking, scores_from_order, selection_sizes
from mec_experiments.methods import Cost, Floats, method, sum_by
from mec_experiments.methods.calls import Call
from mec_experiments.methods.interruption import on_main_thread
from mec_experiments.plugins.generators import borrowed_generators
from mec_experiments.plugins.objects import FunctionObject
from mec_experiments.storage.redaction import HIDDEN, without_secrets

REACH = "reach"
# A plug-in's cost is unknown. This guess is high enough to give it a task of its own.
UNKNOWN_COST = Cost(lambda size, **_: 1 + 1e-4 * size.links, bytes_per_link=1000)
_plugin = method(UNKNOWN_COST)


def load_target(target: str | FunctionObject) -> Callable[..., Any]:
    """Import `module.function`, where the module may sit in the working directory."""
    if isinstance(target, FunctionObject):
        return target.load()
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        with borrowed_generators():
            function = pkgutil.resolve_name(target)
    except (Exception, SystemExit) as error:
        cause = abridged(headline_of(error))
        raise InputError(f"Cannot import {target}: {cause}") from None
    if not callable(function):
        raise InputError(f"{target} is not a function. Name one, as in my_module.my_score.")
    return function  # type: ignore[no-any-return]


@_plugin
def centrality(
    network: Network,
    partition: Partition | None = None,
    codebooks: Codebooks | None = None,
    visit_rates: Floats | None = None,
    *,
    target: str,
    keywords: dict[str, Any],
    takes_seed: bool,
    takes_contacts: bool = False,
    held: FunctionObject | None = None,
    seed: int = 0,
) -> Floats:
    """Scores from {node: score}, or from a list of nodes with the best first."""
    labels = network.labels.to_pylist()
    named = dict(keywords)
    if partition is not None:
        named["partition"] = dict(zip(labels, (partition.modules + 1).tolist(), strict=True))
    if codebooks is not None:
        visit_rates = sum_by(codebooks.nodes, codebooks.rates, network.nodes)
    if visit_rates is not None:
        named["visit_rates"] = dict(zip(labels, visit_rates.tolist(), strict=True))
    if takes_contacts:
        named["contacts"] = to_contact_table(network)
    result = call_plugin(held or target, takes_seed, seed, to_networkx(network), **named)
    return scores_from(network, result, f"The result of {target}")


def scores_from(network: Network, result: Any, source: str) -> Floats:
    """Check what a plug-in returned. `source` names that in an error."""
    if isinstance(result, Mapping) or hasattr(result, "items"):
        scores = dict(result.items())
        if bad := [item for item in scores.items() if not _is_finite(item[1])]:
            raise InputError(f"{source} has scores that are not finite numbers: {examples(bad)}.")
        values = np.array([*scores.values()], dtype=np.float64)
        return np.asarray(in_node_order(network, [*map(str, scores)], values, source))
    listed = list(result) if _is_ordered(result) else None
    if listed is None or not all(isinstance(node, str) for node in listed):
        shown = shortened(repr(result), 80)
        raise InputError(f"{source} must be {{node: score}} or a list of nodes: {shown}")
    return scores_from_order(network.nodes, match_nodes(network, listed, source, complete=False))


@_plugin
def centrality_with_log(
    network: Network,
    cascades: Cascades | None,
    partition: Partition | None = None,
    codebooks: Codebooks | None = None,
    visit_rates: Floats | None = None,
    *,
    keywords: dict[str, Any],
    seed: int = 0,
    **call: Any,
) -> Floats:
    """For one that names `cascades`. Others are spared the log, so it is no part of their key."""
    keywords = keywords | {"cascades": to_log_table(network, log_in(cascades))}
    modules = partition, codebooks, visit_rates
    return centrality(network, *modules, keywords=keywords, seed=seed, **call)


@_plugin
def detector(
    network: Network, *, target: str, keywords: dict[str, Any], takes_seed: bool, seed: int = 0
) -> Partition:
    """A partition from sets of nodes, or from {node: module}."""
    result = call_plugin(target, takes_seed, seed, to_networkx(network), **keywords)
    groups = result if hasattr(result, "items") or not _is_ordered(result) else list(result)
    if not hasattr(groups, "items") and not (
        isinstance(groups, Iterable)
        and all(isinstance(group, Iterable) and not isinstance(group, str) for group in groups)
    ):
        shown = shortened(repr(result), 80)
        raise InputError(f"{target} must return sets of nodes or {{node: module}}: {shown}")
    return from_memberships(network, memberships(groups), f"The result of {target}")


@method()
def process(
    *,
    keywords: dict[str, Any],
    settings: list[dict[str, Any]] | None = None,
    takes_seeds: bool = True,
    metric: str | None = None,
    lower_is_better: bool = False,
    **call: Any,
) -> Process:
    """Each of the `settings` adds to the `keywords`. Unless it `takes_seeds`, it values nodes."""
    varied = [keywords | setting for setting in settings or [{}]]
    calls = {_setting_name(each): call | {"keywords": each} for each in varied}
    if len(calls) < len(varied):
        raise InputError("its settings must differ in more than a secret or a file's folder.")
    keys = ("settings",) if settings else ()
    if not takes_seeds:
        from mec_experiments.evaluation.given_power import METRICS, judge_of_given

        judges = {name: judge_of_given(Call(node_values, each)) for name, each in calls.items()}
        return Process(judges, METRICS, keys)
    metric = metric or REACH
    described = Metric(metric, metric.replace("_", " "), lower_is_better)
    judges = {name: Call(judge, each | {"metric": metric}) for name, each in calls.items()}
    return Process(judges, [described], keys, spreads=metric == REACH)


def _setting_name(keywords: dict[str, Any]) -> str:
    """A setting is named after those of its arguments that are no secrets."""
    told = without_secrets(keywords).items()
    return ",".join(f"{key}={_short(value)}" for key, value in told if value != HIDDEN) or "default"


@_plugin
def node_values(
    network: Network, *, target: str, keywords: dict[str, Any], takes_seed: bool, seed: int = 0
) -> Floats:
    """What a process says that each node achieves alone. All rankings share it."""
    result = call_plugin(target, takes_seed, seed, to_networkx(network), **keywords)
    if not hasattr(result, "items"):
        shown = shortened(repr(result), 80)
        raise InputError(f"{target} takes no seeds, so it must return {{node: value}}: {shown}")
    values = scores_from(network, result, f"The result of {target}")
    if values.min() < 0:
        raise InputError(f"{target} must return no negative value, but has {values.min():g}.")
    if not values.any():
        raise UndefinedError(f"{target} gives every node 0.")
    return values


@_plugin
def judge(
    network: Network,
    ranking: Ranking,
    *,
    target: str,
    keywords: dict[str, Any],
    metric: str,
    fractions: list[float],
    takes_seed: bool,
    seed: int = 0,
) -> Curves:
    """The function's result for each fraction's seeds. Each call gets a graph of its own."""
    ranked = network.labels.take(ranking.order).to_pylist()
    shares = [
        call_plugin(target, takes_seed, seed, to_networkx(network), ranked[:size], **keywords)
        for size in selection_sizes(network.nodes, fractions)
    ]
    for share in shares:
        if hasattr(share, "items"):
            raise InputError(
                f"{target} gets seeds as its second argument, so it must return one number. For a "
                "value per node, put a * after the graph in its signature."
            )
        if metric == REACH and not (_is_finite(share) and 0 <= share <= 1):
            raise InputError(
                f"{target} must return a share from 0 to 1, not {share!r:.6}. "
                "For another measure, name it with the key metric."
            )
        if not _is_finite(share):
            raise InputError(f"{target} must return a finite number, not {share!r:.6}.")
    return curves({metric: np.array(shares, dtype=np.float64)})


def call_plugin(
    target: str | FunctionObject, takes_seed: bool, seed: int, /, *arguments: Any, **named: Any
) -> Any:
    function = spelling(as_keyword)(load_target(target))  # it may call our functions
    # Even a function that draws from the global generators then gives the same on any worker.
    with borrowed_generators(seed):
        if takes_seed:
            named["seed"] = seed
        result = on_main_thread(function, *arguments, **named)
        return list(result) if isinstance(result, Iterator) else result


def _short(value: Any) -> Any:
    """A file outside the working directory goes by its name, which it also has in a bundle."""
    if isinstance(value, list):
        return [*map(_short, value)]
    if isinstance(value, dict):
        return {key: _short(item) for key, item in value.items()}
    if isinstance(value, str) and value.startswith(("/", "~/", "../")):
        return Path(value).name or value
    return value


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real | np.bool_) and bool(np.isfinite(float(value)))


def _is_ordered(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | set | frozenset)
