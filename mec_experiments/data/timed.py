"""Networks that carry their contacts. `Network`'s own methods return links alone, without times."""

from dataclasses import replace

import numpy as np

from mec_experiments.data.contacts import Contacts, in_order
from mec_experiments.data.labels import Labels, natural_order
from mec_experiments.data.network import Network, from_arcs, from_links
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.arrays import pair_keys

NO_TIMES = (
    "This needs the times of contacts, and the network has none. Give a table with a time, "
    "a source and a target in each row."
)


def from_contacts(
    labels: Labels,
    times: Floats,
    sources: Ints,
    targets: Ints,
    *,
    directed: bool,
    weighted: bool,
    unit: float | None = None,
    weights: Floats | None = None,
) -> Network:
    """Build a network from contacts whose ends are positions among distinct labels.

    A link weighs the sum of its contacts' `weights`, or else their number if it is `weighted`.
    """
    order = natural_order(labels)
    numbers = np.argsort(order)
    rows, zero_link = (
        Contacts(times, numbers[sources], numbers[targets], unit, False, weights),
        None,
    )
    if weights is not None and not weights.all():
        zero_link = from_links(
            labels, sources, targets, directed=directed, weights=weights
        ).zero_link
        rows = rows.only(weights > 0)
    contacts = in_order(rows, directed)
    network = _summed(labels.take(order), contacts, directed, weighted or weights is not None)
    return replace(network, zero_link=zero_link)


def with_contacts(network: Network, contacts: Contacts, directed: bool | None = None) -> Network:
    """The same nodes, with these contacts and the links that they make."""
    directed = network.directed if directed is None else directed
    summed = _summed(network.labels, contacts, directed, network.weights is not None)
    summed = replace(summed, structure=network.structure, unsettled_roles=network.unsettled_roles)
    return summed.weighed_like(network)


def _summed(labels: Labels, contacts: Contacts, directed: bool, weighted: bool) -> Network:
    ends = contacts.sources, contacts.targets
    if weighted and contacts.weights is not None:
        return replace(from_arcs(labels, *ends, contacts.weights, directed), contacts=contacts)
    network = from_arcs(labels, *ends, np.ones(len(contacts)) if weighted else None, directed)
    return replace(network, repeats=None, contacts=contacts)


def contacts_in(network: Network) -> Contacts:
    """For a method that needs times."""
    if network.contacts is None:
        raise UndefinedError(NO_TIMES)
    return network.contacts


def link_of_each_contact(network: Network) -> Ints:
    """Its place in `link_list`."""
    contacts, (sources, targets, _) = contacts_in(network), network.link_list()
    pairs = pair_keys(contacts.sources, contacts.targets)
    return np.searchsorted(pair_keys(sources, targets), pairs)


def kept_with_times(network: Network, kept: Bools) -> Network:
    """Only these links of `link_list`, with their contacts if there are any."""
    fewer = network.keep_arcs(kept[network.link_of_each_arc()])
    if network.contacts is None:
        return fewer
    return with_contacts(network, network.contacts.on_links(fewer))


def relinked_with_times(network: Network, sources: Ints, targets: Ints, like: Ints) -> Network:
    """As `Network.relinked`. A new link also gets the times of the link that `like` names."""
    if network.contacts is None:
        return network.relinked(sources, targets, directed=network.directed, like=like)
    links = link_of_each_contact(network)
    old_counts = np.bincount(links, minlength=network.links)
    counts = old_counts[like]
    shifts = np.cumsum(old_counts)[like] - np.cumsum(counts)
    copies = network.contacts.only(
        np.argsort(links)[np.arange(counts.sum()) + np.repeat(shifts, counts)]
    )
    ends = np.repeat(sources, counts), np.repeat(targets, counts)
    return with_contacts(network, copies.replaced(copies.times, *ends, network.directed))


def split_in_time(network: Network, share: float) -> tuple[Network, Network]:
    """The first `share` of the contacts, by their count, and the rest. Both keep all nodes."""
    contacts = contacts_in(network)
    is_early = contacts.times < contacts.moment_after(share)
    early, late = contacts.only(is_early), contacts.only(~is_early)
    return with_contacts(network, early), with_contacts(network, late)
