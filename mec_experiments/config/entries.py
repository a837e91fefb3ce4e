"""An entry of the config: which function it names, and with what arguments."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from mec_experiments.config.centrality_keys import split_view, takes, takes_any_key
from mec_experiments.config.process_keys import call_of_process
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
from mec_experiments.methods import derive_seed
from mec_experiments.methods.parameters import (
    Folds,
    Seed,
    Several,
    Text,
    check,
    check_arguments,
    parameters_of,
    unknown_key,
)
from mec_experiments.methods.traits import FOREIGN, Traits, traits_of
from mec_experiments.plugins import adapters as plugins
from mec_experiments.plugins.networks import generated
from mec_experiments.plugins.objects import FunctionObject
from mec_experiments.plugins.training import fit_and_score, is_model
from mec_experiments.storage.shipped import shipped

AXES = ("networks", "flows", "detectors", "centralities", "processes", "scenarios")
# Parameters that the plan fills in. Only a generator's seed belongs to its entry.
SUPPLIED = frozenset({"seed", "shard", "mirror", "network_name", "flow_name", "member", "log_file"})
# Keys of any network that say what it is, and change nothing in it.
LABELS = ("family", "domain")
DESCRIBING = {"metric": Annotated[Text, Field(pattern=r"^\w[\w .-]*$")], "lower_is_better": bool}
RESOURCES = {"gpus": Annotated[float, Field(ge=0, le=1024)]}
TRAINING = {"folds": Folds, "train": Several[Text] | None}
PLUGINS: dict[str, tuple[Callable[..., Any], int, set[str]]] = {
    # The adapter, how many arguments it passes by position, and what it can pass by name.
    "centralities": (
        plugins.centrality,
        1,
        {"partition", "visit_rates", "contacts", "cascades", "seed"},
    ),
    "networks": (generated, 0, {"seed"}),
    "detectors": (plugins.detector, 1, {"seed"}),
    "processes": (plugins.process, 2, {"seed"}),
}


class Training(NamedTuple):
    """A trained ranking learns from the networks in `train`, or else from the other `folds`."""

    folds: int = 5
    train: list[str] | None = None


@dataclass(frozen=True)
class Entry:
    """A checked choice on an axis, at `key` in the config. `wants` is what the plan gives it.

    `described` holds its keys as they are stored with the results. A centrality has a `view` of the
    network, and `is_twin` if the key `twins` of another one made it. A tuned centrality has
    `variants`, one for each combination of values, which that variant names in `tried`. A
    plug-in's tasks ask for `gpus`.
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
    training: Training = Training()  # noqa: RUF009
    gpus: float = 0

    @property
    def traits(self) -> Traits:
        return traits_of(self.function)

    @property
    def is_plugin(self) -> bool:
        return self.function.__module__.startswith(f"{plugins.__package__}.")

    @property
    def users_function(self) -> Callable[..., Any]:
        """The function behind a plug-in's adapter."""
        return plugins.load_target(self.arguments.get("held") or self.arguments["target"])

    @property
    def is_order(self) -> bool:
        """Whether a centrality has nothing but an order, under some value that it tries."""
        is_order, tried = self.traits.role.is_order, self.variants or [self]
        return any(is_order(**each.arguments) for each in tried) if callable(is_order) else is_order

    @property
    def for_scores(self) -> "Entry | None":
        """The form of a centrality that is judged by metrics that need scores, if it is another."""
        keys_for_scores = self.traits.role.keys_for_scores
        keys = keys_for_scores(**self.arguments) if keys_for_scores else {}
        return replace(self, arguments=self.arguments | keys) if keys else None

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
    def uses_log(self) -> bool:
        return self.traits.role.judges_by_log or "cascades" in self.wants

    @property
    def spreads(self) -> bool:
        """Whether it is a task in which things spread, or a yardstick that is the search of one."""
        role = self.traits.role
        return role.faces == "out" and (role.task is not None or self.key.startswith("tasks."))

    @property
    def follows_times(self) -> bool:
        """Whether it is a task that can."""
        return bool(getattr(self.function, "follows_times", False))

    @cached_property
    def process(self) -> Process:
        """What an entry of `processes` says about itself. It may also name a task."""
        try:
            with spelling(spelling_among([self])):
                described = self.function(**self.arguments)
            return Process(*(described if isinstance(described, tuple) else described.as_process()))
        except InputError as error:
            raise InputError(f"{self.key}: {error}") from None

    @cached_property
    def scenario(self) -> Scenario:
        """What an entry of `scenarios` says about itself."""
        return Scenario(*self.function(**self.arguments))


