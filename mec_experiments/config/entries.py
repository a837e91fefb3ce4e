"""The entries of an axis: which function each names, and with what arguments."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated, Any

from pydantic import Field

from mec_experiments.config.centrality_keys import (
    TUNE,
    TWINS,
    split_view,
    takes,
    tries_of,
    twin_views,
)
from mec_experiments.config.yaml_text import parse_yaml
from mec_experiments.data.scenarios.scenario import Scenario
from mec_experiments.data.views import View
from mec_experiments.errors import (
    ENTRY_NOUNS,
    InputError,
    Spelling,
    as_override,
    spelled,
    spelling,
    suggestion,
)
from mec_experiments.evaluation.process import Process
from mec_experiments.methods.parameters import (
    Text,
    check,
    check_arguments,
    parameters_of,
    unknown_key,
)
from mec_experiments.methods.traits import FOREIGN, Traits, traits_of
from mec_experiments.plugins import adapters as plugins
from mec_experiments.plugins.objects import FunctionObject
from mec_experiments.provenance.edited_plugins import as_on_disk
from mec_experiments.storage.shipped import shipped

AXES = ("networks", "flows", "detectors", "centralities", "processes", "scenarios")
# Parameters that the plan fills in. Only a generator's seed belongs to its entry.
SUPPLIED = frozenset({"seed", "shard", "mirror", "network_name", "flow_name", "member"})
# Keys of any network that say what it is, and change nothing in it.
LABELS = ("family", "domain")
DESCRIBING = {"metric": Annotated[Text, Field(pattern=r"^\w[\w .-]*$")], "lower_is_better": bool}
PLUGINS: dict[str, tuple[Callable[..., Any], int, set[str]]] = {
    # The adapter, how many arguments it passes by position, and what it can pass by name.
    "centralities": (plugins.centrality, 1, {"partition", "visit_rates", "contacts", "seed"}),
    "detectors": (plugins.detector, 1, {"seed"}),
    "processes": (plugins.process, 2, {"seed"}),
}


@dataclass(frozen=True)
class Entry:
    """A checked choice on an axis, at `key` in the config. `wants` is what the plan gives it.

    A centrality has a `view` of the network. It `is_twin` if another one's key `twins` made it.
    One that is tuned has `variants`, each of which says what it has `tried`.
    """

    name: str
    key: str
    function: Callable[..., Any]
    arguments: dict[str, Any]
    wants: frozenset[str]
    described: dict[str, Any]
    view: View = View()  # noqa: RUF009 - a named tuple cannot be changed
    is_twin: bool = False
    variants: tuple["Entry", ...] = ()
    tried: str | None = None

    @property
    def traits(self) -> Traits:
        return traits_of(self.function)

    @property
    def is_plugin(self) -> bool:
        return self.function.__module__ == plugins.__name__

    @property
    def users_function(self) -> Callable[..., Any]:
        """The function behind a plug-in's adapter."""
        return plugins.load_target(self.arguments.get("held") or self.arguments["target"])

    @property
    def uses_modules(self) -> bool:
        return bool(self.wants & {"partition", "codebooks"})

    @property
    def uses_flow(self) -> bool:
        """Whether a centrality depends on the flow, directly or through the modules."""
        return self.uses_modules or "visit_rates" in self.wants

    @property
    def uses_times(self) -> bool:
        return self.traits.role.uses_times or "contacts" in self.wants

    @property
    def spreads(self) -> bool:
        """Whether it is a task in which things spread, or a yardstick that is the search of one."""
        role = self.traits.role
        return role.faces == "out" and (role.task is not None or self.key.startswith("tasks."))

    @property
    def follows_times(self) -> bool:
        """Whether it is a task that can."""
        return "infectious_period" in self.arguments

    @cached_property
    def process(self) -> Process:
        """What an entry of `processes` says about itself."""
        try:
            with spelling(spelling_among([self])):
                return Process(*self.function(**self.arguments))
        except InputError as error:
            raise InputError(f"{self.key}: {error}") from None

    @cached_property
    def scenario(self) -> Scenario:
        """What an entry of `scenarios` says about itself."""
        return Scenario(*self.function(**self.arguments))


def spelling_among(entries: Iterable[Entry]) -> Spelling:
    """The spelling of a sweep, in which a key belongs to the first of these entries that has it."""
    return partial(as_override, keys_by_entry={e.key: tuple(e.arguments) for e in entries})


def choices(group: str) -> list[str]:
    """The names of a config group's files."""
    return sorted(path.stem for path in (shipped("conf") / group).glob("*.yaml"))


