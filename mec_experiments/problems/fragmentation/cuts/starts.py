"""The cuts that annealing starts from.

Most are too large, since small components merge far more easily than large ones split. Annealing
hardly ever halves a large component, so most starts come from a partition that has done so.
"""

import math
from collections.abc import Iterator

import numpy as np

from mec_experiments.communities.modularity import rough_modules
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Ints
from mec_experiments.problems.fragmentation.cuts.state import Problem, load_of

LARGEST_SURPLUS = 4.0
# A smaller cut counts as this one. So even none beats a vast cut, which is slow to shed.
LEAST_SURPLUS = 0.1
RESOLUTIONS_PER_CUT = 3  # at most
NEAR_ENOUGH = 0.2  # the difference between the surplus and the aim, as a share of their sum


def first_cuts(
    network: Network, problem: Problem, order: Ints, random: np.random.Generator
) -> Iterator[Bools]:
    """The first items of the order. Then more of them, in turn with two cuts between modules."""
    items = order + problem.first_item
    items = items[np.isfinite(problem.prices[items])]
    module_cuts = _module_cuts(network, problem, order, random)
    yield _marked(problem, items[: int(problem.full)])
    while True:
        yield next(module_cuts)
        yield next(module_cuts)
        count = random.uniform(1, LARGEST_SURPLUS) * problem.full
        yield _marked(problem, items[: int(min(count, max(problem.full, 0.7 * len(items))))])


def surplus_of(problem: Problem, is_out: Bools) -> float:
    """A cut's load as a multiple of what is allowed."""
    return load_of(problem, float(is_out.sum()), problem.prices[is_out].sum()) / problem.full


def _module_cuts(
    network: Network, problem: Problem, order: Ints, random: np.random.Generator
) -> Iterator[Bools]:
    """Cuts between Leiden's modules, at resolutions that give about the surplus that is aimed at.

    Those just above the limit do best on most networks, so most aims are low, as the first is.
    """
    plain, aim = network.undirected().with_weights(None), 1.2
    surpluses: dict[float, float] = {}  # by resolution
    while True:
        attempts = []
        for _ in range(RESOLUTIONS_PER_CUT):
            resolution = _resolution_for(aim, surpluses)
            modules = rough_modules(plain, resolution, 1 + int(random.integers(2**30)))
            cut = _between(network, problem, modules, order)
            surplus = surpluses[resolution] = surplus_of(problem, cut)
            miss = abs(max(surplus, LEAST_SURPLUS) - aim) / (max(surplus, LEAST_SURPLUS) + aim)
            attempts.append((miss, cut))
            if miss < NEAR_ENOUGH:
                break
        yield min(attempts, key=lambda attempt: attempt[0])[1]
        aim = LARGEST_SURPLUS ** (random.random() ** 2)


def _resolution_for(aim: float, surpluses: dict[float, float]) -> float:
    """Bisect between the resolutions that were tried, or go beyond them."""
    if not surpluses:
        return 1.0
    too_coarse = [resolution for resolution, surplus in surpluses.items() if surplus < aim]
    too_fine = [resolution for resolution, surplus in surpluses.items() if surplus >= aim]
    if not too_fine:
        return 2.5 * max(too_coarse)
    if not too_coarse:
        # On a plane, the links between modules grow with the square root of the resolution.
        coarsest = min(too_fine)
        return coarsest * min(0.5, (aim / surpluses[coarsest]) ** 2)
    return math.sqrt(max(too_coarse) * min(too_fine))


def _between(network: Network, problem: Problem, modules: Ints, order: Ints) -> Bools:
    """The links between modules, or of each the end that comes first, as far as they may go."""
    sources, targets, _ = network.link_list()
    links = np.flatnonzero(modules[sources] != modules[targets])
    items = problem.first_item + links
    if not problem.first_item:
        places = np.where(np.isfinite(problem.prices), np.argsort(order), len(order))
        one, other = sources[links], targets[links]
        items = np.where(places[one] < places[other], one, other)
    return _marked(problem, items[np.isfinite(problem.prices[items])])


def _marked(problem: Problem, items: Ints) -> Bools:
    is_out = np.zeros(len(problem.masses), dtype=np.bool_)
    is_out[items] = True
    return is_out
