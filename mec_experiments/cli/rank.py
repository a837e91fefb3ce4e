"""`mec-rank`: rank one network's nodes in this process."""

import logging
import sys
from argparse import Namespace
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

from mec_experiments.cli.rank_arguments import TASKS, parser
from mec_experiments.cli.terminal import command, recording
from mec_experiments.errors import InputError

if TYPE_CHECKING:
    from mec_experiments.api.analysis import Analysis
    from mec_experiments.config.entries import Entry
    from mec_experiments.data.network import Network

AXES = {"centrality": "centralities", "flow": "flows", "detector": "detectors"}
log = logging.getLogger(__name__)


def main() -> None:
    arguments = parser().parse_args()
    with command() as console, ExitStack() as stack:
        from mec_experiments.api.analysis import Analysis
        from mec_experiments.cli.demands import check_flags
        from mec_experiments.cli.destinations import check_fits, checked_destinations
        from mec_experiments.cli.direction import tell_direction
        from mec_experiments.cli.listings import listing_of
        from mec_experiments.cli.rank_output import write_listing
        from mec_experiments.cli.reading_options import file_and_options
        from mec_experiments.cli.times import keeps_times, tell_times
        from mec_experiments.cli.watching import watching
        from mec_experiments.methods.interruption import interruptibly
        from mec_experiments.methods.threads import using_threads
        from mec_experiments.reading.file import name_of, read_file

        stack.enter_context(using_threads(arguments.threads, "--threads"))
        _check(arguments)
        check_flags(arguments)
        stack.enter_context(checked_destinations(arguments))
        entries = _entries(arguments)
        arguments.temporal = keeps_times(arguments, entries)
        _ask_for_weights(arguments, entries["centrality"])
        spreads = entries["centrality"].spreads
        with recording() as notes:
            reading = interruptibly(read_file, *file_and_options(arguments), spreads)
            network = reading.network
            entries = _fitted(entries, network)
            centrality, flow = entries["centrality"], entries["flow"]
            tell_direction(network, reading.ends, centrality, flow, arguments)
            tell_times(network, centrality, flow, arguments)
        name, seed = name_of(arguments.file), arguments.seed
        analysis = Analysis(network, flow, entries["detector"], seed, name, centrality.view)
        if arguments.set:
            _print_set_score(analysis, arguments.set, centrality)
            return
        check_fits(network, arguments)
        if not arguments.task:
            centrality = _with_seeds(centrality, arguments.seeds, network)
        with watching(console):
            with recording() as later_notes:
                listing = listing_of(analysis, centrality, arguments)
            write_listing(analysis, listing, arguments, notes + later_notes)


def _check(arguments: Namespace) -> None:
    """Refuse what does not go together, and settle which file is the network."""
    from pydantic import Field

    from mec_experiments.config.entries import choices
    from mec_experiments.methods.parameters import Count, Seed, check, existing

    if arguments.trajectories is True:
        arguments.trajectories = arguments.file
    arguments.file = arguments.file or arguments.trajectories
    if not arguments.file:
        raise InputError("Name a network file, as in mec-rank contacts.csv. See mec-rank --help.")
    existing(arguments.file)
    if arguments.file == arguments.trajectories:
        arguments.format = "trajectories"
    if arguments.reverse and arguments.trajectories:
        raise InputError("--reverse cannot turn trajectories. List each path backwards instead.")
    check(arguments.seed, Seed, "--seed")
    check(arguments.top, Count | None, "--top")
    check(arguments.seeds, Count | None, "--seeds")
    check(arguments.searches, Annotated[int, Field(ge=2)] | None, "--searches")
    if arguments.searches and not arguments.stability:
        raise InputError("--searches is for --stability.")
    check(arguments.missing_links, Annotated[float, Field(gt=0, lt=1)] | None, "--missing-links")
    if arguments.missing_links and not arguments.stability:
        raise InputError("--missing-links is for --stability.")
    if arguments.rounds and arguments.detector != "anneal":
        raise InputError(
            "--rounds is for --detector anneal. A task takes --option centrality.KEY=."
        )
    if arguments.trials and arguments.detector == "anneal":
        raise InputError("The detector anneal has no trials. Use --rounds.")
    clashes = [("partition", "detector"), ("partition", "stability"), ("trajectories", "flow")]
    clashes += [("task", flag) for flag in ("centrality", "stability", "set")]
    clashes += [("set", flag) for flag in ("top", "output", "plot", "stability")]
    for one, other in clashes:
        if getattr(arguments, one) and getattr(arguments, other):
            raise InputError(f"--{one} and --{other} do not go together.")
    is_graphml = arguments.output and arguments.output.suffix.lower() == ".graphml"
    if arguments.remove == "links" and (arguments.plot or is_graphml):
        raise InputError("--plot and GraphML mark nodes. To see the links, use --output FILE.html.")
    if arguments.centrality in {*TASKS} - {*choices("centralities")}:
        raise InputError(f"{arguments.centrality} is a task. Use --task {arguments.centrality}.")
    if arguments.set and arguments.centrality not in (None, "map_equation"):
        raise InputError("--set is for the centrality map_equation.")