@spelling(as_override)
def read_axis(
    axis: str, config: Any, typed: Collection[str] = (), uses_times: bool = False, **context: Any
) -> list[Entry]:
    """Check an axis of the config. `typed` holds the keys that were given on the command line.

    An entry that stands for several gets the `context` to list them. If the sweep `uses_times`,
    files are read with theirs, unless their entry says otherwise.
    """
    if not isinstance(config, Mapping) or not all(isinstance(e, Mapping) for e in config.values()):
        raise InputError(f"{axis}: each entry must hold keys, as in {{like: NAME, key: value}}.")
    entries: dict[str, Entry] = {}
    for key, keys in config.items():
        if "_target_" not in keys and "like" not in keys:
            # An experiment's settings for an entry that was not chosen are left over, not wrong.
            if any(f"{given}.".startswith(f"{axis}.{key}.") for given in typed):
                raise InputError(not_chosen(axis, key, config))
            continue
        inherited = _inherit(axis, key, config, ())
        with as_on_disk(str(inherited["_target_"])):
            if axis == "centralities":
                members = _with_twins(str(key), inherited, keys.get(TWINS))
            else:
                entry = make_entry(axis, str(key), inherited)
                if uses_times and entry.arguments.get("temporal", False) is None:
                    entry = make_entry(axis, str(key), inherited | {"temporal": True})
                members = _expanded(entry, context)
        for entry in members:
            if entries.setdefault(entry.name, entry) is not entry:
                raise InputError(f"{axis}: two entries are named {entry.name!r}. Rename one.")
    return list(entries.values())


def _with_twins(name: str, keys: dict[str, Any], twins: Any) -> list[Entry]:
    """A centrality, and its copies under other views. One that is `like` it gets no twins."""
    if takes(_function_of(f"centralities.{name}", keys), TWINS):
        return [_tuned(name, keys)]
    keys = {key: value for key, value in keys.items() if key != TWINS}
    entry = _tuned(name, keys)
    members = [entry]
    for suffix, view in twin_views(entry.view, twins, entry.key).items():
        twin = _tuned(name, keys | view._asdict())
        if twin.view != view or twin.arguments.get("keywords") != entry.arguments.get("keywords"):
            raise InputError(
                f"{entry.key}.{TWINS}: the function has a parameter direction or ignore_weights of "
                "its own. Rename that, or add an entry for each of its values."
            )
        members.append(replace(twin, name=f"{name}_{suffix}", is_twin=True))
    return members


def _tuned(name: str, keys: dict[str, Any]) -> Entry:
    """A centrality, with a variant for each value to try. A plug-in may have its own key `tune`."""
    place = f"centralities.{name}"
    if TUNE not in keys or takes(_function_of(place, keys), TUNE):
        return make_entry("centralities", name, keys)
    tune, keys = keys[TUNE], {key: value for key, value in keys.items() if key != TUNE}
    if tune is None:
        return make_entry("centralities", name, keys)
    variants = tuple(
        replace(make_entry("centralities", name, keys | values), tried=tried)
        for tried, values in tries_of(tune, place).items()
    )
    if variants[0].traits.role.per_setting:
        raise InputError(f"{place} is fitted to each setting already. Drop its {TUNE}.")
    described = {key: value for key, value in variants[0].described.items() if key not in tune}
    return replace(variants[0], described=described | {TUNE: tune}, variants=variants, tried=None)


def _expanded(entry: Entry, context: dict[str, Any]) -> list[Entry]:
    """The entries that one stands for, such as one per matching file."""
    if not (entry.traits.on_driver and (expand := entry.traits.on_driver.expand)):
        return [entry]
    members = []
    for name, changes in expand(entry.name, **entry.arguments, **context).items():
        arguments = entry.arguments | {key: changes[key] for key in changes if key not in LABELS}
        described = entry.described | changes
        members.append(replace(entry, name=name, arguments=arguments, described=described))
    return members


def not_chosen(axis: str, key: str, config: Mapping[str, Any]) -> str:
    """Explain why settings for an entry have nothing to apply to."""
    if key in choices(axis):
        return f"{axis}.{key} is set, but {key} is not among the chosen {axis}. Add {axis}={key}."
    known = {*choices(axis), *config} - {key}
    return f"{axis}.{key} is unknown, and has no `like` or `_target_`. {suggestion(key, known)}"


def _inherit(
    axis: str, key: str, config: Mapping[str, Any], via: tuple[str, ...]
) -> dict[str, Any]:
    """An entry's keys, with those of the entry that it is `like`. `via` holds the way here."""
    keys = dict(config.get(key, {}))
    if "_target_" in keys:
        return keys
    if "like" in keys and key not in via:
        return _inherit(axis, str(keys.pop("like")), config, (*via, key)) | keys
    if key not in choices(axis):
        known = {*choices(axis), *config} - {key, *via}
        place = f"{axis}.{via[-1]}.like:" if via else f"The {ENTRY_NOUNS.get(axis, 'entry')}"
        raise InputError(f"{place} {key!r} is unknown. {suggestion(key, known)}")
    file = parse_yaml((shipped("conf") / axis / f"{key}.yaml").read_text(encoding="utf-8"))
    keys.pop("like", None)
    return {**file[key], **keys}


