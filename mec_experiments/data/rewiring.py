"""Noise that keeps every node's degree."""

import numpy as np

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network
from mec_experiments.data.timed import relinked_with_times
from mec_experiments.errors import InputError
from mec_experiments.methods import Cost, Floats, Ints, derive_seed, kernel, method

TRIES_PER_SWAP = 200


@method(Cost(lambda size, **_: 1e-3 + 5e-7 * size.links))
def rewired(network: Network, *, fraction: float, seed: int) -> Dataset:
    """A dataset of the rewired links alone, as what else was known does not hold for them."""
    return Dataset(rewire(network, fraction=fraction, seed=seed))


def rewire(network: Network, *, fraction: float, seed: int) -> Network:
    """Make fraction · links / 2 double-edge swaps: a→b and c→d become a→d and c→b.

    A swap that would make a self-loop or repeat a link is drawn again. Weights follow the links.
    """
    sources, targets, _ = network.link_list()
    sources, targets = sources.copy(), targets.copy()
    wanted = left = round(fraction * network.links / 2)
    generator = np.random.default_rng(derive_seed(seed, "rewire", fraction))
    for _ in range(TRIES_PER_SWAP):
        if left:
            draws = generator.random((wanted + 100, 3))
            left = _swap(sources, targets, network.directed, draws, left)
    if left:
        raise InputError(f"Only {wanted - left} of {wanted} swaps could be made: too few fit.")
    return relinked_with_times(network, sources, targets, like=np.arange(network.links))


@kernel
def _key(source: int, target: int, directed: bool) -> int:
    if not directed and source > target:
        source, target = target, source
    return (source << 32) | target


@kernel
def _swap(sources: Ints, targets: Ints, directed: bool, draws: Floats, left: int) -> int:
    """Try a swap for each row of `draws`, in place. Returns how many are still `left` to make."""
    links = {_key(sources[0], targets[0], directed)}
    for link in range(len(sources)):
        links.add(_key(sources[link], targets[link], directed))
    for draw in draws:
        i, j = int(draw[0] * len(sources)), int(draw[1] * len(sources))
        a, b, c, d = sources[i], targets[i], sources[j], targets[j]
        if not directed and draw[2] < 0.5:
            c, d = d, c
        first, second = _key(a, d, directed), _key(c, b, directed)
        if a == d or c == b or first == second or first in links or second in links:
            continue
        links.remove(_key(a, b, directed))
        links.remove(_key(c, d, directed))
        links.add(first)
        links.add(second)
        targets[i] = d
        sources[j], targets[j] = c, b
        left -= 1
        if left == 0:
            break
    return left