def _entries(arguments: Namespace) -> dict[str, "Entry"]:
    from mec_experiments.config.entries import builtin_entry
    from mec_experiments.config.fixed_inputs import check_follow_links
    from mec_experiments.config.yaml_text import parse_yaml

    names = {
        "centrality": arguments.task or arguments.centrality or "map_equation",
        "flow": arguments.flow or "link_teleportation",
        "detector": arguments.detector or "infomap",
    }
    if arguments.trajectories:
        names["flow"] = "memory"
    if arguments.partition:
        names["detector"] = "file"
    groups = AXES | {"centrality": "tasks"} if arguments.task else AXES
    keys: dict[str, dict[str, Any]] = {
        "centrality": {
            "exit_flow": arguments.exit_flow or None,
            "direction": arguments.direction,
            "ignore_weights": arguments.ignore_weights or None,
        }
        | _task_keys(arguments, groups["centrality"], names["centrality"]),
        "flow": {"path": arguments.trajectories},
        "detector": {
            "path": arguments.partition,
            "trials": arguments.trials,
            "rounds": arguments.rounds,
        },
    }
    if arguments.file == arguments.trajectories:
        keys["flow"]["separator"] = arguments.separator
    for axis, given in keys.items():
        keys[axis] = {key: value for key, value in given.items() if value is not None}
    for option in arguments.option:
        place, equals, text = option.partition("=")
        axis, _, key = place.partition(".")
        if axis not in AXES or not key or not equals:
            raise InputError(
                f"--option {option}: write centrality.KEY=, flow.KEY= or detector.KEY=."
            )
        if key in ("direction", "ignore_weights") and getattr(arguments, key):
            flag = "--" + key.replace("_", "-")
            raise InputError(f"{flag} and --option {place} set the same. Drop one.")
        try:
            parsed = parse_yaml(text)
        except Exception:  # what is not YAML is text
            parsed = text
        keys[axis][key] = text if key in ("path", "visit_rates") else parsed
    if arguments.task and keys["centrality"].keys() & {"direction", "ignore_weights"}:
        raise InputError(
            "--direction and --ignore-weights are for a centrality. A task takes the network as it "
            "is read: use --reverse, --undirected or --no-weighted."
        )
    entries = {}
    for axis, group in groups.items():
        try:
            entries[axis] = builtin_entry(group, names[axis], **keys[axis])
        except InputError as error:
            message = str(error).replace(f"Add {group}.{names[axis]}.", f"Add --option {axis}.")
            raise InputError(message.replace(f"{group}.{names[axis]}.", f"{axis}.")) from None
    if arguments.missing_links:
        check_follow_links(
            "--missing-links", [entries["flow"]], [entries["centrality"]], [entries["detector"]]
        )
    return entries


def _task_keys(arguments: Namespace, group: str, name: str) -> dict[str, Any]:
    """The keys that the flags of tasks set. `--seeds` has to wait for the number of nodes."""
    from mec_experiments.config.entries import builtin_entry
    from mec_experiments.spreading.transmission import WITHOUT_PROBABILITY as WORDS

    with suppress(TypeError, ValueError):
        arguments.probability = float(arguments.probability)
    if isinstance(arguments.probability, str) and arguments.probability not in WORDS:
        raise InputError(f"--probability must be a number from 0 to 1, or {' or '.join(WORDS)}.")
    flags = "threshold", "probability", "transmission", "model", "infectious_period", "severity"
    keys = {flag: getattr(arguments, flag) for flag in flags}
    for flag, value in (keys | {"seeds": arguments.seeds}).items():
        key, flag = "budget" if flag == "seeds" else flag, flag.replace("_", "-")
        if value is not None and any(
            option.startswith(f"centrality.{key}=") for option in arguments.option
        ):
            raise InputError(f"--{flag} and --option centrality.{key} set the same. Drop one.")
        if value is not None and key not in builtin_entry(group, name).arguments:
            raise InputError(f"--{flag} does not apply to {name}. See --task in mec-rank --help.")
    return keys


def _with_seeds(centrality: "Entry", seeds: int | None, network: "Network") -> "Entry":
    if seeds is None:
        return centrality
    if seeds > network.nodes:
        raise InputError(f"--seeds {seeds:,} is more than the network's {network.nodes:,} nodes.")
    return replace(centrality, arguments=centrality.arguments | {"budget": seeds / network.nodes})


def _ask_for_weights(arguments: Namespace, centrality: "Entry") -> None:
    """A key that needs weights asks for them, so that one switch is enough."""
    keys = {} if centrality.is_plugin else centrality.arguments
    if arguments.weighted is False or centrality.view.ignore_weights:
        return
    if "weight" in (keys.get("transmission"), keys.get("probability")):
        arguments.weight_is = "probability"
    arguments.weight_is = arguments.weight_is or keys.get("weight_is")
    if keys.get("weighted") or keys.get("transmission") in ("contacts", "strength"):
        arguments.weighted = True


def _fitted(entries: dict[str, "Entry"], network: "Network") -> dict[str, "Entry"]:
    """Refuse what would ignore the network's weights or times. Tell plug-ins of the weights."""
    from mec_experiments.config.weights import plugin_warning, with_asked_weights
    from mec_experiments.spreading.premises import check_direction, refuse_times

    def as_flag(setting: str) -> str:
        if setting.startswith("transmission="):
            return "--" + setting.replace("=", " ")
        return f"--option centrality.{setting}"

    centrality, detector = entries["centrality"], entries["detector"]
    if centrality.spreads:
        check_direction(network)
        if not centrality.follows_times:
            refuse_times(network, centrality.name)
    centrality = with_asked_weights(centrality, network, as_flag)
    if message := plugin_warning(centrality, network):
        log.warning("%s", message)
    if detector.is_plugin and not centrality.view.ignore_weights:
        detector = with_asked_weights(detector, network)
    return entries | {"centrality": centrality, "detector": detector}


def _print_set_score(analysis: "Analysis", labels: list[str], centrality: "Entry") -> None:
    from mec_experiments.centralities.map_equation import set_score
    from mec_experiments.data.matching import find_nodes

    nodes = find_nodes(analysis.network, labels, "--set")
    codebooks = analysis.value(analysis.codebooks)
    sys.stdout.write(f"{set_score(codebooks, nodes, **centrality.arguments)!r}\n")
