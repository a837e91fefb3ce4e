"""The network type."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from mec_experiments.data.contacts import Contacts
from mec_experiments.data.labels import Labels, as_labels, natural_order
from mec_experiments.data.repeats import Repeats
from mec_experiments.data.structure import Structure
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Bools, Floats, Ints, Size, sum_by
from mec_experiments.methods.arrays import pair_keys, starts_of_runs

WeightIs = Literal["strength", "length", "probability"]


@dataclass(frozen=True, eq=False)
class Network:
    """An immutable network, with nodes numbered in the natural order of their labels.

    The out-neighbours of u are `targets[offsets[u]:offsets[u + 1]]`, sorted. Each entry is an
    *arc*: an undirected link is two arcs, and a self-loop is always one.

    `weights` are strengths. That of a link that was listed several times is the sum, and `repeats`
    has the parts. `weight_is` says what the listed numbers are, if that is known: lengths stay in
    `repeats`, and the strength is 1 / the shortest. `weights_asked` is true if the user asked for
    them, and false if they only came with the data. A row of weight 0 makes no link. `zero_link`
    names one such row, for the error that arises if the weights turn out to be lengths.

    `unsettled_roles` has a file's headings, as in "from 'follower' to 'followee'", if they leave
    open which way things spread. It is `partly_known` if a scenario has changed its links.

    One that was read with its times has `contacts`, and a link for each pair that they join. The
    methods here that change links drop them, and those in `timed.py` keep them.
    """

    labels: Labels
    offsets: Ints
    targets: Ints
    directed: bool
    weights: Floats | None = None
    structure: Structure | None = field(default=None, metadata={"optional": True})
    repeats: Repeats | None = field(default=None, metadata={"optional": True})
    zero_link: str | None = field(default=None, metadata={"optional": True})
    partly_known: bool = field(default=False, metadata={"optional": True})
    contacts: Contacts | None = field(default=None, metadata={"optional": True})
    weight_is: WeightIs | None = field(default=None, metadata={"optional": True})
    weights_asked: bool = field(default=False, metadata={"optional": True})
    unsettled_roles: str | None = field(default=None, metadata={"optional": True})

    def __post_init__(self) -> None:
        for array in (self.offsets, self.targets, self.weights):
            if array is not None:
                array.flags.writeable = False

    @property
    def nodes(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def self_loops(self) -> int:
        return int(np.count_nonzero(self.sources == self.targets))

    @property
    def links(self) -> int:
        arcs = len(self.targets)
        return arcs if self.directed else (arcs + self.self_loops) // 2

    @property
    def size(self) -> Size:
        contacts = 0 if self.contacts is None else len(self.contacts)
        return Size(self.nodes, self.links, self.directed, self.weights is not None, contacts)

    @cached_property
    def sources(self) -> Ints:
        """The source of each arc."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.offsets))

    @property
    def second_mode(self) -> Bools | None:
        return self.structure.second if self.structure else None

    @property
    def arc_weights(self) -> Floats:
        return np.ones(len(self.targets)) if self.weights is None else self.weights

    @cached_property
    def reverse(self) -> "Network":
        """The network with every link turned round."""
        if not self.directed:
            return self
        sources, targets, _ = self.link_list()
        return self.relinked(targets, sources, directed=True)

    def link_list(self) -> tuple[Ints, Ints, Floats]:
        """Sources, targets and weights, with each undirected link once."""
        once = slice(None) if self.directed else self.sources <= self.targets
        return self.sources[once], self.targets[once], self.arc_weights[once]

    def link_of_each_arc(self) -> Ints:
        """Its place in `link_list`. The two arcs of an undirected link share one."""
        if self.directed:
            return np.arange(len(self.targets))
        lower, upper = (
            np.minimum(self.sources, self.targets),
            np.maximum(self.sources, self.targets),
        )
        return np.unique(pair_keys(lower, upper), return_inverse=True)[1]

    def listed_weights(self, links: Ints) -> tuple[Ints, Floats | None]:
        """How often each of these links of `link_list` was listed, and those rows' weights."""
        arcs = np.flatnonzero((self.sources <= self.targets) | self.directed)[links]
        if self.repeats:
            return self.repeats.counts[arcs], self.repeats.parts_of(arcs)
        return np.ones_like(arcs), None if self.weights is None else self.weights[arcs]

    def relinked(
        self, sources: Ints, targets: Ints, *, directed: bool, like: Ints | None = None
    ) -> "Network":
        """The same nodes with other links, each with the weights of one of the present links.

        `like` has that link's place in `link_list` for each. By default it is the same place.
        """
        weights = None
        if self.weights is not None:
            counts, weights = self.listed_weights(np.arange(self.links) if like is None else like)
            sources, targets = np.repeat(sources, counts), np.repeat(targets, counts)
        network = from_arcs(self.labels, sources, targets, weights, directed)
        return replace(network, zero_link=self.zero_link).weighed_like(self)

    def weighed(self, weight_is: WeightIs | None, asked: bool) -> "Network":
        """Say what the weights are, in a network that was just built from the listed numbers."""
        if self.weights is None:
            return self
        network = replace(self, weight_is=weight_is, weights_asked=asked)
        if weight_is == "length":
            self.refuse_length_0()
        if self.contacts is not None:
            network = replace(network, contacts=self.contacts.weighed(weight_is == "length"))
        if weight_is != "length":
            return network
        lengths = self.repeats or Repeats(np.ones_like(self.targets), self.weights)
        strengths = 1 / np.maximum(lengths.least(), np.finfo(float).tiny)
        return replace(network, weights=strengths, repeats=lengths)

    def weighed_like(self, other: "Network") -> "Network":
        return self.weighed(other.weight_is, other.weights_asked)

    def refuse_length_0(self) -> None:
        if self.zero_link:
            raise InputError(
                f"Lengths must be above 0, but {self.zero_link} has the weight 0. Merge its two "
                "nodes, give it a small length, or leave it out if it is no link."
            )

    def with_weights(self, weights: Floats | None) -> "Network":
        """The same arcs with other strengths, or none."""
        network = replace(self, weights=weights, repeats=None, zero_link=None)
        if weights is None:
            return replace(network, weight_is=None, weights_asked=False)
        return replace(network, weight_is=self.weight_is and "strength")

    def weighted_if(self, weighted: bool | None) -> "Network":
        """The network with its weights or without. By default they stay if they were asked for."""
        weighted = self.weights_asked if weighted is None else weighted
        return self if weighted or self.weights is None else self.with_weights(None)

    def degrees(self, *, weighted: bool = False) -> Floats:
        """In plus out if directed. An undirected self-loop counts twice."""
        sources, targets, weights = self.link_list()
        counted = weights if weighted else None
        return sum_by(sources, counted, self.nodes) + sum_by(targets, counted, self.nodes)

    def keep_arcs(self, kept: Bools) -> "Network":
        """The same nodes with fewer links. Keep both arcs of an undirected link, or neither."""
        offsets = np.concatenate(([0], np.cumsum(kept)))[self.offsets]
        weights = None if self.weights is None else self.weights[kept]
        repeats = self.repeats.of_arcs(kept) if self.repeats and kept.any() else None
        targets = self.targets[kept]
        return replace(
            self, offsets=offsets, targets=targets, weights=weights, repeats=repeats, contacts=None
        )

    def rescaled(self, exponent: int = 900) -> "Network":
        """The same links, in a unit that puts the largest weight within about 2^±exponent.

        The factor is a power of two, so no digit changes. By default, sums of weights stay finite.
        """
        if self.weights is None:
            return self
        largest = int(np.frexp(self.weights.max(initial=0))[1])
        if abs(largest) <= exponent:
            return self
        weights = np.ldexp(self.weights, np.sign(largest) * exponent - largest)
        return self.with_weights(np.maximum(weights, np.finfo(float).smallest_subnormal))

    def without_self_loops(self) -> "Network":
        return self.keep_arcs(self.sources != self.targets) if self.self_loops else self

    def undirected(self) -> "Network":
        """Forget directions, and sum the weights of opposite links."""
        if not self.directed:
            return self
        if self.weights is not None:
            return self.relinked(self.sources, self.targets, directed=False)
        both = from_arcs(self.labels, self.sources, self.targets, self.arc_weights, False)
        return replace(both, repeats=None)

    def matrix(self) -> Any:
        """The adjacency matrix, as a SciPy CSR array."""
        from scipy.sparse import csr_array

        arrays = (self.arc_weights, self.targets, self.offsets)
        return csr_array(arrays, shape=(self.nodes, self.nodes), copy=True)

    def components(self) -> Ints:
        """The number of each node's weakly connected component."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.matrix(), connection="weak")[1])

    def in_largest_component(self) -> Bools:
        """The nodes of the largest weak component. Of equals, the one with the first label."""
        components = self.components()
        return np.asarray(components == components[np.argmax(np.bincount(components)[components])])

    def largest_component(self) -> "Network":
        kept = self.in_largest_component()
        return self if kept.all() else self.keep_nodes(kept)

    def keep_nodes(self, kept: Bools) -> "Network":
        """These nodes in their order, and the links between them. `Dataset` keeps the rest too."""
        inner = self.keep_arcs(kept[self.sources] & kept[self.targets])
        return Network(
            self.labels.filter(kept),
            inner.offsets[np.append(kept, True)],
            (np.cumsum(kept, dtype=np.int32) - 1)[inner.targets],
            self.directed,
            inner.weights,
            repeats=inner.repeats,
            zero_link=self.zero_link,
            weight_is=self.weight_is,
            weights_asked=self.weights_asked,
            unsettled_roles=self.unsettled_roles,
        )


def finite(sums: Floats) -> Floats:
    """Scores in the unit of the weights, unless they have overflowed."""
    if not np.isfinite(sums).all():
        raise InputError("The weights of a node's links add up to over 1e308. Scale them down.")
    return sums


def epidemic_threshold(degrees: Floats) -> float | None:
    """<k> / (<k²> - <k>), or None if no degree is above 1."""
    excess = float((degrees**2 - degrees).sum())
    return float(degrees.sum()) / excess if excess > 0 else None


def from_links(
    labels: Any, sources: Any, targets: Any, *, directed: bool, weights: Floats | None = None
) -> Network:
    """Build a network from links given as positions among distinct labels, in any order.

    Repeated links merge and their weights add up. A link of weight 0 is no link.
    """
    labels = as_labels(labels)
    order = natural_order(labels)
    ends = [np.asarray(end, dtype=np.int32) for end in (sources, targets)]
    if np.any(order[1:] < order[:-1]):
        number = np.empty(len(order), dtype=np.int32)
        number[order] = np.arange(len(order))
        ends = [number[end] for end in ends]
    labels, zero_link = labels.take(order), None
    if weights is not None and not (positive := weights > 0).all():
        zero_link = _first_link(labels, ends[0][~positive], ends[1][~positive], directed)
        ends, weights = [end[positive] for end in ends], weights[positive]
    network = from_arcs(labels, ends[0], ends[1], weights, directed)
    if network.weights is not None and np.isinf(network.weights).any():
        raise InputError("The weights of a repeated link add up to over 1e308. Scale them down.")
    return replace(network, zero_link=zero_link)


def _first_link(labels: Labels, sources: Ints, targets: Ints, directed: bool) -> str | None:
    """Name the first of these links that is no self-loop, whatever the order of the rows."""
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = pair_keys(sources, targets)[sources != targets]
    if not len(keys):
        return None
    source, target = (examples([labels[node].as_py()]) for node in divmod(int(keys.min()), 2**32))
    return f"the link from {source} to {target}"


def from_arcs(
    labels: Labels, sources: Ints, targets: Ints, weights: Floats | None, directed: bool
) -> Network:
    """The same for labels that are in their natural order already, and positive weights."""
    if weights is None:
        return _unweighted(labels, sources, targets, directed)
    if not directed:
        back = sources != targets
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
        weights = np.append(weights, weights[back])
    keys = pair_keys(sources, targets)
    # Sorting by weight too makes the sums the same for any order of rows.
    order = np.lexsort((weights, keys))
    first = np.flatnonzero(starts_of_runs(keys[order]))
    parts, repeats = weights[order], None
    if len(first) < len(keys):
        repeats = Repeats(np.diff(first, append=len(keys)).astype(np.int32), parts)
    with np.errstate(over="ignore"):
        keys, weights = keys[order[first]], np.add.reduceat(parts, first)
    offsets = np.searchsorted(keys, np.arange(len(labels) + 1, dtype=np.int64) << 32)
    return Network(labels, offsets, keys.astype(np.int32), directed, weights, repeats=repeats)


def _unweighted(labels: Labels, sources: Ints, targets: Ints, directed: bool) -> Network:
    """Sort the arcs as 64-bit keys, the source above the target, which numpy does very quickly."""
    halves = np.empty((1 if directed else 2, len(sources), 2), dtype="<i4")
    for way, ends in zip(halves, ((targets, sources), (sources, targets)), strict=False):
        way[:, 0], way[:, 1] = ends
    keys = halves.view("<i8").ravel()
    keys.sort()
    if not (first := starts_of_runs(keys)).all():
        keys = keys[first]
    offsets = np.searchsorted(keys, np.arange(len(labels) + 1, dtype=np.int64) << 32)
    return Network(labels, offsets, keys.astype(np.int32), directed)
