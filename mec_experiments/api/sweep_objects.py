"""The graphs and functions that `run_sweep` is given, as entries of its config."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike, fspath
from typing import Any

from mec_experiments.api.given import READING_KEYS, given
from mec_experiments.api.logs import cascades_on
from mec_experiments.config.axes import read_axis
from mec_experiments.config.entries import AXES, is_chosen, need_contacts
from mec_experiments.data.structure import Structure
from mec_experiments.errors import InputError, suggestion
from mec_experiments.plugins.objects import frozen
from mec_experiments.reading import in_memory

Config = dict[str, Any]
NETWORK_KEYS = ("directed", "family", "domain", "cascades", *sorted(READING_KEYS))


def with_networks(config: Config, networks: Any) -> Config:
    """They replace the config's. Overrides may have set keys under their names."""
    listed, entries = config.get("networks") or {}, {}
    methods = (read_axis(axis, config.get(axis) or {}) for axis in AXES if axis != "networks")
    uses_times = need_contacts(entry for axis in methods for entry in axis)
    for name, graph in _named(networks, "networks").items():
        keys = {} if is_chosen(listed.get(name, {})) else dict(listed.get(name, {}))
        if isinstance(graph, Mapping) and "_target_" in graph:
            entries[name] = keys = keys | _plain(graph)
            if callable(generator := keys["_target_"]):
                keys["_target_"] = frozen(generator, f"networks.{name}")
            continue
        if isinstance(graph, Mapping) and "graph" in graph:
            keys |= {key: value for key, value in graph.items() if key != "graph"}
            graph = graph["graph"]
        if isinstance(keys.get("cascades"), PathLike):
            keys["cascades"] = fspath(keys["cascades"])
        if isinstance(graph, str | PathLike) and not hasattr(keys.get("cascades"), "columns"):
            entries[name] = {"like": "file", **keys, "path": fspath(graph)}
        else:
            entries[name] = _held(graph, keys, f"networks.{name}", uses_times)
    stubs = {key: keys for key, keys in listed.items() if not is_chosen(keys)}
    return config | {"networks": stubs | entries}


def _held(graph: Any, keys: Config, place: str, uses_times: bool) -> Config:
    for key in keys:
        if key not in NETWORK_KEYS:
            raise InputError(f"{place}.{key}: unknown key. {suggestion(str(key), NETWORK_KEYS)}")
    reading = {key: keys.pop(key) for key in READING_KEYS & keys.keys()}
    try:
        own = given(graph, ..., keys.pop("directed", None), reading, spreads=uses_times)
        network, log = own.network, keys.pop("cascades", None)
        cascades = None if log is None else cascades_on(own, log)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if network.structure:  # a bundle keeps its modes, and would lose its layers
        modes = network.second_mode
        network = replace(network, structure=None if modes is None else Structure(second=modes))
    if not network.links:
        raise InputError(f"{place} has no links.")
    target = f"{in_memory.__name__}.{in_memory.in_memory.__name__}"
    return {"_target_": target, "held": in_memory.NetworkObject(network, cascades), **keys}


def with_centralities(config: Config, centralities: Any) -> Config:
    """They join the config's. Each is a function, or keys that have one as their `_target_`."""
    entries = dict(config.get("centralities") or {})
    for name, value in _named(centralities, "centralities").items():
        place, keys = f"centralities.{name}", entries.get(name, {})
        if is_chosen(keys):
            raise InputError(f"{place} is in the config already. Give the function another name.")
        keys = keys | (_plain(value) if isinstance(value, Mapping) else {"_target_": value})
        if callable(function := keys.get("_target_")):
            keys["_target_"] = frozen(function, place)
        elif not isinstance(value, Mapping) or not is_chosen(keys):
            raise InputError(f'{place} must be a function, or keys as in {{"_target_": function}}.')
        entries[name] = keys
    return config | {"centralities": entries}


def _named(objects: Any, argument: str) -> Mapping[str, Any]:
    is_named = isinstance(objects, Mapping) and all(isinstance(key, str) and key for key in objects)
    if not is_named or (argument == "networks" and not objects):
        raise InputError(f'{argument} must be a dict by name, as in {{"mine": ...}}.')
    return dict(objects)


def _plain(value: Any) -> Any:
    """Keys as a config holds them, so that `tune` may be given a range or an array."""
    if isinstance(value, Mapping):
        return {key: item if key == "_target_" else _plain(item) for key, item in value.items()}
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple | range):
        return [*map(_plain, value)]
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"A key must be a number, a text or a list, and not a {type(value).__name__}. Bind other "
        "values with functools.partial."
    )
