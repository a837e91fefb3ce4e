"""What `mec-rank` does, step by step, in this process."""

import logging
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from rich.console import Console

from mec_experiments.api.analysis import Analysis, check_log, fitted_to
from mec_experiments.choosing.spreading_task import asks_for_times
from mec_experiments.cli.demands import Request, read_request
from mec_experiments.cli.destinations import check_fits, checked_destinations
from mec_experiments.cli.direction import tell_direction, tell_times
from mec_experiments.cli.flags import as_flag, entries_of, file_and_options, names_in
from mec_experiments.cli.listings import listing_of
from mec_experiments.cli.rank_checks import check_flags
from mec_experiments.cli.rank_output import write_listing
from mec_experiments.cli.terminal import recording, watching
from mec_experiments.config.entries import Entry
from mec_experiments.config.fixed_inputs import check_follow_links
from mec_experiments.config.origins import (
    check_centrality_follows_origins,
    check_modules_follow_origins,
)
from mec_experiments.config.weights import plugin_warning, weights_asked_by
from mec_experiments.data.cascades import Cascades
from mec_experiments.data.matching import find_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelling
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import check, existing
from mec_experiments.methods.threads import using_threads
from mec_experiments.reading.file import LogColumns, name_of, read_file
from mec_experiments.reading.logs import read_log
from mec_experiments.reading.tables.times import TimeFormat

log = logging.getLogger(__name__)


def run(arguments: Namespace, console: Console) -> None:
    with ExitStack() as stack:
        stack.enter_context(using_threads(arguments.threads, "--threads"))
        stack.enter_context(spelling(partial(as_flag, arguments=arguments, entries={})))
        check_flags(arguments)
        stack.enter_context(checked_destinations(arguments))
        entries = entries_of(arguments)
        stack.enter_context(spelling(partial(as_flag, arguments=arguments, entries=entries)))
        with recording() as notes:
            analysis, method, request, ends = _read(arguments, entries)
        if arguments.set:
            _print_set_score(analysis, arguments.set, method)
            return
        check_fits(analysis.network, arguments)
        if not arguments.task:
            method = _with_seeds(method, arguments.seeds, analysis.network)
        with watching(console):
            with recording() as later_notes:
                listing = listing_of(analysis, method, request, arguments)
            write_listing(analysis, method, listing, arguments, notes + later_notes, ends)


def _read(
    arguments: Namespace, entries: dict[str, Entry]
) -> tuple[Analysis, Entry, Request, Sequence[str]]:
    """Read the network as the method needs it, and say how its directions and times are used."""
    centrality, flow, detector = entries["centrality"], entries["flow"], entries["detector"]
    if arguments.missing_links:
        check_follow_links("--missing-links", [flow], [centrality], [detector])
    if arguments.origins and not arguments.task:
        check_centrality_follows_origins(centrality)
        check_modules_follow_origins(flow, detector)
    if not arguments.task:
        check_log(centrality, bool(arguments.cascades))
    _ask_for_times_and_weights(arguments, entries)
    reading = interruptibly(read_file, *file_and_options(arguments), centrality.spreads)
    network = reading.network
    centrality = fitted_to(network, centrality)
    if message := plugin_warning(centrality, network):
        log.warning("%s", message)
    tell_direction(network, reading.ends, centrality, flow, arguments)
    tell_times(network, centrality, flow, arguments)
    name, request = name_of(arguments.file), read_request(network, arguments)
    origins = None if arguments.task else request.stakes.origins
    method = flow, detector, arguments.seed, name, centrality.view
    analysis = Analysis(network, *method, origins=origins, cascades=_log(network, arguments))
    return analysis, centrality, request, reading.ends or ()


def _log(network: Network, arguments: Namespace) -> Cascades | None:
    if not arguments.cascades:
        return None
    columns = check(names_in(arguments.cascade_columns), LogColumns | None, "--cascade-columns")
    form = check(arguments.cascade_time_format, TimeFormat | None, "--cascade-time-format")
    return interruptibly(read_log, network, existing(arguments.cascades), columns, form)


def _with_seeds(centrality: Entry, seeds: int | None, network: Network) -> Entry:
    if seeds is None:
        return centrality
    if seeds > network.nodes:
        raise InputError(f"--seeds {seeds:,} is more than the network's {network.nodes:,} nodes.")
    return replace(centrality, arguments=centrality.arguments | {"budget": seeds / network.nodes})


def _ask_for_times_and_weights(arguments: Namespace, entries: dict[str, Entry]) -> None:
    """Set those reading flags that the method needs and the user has left open."""
    centrality = entries["centrality"]
    uses_times = any(entry.uses_times for entry in entries.values())
    if arguments.temporal is None and (uses_times or asks_for_times(centrality.arguments)):
        arguments.temporal = True
    if not (centrality.is_plugin or centrality.view.ignore_weights):
        vars(arguments).update(weights_asked_by(centrality.arguments, vars(arguments)))


def _print_set_score(analysis: Analysis, labels: list[str], centrality: Entry) -> None:
    from mec_experiments.centralities.map_equation import set_score

    nodes = find_nodes(analysis.network, labels, "--set")
    codebooks = analysis.value(analysis.codebooks)
    sys.stdout.write(f"{set_score(codebooks, nodes, **centrality.arguments)!r}\n")
