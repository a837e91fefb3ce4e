"""Whether `mec-rank` keeps a file's times, and the line in which it says what they are used for."""

import logging
import re
from argparse import Namespace

from mec_experiments.choosing.spreading_task import asks_for_times
from mec_experiments.config.entries import Entry
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError

log = logging.getLogger(__name__)


def keeps_times(arguments: Namespace, entries: dict[str, Entry]) -> bool | None:
    """True if a flag or a method needs times, and None to leave it to the file."""
    if arguments.temporal is not None:
        return bool(arguments.temporal)
    is_needed = any(entry.uses_times for entry in entries.values())
    return is_needed or asks_for_times(entries["centrality"].arguments) or None


def follows_times(centrality: Entry, flow: Entry) -> bool:
    return centrality.uses_times or (centrality.uses_flow and flow.uses_times)


def tell_times(network: Network, centrality: Entry, flow: Entry, arguments: Namespace) -> None:
    if network.contacts is None:
        return
    if centrality.follows_times:
        _refuse_bare_period(arguments, network.contacts.unit)
        return
    if not follows_times(centrality, flow):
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
