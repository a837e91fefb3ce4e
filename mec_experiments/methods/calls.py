"""A call that is planned, and not made yet."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Call:
    """A method with its arguments. It gets the results of its `inputs`, which rankings share.

    If it fills a `table`, its result has `columns`, with a value per node or one for all.

    A judge that holds rankings against a value per node names the call that gives these as its
    `truth`: an array in which higher is better, and NaN is unknown. Trained rankings learn from it.
    """

    function: Callable[..., Any]
    arguments: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, "Call"] = field(default_factory=dict)
    table: str | None = None
    truth: "Call | None" = None


def number(value: float) -> str:
    """The shortest text that tells this number from every other."""
    return repr(float(value)).removesuffix(".0")
