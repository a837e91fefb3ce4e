"""The secrets and environment variables that a rerun needs, and that a bundle cannot hold."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from operator import getitem
from typing import Any

import yaml

from mec_experiments.config.settings import hidden_keys
from mec_experiments.config.yaml_text import parse_yaml
from mec_experiments.errors import InputError
from mec_experiments.storage.redaction import HIDDEN

ENVIRONMENT = "environment.yaml"
Variables = dict[str, str | None]  # None for one that was not set


def needed(config: dict[str, Any], variables: Variables) -> list[str]:
    """The names of the variables that whoever reruns the sweep has to set."""
    unstored = [name for name, value in variables.items() if value == HIDDEN]
    return [*map(_variable_for, hidden_keys(config)), *unstored]


def fill_in(config: dict[str, Any], variables: Variables) -> None:
    """Put each secret back into the config."""
    if missing := [name for name in needed(config, variables) if name not in os.environ]:
        assignments = " ".join(f"{name}=..." for name in missing)
        raise InputError(
            "A bundle holds no secrets, and this one's plug-ins need some. Give your own in the "
            f"environment: {assignments} mec-report --rerun DIR"
        )
    for *parents, key in hidden_keys(config):
        reduce(getitem, parents, config)[key] = _value(os.environ[_variable_for((*parents, key))])


def _value(text: str) -> Any:
    """A list or a dict is written as in the config. Anything else is a text, even if of digits."""
    if text.startswith(("[", "{")):
        with suppress(yaml.YAMLError):
            return parse_yaml(text)
    return text


@contextmanager
def authors_environment(variables: Variables) -> Iterator[None]:
    """Within the block, the variables that plug-ins name are as the author had them."""
    stored = {name: value for name, value in variables.items() if value != HIDDEN}
    before = {name: os.environ.get(name) for name in stored}
    _set(stored)
    try:
        yield
    finally:
        _set(before)


def _set(variables: Variables) -> None:
    for name, value in variables.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def _variable_for(way: tuple[Any, ...]) -> str:
    return re.sub(r"\W", "_", "_".join(map(str, ("mec", *way))), flags=re.ASCII).upper()
