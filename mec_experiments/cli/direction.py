"""The lines in which `mec-rank` says how it uses the direction of links, and their times."""

import logging
import re
from argparse import Namespace

import numpy as np

from mec_experiments.config.entries import Entry
from mec_experiments.config.facing import facing
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Floats

Ends = tuple[str, str] | None
log = logging.getLogger(__name__)


def tell_direction(
    network: Network, ends: Ends, centrality: Entry, flow: Entry, arguments: Namespace
) -> None:
    """`ends` has the file's words for where the network's links start and end."""
    is_reversed = centrality.view.direction == "reversed"
    if not network.directed and is_reversed and not _sees_times(centrality, flow):
        log.warning("The network is undirected, so --direction changes nothing. Add --directed.")
    elif arguments.task:
        if line := _of_task(network, ends, centrality, arguments.reverse):
            log.info("%s", line)
    elif network.directed and arguments.origins:
        way = {"given": "along", "reversed": "against", "ignored": "both ways on"}
        log.info(
            "Links run %s. The walker goes from the origins %s them, and --direction changes that.",
            _course(network, ends),
            way[centrality.view.direction],
        )
    elif network.directed:
        log.info("%s", _of_ranking(_course(network, ends), centrality, flow))


def tell_of_hub_without_score(network: Network, scores: Floats) -> None:
    """Explain a score of 0 for the node with most in-links.

    Nodes without in-links have no flow. If its module holds only such nodes beside it, it scores 0.
    """
    hub = int(np.bincount(network.targets, minlength=network.nodes).argmax())
    if network.directed and network.second_mode is None and scores[hub] == 0:
        log.warning(
            "%s has most in-links and scores 0, since no other node of its module has flow. Under "
            "--flow node_teleportation all nodes have some.",
            examples([network.labels[hub].as_py()]),
        )


def _of_task(network: Network, ends: Ends, task: Entry, is_reversed: bool) -> str | None:
    if task.traits.role.faces == "both":
        return f"{task.name} ignores the direction of links." if network.directed else None
    if not network.directed:
        between = f"between {ends[0]} and {ends[1]}" if ends else "along each link"
        return f"Things spread both ways {between}. If they go one way only, add --directed."
    flag = "--no-reverse" if is_reversed else "--reverse"
    return f"Things spread {_course(network, ends)}. If they go the other way, use {flag}."


def _of_ranking(course: str, centrality: Entry, flow: Entry) -> str:
    name, faces = centrality.name, facing(centrality, [flow])
    direction = centrality.view.direction
    subject = name if direction == "given" else f"With --direction {direction}, {name}"
    turn = f"{'drop' if direction == 'reversed' else 'add'} --direction reversed"
    if faces == "in":
        meaning = (
            f"{subject} measures what arrives at a node, so it finds spreaders only if things go "
            f"against the links. If they go along them, {turn}."
        )
    elif faces == "out":
        meaning = (
            f"{subject} measures what leaves a node, so it finds spreaders if things go along the "
            f"links. If they go against them, {turn}."
        )
    elif faces == "both":
        meaning = (
            f"{subject} makes no difference between what arrives at a node and what leaves it. If "
            "things go along the links, --centrality map_equation --direction reversed finds "
            "spreaders."
        )
    elif centrality.is_plugin:
        meaning = (
            f"{name} gets them {'reversed' if direction == 'reversed' else 'as they are'}. If it "
            f"measures what arrives at a node and things go along the links, {turn} for spreaders."
        )
    else:
        meaning = f"{name} does not look at them."
    return f"Links run {course}. {meaning}"


def _course(network: Network, ends: Ends) -> str:
    """As in "from 'follower' to 'followee', as from 'Ines' to 'Kofi'"."""
    source, target = (examples([network.labels[node].as_py()]) for node in _example(network))
    start, end = ends or ("source", "target")
    return f"from {start} to {end}, as from {source} to {target}"


def _example(network: Network) -> tuple[int, int]:
    """One of the first links. One that has no way back shows the direction best."""
    links = list(zip(network.sources[:1000].tolist(), network.targets[:1000].tolist(), strict=True))
    for source, target in links:
        if source not in network.targets[network.offsets[target] : network.offsets[target + 1]]:
            return source, target
    return links[0]


def _sees_times(centrality: Entry, flow: Entry) -> bool:
    return centrality.uses_times or (centrality.uses_flow and flow.uses_times)


def tell_times(network: Network, centrality: Entry, flow: Entry, arguments: Namespace) -> None:
    if network.contacts is None:
        return
    if centrality.follows_times:
        _refuse_bare_period(arguments, network.contacts.unit)
        return
    if not _sees_times(centrality, flow):
        log.info(
            "%s sees the summed network, without times. These use them: --centrality "
            "recent_contacts, and --flow temporal for map_equation.",
            centrality.name,
        )
    elif centrality.view.direction == "reversed":
        log.info("With --direction reversed, time runs backwards too, so paths start at a node.")
    elif centrality.traits.role.faces == "in":
        log.info(
            "%s follows paths in time that end at a node. For those that start there, add "
            "--direction reversed.",
            centrality.name,
        )


def _refuse_bare_period(arguments: Namespace, unit: float | None) -> None:
    """Dates count in seconds, but whoever types 2 for them hardly means two seconds."""
    period = arguments.infectious_period
    if unit is not None and not arguments.time_unit and re.fullmatch(r"[\d.]+", str(period)):
        raise InputError(f"--infectious-period needs a unit, as in {period}d or {period}s.")
