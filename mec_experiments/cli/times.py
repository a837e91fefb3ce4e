"""Whether `mec-rank` keeps a file's times, and the line in which it says what they are used for."""

import logging
import re
from argparse import Namespace

from mec_experiments.config.entries import Entry
from mec_experiments.errors import InputError
from mec_experiments.reading.file import Reading

log = logging.getLogger(__name__)


def keeps_times(arguments: Namespace, entries: dict[str, Entry]) -> bool:
    """They are kept if a flag or a method asks for them."""
    keys = entries["centrality"].arguments
    asked = [arguments.temporal, arguments.time, arguments.time_format, arguments.time_unit]
    asked += [keys.get("infectious_period"), keys.get("severity")]
    is_timed = any(asked) or any(entry.uses_times for entry in entries.values())
    if is_timed and arguments.task and "infectious_period" not in keys:
        raise InputError(
            f"Only immunisation and sentinels follow times, and {arguments.task} does not. Drop "
            "--temporal to run it on the summed network."
        )
    return is_timed


def follows_times(centrality: Entry, flow: Entry) -> bool:
    follows_flow = bool(centrality.wants & {"partition", "codebooks", "visit_rates"})
    return centrality.uses_times or (follows_flow and flow.uses_times)


def tell_times(reading: Reading, centrality: Entry, flow: Entry, arguments: Namespace) -> None:
    if (contacts := reading.network.contacts) is None:
        if reading.unused_times and arguments.task and "infectious_period" in centrality.arguments:
            log.warning(
                "%s sees the summed network, without the column %r. To follow those times, add "
                "--temporal.",
                arguments.task,
                reading.unused_times,
            )
        return
    if arguments.task:
        _warn_of_bare_period(arguments.infectious_period, contacts.unit)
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


def _warn_of_bare_period(period: str | float | None, unit: float | None) -> None:
    """Dates count in seconds, but whoever types 2 for them hardly means two seconds."""
    if unit is not None and re.fullmatch(r"[\d.]+", str(period)):
        seconds = f"{float(str(period)) * unit:,.10g} seconds"
        log.warning("--infectious-period %s is %s here. For days, write 2d.", period, seconds)
