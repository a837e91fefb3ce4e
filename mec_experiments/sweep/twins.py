"""Twins are one measure under several views. Which of them a sweep can spare, and which it lacks.

Both depend on the kinds of its networks, and so are known only once those are read.
"""

from collections.abc import Collection
from typing import Any

from mec_experiments.config.entries import Entry
from mec_experiments.config.facing import facing
from mec_experiments.config.settings import Settings
from mec_experiments.config.weights import ignores_weights
from mec_experiments.data.views import Kind, View
from mec_experiments.errors import counted


def equal_twins(centralities: list[Entry], kinds: Collection[Kind]) -> dict[str, str]:
    """By name, the twins that equal another entry on all these kinds of network, with that one.

    Entries that are no twins always stay, even if they repeat each other.
    """
    kept: list[tuple[Any, Entry]] = []
    equal = {}
    for entry in sorted(centralities, key=_differences) if kinds else ():
        seen = _as_seen_on(entry, kinds)
        original = next((other for its_seen, other in kept if its_seen == seen), None)
        if original and _differences(entry):
            equal[entry.name] = original.name
        else:
            kept.append((seen, entry))
    return equal


def _differences(entry: Entry) -> int:
    """In how many ways it departs from the plain measure."""
    return len(entry.view.stated()) + bool(entry.traits.role.if_undirected)


def _as_seen_on(entry: Entry, kinds: Collection[Kind]) -> tuple[Any, ...]:
    """All that decides its scores on these kinds of network."""
    sees_times = entry.uses_times or entry.uses_flow
    kinds = [kind if sees_times else kind._replace(timed=False) for kind in kinds]
    views = [_effective_view(entry, kind).on(kind) for kind in kinds]
    sees_directions = entry.view.direction != "ignored" and any(kind.directed for kind in kinds)
    tuning = entry.described.get("tune"), entry.described.get("tune_folds")
    arguments = [entry.arguments, tuning, entry.training]
    return entry.function if sees_directions else _measure(entry), arguments, views


def _effective_view(entry: Entry, kind: Kind) -> View:
    """The view without those of its parts that cannot change the measure's scores.

    Any part can change the modules that are found, or what a sample of sources reaches.
    """
    view = entry.view
    if entry.is_plugin or entry.uses_modules:
        return view
    is_symmetric = entry.traits.role.faces == "both" and not entry.arguments.get("sources")
    if view.direction == "reversed" and is_symmetric:
        view = view._replace(direction="given")
    return view._replace(ignore_weights=False) if ignores_weights(entry, kind) else view


def _measure(entry: Entry) -> Any:
    """Its function, where in-degree and out-degree both count as degree."""
    return entry.traits.role.if_undirected or entry.function


def direction_warning(settings: Settings, kinds: Collection[Kind]) -> str | None:
    """What to say if spreading judges rankings that face in-links, and no twin faces the others."""
    directed = sum(kind.has_one_way_links for kind in kinds)
    if not directed or not any(entry.process.spreads for entry in settings.processes):
        return None
    faces = {entry.name: facing(entry, settings.flows) for entry in settings.centralities}
    outward = [
        (_measure(entry), entry.arguments)
        for entry in settings.centralities
        if faces[entry.name] == "out"
    ]
    alone = [
        entry
        for entry in settings.centralities
        if faces[entry.name] == "in" and (_measure(entry), entry.arguments) not in outward
    ]
    if not alone:
        return None
    first, names = alone[0], ", ".join(entry.name for entry in alone)
    remedy = f"add reversed twins, as in {first.key}.twins=[reversed]"
    if first.view.direction == "reversed":
        remedy = f"drop {first.key}.direction"
    return (
        f"Spreading leaves a node, but on {counted(directed, 'directed network')} these rankings "
        f"measure what arrives at it: {names}. To judge them as finders of spreaders, {remedy}."
    )
