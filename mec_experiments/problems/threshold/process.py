"""The linear threshold model: how many nodes the top ones activate."""

from dataclasses import replace
from pathlib import Path

from mec_experiments.choosing.tailored import search_of
from mec_experiments.errors import InputError
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.methods import Role, method
from mec_experiments.methods.calls import Call, number
from mec_experiments.methods.parameters import InputPath, Positive, Several, Share
from mec_experiments.problems.threshold.activation import Activation
from mec_experiments.problems.threshold.model import (
    draw_thresholds,
    judge_seeds,
    thresholds_from_file,
)
from mec_experiments.problems.threshold.search.unknown_thresholds import unknown_threshold_seeds

ACTIVATION = Metric(
    "activation",
    "activation",
    question="Seeding adoption",
    meaning="the share of nodes that adopt in the end, if the top nodes do so first",
)


@method(Role(uses_weights=True))
def linear_threshold(
    *,
    thresholds: Several[Share] | None = None,
    path: InputPath | None = None,
    uniform: list[Share] | None = None,
    beta: list[Positive] | None = None,
) -> Process:
    """A node turns active once the active share of its in-neighbours reaches its threshold.

    Each of `thresholds` is a setting. `path`, `uniform` and `beta` each add one with a threshold
    per node. With none of them, the threshold is 0.5.
    """
    if uniform is not None and (len(uniform) != 2 or uniform[0] > uniform[1]):
        raise InputError(f"uniform must be [low, high], not {uniform}.")
    if beta is not None and len(beta) != 2:
        raise InputError(f"beta must be [a, b], not {beta}.")
    if not (thresholds or path or uniform or beta):
        thresholds = [0.5]
    settings, optimisers = {}, []
    for threshold in thresholds or ():
        name = f"t={number(threshold)}"
        settings[name] = Call(judge_seeds, {"threshold": threshold})
        optimisers.append(Optimiser(name, search_of(Activation(threshold=threshold))))
    if path:
        name, read = f"t={Path(path).name}", Call(thresholds_from_file, {"path": path})
        settings[name] = Call(judge_seeds, {}, {"per_node": read})
        optimisers.append(Optimiser(name, search_of(Activation(threshold=0.5), read)))
    for distribution, shape in {"uniform": uniform, "beta": beta}.items():
        if shape:
            name = f"t={distribution}({','.join(map(number, shape))})"
            drawn = Call(draw_thresholds, {"distribution": distribution, "shape": shape})
            settings[name] = Call(judge_seeds, {}, {"per_node": drawn})
            optimisers.append(Optimiser(name, replace(drawn, function=unknown_threshold_seeds)))
    return Process(settings, [ACTIVATION], ("thresholds", "uniform", "beta"), optimisers)
