"""The keys that any centrality takes: its view, twins with other views, and values to tune."""

from collections.abc import Callable, Mapping
from inspect import Parameter
from itertools import product
from math import prod
from typing import Any, Literal, get_args

from mec_experiments.data.views import Direction, View
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods.parameters import Several, check, parameters_of
from mec_experiments.methods.traits import FOREIGN, traits_of

TWINS, TUNE, TUNE_FOLDS = "twins", "tune", "tune_folds"
MOST_TRIES = 200
Twins = Several[Literal["reversed", "unweighted"]]


def check_view(direction: Any = "given", ignore_weights: Any = False, entry: str = "") -> View:
    return View(
        check(direction, Direction, spelled("direction", entry=entry)),
        check(ignore_weights, bool, spelled("ignore_weights", entry=entry)),
    )


def split_view(
    function: Callable[..., Any], given: dict[str, Any], place: str
) -> tuple[View, dict[str, Any]]:
    """The view that some of the keys ask for, and the other keys, which go to the function."""
    ours = [key for key in View._fields if key in given and not _gets(function, key, given[key])]
    view = check_view(**{key: given[key] for key in ours}, entry=place)
    if view != View() and traits_of(function).on_driver:
        key = spelled(next(iter(view.stated())), entry=place)
        raise InputError(f"{key}: scores from a file do not look at the links. Drop it.")
    rest = {key: value for key, value in given.items() if key not in ours}
    if traits_of(function) is not FOREIGN:
        _refuse_lookalikes(function, rest, place)
    if view.ignore_weights and "weight_is" in rest and traits_of(function).role.weights_key:
        rest["weight_is"] = None  # no weights are left to be lengths or strengths
    return view, rest


def _refuse_lookalikes(function: Callable[..., Any], given: dict[str, Any], place: str) -> None:
    """Two keys of networks that people also try on a centrality."""
    if "reverse" in given:
        raise InputError(
            f"{spelled('reverse', entry=place)}: unknown key. To turn links, set "
            f"{spelled('direction', 'reversed', entry=place)}."
        )
    if "weighted" in given and traits_of(function).role.uses_weights is True:
        raise InputError(
            f"{spelled('weighted', entry=place)}: unknown key. This one uses any weights "
            "without it."
        )


def _gets(function: Callable[..., Any], key: str, value: Any) -> bool:
    """Whether `direction` or `ignore_weights` is meant for a plug-in, and not for its view.

    It is if the plug-in has such a parameter, or has `**options` and the value names no view.
    """
    is_direction = isinstance(value, str) and value in get_args(Direction)
    is_view = is_direction if key == "direction" else isinstance(value, bool)
    return takes(function, key) or (takes_any_key(function) and not is_view)


def takes(function: Callable[..., Any], key: str) -> bool:
    """Whether a key that is otherwise ours is a plug-in's own parameter."""
    return key in visible_parameters(function)


def takes_any_key(function: Callable[..., Any]) -> bool:
    """networkx accepts any keyword on behalf of its backends, which would hide a typo."""
    return any(
        parameter.kind is parameter.VAR_KEYWORD and name != "backend_kwargs"
        for name, parameter in visible_parameters(function).items()
    )


def visible_parameters(function: Callable[..., Any]) -> Mapping[str, Parameter]:
    """A compiled function may have no signature, and then shows none."""
    try:
        return parameters_of(function)
    except (TypeError, ValueError):
        return {}


def twin_views(view: View, twins: Any, place: str) -> dict[str, View]:
    """By the suffix of their names, the views of a centrality's twins, alone and combined."""
    kinds = check(twins, Twins | None, f"{place}.{TWINS}") or []
    views = {}
    if "reversed" in kinds:
        if view.direction != "given":
            raise InputError(f"{place}.direction is set, so it has no reversed twin. Drop one.")
        views["reversed"] = view._replace(direction="reversed")
    if "unweighted" in kinds:
        if view.ignore_weights:
            raise InputError(f"{place}.ignore_weights is set, so it has no unweighted twin.")
        views["unweighted"] = view._replace(ignore_weights=True)
    if len(kinds) == 2:
        views["reversed_unweighted"] = View("reversed", ignore_weights=True)
    return views


def tries_of(tune: Any, place: str) -> dict[str, dict[str, Any]]:
    """Each combination of the values, by its name, such as `alpha=0.5`. `place` is their key."""
    is_lists = isinstance(tune, dict) and all(isinstance(v, list) and v for v in tune.values())
    if not is_lists or not tune:
        raise InputError(f"{place} must list values by key, as in {{alpha: [0, 0.5, 1]}}.")
    if (count := prod(map(len, tune.values()))) > MOST_TRIES:
        raise InputError(f"{place} has {count:,} combinations. The limit is {MOST_TRIES}.")
    combinations = (dict(zip(tune, values, strict=True)) for values in product(*tune.values()))
    tries = {
        ", ".join(f"{key}={value}" for key, value in each.items()): each for each in combinations
    }
    if len(tries) < count:
        raise InputError(f"{place} lists a value twice.")
    return tries
