"""The keys that any centrality takes: its view of the network, and twins with other views."""

from collections.abc import Callable, Mapping
from inspect import Parameter
from typing import Any, Literal, get_args

from mec_experiments.data.views import Direction, View
from mec_experiments.errors import InputError
from mec_experiments.methods.parameters import Several, check, parameters_of
from mec_experiments.methods.traits import FOREIGN, traits_of

TWINS = "twins"
Twins = Several[Literal["reversed", "unweighted"]]


def check_view(direction: Any = "given", ignore_weights: Any = False, prefix: str = "") -> View:
    """`prefix` leads to the two keys, for an error."""
    return View(
        check(direction, Direction, f"{prefix}direction"),
        check(ignore_weights, bool, f"{prefix}ignore_weights"),
    )


def split_view(
    function: Callable[..., Any], given: dict[str, Any], place: str
) -> tuple[View, dict[str, Any]]:
    """The view that some of the keys ask for, and the other keys, which go to the function."""
    ours = [key for key in View._fields if key in given and not _gets(function, key, given[key])]
    view = check_view(**{key: given[key] for key in ours}, prefix=f"{place}.")
    if view != View() and traits_of(function).on_driver:
        key = next(iter(view.stated()))
        raise InputError(f"{place}.{key}: scores from a file do not look at the links. Drop it.")
    rest = {key: value for key, value in given.items() if key not in ours}
    if traits_of(function) is not FOREIGN:
        _refuse_lookalikes(function, rest, place)
    if view.ignore_weights and "weight_is" in rest and traits_of(function).role.weights_key:
        rest["weight_is"] = None  # no weights are left to be lengths or strengths
    return view, rest


def _refuse_lookalikes(function: Callable[..., Any], given: dict[str, Any], place: str) -> None:
    """Two keys of networks that people also try on a centrality."""
    if "reverse" in given:
        raise InputError(f"{place}.reverse: unknown key. To turn links, set direction to reversed.")
    if "weighted" in given and traits_of(function).role.uses_weights is True:
        raise InputError(f"{place}.weighted: unknown key. This one uses any weights without it.")


def _gets(function: Callable[..., Any], key: str, value: Any) -> bool:
    """A plug-in gets a key that it names. Its `**options` get a value that names no view."""
    parameters = _parameters(function)
    takes_any = any(
        parameter.kind is parameter.VAR_KEYWORD and name != "backend_kwargs"
        for name, parameter in parameters.items()
    )
    is_direction = isinstance(value, str) and value in get_args(Direction)
    is_view = is_direction if key == "direction" else isinstance(value, bool)
    return key in parameters or (takes_any and not is_view)


def takes(function: Callable[..., Any], key: str) -> bool:
    """Whether a key that is otherwise ours is a plug-in's own parameter."""
    return key in _parameters(function)


def _parameters(function: Callable[..., Any]) -> Mapping[str, Parameter]:
    try:
        return parameters_of(function)
    except (TypeError, ValueError):  # a compiled function may have no signature
        return {}


def twin_views(view: View, twins: Any, place: str) -> dict[str, View]:
    """By the suffix of their names, the views of a centrality's twins. Two kinds make three."""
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
