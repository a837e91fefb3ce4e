"""Which entries use a network's weights, so that none are asked for and dropped."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from mec_experiments.config.centrality_keys import visible_parameters
from mec_experiments.config.entries import Entry
from mec_experiments.data.convert import WEIGHT
from mec_experiments.data.network import Network
from mec_experiments.data.views import Kind
from mec_experiments.errors import InputError, spelled

# The parameters by which networkx's functions, and others in their manner, learn of weights.
WEIGHT_PARAMETERS = ("weight", "distance", "capacity")


def ignores_weights(entry: Entry, kind: Kind) -> bool:
    """Whether the entry takes all links alike on such a network.

    A plug-in is taken to use weights, unless its parameter for them is not set to ours, or it comes
    from networkx and has no such parameter.
    """
    if entry.uses_times:
        return False  # it sees each contact, and weights count those
    if not entry.is_plugin:
        if "path" in entry.arguments and not entry.traits.role.uses_weights:
            return False  # what is read from a file does not look at the network at all
        uses = entry.traits.role.uses_weights
        return not (uses(kind=kind, **entry.arguments) if callable(uses) else uses)
    given = entry.arguments["keywords"]
    parameter = weight_parameter(entry)
    if WEIGHT in (value for value in given.values() if isinstance(value, str)):
        return False
    if parameter is None:
        return str(entry.users_function.__module__).startswith("networkx")
    return bool(given.get(parameter, _defaults(entry)[parameter]) != WEIGHT)


def weights_key(entry: Entry) -> str | None:
    """The key and value that would make an entry use weights, if there are any."""
    if not entry.is_plugin:
        return entry.traits.role.weights_key
    parameter = weight_parameter(entry)
    return parameter and f"{parameter}={WEIGHT}"


def weights_asked_by(keys: Mapping[str, Any], reading: Mapping[str, Any]) -> dict[str, Any]:
    """The `reading` options that a method's keys add, so that one switch is enough."""
    if reading.get("weighted") is False:
        return {}
    asked: dict[str, Any] = {}
    if "weight" in (keys.get("transmission"), keys.get("probability")):
        asked["weight_is"] = "probability"
    elif keys.get("weight_is") and not reading.get("weight_is"):
        asked["weight_is"] = keys["weight_is"]
    needs_weights = keys.get("weighted") or keys.get("transmission") in ("contacts", "strength")
    if needs_weights and reading.get("weighted") is None:
        asked["weighted"] = True
    return asked


def has_asked_weights(network: Network) -> bool:
    """Whether the user asked for weights, and there are any to tell links apart."""
    return network.weights_asked and bool((network.arc_weights != 1).any())


def with_asked_weights(entry: Entry, network: Network) -> Entry:
    """The entry that uses the weights which were asked for, or an error if it cannot."""
    if not network.weights_asked or entry.view.ignore_weights:
        return entry
    entry = _told_of_weights(entry)
    if not has_asked_weights(network):
        return entry
    keys, kind = entry.arguments, Kind(weight_is=network.weight_is, weights_asked=True)
    if keys.get("weighted") is False:
        return entry
    if "weight_is" in keys and not (keys["weight_is"] or keys["weighted"] or network.weight_is):
        raise InputError(
            f"To {entry.name}, weights may be lengths or strengths. Set "
            f"{spelled('weight_is', 'length')} or {spelled('weight_is', 'strength')}."
        )
    if not ignores_weights(entry, kind):
        return entry
    if remedy := weights_key(entry):
        key, _, values = remedy.partition("=")
        raise InputError(
            f"{entry.name} ignores weights as it is set, and you asked for them. Set "
            f"{spelled(key, entry=entry.key)} to {values}, or drop that request."
        )
    raise InputError(
        f"{entry.name} has no weighted form, and you asked for weights. Drop that request."
    )


def those_ignoring_weights(entries: Iterable[Entry], kinds: Collection[Kind]) -> list[str]:
    """The names of the entries that ignore weights without being told to.

    Each comes with the key that would make it use them, if it has one.
    """
    keys = {
        entry.name: weights_key(entry)
        for entry in entries
        if not (entry.view.ignore_weights or entry.is_twin)
        if any(kind.weighted and ignores_weights(entry, kind) for kind in kinds)
    }
    return [f"{name} (without {key})" if key else name for name, key in keys.items()]


def plugin_warning(entry: Entry, network: Network) -> str | None:
    """We cannot know what a plug-in takes weights for, and sums are wrong for some meanings."""
    is_in_doubt = network.weights_asked and network.weight_is != "length"
    if not entry.is_plugin or entry.view.ignore_weights or not is_in_doubt:
        return None
    if entry.view.direction == "ignored":
        network = network.undirected()  # opposite links become repeats
    if not (network.repeats or network.zero_link):
        return None
    return (
        f"{entry.name} gets the summed weights of repeated links, and no link of weight 0. That is "
        "wrong if it takes weights for probabilities, or for lengths without "
        f"{spelled('weight_is', 'length')}."
    )


def _told_of_weights(entry: Entry) -> Entry:
    """A plug-in that has the parameter `weight` gets it, unless the user has set that."""
    if not entry.is_plugin or weight_parameter(entry) != "weight":
        return entry
    if not ignores_weights(entry, Kind()):
        return entry
    keywords = {"weight": WEIGHT} | entry.arguments["keywords"]
    return replace(entry, arguments=entry.arguments | {"keywords": keywords})


def weight_parameter(plugin: Entry) -> str | None:
    """The parameter that names the weights. One whose default is a number is something else."""
    defaults = _defaults(plugin)
    fitting = (name for name in WEIGHT_PARAMETERS if isinstance(defaults.get(name, 0), str | None))
    return next(fitting, None)


def _defaults(plugin: Entry) -> dict[str, object]:
    parameters = visible_parameters(plugin.users_function)
    return {name: parameter.default for name, parameter in parameters.items()}
