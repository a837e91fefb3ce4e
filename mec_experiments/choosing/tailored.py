"""A sweep's doors to a task: its search as the ranking `tailored`, and its judge as a process."""

import re
from dataclasses import replace
from typing import Any

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.deciding import choose_picks
from mec_experiments.choosing.effort import Effort
from mec_experiments.choosing.task import Task
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.evaluation.curves import Curves, curves, mean_of_batches
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.evaluation.ranking import Ranking, scores_from_order, selection_sizes
from mec_experiments.methods import Cost, Floats, Role, Size, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.traits import traits_of


@method(Role(yardstick=True, per_setting=True, uses_weights=True))
def tailored(*, effort: Effort = 1.0) -> Floats:
    """A sweep puts the processes' optimisers in its place. `effort` scales their steps."""
    # `add_optimisers` in sweep/cells.py does that. Most optimisers are `search`, below.
    raise InputError("tailored is for sweeps, which name a process. See mec-rank --task.")


def search_of(task: Task, setting: Call | None = None) -> Call:
    """The call that is a process's optimiser. `setting` works out what `Task.in_setting` takes."""
    return Call(search, {"task": task}, {"setting": setting} if setting else {})


def _search_seconds(size: Size, task: Task, effort: float, **_: Any) -> float:
    return replace(task, effort=task.effort * effort * task.sweep_effort).search_seconds(size)


@method(Cost(_search_seconds, bytes_per_link=400))
def search(
    network: Network,
    setting: Any = None,
    *,
    task: Task,
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """For one number of picks, the set that `choose` gives. For several, an order for all."""
    task = replace(task, effort=task.effort * effort).in_setting(network, setting)
    sizes = selection_sizes(network.nodes, fractions)
    if sizes.min() == sizes.max():
        picks = choose_picks(task, network, Constraints(int(sizes.max())), seed).picks
    else:
        task = replace(task, effort=task.effort * task.sweep_effort)
        picks = task.best_order(network, Constraints(int(sizes.max()), sizes), seed)
    return scores_from_order(network.nodes, picks)


def process_of(task: Task) -> Process:
    """A task that is named as a process has one setting, and its value as the one metric."""
    metric = Metric(
        _metric_name(task),
        task.wording.value.lower(),
        task.lower_is_better,
        question=f"Whom to {task.wording.verb}",
        meaning=f"what the top nodes achieve if the aim is to {task.wording.goal}",
    )
    return Process(
        {"default": Call(judge, {"task": task})},
        [metric],
        optimisers=[Optimiser("default", search_of(task))],
        spreads=traits_of(type(task)).role.faces == "out",
    )


@method(Cost(lambda size, **_: 1 + 1e-5 * size.links))
def judge(
    network: Network, ranking: Ranking, *, task: Task, fractions: list[float], seed: int
) -> Curves:
    """What `evaluate` gives for the top nodes at each fraction."""
    sizes = selection_sizes(network.nodes, fractions)
    outcomes = task.settled_on(network).outcomes(network, ranking.order[: sizes.max()], False, seed)
    values = outcomes.values[:, sizes].astype(float)
    return curves({_metric_name(task): mean_of_batches(values) if len(values) > 1 else values[0]})


def _metric_name(task: Task) -> str:
    return "_".join(re.findall(r"\w+", task.wording.value.lower()))