def need_contacts(entries: Iterable[Entry]) -> bool:
    """Whether a sweep must read its files with their times. A scenario can cut a log instead."""
    entries = list(entries)
    if any(entry.uses_log for entry in entries):
        entries = [entry for entry in entries if not entry.key.startswith("scenarios.")]
    return any(entry.uses_times for entry in entries)


def spelling_among(entries: Iterable[Entry]) -> Spelling:
    """The spelling of a sweep, in which a key belongs to the first of these entries that has it."""
    return partial(as_override, keys_by_entry={e.key: tuple(e.arguments) for e in entries})


def choices(group: str) -> list[str]:
    """The names of a config group's files."""
    return sorted(path.stem for path in (shipped("conf") / group).glob("*.yaml"))


def is_chosen(keys: Iterable[str]) -> bool:
    """Whether keys make an entry. An experiment also has keys for entries that were not chosen."""
    return "_target_" in keys or "like" in keys


def inherited_keys(
    axis: str, key: str, config: Mapping[str, Any], via: tuple[str, ...]
) -> dict[str, Any]:
    """An entry's keys, with those of the entry that it is `like`. `via` holds the way here."""
    keys = dict(config.get(key, {}))
    if "_target_" in keys:
        return keys
    if "like" in keys and key not in via:
        return inherited_keys(axis, str(keys.pop("like")), config, (*via, key)) | keys
    if key not in choices(axis):
        known = {*choices(axis), *config} - {key, *via}
        place = f"{axis}.{via[-1]}.like:" if via else f"The {ENTRY_NOUNS.get(axis, 'entry')}"
        raise InputError(f"{place} {key!r} is unknown. {suggestion(key, known)}")
    file = parse_yaml((shipped("conf") / axis / f"{key}.yaml").read_text(encoding="utf-8"))
    keys.pop("like", None)
    return {**file[key], **keys}


def function_of(axis: str, name: str) -> Callable[..., Any]:
    """The function of a config file, or the one that a name with a dot stands for."""
    return target_of(f"{axis}.{name}", _keys_of(axis, name))


def tasks_where(holds: Callable[[Any], bool]) -> list[str]:
    """The names of the tasks whose class passes a test."""
    return [name for name in choices("tasks") if holds(function_of("tasks", name))]


def _keys_of(axis: str, name: str) -> dict[str, Any]:
    if "." not in name:
        return inherited_keys(axis, name, {}, ())
    plugins.load_target(name)  # if that fails, the name is at fault and no key
    return {"_target_": name}


def builtin_entry(axis: str, name: str, /, **keys: Any) -> Entry:
    """The entry of a config file, or of a plug-in if the name has a dot, with some keys changed."""
    return untrained(make_entry(axis, name, _keys_of(axis, name) | keys))


def untrained(entry: Entry) -> Entry:
    """The entry, for use outside a sweep."""
    if entry.traits.role.trained:
        raise InputError(
            f"{entry.name} has to be trained, which takes a process and other networks. Give it "
            "to mec-sweep or run_sweep."
        )
    return entry


def make_entry(axis: str, name: str, keys: dict[str, Any]) -> Entry:
    """Import an entry's function, and check its keys against the signature."""
    place = f"{axis}.{name}"
    function = target_of(place, keys)
    given = {key: value for key, value in keys.items() if key != "_target_"}
    view = View()
    if axis == "centralities":
        view, given = split_view(function, given, place)
    if traits_of(function) is FOREIGN:
        return replace(_plugin_entry(axis, name, function, keys, given), view=view)
    supplied = SUPPLIED - {"seed"} if axis == "networks" else SUPPLIED
    labels = _take_labels(given, place) if axis == "networks" else {}
    arguments = check_arguments(function, given, place, supplied)
    wants = frozenset(parameters_of(function)) - set(arguments)
    described = {"_target_": _name_of(keys["_target_"]), **arguments, **labels, **view.stated()}
    described.pop("held", None)  # a network that was given as an object
    return Entry(name, place, function, arguments, wants, described, view)


