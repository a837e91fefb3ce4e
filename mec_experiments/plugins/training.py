"""Train a user's model on some networks, and let it score others."""

import inspect
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import isnan
from typing import Any

from mec_experiments.data.convert import to_networkx
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, as_keyword, spelling
from mec_experiments.evaluation.ranking import own_seed
from mec_experiments.methods import Floats, OnDriver, Role, method
from mec_experiments.plugins.adapters import UNKNOWN_COST, call_plugin, scores_from
from mec_experiments.plugins.generators import borrowed_generators
from mec_experiments.plugins.objects import FunctionObject

# The inputs of a fold are named by one of these and a network's name.
LEARNT, TARGETS, SCORED = "learnt ", "targets ", "scored "


@dataclass(frozen=True, eq=False)
class Fold:
    """What one model gave, by network, and the CPU seconds of its training and of each scoring."""

    scores: dict[str, Floats]
    scoring_seconds: dict[str, float]
    training_seconds: float


def is_model(function: Callable[..., Any]) -> bool:
    """Whether a plug-in is a class with `fit` and `score`, or a partial of one."""
    model = getattr(function, "func", function)
    return inspect.isclass(model) and hasattr(model, "fit") and hasattr(model, "score")


@method(UNKNOWN_COST, Role(per_setting=True, trained=True, tolerant=True))
def fit_and_score(
    *,
    target: str,
    keywords: dict[str, Any],
    takes_seed: bool,
    held: FunctionObject | None = None,
    seed: int,
    **inputs: Any,
) -> Fold:
    """Both happen in one call, so that no model has to be stored.

    A network that could not be read, or has no targets in this setting, is not among the inputs.
    """
    learnt, truths, scored = (_by_network(inputs, role) for role in (LEARNT, TARGETS, SCORED))
    names = [name for name in learnt if name in truths]
    if not scored:
        return Fold({}, {}, 0.0)
    if not names:
        raise InputError(f"{target} has nothing to learn: no network to train on has targets.")
    graphs = [to_networkx(learnt[name]) for name in names]
    targets = [_known_targets(learnt[name], truths[name]) for name in names]
    model = call_plugin(held or target, takes_seed, seed, **keywords)
    start = time.process_time()
    with spelling(as_keyword), borrowed_generators(seed):
        model.fit(graphs, targets)
    training_seconds = time.process_time() - start
    scores, scoring_seconds = {}, {}
    for name, network in scored.items():
        start = time.process_time()
        # With one seed for all, networks that are labelled alike would share their luck.
        with spelling(as_keyword), borrowed_generators(own_seed(network, seed)):
            result = model.score(to_networkx(network))
            scores[name] = scores_from(network, result, f"The result of {target}.score on {name}")
        scoring_seconds[name] = time.process_time() - start
    return Fold(scores, scoring_seconds, training_seconds)


@method(OnDriver())
def scores_in(fold: Fold, network: Network, *, network_name: str) -> Floats:
    """One network's part of a fold. It takes the `network` so as to be skipped without one."""
    return fold.scores[network_name]


def _by_network(inputs: dict[str, Any], role: str) -> dict[str, Any]:
    """In the order of the names, so that the order of a config changes no model."""
    return {key.removeprefix(role): inputs[key] for key in sorted(inputs) if key.startswith(role)}


def _known_targets(network: Network, truth: Floats) -> dict[str, float]:
    pairs = zip(network.labels.to_pylist(), truth.tolist(), strict=True)
    return {node: value for node, value in pairs if not isnan(value)}
