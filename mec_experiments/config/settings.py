"""The typed config. All of it is checked before any work starts."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, Field

from mec_experiments.config.axes import read_axis
from mec_experiments.config.entries import AXES, Entry, need_contacts, spelling_among
from mec_experiments.config.fixed_inputs import check_flow_follows, check_follow_links
from mec_experiments.data.scenarios.scenario import Case
from mec_experiments.errors import InputError, Spelling, as_override, spelling, suggestion
from mec_experiments.methods import parameters as kinds
from mec_experiments.methods.parameters import (
    Count,
    Several,
    Text,
    absolute,
    check,
    check_arguments,
)
from mec_experiments.provenance.edited_plugins import look_anew
from mec_experiments.reading.catalogue.netzschleuder import Mirror
from mec_experiments.storage.places import full_address
from mec_experiments.storage.redaction import (
    HIDDEN,
    distinctive,
    redact,
    secrets_in,
    texts_in,
    without_secrets,
)

LONGEST_NAME = 100
Section = TypeVar("Section")
Address = Annotated[Text, AfterValidator(full_address)]


@dataclass(frozen=True, kw_only=True)
class Cluster:
    """A Ray of our own, or the one at `address`, or one that a Slurm job starts.

    `auto` is like `local`, but does without Ray where there is little to do.
    """

    kind: Literal["auto", "local", "existing", "slurm"] = "auto"
    cpus: Count | None = None
    address: Text | None = None
    retries: Annotated[int, Field(ge=0, le=100)] = 3
    patience: kinds.Positive = 600.0
    nodes: Count = 1
    time: Text | None = None
    memory: Text | None = None
    partition: Text | None = None
    account: Text | None = None


@dataclass(frozen=True, kw_only=True)
class Tracking:
    """Where MLflow keeps the runs."""

    uri: Text
    experiment: Annotated[Text, Field(min_length=1, max_length=250)]
    enabled: bool
    timeout: kinds.Positive


@dataclass(frozen=True, kw_only=True)
class Scalars:
    """The keys at the top of the config."""

    name: Annotated[Text, Field(min_length=1, max_length=LONGEST_NAME)]
    fractions: Annotated[Several[kinds.PositiveShare], AfterValidator(sorted), Field(min_length=1)]
    rewired: Annotated[Several[kinds.Share], AfterValidator(sorted)]
    main_metrics: Annotated[Several[Text], Field(min_length=1)] | None = None
    seed: kinds.Seed
    shared_seed: bool = False
    repeats: Annotated[int, Field(ge=1, le=10_000)]
    output_dir: Address | None
    overwrite: bool
    cache_dir: Address
    dry_run: bool
    figures: bool = True
    job: Annotated[int, Field(ge=0)] | None = None  # its number, which a multirun sets


@dataclass(frozen=True, kw_only=True)
class Settings(Scalars):
    """A whole sweep. `given` is its config before any entry was checked or expanded."""

    networks: list[Entry]
    flows: list[Entry]
    detectors: list[Entry]
    centralities: list[Entry]
    processes: list[Entry]
    scenarios: list[Entry]
    cluster: Cluster
    tracking: Tracking
    netzschleuder: Mirror
    given: Mapping[str, Any]

    def cases(self) -> list[tuple[Entry, str, Case]]:
        """Each setting of each scenario, with its name."""
        return [
            (entry, *named) for entry in self.scenarios for named in entry.scenario.cases.items()
        ]

    @property
    def gpus_by_entry(self) -> dict[str, float]:
        """Those of the plug-ins that ask for any."""
        return {key: entry.gpus for key, entry in self._methods.items() if entry.gpus}

    @property
    def trained(self) -> list[Entry]:
        return [entry for entry in self.centralities if entry.traits.role.trained]

    def training_networks(self, *centralities: Entry) -> list[str]:
        """Those that these trained rankings name in `train`, or that any does. None is judged."""
        named = {
            name for each in centralities or self.trained for name in each.training.train or ()
        }
        return [entry.name for entry in self.networks if named and named & _names_of(entry)]

    def spelling_on(self, network: str | None, entry: str = "") -> Spelling:
        """For the messages of one entry's work on a network. They may also name a flow's key."""
        own = [self._methods[entry]] if entry in self._methods else []
        read = [] if network is None else [self._networks[network]]
        return spelling_among([*own, *read, *self.flows])

    @cached_property
    def _networks(self) -> dict[str, Entry]:
        return {entry.name: entry for entry in self.networks}

    @cached_property
    def _methods(self) -> dict[str, Entry]:
        axes = (getattr(self, axis) for axis in AXES if axis != "networks")
        return {entry.key: entry for entries in axes for entry in entries}

    def described(self) -> dict[str, Any]:
        """The resolved config as plain data, without secrets."""
        config = {name: getattr(self, name) for name in Scalars.__dataclass_fields__}
        config |= {
            axis: {entry.name: entry.described for entry in getattr(self, axis)} for axis in AXES
        }
        config |= {name: asdict(getattr(self, name)) for name in _SECTIONS}
        del config["netzschleuder"]["cache_dir"]
        return dict(without_secrets(config))


_SECTIONS = ("cluster", "tracking", "netzschleuder")


@spelling(as_override)
def check_settings(config: Mapping[str, Any], typed: Collection[str] = ()) -> Settings:
    """Check a resolved config. `typed` holds the keys that were given on the command line."""
    try:
        _check_secrets(config)
        return _checked(config, typed)
    except InputError as error:  # it may quote any value
        error.args = (redact(str(error), secrets_in(dict(config))),)
        raise


def _check_secrets(config: Mapping[str, Any]) -> None:
    """Refuse a secret in a folder's name or among tuned values, and the *** of a stored config."""
    secrets, centralities = secrets_in(dict(config)), config.get("centralities")
    for key in ("output_dir", "cache_dir"):
        if any(secret in str(config.get(key)) for secret in secrets & distinctive(secrets)):
            raise InputError(f"{key} holds a secret of the config. Choose another name.")
    for name, keys in centralities.items() if isinstance(centralities, Mapping) else ():
        if isinstance(keys, Mapping) and secrets_in(keys.get("tune")):
            raise InputError(
                f"centralities.{name}.tune holds a secret, and what is tried is stored. Give the "
                "secret as a key of its own."
            )
    if missing := hidden_keys(config):
        key = ".".join(map(str, missing[0]))
        raise InputError(f"{key} is a secret, and was not stored. Give it again: {key}=...")