def function_of(axis: str, name: str) -> Callable[..., Any]:
    """The function of a config file, or the one that a name with a dot stands for."""
    return _function_of(f"{axis}.{name}", _keys_of(axis, name))


def _keys_of(axis: str, name: str) -> dict[str, Any]:
    if "." not in name:
        return _inherit(axis, name, {}, ())
    plugins.load_target(name)  # if that fails, the name is at fault and no key
    return {"_target_": name}


def builtin_entry(axis: str, name: str, /, **keys: Any) -> Entry:
    """The entry of a config file, or of a plug-in if the name has a dot, with some keys changed."""
    return make_entry(axis, name, _keys_of(axis, name) | keys)


def make_entry(axis: str, name: str, keys: dict[str, Any]) -> Entry:
    """Import an entry's function, and check its keys against the signature."""
    place = f"{axis}.{name}"
    function, held = _function_of(place, keys), keys["_target_"]
    target = held.target if isinstance(held, FunctionObject) else str(held)
    given = {key: value for key, value in keys.items() if key != "_target_"}
    view = View()
    if axis == "centralities":
        view, given = split_view(function, given, place)
    if traits_of(function) is FOREIGN:
        if axis not in PLUGINS:
            raise InputError(f"{spelled(entry=place)}: only {', '.join(PLUGINS)} can be plug-ins.")
        adapter, positional, offered = PLUGINS[axis]
        about = _describing(function, given, place) if axis == "processes" else {}
        given = {key: value for key, value in given.items() if key not in about}
        wants = _check_plugin(function, given, place, positional, offered)
        call = {"target": target, "keywords": given, "takes_seed": "seed" in wants, **about}
        call |= {"takes_contacts": True} if "contacts" in wants else {}
        if isinstance(held, FunctionObject):
            call, keys = call | {"held": held}, keys | {"_target_": target}
        return Entry(name, place, adapter, call, wants, keys, view)
    supplied = SUPPLIED - {"seed"} if axis == "networks" else SUPPLIED
    labels = {key: given.pop(key) for key in LABELS if axis == "networks" and key in given}
    labels = {key: check(value, Text | None, f"{place}.{key}") for key, value in labels.items()}
    arguments = check_arguments(function, given, place, supplied)
    wants = frozenset(parameters_of(function)) - set(arguments)
    described = {"_target_": target, **arguments, **labels, **view.stated()}
    described.pop("held", None)  # a network that was given as an object
    return Entry(name, place, function, arguments, wants, described, view)


def _function_of(place: str, keys: dict[str, Any]) -> Callable[..., Any]:
    if isinstance(keys["_target_"], FunctionObject):
        return keys["_target_"].load()
    try:
        return plugins.load_target(str(keys["_target_"]))
    except InputError as error:
        message = f"{place}._target_: {error}"
        if str(keys["_target_"]).startswith("mec_experiments."):
            message += ". Our modules may move, so write `like: NAME` in place of `_target_`."
        raise InputError(message) from None


def _describing(function: Callable[..., Any], given: dict[str, Any], place: str) -> dict[str, Any]:
    """The keys that describe a plug-in's result, but for those that the function itself takes."""
    ours = [key for key in DESCRIBING if key in given and key not in parameters_of(function)]
    return {key: check(given[key], DESCRIBING[key], f"{place}.{key}") for key in ours}


def _check_plugin(
    function: Callable[..., Any],
    given: dict[str, Any],
    place: str,
    positional: int,
    offered: set[str],
) -> frozenset[str]:
    """Check that a plug-in can be called with the `given` keys, and return the inputs it wants."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return frozenset({"network"})
    # networkx accepts any keyword on behalf of its backends, which would hide a typo.
    kept = [
        parameter
        for parameter in signature.parameters.values()
        if parameter.name != "backend_kwargs"
    ]
    names = [
        parameter.name
        for parameter in kept[positional:]
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    ]
    wants = offered.intersection(names) - set(given)
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in kept):
        for key in given:
            if key not in names:
                raise unknown_key(key, names, place)
    try:
        signature.bind(*[None] * positional, **dict.fromkeys([*given, *wants]))
    except TypeError as error:
        raise InputError(f"Cannot call the function of {spelled(entry=place)}: {error}.") from None
    return frozenset({"network", *wants})
