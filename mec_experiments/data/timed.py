"""Networks that carry their contacts. `Network`'s own methods return links alone, without times."""

from dataclasses import replace

import numpy as np

from mec_experiments.data.contacts import Contacts, in_order
from mec_experiments.data.labels import Labels, natural_order, positions
from mec_experiments.data.network import Network, from_arcs, from_links
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Floats, Ints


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
        raise UndefinedError(
            "This needs the times of contacts, and the network has none. Give a table with a time, "
            "a source and a target in each row."
        )
    return network.contacts


def largest_timed_component(network: Network) -> Network:
    largest, contacts = network.largest_component(), contacts_in(network)
    numbers = positions(network.labels, largest.labels)
    inner = contacts.only(numbers[contacts.sources] >= 0)
    ends = numbers[inner.sources], numbers[inner.targets]
    return with_contacts(largest, inner.replaced(inner.times, *ends, network.directed))


def link_of_each_contact(network: Network) -> Ints:
    """Its place in `link_list`."""
    contacts, (sources, targets, _) = contacts_in(network), network.link_list()
    pairs = contacts.sources.astype(np.int64) << 32 | contacts.targets
    return np.searchsorted(sources.astype(np.int64) << 32 | targets, pairs)


def relinked_with_times(network: Network, sources: Ints, targets: Ints, like: Ints) -> Network:
    """As `Network.relinked`. Where there are times, a link has those of the one that it is like."""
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
    """The first `share` of the contacts, by their count, and the rest. Both keep all nodes.

    Simultaneous contacts stay together, and go to the later part if the cut falls among them.
    """
    contacts = contacts_in(network)
    cut = min(round(share * len(contacts)), len(contacts) - 1)
    is_early = contacts.times < contacts.times[cut] if len(contacts) else np.zeros(0, np.bool_)
    if not is_early.any():
        raise UndefinedError(
            f"No contact comes before the last {100 * (1 - share):g} % of them: too many share the "
            "first time."
        )
    early, late = contacts.only(is_early), contacts.only(~is_early)
    return with_contacts(network, early), with_contacts(network, late)
