"""Which tasks take links, origins and a log. That is known before any network is read."""

from collections.abc import Callable
from typing import Any

from mec_experiments.config.entries import function_of, tasks_where
from mec_experiments.errors import InputError, listed, spelled


def check_removes(task: str) -> None:
    """Only a task that removes its picks can pick links."""
    if not getattr(function_of("tasks", task), "removes", False):
        removing = listed(tasks_where(lambda other: other.removes))
        raise InputError(f"{spelled('remove', 'links')} is for {removing}, not for {task}.")


def check_takes_log(task: str) -> None:
    """A log tells what spreads by chance."""
    _check_takes(task, "cascades", lambda kind: hasattr(kind, "probability"))


def check_takes_origins(task: str) -> None:
    """Where the picks are where things start, or nothing starts, origins mean nothing."""
    _check_takes(task, "origins", lambda kind: getattr(kind, "takes_origins", False))


def _check_takes(task: str, option: str, takes: Callable[[Any], bool]) -> None:
    if not takes(function_of("tasks", task)):
        taking = listed(tasks_where(takes))
        raise InputError(f"Of the tasks, {taking} take {spelled(option)}. {task} does not.")
