"""Types for the parameters of methods. Config and Python arguments are checked against them."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_type_hints

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    TypeAdapter,
    ValidationError,
)

from mec_experiments.errors import InputError, spelled, suggestion

Item = TypeVar("Item")


def _as_text(value: Any) -> Any:
    # YAML reads a name such as 2024 as a number.
    return str(value) if isinstance(value, Path) or type(value) is int else value


def _as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise ValueError("a value is listed twice")
    return values


def _as_pair(value: Any) -> Any:
    """A config has a list, and a flag has text such as 0.4..0.6."""
    if isinstance(value, str) and value.count("..") == 1:
        return tuple(map(float, value.split("..")))
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("a range has two ends, as in 0.4..0.6")
    return tuple(value)


def is_range(value: Any) -> bool:
    """Whether a value that is yet to be checked is meant as a range."""
    return isinstance(value, list | tuple) or (isinstance(value, str) and ".." in value)


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError("a range has its lower end first")
    return ends


def absolute(path: str) -> str:
    """The path as seen from any working directory."""
    return str(Path(path).expanduser().absolute())


def existing(path: str) -> str:
    """The absolute path of a file or folder that must exist."""
    full = Path(absolute(path))
    if not full.exists():
        if "://" in path:
            raise InputError("this is an address. Download the file, and name the copy.")
        beside = full.parent.iterdir() if full.parent.is_dir() else ()
        alike = [
            file.name for file in beside if full.suffix == file.suffix or full.stem == file.stem
        ]
        near = suggestion(full.name, alike)
        raise InputError(f"{path} does not exist." + (f" {near}" if near.endswith("?") else ""))
    return str(full)


Text = Annotated[str, BeforeValidator(_as_text)]
AnyPath = Annotated[Text, AfterValidator(absolute)]
InputPath = Annotated[Text, AfterValidator(existing)]
Count = Annotated[int, Field(ge=1, le=10**9)]
Folds = Annotated[int, Field(ge=2, le=10**9)]
Seed = Annotated[int, Field(ge=0, le=2**31 - 1)]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False)]
PositiveShare = Annotated[float, Field(gt=0, le=1, allow_inf_nan=False)]
ShareRange = Annotated[tuple[Share, Share], BeforeValidator(_as_pair), AfterValidator(_rising)]
ShareOrRange = Annotated[
    Annotated[Share, Tag("share")] | Annotated[ShareRange, Tag("range")],
    Discriminator(lambda value: "range" if is_range(value) else "share"),
]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Rate = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Steps = Annotated[int, Field(ge=1, le=100_000)]
Several = Annotated[list[Item], BeforeValidator(_as_list), AfterValidator(_distinct)]


def check(value: Any, annotation: Any, place: str) -> Any:
    """Return the value as its type, or say what is wrong with it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    try:
        return TypeAdapter(annotation).validate_python(value, strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
        got = "" if first["type"] == "value_error" else f", not {first['input']!r}."
        raise InputError(f"{place}: {cause}{got}") from None


@cache
def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """The signature's parameters by name."""
    return inspect.signature(function).parameters


def check_arguments(
    function: Callable[..., Any],
    given: Mapping[str, Any],
    entry: str = "",
    supplied: Collection[str] = (),
) -> dict[str, Any]:
    """Check values for a function's keyword-only parameters, and fill in the defaults.

    `entry` is their place in the config. `supplied` names those that the caller passes by itself.
    """
    wanted = {
        name: parameter
        for name, parameter in parameters_of(function).items()
        if parameter.kind is parameter.KEYWORD_ONLY and name not in supplied
    }
    for name in given:
        if name not in wanted:
            raise unknown_key(name, wanted, entry)
    hints = get_type_hints(function, include_extras=True)
    checked = {}
    for name, parameter in wanted.items():
        value = given.get(name, parameter.default)
        place = spelled(name, entry=entry)
        if value is parameter.empty or (isinstance(value, str) and value == "???"):
            raise InputError(f"{place} is not set. Add {spelled(name, '...', entry=entry)}")
        checked[name] = check(value, hints[name], place)
    return checked


def unknown_key(key: Any, known: Iterable[str], entry: str) -> InputError:
    return InputError(
        f"{spelled(str(key), entry=entry)}: unknown key. {suggestion(str(key), known)}"
    )
