"""The stages of a tuned ranking. `evaluation/tuning.py` has the functions that they call.

    each value's curves ─► results ─┐          ┌► choice ─► the chosen value's scores and curves
                                    ├► choices ┤
    the same on the other networks ─┘          └► the same on the other networks

So nothing after them can tell a tuned ranking from another.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from mec_experiments.config.settings import Settings
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import InputError
from mec_experiments.evaluation import tuning
from mec_experiments.evaluation.tuning import Metrics, Question
from mec_experiments.sweep.wiring import Inputs, Wiring

KIND = "tuning"


class Trial(NamedTuple):
    """The curves of one value in one setting of a process, in one repeat."""

    process: str
    setting: str
    value: str
    curves: Stage


def check_families(settings: Settings, families: Iterable[str]) -> None:
    """Refuse, before any work, to tune on the very networks that are scored."""
    tuned = [entry for entry in settings.centralities if entry.variants]
    if tuned and len(set(families)) < 2:
        raise InputError(
            f"{tuned[0].key}.tune needs two families of networks or more, since each is scored "
            "with the value that did best on the others."
        )


def results_on(wiring: Wiring, name: str, trials: list[Trial], metrics: Metrics) -> Stage:
    """What each value achieved on one network."""
    inputs: Inputs = {str(number): trial.curves for number, trial in enumerate(trials)}
    cells = [(trial.process, trial.setting, trial.value) for trial in trials]
    arguments = {"cells": cells, "metrics": metrics}
    return wiring.stage(KIND, name, tuning.results_of_values, inputs, arguments)


class Tuning(NamedTuple):
    """One ranking's stages under one scenario that belong to no single network."""

    choices: Stage
    table: Stage

    @classmethod
    def across(
        cls,
        name: str,
        results: list[Stage],
        families: dict[str, str],
        folds: int | None,
        metrics: Metrics,
    ) -> "Tuning":
        inputs = {str(number): stage for number, stage in enumerate(results)}
        networks: dict[str, Any] = {"networks": [stage.network for stage in results]}
        arguments = networks | {"families": families, "folds": folds, "metrics": metrics}
        choices = Stage(KIND, name, None, tuning.choose_values, arguments, inputs)
        inputs = inputs | {"choices": choices}
        return cls(choices, Stage(KIND, name, None, tuning.describe_tuning, networks, inputs))

    def chosen(
        self, wiring: Wiring, by_value: dict[str, Stage], question: Question | None = None
    ) -> Stage:
        """It stands for the stage of the value that was chosen for this network and question."""
        name, first_value = self.choices.detail, next(iter(by_value))
        arguments = {"metrics": self.choices.arguments["metrics"], "first_value": first_value}
        choice = wiring.stage(KIND, name, tuning.choice_on, {"choices": self.choices}, arguments)
        inputs: Inputs = {"choice": choice, **by_value}
        return wiring.stage(KIND, name, tuning.chosen_value, inputs, {"question": question})