def target_of(place: str, keys: dict[str, Any]) -> Callable[..., Any]:
    """The function that an entry's `_target_` names."""
    if isinstance(keys["_target_"], FunctionObject):
        return keys["_target_"].load()
    try:
        return plugins.load_target(str(keys["_target_"]))
    except InputError as error:
        message = f"{place}._target_: {error}"
        if str(keys["_target_"]).startswith("mec_experiments."):
            message += ". Our modules may move, so write `like: NAME` in place of `_target_`."
        raise InputError(message) from None


def _plugin_entry(
    axis: str, name: str, function: Callable[..., Any], keys: dict[str, Any], given: dict[str, Any]
) -> Entry:
    """Of the `given` keys, those that are not ours go to the user's function."""
    place, held = f"{axis}.{name}", keys["_target_"]
    if axis not in PLUGINS:
        raise InputError(f"{spelled(entry=place)}: only {', '.join(PLUGINS)} can be plug-ins.")
    adapter, positional, offered = PLUGINS[axis]
    take = partial(_take_ours, function, given, place)
    about, training = take(DESCRIBING) if axis == "processes" else {}, {}
    gpus = 0 if axis == "networks" else take(RESOURCES).get("gpus", 0)
    if gpus > 1 and gpus % 1:
        raise InputError(f"{place}.gpus must be a whole number, or a share of one GPU.")
    if axis == "networks":
        _take_labels(given, place)
        about = {"seed": check(given.pop("seed", derive_seed(0, name)), Seed, f"{place}.seed")}
        keys = keys | about
    elif axis == "processes":
        about |= call_of_process(function, given, [*about], place)
        positional = 2 if about["takes_seeds"] else 1
    elif axis == "centralities" and is_model(function):
        adapter, positional, offered, training = fit_and_score, 0, {"seed"}, take(TRAINING)
        if training.get("train") and "folds" in training:
            raise InputError(f"{place} learns from `train` alone, so it has no `folds`. Drop one.")
    with_a_setting = given | next(iter(about.get("settings", ())), {})
    wants = _check_plugin(function, with_a_setting, place, positional, offered)
    target = _name_of(held)
    call = {"target": target, "keywords": given, "takes_seed": "seed" in wants, **about}
    call |= {"takes_contacts": True} if "contacts" in wants else {}
    if "cascades" in wants:
        adapter = plugins.centrality_with_log
    if isinstance(held, FunctionObject):
        call, keys = call | {"held": held}, keys | {"_target_": target}
    return Entry(name, place, adapter, call, wants, keys, training=Training(**training), gpus=gpus)


def _name_of(target: Any) -> str:
    return target.target if isinstance(target, FunctionObject) else str(target)


def _take_labels(given: dict[str, Any], place: str) -> dict[str, Any]:
    """Take a network's labels out of its keys."""
    labels = [key for key in LABELS if key in given]
    return {key: check(given.pop(key), Text | None, f"{place}.{key}") for key in labels}


def _take_ours(
    function: Callable[..., Any], given: dict[str, Any], place: str, kinds: Mapping[str, Any]
) -> dict[str, Any]:
    """Take some keys out of a plug-in's, but for those that it has a parameter for."""
    ours = [key for key in kinds if key in given and not takes(function, key)]
    return {key: check(given.pop(key), kinds[key], f"{place}.{key}") for key in ours}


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
    names = [
        parameter.name
        for parameter in list(signature.parameters.values())[positional:]
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    ]
    wants = offered.intersection(names) - set(given)
    for key in given:
        if key not in names and not takes_any_key(function):
            raise unknown_key(key, names, place)
    try:
        signature.bind(*[None] * positional, **dict.fromkeys([*given, *wants]))
    except TypeError as error:
        raise InputError(f"Cannot call the function of {spelled(entry=place)}: {error}.") from None
    return frozenset({"network", *wants})
