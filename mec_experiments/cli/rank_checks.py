"""What `mec-rank` refuses by its flags alone, before it reads the network."""

import re
from argparse import Namespace
from typing import Annotated

from pydantic import Field

from mec_experiments.cli.conditions import Condition
from mec_experiments.cli.demands import FOR_TASKS, LISTS
from mec_experiments.cli.flags import flag_of
from mec_experiments.config.entries import choices
from mec_experiments.config.task_checks import check_removes, check_takes_log, check_takes_origins
from mec_experiments.errors import InputError
from mec_experiments.methods.parameters import Count, Seed, check, existing, is_range
from mec_experiments.spreading.transmission import WITHOUT_PROBABILITY

RANGES = {
    "seed": Seed,
    "top": Count,
    "seeds": Count,
    "searches": Annotated[int, Field(ge=2)],
    "missing_links": Annotated[float, Field(gt=0, lt=1)],
    "max_cost": Annotated[float, Field(ge=0, allow_inf_nan=False)],
}
# Each flag, and the one without which it means nothing.
NEEDS = {"searches": "stability", "missing_links": "stability"} | dict.fromkeys(FOR_TASKS, "task")
NEEDS |= {"cascade_columns": "cascades", "cascade_time_format": "cascades"}
# Each flag, and those that it excludes.
CLASHES = {
    "partition": ("detector", "stability"),
    "trajectories": ("flow",),
    "task": ("centrality", "stability", "set"),
    "set": ("top", "output", "plot", "stability", "only", "exclude"),
}


def check_flags(arguments: Namespace) -> None:
    """This also settles which file is the network, and makes a number of `--max-cost`."""
    _settle_file(arguments)
    if arguments.max_cost is not None:
        arguments.max_cost = _cap_in(arguments.max_cost)
    for flag, allowed in RANGES.items():
        if (value := getattr(arguments, flag)) is not None:
            check(value, allowed, flag_of(flag))
    for flag, needed in NEEDS.items():
        if getattr(arguments, flag) is not None and not getattr(arguments, needed):
            raise InputError(f"{flag_of(flag)} is for {flag_of(needed)}.")
    for flag, others in CLASHES.items():
        for other in others:
            if getattr(arguments, flag) and getattr(arguments, other):
                raise InputError(f"{flag_of(flag)} and {flag_of(other)} do not go together.")
    _check_method(arguments)
    _check_constraints(arguments)


def _settle_file(arguments: Namespace) -> None:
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


def _check_method(arguments: Namespace) -> None:
    if arguments.rounds and arguments.detector != "anneal":
        raise InputError(
            "--rounds is for --detector anneal. A task takes --option centrality.KEY=."
        )
    if arguments.trials and arguments.detector == "anneal":
        raise InputError("The detector anneal has no trials. Use --rounds.")
    if arguments.centrality in {*choices("tasks")} - {*choices("centralities")}:
        raise InputError(f"{arguments.centrality} is a task. Use --task {arguments.centrality}.")
    if arguments.set and arguments.centrality not in (None, "map_equation"):
        raise InputError("--set is for the centrality map_equation.")
    is_word = isinstance(arguments.probability, str) and not is_range(arguments.probability)
    if is_word and arguments.probability not in WITHOUT_PROBABILITY:
        rules = " or ".join(WITHOUT_PROBABILITY)
        raise InputError(
            f"--probability must be a number from 0 to 1, a range as in 0.05..0.2, or {rules}."
        )


def _check_constraints(arguments: Namespace) -> None:
    on_links = arguments.remove == "links"
    if on_links:
        check_removes(arguments.task)
    if arguments.task and arguments.origins:
        check_takes_origins(arguments.task)
    if arguments.value is not None and not (arguments.value and arguments.nodes):
        raise InputError(
            "--value names a column of the table of nodes. Give it, and --nodes TABLE."
        )
    is_graphml = arguments.output and arguments.output.suffix.lower() == ".graphml"
    if on_links and (arguments.plot or is_graphml):
        raise InputError("--plot and GraphML mark nodes. To see the links, use --output FILE.html.")
    if arguments.task and arguments.cascades:
        check_takes_log(arguments.task)
    for flag in ("origins", "cascades"):
        if getattr(arguments, flag) == "":
            raise InputError(f"--{flag} takes a file, and its name is empty.")
    for flag in ("nodes", "cascades", *LISTS):
        if path := getattr(arguments, flag):
            try:
                existing(path)
            except InputError as error:
                raise InputError(f"--{flag} takes a file: {error}") from None
    if arguments.max_cost is not None and not arguments.cost:
        raise InputError("--max-cost needs --cost, with the column that holds the costs.")
    for flag in ("only", "cost"):
        if getattr(arguments, flag) and not (arguments.nodes or on_links):
            for_links = ", or --remove links for those of the network's file"
            raise InputError(
                f"{flag_of(flag)} names a column of a table. Add --nodes TABLE"
                f"{for_links if arguments.task else ''}."
            )
    for condition in arguments.only or ():
        Condition.of(condition)


def _cap_in(text: str) -> float:
    """A flag's number has a decimal point, whatever `--decimal` says of the files."""
    advice = "Write it with a decimal point, and with no currency or mark between thousands."
    try:
        cap = float(text)
    except ValueError:
        raise InputError(f"--max-cost {text} is no plain number. {advice}") from None
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        raise InputError(
            f"--max-cost {text} may hold a mark between thousands. Write {1000 * cap:.0f} if so, "
            f"and {text}0 if not."
        )
    return cap
