"""Tuning without cheating: each family is scored with the value that did best on other families.

These are the stages that `sweep/tuning.py` wires together, for one ranking under one scenario. A
value is known by its name, such as `alpha=0.5`.
"""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from mec_experiments.evaluation.curves import Curves
from mec_experiments.evaluation.process import Metric
from mec_experiments.evaluation.standings import chosen_on_others
from mec_experiments.methods import Cost, OnDriver, Role, method

Question = tuple[str, str, str]  # a process, one of its settings and one of its metrics
Metrics = dict[str, dict[str, Metric]]  # by process and by name
Results = dict[Question, dict[str, float]]  # on one network, by value

_TOLERANT = Role(tolerant=True)
_READS_NO_NETWORK = Cost(lambda size, **_: 2e-3, bytes_per_link=0)


@dataclass(frozen=True)
class Choices:
    """By question and by network, the chosen value.

    Where a question is `on_one_family` alone, there were no others to choose on.
    """

    values: dict[Question, dict[str, str]]
    on_one_family: list[Question]


@dataclass(frozen=True)
class Choice:
    """One network's chosen values. What belongs to no question, as scores do, takes `main`."""

    values: dict[Question, str]
    main: str


@method(_READS_NO_NETWORK, _TOLERANT)
def results_of_values(
    *, cells: list[tuple[str, str, str]], metrics: Metrics, **curves: Curves
) -> Results:
    """Each value's mean over the fractions and the repeats, on one network.

    The curves are named "0", "1", ..., and `cells` has the process, setting and value of each.
    """
    found: dict[Question, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for number, judged in curves.items():
        process, setting, value = cells[int(number)]
        means = {name: float(judged[name].value.mean()) for name in judged.metrics}
        for name, mean in (means | judged.overall).items():
            mean = metrics[process][name].if_all_tied if mean is None else mean
            if mean is not None:
                found[process, setting, name][value].append(mean)
    return {
        question: {value: fmean(repeats) for value, repeats in by_value.items()}
        for question, by_value in found.items()
    }


@method(_READS_NO_NETWORK, _TOLERANT)
def choose_values(
    *,
    networks: list[str],
    families: dict[str, str],
    folds: int | None,
    metrics: Metrics,
    **results: Results,
) -> Choices:
    """For each question and network, the value with the best mean place in the other folds.

    The results are named by their network's place in `networks`. One call serves all families,
    since a call for each would make the work grow with the square of their number.
    """
    values, on_one_family = {}, []
    for question, by_network in _by_question(results, networks).items():
        process, _, metric = question
        values[question] = _chosen(by_network, families, folds, metrics[process][metric])
        if len({families[network] for network in by_network}) < 2:
            on_one_family.append(question)
    return Choices(values, on_one_family)


@method(_READS_NO_NETWORK, _TOLERANT)
def describe_tuning(
    choices: Choices, *, networks: list[str], **results: Results
) -> list[dict[str, Any]]:
    """A row for each question, network and value."""
    return [
        dict(zip(("process", "setting", "metric"), question, strict=True))
        | {"network": network, "tried": value, "value": mean}
        | {"chosen": value == choices.values[question][network]}
        for question, by_network in _by_question(results, networks).items()
        for network, by_value in by_network.items()
        for value, mean in by_value.items()
    ]


@method(_READS_NO_NETWORK)
def choice_on(choices: Choices, *, network_name: str, metrics: Metrics, first_value: str) -> Choice:
    """The main value is that of the network's first main question, or else of its first one.

    A network that has no results takes the first value.
    """
    values = {
        question: by_network[network_name]
        for question, by_network in choices.values.items()
        if network_name in by_network
    }
    of_main_questions = [
        value for (process, _, metric), value in values.items() if metrics[process][metric].headline
    ]
    return Choice(values, [*of_main_questions, *values.values(), first_value][0])


@method(OnDriver(selects=True), _TOLERANT)
def chosen_value(choice: Choice, *, question: Question | None = None) -> str:
    """A metric that is a line is no question, so it takes the main value too."""
    return choice.main if question is None else choice.values.get(question, choice.main)


def _by_question(
    results: dict[str, Results], networks: list[str]
) -> dict[Question, dict[str, dict[str, float]]]:
    found: dict[Question, dict[str, dict[str, float]]] = defaultdict(dict)
    for number, on_network in results.items():
        for question, by_value in on_network.items():
            found[question][networks[int(number)]] = by_value
    return found


def _chosen(
    results: dict[str, dict[str, float]],
    families: dict[str, str],
    folds: int | None,
    metric: Metric,
) -> dict[str, str]:
    """By network. A value that failed somewhere is not chosen, unless all did."""
    tried = [*dict.fromkeys(value for by_value in results.values() for value in by_value)]
    never_failed = [value for value in tried if all(value in each for each in results.values())]
    if not never_failed:
        return dict.fromkeys(results, tried[0])
    means = np.array([[each[value] for value in never_failed] for each in results.values()])
    merits = -means if metric.lower_is_better else means
    columns = chosen_on_others(merits, [families[network] for network in results], folds)
    return {network: never_failed[i] for network, i in zip(results, columns, strict=True)}
