"""What the framework needs to know about a built-in method, beyond its signature.

A method declares only the kinds of trait that concern it, as in `@method(Cost(...), Shards(...))`.
Each function in a trait gets the method's parameters as keywords.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from mec_experiments.methods.kernels import Function

SHARD_SECONDS = 4.0
Facing = Literal["in", "out", "both"]


class Size(NamedTuple):
    """All that cost estimates and shard bounds may know about a network."""

    nodes: int
    links: int
    directed: bool
    weighted: bool = False
    contacts: int = 0


def one_pass(size: Size, **_: Any) -> float:
    """The CPU seconds of a vectorised pass over nodes and links."""
    return 1e-3 + 3e-7 * size.nodes + 3e-8 * size.links


@dataclass(frozen=True)
class Cost:
    """For scheduling. `cheaper` is the parameter to lower if the method would take hours."""

    seconds: Callable[..., float] = one_pass
    bytes_per_link: int = 100
    cheaper: str | None = None


@dataclass(frozen=True)
class Shards:
    """How to run a method in pieces. It then takes `shard`, a range of its units of work.

    `cut` gives the ranges, and `merge` joins their results. `finish` is a method that makes the
    final result from the same arguments and the joined `parts`. `extends` names a parameter that
    only adds shards, so that raising it keeps the cached ones.

    Outside a sweep the ranges are cut finer, at multiples of `step`. A method that `holds_gil` runs
    in processes, one per core, so its result must not depend on the cuts at all.
    """

    cut: Callable[..., list[range]]
    merge: Callable[[Iterable[Any]], Any]
    finish: Callable[..., Any] | None = None
    extends: str | None = None
    step: int = 1
    holds_gil: bool = False


@dataclass(frozen=True)
class OnDriver:
    """The method reads files or takes no time, so the driver runs it in every sweep.

    One that `generates` a network from its arguments alone is cached all the same, and it may say
    that it `plants_modules`. `expand` turns one config entry into several named ones, such as one
    per matching file.

    One that `selects` is given only the inputs that it names. It returns the name of another of its
    stage's inputs, and the stage then stands for that one.
    """

    generates: bool = False
    plants_modules: bool = False
    selects: bool = False
    expand: Callable[..., dict[str, dict[str, Any]]] | None = None


@dataclass(frozen=True)
class Role:
    """What a method is to the plan and to the user.

    A `yardstick` is a ranking that knows the process, and may be the search of a `task`. One that
    is `per_setting` stands for each process's optimisers. A method `uses_weights` always, never, or
    on some `kind` of network with some parameters, which `weights_key` then names. A `tolerant` one
    takes any inputs beyond those that it names, and runs without those of them that failed. One
    that `uses_times` makes a sweep read its files with their times.

    A `trained` ranking is `per_setting` too, but learns each setting's truth on other networks.

    On a directed network a ranking `faces` the links into a node, those out of it, or both alike.
    `if_undirected` is another ranking that it equals where links have no direction.

    A ranking `is_order` if its scores only count down its picks, perhaps with some parameters.
    `keys_for_scores` may give the keys under which it has true scores, for metrics that need them.
    """

    yardstick: bool = False
    task: Callable[..., Any] | None = None
    per_setting: bool = False
    trained: bool = False
    uses_weights: bool | Callable[..., bool] = False
    weights_key: str | None = None
    uses_times: bool = False
    judges_by_log: bool = False
    tolerant: bool = False
    faces: Facing | None = None
    if_undirected: Callable[..., Any] | None = None
    is_order: bool | Callable[..., bool] = False
    keys_for_scores: Callable[..., dict[str, Any]] | None = None


@dataclass(frozen=True)
class Traits:
    cost: Cost = field(default_factory=Cost)
    shards: Shards | None = None
    on_driver: OnDriver | None = None
    role: Role = field(default_factory=Role)


def weighted_on_request(faces: Facing) -> Role:
    """The role of a ranking that takes its weighted form where weights are asked for."""

    def uses_weights(kind: Any, weighted: bool | None, **_: Any) -> bool:
        return bool(kind.weights_asked if weighted is None else weighted)

    return Role(uses_weights=uses_weights, weights_key="weighted=true", faces=faces)


FOREIGN = Traits()
_FIELDS = {Cost: "cost", Shards: "shards", OnDriver: "on_driver", Role: "role"}


def method(*traits: Cost | Shards | OnDriver | Role) -> Callable[[Function], Function]:
    """Mark a function as working on our arrays. Any other `_target_` is a networkx plug-in."""
    by_kind: dict[str, Any] = {_FIELDS[type(trait)]: trait for trait in traits}

    def mark(function: Function) -> Function:
        function.traits = Traits(**by_kind)  # type: ignore[attr-defined]
        return function

    return mark


def traits_of(function: Callable[..., Any]) -> Traits:
    """The traits of a built-in method, or `FOREIGN` for any other function."""
    traits = getattr(function, "traits", None)
    return traits if isinstance(traits, Traits) else FOREIGN


def split(units: int, unit_seconds: float, multiple: int = 1) -> list[range]:
    """Cut units of work into shards of a few seconds, whatever the number of workers."""
    step = max(1, round(SHARD_SECONDS / (unit_seconds * multiple))) * multiple
    return [range(start, min(start + step, units)) for start in range(0, units, step)]
