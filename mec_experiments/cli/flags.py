"""Which key each flag of `mec-rank` sets, and which flag a message names for a key."""

import shlex
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mec_experiments.config.centrality_keys import takes
from mec_experiments.config.entries import Entry, builtin_entry, function_of, tasks_where
from mec_experiments.config.origins import default_flow
from mec_experiments.config.yaml_text import parse_yaml
from mec_experiments.data.views import View
from mec_experiments.errors import InputError, Option, assignment, listed
from mec_experiments.reading.file import READING_OPTIONS, checked_options
from mec_experiments.reading.links import Options

# The three parts of a ranking, as `--option` calls them, by their groups in the config.
PARTS = {
    "centralities": "centrality",
    "tasks": "centrality",
    "flows": "flow",
    "detectors": "detector",
}
# Each of these flags sets the key of the same name, in its part.
KEY_FLAGS = {
    "centrality": (
        *View._fields,
        "exit_flow",
        "threshold",
        "probability",
        "transmission",
        "model",
        "infectious_period",
        "severity",
    ),
    "flow": (),
    "detector": ("trials", "rounds"),
}
# Each of these chooses the entry of its part that reads a file, and sets that entry's `path`.
FILE_FLAGS = {"flow": ("trajectories", "memory"), "detector": ("partition", "file")}
# Every reading option has a flag of its name, and so has each of these.
LOG_FLAGS = "cascades", "cascade_columns", "cascade_time_format"
# The flags for the arguments of the function `choose`.
CHOICE_FLAGS = {"k": "seeds", "costs": "cost", "max_cost": "max_cost", "remove": "remove"}
CHOICE_FLAGS |= {"values": "value", "origins": "origins", "already": "already"}


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def file_and_options(arguments: Namespace) -> tuple[str, Options]:
    """The network's file, and the options with which it is read."""
    given = {key: getattr(arguments, key) for key in READING_OPTIONS}
    return checked_options(Path(arguments.file), given | {"columns": names_in(arguments.columns)})


def names_in(columns: str | None) -> list[str] | None:
    return [name.strip() for name in columns.split(",")] if columns else None


def entries_of(arguments: Namespace) -> dict[str, Entry]:
    """The checked centrality or task, flow and detector, by their parts."""
    names = {"tasks": arguments.task} if arguments.task else {}
    names = names or {"centralities": arguments.centrality or "map_equation"}
    has_origins = arguments.origins is not None and not arguments.task
    names["flows"] = arguments.flow or default_flow(has_origins)
    names["detectors"] = arguments.detector or "infomap"
    options = _options(arguments)
    return {
        PARTS[group]: _entry(group, name, options[PARTS[group]], arguments)
        for group, name in names.items()
    }


def asks_for_modules(arguments: Namespace) -> bool:
    """Whether a flag draws the modules, or says how to find them."""
    options = _options(arguments)
    flags = "plot", "flow", "trajectories", "detector", "partition", *KEY_FLAGS["detector"]
    has_flag = any(getattr(arguments, flag) for flag in flags)
    return has_flag or bool(options["flow"] or options["detector"])


def _entry(group: str, name: str, options: dict[str, Any], arguments: Namespace) -> Entry:
    part = PARTS[group]
    flags = {key: key for key in KEY_FLAGS[part] if getattr(arguments, key) is not None}
    if file_flag := _file_flag(part, arguments):
        flags["path"], name = file_flag, FILE_FLAGS[part][1]
    keys = {key: getattr(arguments, flag) for key, flag in flags.items()}
    if part == "centrality" and arguments.seeds is not None:
        flags["budget"] = "seeds"  # its value has to wait for the number of nodes
    if group == "tasks" and {*keys, *options} & {*View._fields}:
        raise InputError(
            "--direction and --ignore-weights are for a centrality. A task takes the network as it "
            "is read: use --reverse, --undirected or --no-weighted."
        )
    for key, flag in flags.items():
        if key in options:
            raise InputError(f"{flag_of(flag)} and --option {part}.{key} set the same. Drop one.")
        if key not in View._fields:
            _check_applies(flag, key, group, name)
    if part == "flow" and arguments.file == arguments.trajectories:
        keys["separator"] = arguments.separator
    return builtin_entry(group, name, **keys | options)


def _file_flag(part: str, arguments: Namespace) -> str | None:
    """The flag that gave this part a file, if one did."""
    flag = FILE_FLAGS[part][0] if part in FILE_FLAGS else None
    return flag if flag and getattr(arguments, flag) else None


def _check_applies(flag: str, key: str, group: str, name: str) -> None:
    def applies_to(function: Any) -> bool:
        if flag == "seeds" and hasattr(function, "needs_limit"):  # a task, with a budget or not
            return bool(function.needs_limit)
        return takes(function, key)

    is_plugin = "." in name
    if applies_to(function_of(group, name)) and not (is_plugin and flag == "seeds"):
        return
    message = f"{flag_of(flag)} does not apply to {name}."
    if tasks := tasks_where(applies_to):
        message += f" It is for --task {listed(tasks, 'or')}."
    raise InputError(message)


def _options(arguments: Namespace) -> dict[str, dict[str, Any]]:
    """The keys and values that `--option` gives to each part."""
    options: dict[str, dict[str, Any]] = {part: {} for part in KEY_FLAGS}
    for option in arguments.option:
        place, equals, text = option.partition("=")
        part, _, key = place.partition(".")
        if part not in options or not key or not equals:
            raise InputError(
                f"--option {option}: write centrality.KEY=, flow.KEY= or detector.KEY=."
            )
        options[part][key] = text if key in ("path", "visit_rates") else value_in(text)
    return options


def value_in(text: str) -> Any:
    """An option's value is YAML, or else text."""
    try:
        return parse_yaml(text)
    except Exception:
        return text


def as_flag(option: Option, arguments: Namespace, entries: Mapping[str, Entry]) -> str:
    """The spelling of `mec-rank`: the key's own flag, unless it has none or came by `--option`."""
    key, value, entry = option
    group, _, name = entry.partition(".")
    if not key:
        file_flag = _file_flag(PARTS[group], arguments)
        own_flag = "task" if group == "tasks" else PARTS[group]
        return flag_of(file_flag) if file_flag else _with_value(own_flag, name)
    if not entry and key in (*READING_OPTIONS, *LOG_FLAGS, *CHOICE_FLAGS):
        return _with_value(CHOICE_FLAGS.get(key, key), value)
    owners = (part for part, chosen in entries.items() if key in chosen.arguments)
    part = PARTS[group] if entry else next(owners, "centrality")
    if key == "path" and (file_flag := _file_flag(part, arguments)):
        return _with_value(file_flag, value)
    place = f"{part}.{key}"
    came_by_option = any(text.startswith(f"{place}=") for text in arguments.option)
    if key in KEY_FLAGS[part] and not came_by_option and value is not None and value is not False:
        return _with_value(key, value)
    return f"--option {place if value is ... else assignment(place, value)}"


def _with_value(name: str, value: Any) -> str:
    if value is ... or value is True:
        return flag_of(name)
    if value is False:
        return "--undirected" if name == "directed" else flag_of(f"no_{name}")
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return f"{flag_of(name)} {shlex.quote(text)}"
