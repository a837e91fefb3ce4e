"""From scores to an order of nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mec_experiments.data.labels import Labels, label_bytes
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, derive_seed, method

TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Ranking:
    """The nodes, best first, and each node's tier: tied nodes share one, and the top is 0."""

    order: Ints
    tiers: Ints

    @property
    def ranks(self) -> Ints:
        """Each node's place, from 1."""
        ranks = np.empty(len(self.order), dtype=np.int64)
        ranks[self.order] = np.arange(1, len(self.order) + 1)
        return ranks

    def ranks_among(self, qualifies: Bools) -> Ints:
        """Each node's place among those that qualify, from 1. The others have 0."""
        ranks = np.zeros(len(self.order), dtype=np.int64)
        listed = self.order[qualifies[self.order]]
        ranks[listed] = np.arange(1, len(listed) + 1)
        return ranks


@method()
def rank(network: Network, scores: Floats, *, seed: int, shared_seed: bool = False) -> Ranking:
    """Order by falling score, and ties by a hash of the label under the network's own seed.

    A hash, because labels often follow age or degree, which would leak into the ranking.
    """
    hashes = label_hashes(network.labels, seed if shared_seed else own_seed(network, seed))
    tiers = tiers_of(scores)
    return Ranking(np.lexsort((hashes, tiers)).astype(np.int32), tiers)


def own_seed(network: Network, seed: int) -> int:
    """A seed that also follows from which nodes are linked.

    With one seed, networks that are labelled alike would share their luck, and a test over them
    would count it many times. Weights, times and the way a link points play no part, so that
    reading a network without them, or reversed, changes no draw.
    """
    codes = scramble(np.arange(1, network.nodes + 1, dtype=np.uint64)).astype(np.uint32)
    links = np.repeat(codes, np.diff(network.offsets)) @ codes[network.targets]  # modulo 2³²
    return derive_seed(seed, network.nodes, int(links))


def tie_order(network: Network, seed: int) -> Ints:
    """Each node's place among equals, for methods that pick nodes one by one."""
    return np.argsort(np.argsort(label_hashes(network.labels, seed)))


def tiers_of(scores: Floats) -> Ints:
    """Number the distinct scores from the top. Scores within a relative 1e-12 are the same."""
    order = np.argsort(-scores)
    higher, lower = scores[order[:-1]], scores[order[1:]]
    falls = higher - lower > TIE * np.maximum(np.abs(higher), np.abs(lower))
    tiers = np.zeros(len(scores), dtype=np.int32)
    tiers[order[1:]] = np.cumsum(falls)
    return tiers


def scores_from_order(nodes: int, order: Ints) -> Floats:
    """Scores that rank the listed nodes first, in their order. The rest tie at 0."""
    scores = np.zeros(nodes)
    scores[order] = np.arange(len(order), 0, -1)
    return scores


def selection_sizes(nodes: int, fractions: Sequence[float]) -> Ints:
    """How many top nodes each fraction selects: round(x · N), and at least one."""
    return np.array([max(1, round(fraction * nodes)) for fraction in fractions])


def label_hashes(labels: Labels, seed: int) -> NDArray[np.uint64]:
    """A hash of each label that depends on nothing but its text and the seed."""
    offsets, letters = label_bytes(labels)
    places = np.arange(len(letters)) - np.repeat(offsets[:-1], np.diff(offsets))
    codes = (places << 8 | letters).astype(np.uint64) + np.uint64(derive_seed(seed, "ties") << 32)
    sums = np.concatenate((np.zeros(1, np.uint64), np.cumsum(scramble(codes))))
    return scramble(np.diff(sums[offsets]))


def scramble(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The output function of SplitMix64 (Steele, Lea and Flood 2014).

    The kernels have their own copy, so that ranking does not have to load the compiler.
    """
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
