"""What a process tells the plan."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mec_experiments.evaluation.curves import Curves

Call = tuple[Callable[..., Any], dict[str, Any]]


@dataclass(frozen=True)
class Setting:
    """One setting of a process, named alike on every network.

    `judge` gets each ranking and the `arguments`. `shared` is a method, with its arguments, that
    runs once per network; `judge` gets its result as `shared`.
    """

    name: str
    judge: Callable[..., Curves]
    arguments: dict[str, Any]
    shared: Call | None = None


def number(value: float) -> str:
    """The shortest text that tells this number from every other."""
    return repr(float(value)).removesuffix(".0")
