"""Refuse flows, modules and scores from files where the links that a ranking sees are changed."""

from collections.abc import Sequence

from mec_experiments.config.entries import Entry
from mec_experiments.data.views import View
from mec_experiments.errors import InputError, spelled


def check_follow_links(
    change: str,
    flows: Sequence[Entry],
    centralities: Sequence[Entry],
    detectors: Sequence[Entry] = (),
) -> None:
    """Refuse what would still know the true links. `change` names the key or flag at fault."""
    used = list(centralities)
    if any(centrality.uses_modules for centrality in centralities):
        used += detectors
    if any(centrality.uses_flow for centrality in centralities):
        used += flows
    links = "rewired" if change == "rewired" else "changed"
    for entry in used:
        # A flow that asks for the network walks on its contacts, or on its file's layers or states.
        has_own_steps = entry in flows and "network" in entry.wants
        if "path" in entry.arguments or (has_own_steps and not entry.traits.role.uses_times):
            raise InputError(
                f"{change} does not go with {spelled(entry=entry.key)}, which is read from a file "
                f"and would ignore the {links} links. Drop one of the two."
            )


def check_flow_follows(flow: Entry, view: View) -> None:
    if ignores_view(flow, view):
        raise InputError(
            f"The network cannot be seen as {view} under {spelled(entry=flow.key)}, which is read "
            "from a file and would stay as it is. Drop one of the two."
        )


def ignores_view(flow: Entry, view: View) -> bool:
    return view != View() and flow.arguments.get("path") is not None