def hidden_keys(config: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """The path of keys to each value in a stored config's entries whose secret was replaced."""

    def ways(value: Any, *way: Any) -> Iterator[tuple[Any, ...]]:
        if isinstance(value, Mapping):
            for key, item in value.items():
                yield from ways(item, *way, key)
        elif any(HIDDEN in text for text in texts_in(value)):
            yield way

    return [way for axis in AXES for way in ways(config.get(axis), axis)]


def _checked(config: Mapping[str, Any], typed: Collection[str]) -> Settings:
    rest = {key: value for key, value in config.items() if key not in (*AXES, *_SECTIONS)}
    scalars = check_arguments(Scalars, rest)
    for key in ("output_dir", "cache_dir"):
        if scalars[key] and Path(scalars[key]).is_file():
            raise InputError(f"{key}: {scalars[key]} is a file, not a folder.")
    look_anew()
    mirror = _section(Mirror, config, "netzschleuder", cache_dir=scalars["cache_dir"])
    folder = None
    if not mirror.is_server or mirror.mirror.startswith("file://"):
        folder = mirror.mirror.removeprefix("file://")
        mirror = replace(mirror, mirror=absolute(folder))
    axes: dict[str, Any] = _read_axes(config, typed, mirror)
    _check_centralities(axes, is_rewired=bool(scalars["rewired"]))
    if scalars["rewired"]:
        check_follow_links("rewired", axes["flows"], axes["centralities"])
    _check_scenarios(axes)
    _check_main_metrics(scalars["main_metrics"] or [], axes["processes"])
    if folder is not None and any("mirror" in network.wants for network in axes["networks"]):
        check(folder, kinds.InputPath, "netzschleuder.mirror")
    settings = Settings(
        **scalars,
        **axes,
        cluster=_check_cluster(_section(Cluster, config, "cluster")),
        tracking=_section(Tracking, config, "tracking"),
        netzschleuder=mirror,
        given=config,
    )
    _check_training(settings)
    return settings


def _read_axes(
    config: Mapping[str, Any], typed: Collection[str], mirror: Mirror
) -> dict[str, list[Entry]]:
    axes: dict[str, list[Entry]] = {}
    for axis in reversed(AXES):  # networks last, since listing them may take a download
        uses_times = need_contacts(entry for entries in axes.values() for entry in entries)
        keys = config.get(axis) or {}
        axes[axis] = read_axis(axis, keys, typed, uses_times, mirror=asdict(mirror))
    for axis in AXES:
        if not axes[axis] and axis != "processes":
            raise InputError(f"{axis}: choose at least one.")
    if idle := [entry.key for entry in axes["processes"] if not entry.process.settings]:
        raise InputError(f"{idle[0]} has no setting.")
    return axes


def _check_centralities(axes: dict[str, list[Entry]], is_rewired: bool) -> None:
    has_optimiser = any(entry.process.optimisers for entry in axes["processes"])
    for entry in axes["centralities"]:
        if entry.traits.role.per_setting and not (has_optimiser or entry.traits.role.trained):
            raise InputError(f"{entry.key} needs a process that has an optimiser. Add one.")
        if entry.variants and (is_rewired or not axes["processes"]):
            raise InputError(f"{entry.key}.tune needs a process to tune for, and no rewiring.")
        for variant, flow in product(entry.variants or [entry], axes["flows"]):
            if variant.uses_flow and not entry.is_twin:  # a twin goes without such a flow
                check_flow_follows(flow, variant.view)


def _check_main_metrics(names: list[str], processes: list[Entry]) -> None:
    metrics = (metric for entry in processes for metric in entry.process.metrics)
    known = {metric.name for metric in metrics if not metric.against}
    if unknown := [name for name in names if name not in known]:
        advice = suggestion(unknown[0], known) if known else "Add a process."
        raise InputError(f"main_metrics: no chosen process ranks by {unknown[0]!r}. {advice}")


def _names_of(network: Entry) -> set[str]:
    """Its own, and that of the entry which it is a member or a copy of."""
    return {network.name, network.key.removeprefix("networks.")}


def _check_training(settings: Settings) -> None:
    for entry in settings.trained:
        if not any(process.process.truths for process in settings.processes):
            raise InputError(
                f"{entry.key} learns from a process that has a true value for each node, such as "
                "sir, ground_truth or observed. Add one."
            )
        known = {name for network in settings.networks for name in _names_of(network)}
        for name in (name for name in entry.training.train or () if name not in known):
            raise InputError(
                f"{entry.key}.train: {name!r} is not among the networks. {suggestion(name, known)}"
            )
    if len(settings.training_networks()) == len(settings.networks):
        raise InputError("All networks serve for training, so none is left to judge. Add one.")


def _check_log_is_cut(axes: dict[str, list[Entry]]) -> None:
    """No ranking sees the adoptions that judge it, so some scenario must leave it others."""
    cases = (case for entry in axes["scenarios"] for case in entry.scenario.cases.values())
    if any(entry.uses_log for entry in axes["processes"]) and not any(c.truth for c in cases):
        for entry in (entry for entry in axes["centralities"] if entry.uses_log):
            raise InputError(
                f"{entry.key} may know none of a log that judges it in full. Add scenarios=past."
            )


def _check_scenarios(axes: dict[str, list[Entry]]) -> None:
    _check_log_is_cut(axes)
    named: dict[str, Entry] = {}
    for entry in axes["scenarios"]:
        if not entry.scenario.cases:
            raise InputError(f"{entry.key} has no setting.")
        for name, case in entry.scenario.cases.items():
            if (first := named.setdefault(name, entry)) is not entry:
                raise InputError(f"{first.key} and {entry.key} both have the setting {name}.")
            if case.known:
                check_follow_links(
                    entry.key, axes["flows"], axes["centralities"], axes["detectors"]
                )


def _section(kind: type[Section], config: Mapping[str, Any], name: str, **more: Any) -> Section:
    keys = check(config.get(name), dict[str, Any], name)
    return kind(**check_arguments(kind, keys | more, name))


def _check_cluster(cluster: Cluster) -> Cluster:
    if cluster.address in ("", "local"):
        cluster = replace(cluster, address=None)
    if cluster.kind == "existing" and cluster.address is None:
        raise InputError("cluster.address is not set. Add cluster.address=HOST:PORT.")
    if cluster.address is not None and cluster.cpus is not None:
        raise InputError(
            f"cluster.cpus is for a Ray of our own, but the address is {cluster.address}. "
            "Add cluster=local, or drop cluster.cpus."
        )
    return cluster if cluster.address is None else replace(cluster, kind="existing")
