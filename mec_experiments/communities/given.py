"""Partitions that need no search."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.data.matching import in_node_order
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Text


@method()
def one_level(network: Network) -> Partition:
    """All nodes in one module."""
    return Partition(np.zeros(network.nodes, dtype=np.int64))


@method(OnDriver())
def given(network: Network, *, modules: list[list[Text]]) -> Partition:
    """The modules as they are listed in the config."""
    return from_memberships(network, memberships(modules), "The list of modules")


def memberships(groups: Mapping[Any, Any] | Iterable[Iterable[Any]]) -> list[tuple[Any, Any]]:
    """Pairs of node and module, from sets of nodes or from {node: module}."""
    if isinstance(groups, Mapping):
        return list(groups.items())
    # A Series gives modules by node, unless its cells are the modules themselves.
    if hasattr(groups, "items") and not any(isinstance(g, set | frozenset | list) for g in groups):
        return list(groups.items())
    return [(node, module) for module, members in enumerate(groups) for node in members]


def from_memberships(network: Network, pairs: list[tuple[Any, Any]], source: str) -> Partition:
    """A partition from pairs of label and module, where a module's name is anything hashable."""
    if odd := [(label, module) for label, module in pairs if not _is_name(module)]:
        raise InputError(
            f"{source} must name one module for each node, and has {examples(odd, 3)}."
        )
    numbers: dict[Any, int] = {}
    modules = [numbers.setdefault(module, len(numbers)) for _, module in pairs]
    labels = [str(label) for label, _ in pairs]
    return Partition(number_modules(in_node_order(network, labels, modules, source)))


def _is_name(module: Any) -> bool:
    """NaN marks a missing module, and would make each such node a module of its own."""
    return isinstance(module, Hashable) and not (isinstance(module, float) and np.isnan(module))
