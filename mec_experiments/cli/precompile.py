"""The last step of `make install`: run our methods on tiny networks, so that numba compiles them.

A kernel is compiled for the types of its arguments, and some serve only one kind of network, so
each method meets each kind. Whatever is missed here is compiled at its first call.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import pandas as pd
from rich.progress import track

import mec_experiments as mec
from mec_experiments.cli.terminal import command
from mec_experiments.config.entries import builtin_entry, choices, tasks_where

# One needs a user's file, and the other a process.
NOT_BY_THEMSELVES = {"file", "tailored"}
LOW_EFFORT = 0.01


def tiny_networks() -> Iterator[pd.DataFrame]:
    """Undirected and directed ones, each plain, with weights and with times."""
    links = list(nx.karate_club_graph().edges)
    some_both_ways = links + [(target, source) for source, target in links[::2]]
    undirected = pd.DataFrame(links, columns=["a", "b"])
    directed = pd.DataFrame(some_both_ways, columns=["sender", "receiver"])
    for table in (undirected, directed):
        yield table
        yield table.assign(weight=1 + table.index % 5)
        yield table.assign(time=table.index)


def calls_on(network: pd.DataFrame) -> Iterator[Callable[[], Any]]:
    has_times = "time" in network
    for name in sorted({*choices("centralities")} - NOT_BY_THEMSELVES):
        entry = builtin_entry("centralities", name)
        if entry.uses_times == has_times and not entry.uses_log:
            yield partial(mec.centrality, network, name, detector="anneal")
    for name in choices("tasks"):
        task = builtin_entry("tasks", name)
        if task.follows_times or not has_times:
            keys: dict[str, Any] = {"effort": LOW_EFFORT} if "effort" in task.arguments else {}
            choose = partial(mec.choose, network, name, 2, **keys)
            yield choose
            if name == "activation":  # one threshold has another search than a range
                yield partial(choose, threshold=0.5)
            if name in ("activation", "target_set", "influence", "sentinels"):
                yield partial(choose, values={0: 1, 16: 2, 24: 3, 26: 4})
            if name in tasks_where(lambda other: other.removes):
                yield partial(choose, remove="links")
            if name in ("critical_nodes", "immunisation"):
                yield partial(choose, values={0: 1, 1: 2, 2: 3})
                yield partial(choose, origins=[0])
    if has_times:
        yield partial(mec.temporal_spreading_power, network, infectious_period="50%")
    else:
        yield partial(mec.spreading_power, network)
        yield partial(mec.threshold_curve, network, [0])
        log = pd.DataFrame({"node": range(10), "time": range(10)})
        yield partial(mec.choose, network, "influence", 2, cascades=log)


if __name__ == "__main__":
    with command() as console:
        calls = [call for network in tiny_networks() for call in calls_on(network)]
        for call in track(calls, "Compiling", console=console, transient=True):
            call()
