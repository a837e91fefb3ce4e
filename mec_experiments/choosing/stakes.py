"""What a user counts, and where things start. Both are checked here, and given to a task."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mec_experiments.choosing.task import Task
from mec_experiments.data.matching import names_of
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Floats, Ints

SMALLEST_VALUE, LARGEST_VALUE = 1e-50, 1e50  # so that sums of products are floats too


class Stakes(NamedTuple):
    """As in `Task`, but a node without a value has NaN, and counts 0."""

    values: Floats | None = None
    value_name: str = ""
    group: str = ""
    origins: Ints | None = None


def with_stakes(task: Task, network: Network, stakes: Stakes) -> Task:
    """On two modes, the second counts nothing."""
    values, name, group, origins = stakes
    if origins is not None and not len(origins):
        raise InputError(f"{spelled('origins')} must list at least one node.")
    first_mode = None if network.second_mode is None else ~network.second_mode
    if values is not None:
        values = _checked(network, np.where(np.isnan(values), 0.0, values))
    if first_mode is not None:
        values = np.where(first_mode, 1.0 if values is None else values, 0.0)
        group = f"of the first mode {group}".strip()
    if values is not None and not values.any():
        where = "" if first_mode is None else " of the first mode, which alone counts,"
        raise InputError(f"{spelled('values')} gives no node{where} a value above 0.")
    origins = None if origins is None else np.unique(origins).astype(np.int64)
    # In a task's wording, braces are the place of the number.
    name, group = (text.replace("{}", "()") for text in (name, group))
    return replace(
        task, values=values, value_name=name, group=group, origins=origins, first_mode=first_mode
    )


def _checked(network: Network, values: Floats) -> Floats:
    is_faulty = (values != 0) & ~((values >= SMALLEST_VALUE) & (values <= LARGEST_VALUE))
    if is_faulty.any():
        names = examples(names_of(network, np.flatnonzero(is_faulty), False))
        raise InputError(
            f"{spelled('values')} must be 0, or from {SMALLEST_VALUE:g} to {LARGEST_VALUE:g}, "
            f"which it is not for {names}."
        )
    return values
