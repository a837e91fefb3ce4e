"""The text of each parameter that several functions share, and the decorator that inserts it."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

HEADING = "Parameters\n----------\n"
SHARED = """\
G : graph, matrix, DataFrame or path
    From networkx, igraph, SciPy, numpy or pandas. Results are keyed by its own nodes.
flow : str or dict, optional
    How the random walker moves: "link_teleportation", "node_teleportation", or keys such as
    ``{"like": "node_teleportation", "markov_time": 2}``. By default the first, and with
    origins the second.
origins : iterable of nodes, optional
    The walker teleports to these alone, to each as often. A node that none reaches has no flow.
cascades : DataFrame or path
    A log of what really spread, with the columns that `read_cascades` gives, or its file.
partition : sets of nodes, dict or array, optional
    The modules: as sets, as {node: module}, or as a module per node in the order of `G`.
    Without it, the `detector` finds them.
detector : str or dict
    "infomap", "anneal", "louvain", "leiden", or keys such as ``{"like": "anneal", "rounds": 20}``.
trials : int
    How many searches the detector takes the best of, if it has trials.
exit_flow : bool
    Whether a module's codebook counts its exit rate, as in the paper's equation. Its published
    numbers leave it out.
threshold : float or dict
    The share of its in-neighbours that a node needs, for all nodes or as {node: threshold}.
weight : str or None, optional
    The link attribute or column with the weights, or None for none. By default, any that is
    named as a weight.
weighted : bool, optional
    True insists on weights, and takes a measure's weighted form. False leaves them out.
direction : "given", "reversed" or "ignored"
    How the measure sees the links. Its flow and its search for modules follow.
ignore_weights : bool
    See all links alike, even if `weight` is given.
directed : bool, optional
    Whether links have a direction. By default, as `G` says.
seed : int
    Every search, sample and order of ties follows from it.
threads : int, optional
    The most cores to use; by default all. It changes no result.
**reading
    How the network is read, such as `reverse`, `weight_is` or `temporal`. docs/reference.md
    lists these options.
"""


def with_shared_parameters(function: Function) -> Function:
    """Complete a numpy-style docstring with the parameters that it does not describe itself.

    They come in the order of the signature, before the section Returns.
    """
    if not (docstring := inspect.getdoc(function)):  # python -OO drops docstrings
        return function
    above, returns, below = docstring.partition("Returns\n-------\n")
    summary, _, own = above.partition(HEADING)
    described = parameter_entries(SHARED) | parameter_entries(own)
    entries = "".join(described[name] for name in inspect.signature(function).parameters)
    function.__doc__ = f"{summary}{HEADING}{entries}\n{returns}{below}"
    return function


def parameter_entries(section: str) -> dict[str, str]:
    """Each entry by its parameter's name. An entry is a line and the indented lines below it."""
    return {entry[1]: entry[0] for entry in re.finditer(r"^\**(\w+).*\n(?: .*\n)+", section, re.M)}
