"""From one axis of a sweep's config to its entries, with their twins, variants and members."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from mec_experiments.config.centrality_keys import (
    TUNE,
    TUNE_FOLDS,
    TWINS,
    takes,
    tries_of,
    twin_views,
)
from mec_experiments.config.entries import (
    LABELS,
    Entry,
    choices,
    inherited_keys,
    is_chosen,
    make_entry,
    target_of,
)
from mec_experiments.errors import InputError, as_override, spelling, suggestion
from mec_experiments.evaluation.standings import TUNING_FOLDS
from mec_experiments.methods import derive_seed
from mec_experiments.methods.parameters import Folds, check
from mec_experiments.provenance.edited_plugins import as_on_disk

COPIES = "copies"
Copies = Annotated[int, Field(ge=1, le=10_000)]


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
        if not is_chosen(keys):
            # An experiment's settings for an entry that was not chosen are left over, not wrong.
            if any(f"{given}.".startswith(f"{axis}.{key}.") for given in typed):
                raise InputError(not_chosen(axis, key, config))
            continue
        inherited = inherited_keys(axis, key, config, ())
        with as_on_disk(str(inherited["_target_"])):
            if axis == "centralities":
                members = _with_twins(str(key), inherited, keys.get(TWINS))
            elif axis == "networks" and _has_copies(str(key), inherited):
                members = _copies(str(key), inherited)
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
    if takes(target_of(f"centralities.{name}", keys), TWINS):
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
    if TUNE not in keys or takes(target_of(place, keys), TUNE):
        return make_entry("centralities", name, keys)
    tune, keys = keys[TUNE], {key: value for key, value in keys.items() if key != TUNE}
    folds = check(keys.pop(TUNE_FOLDS, TUNING_FOLDS), Folds | None, f"{place}.{TUNE_FOLDS}")
    if tune is None:
        return make_entry("centralities", name, keys)
    variants = tuple(
        replace(make_entry("centralities", name, keys | values), tried=tried)
        for tried, values in tries_of(tune, f"{place}.{TUNE}").items()
    )
    if variants[0].traits.role.per_setting:
        raise InputError(f"{place} is fitted to each setting already. Drop its {TUNE}.")
    described = {key: value for key, value in variants[0].described.items() if key not in tune}
    described |= {TUNE: tune, TUNE_FOLDS: folds}
    return replace(variants[0], described=described, variants=variants, tried=None)


def _has_copies(name: str, keys: dict[str, Any]) -> bool:
    return COPIES in keys and not takes(target_of(f"networks.{name}", keys), COPIES)


def _copies(name: str, keys: dict[str, Any]) -> list[Entry]:
    """A generator's networks are one family. The name is in their seeds, to set entries apart."""
    place = f"networks.{name}.{COPIES}"
    count = check(keys[COPIES], Copies, place)
    keys = {key: value for key, value in keys.items() if key != COPIES}
    keys["family"] = keys.get("family") or name
    seed = make_entry("networks", name, keys).arguments.get("seed")
    if seed is None:
        raise InputError(f"{place} is for generators, and this network is always the same.")
    return [
        replace(
            make_entry("networks", name, keys | {"seed": derive_seed(seed, name, number)}),
            name=f"{name}_{number}",
        )
        for number in range(1, count + 1)
    ]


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
