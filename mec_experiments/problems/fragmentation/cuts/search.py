"""Annealing runs with different schedules race, and the better ones go on for longer."""

import math
from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np

from mec_experiments.choosing.constraints import NONE, Constraints, cost_factors
from mec_experiments.data.network import Network
from mec_experiments.methods import Bools, Floats, Ints, derive_seed
from mec_experiments.methods.interruption import stop_if_abandoned
from mec_experiments.methods.progress import steps
from mec_experiments.problems.fragmentation.cuts.masses import masses_of
from mec_experiments.problems.fragmentation.cuts.merging import merged_to_fit
from mec_experiments.problems.fragmentation.cuts.starts import first_cuts, surplus_of
from mec_experiments.problems.fragmentation.cuts.state import Problem
from mec_experiments.problems.fragmentation.cuts.survey import survey
from mec_experiments.problems.fragmentation.cuts.sweeps import Best, run_sweeps
from mec_experiments.problems.fragmentation.supply.model import supply_of
from mec_experiments.problems.fragmentation.supply.search import best_supply_cut

# The array entries that all surveys read. A large network gets more, to come near LEAST_SWEEPS.
WORK, MOST_WORK, LEAST_SWEEPS = 2e9, 6e9, 1500
SWEEPS_PER_NODE = 400  # at most, which is what stops the search on a small network
ENTRANTS = (27, 9, 3)  # of each round of the race. All rounds have the same number of sweeps
SHORTEST_RUN = 150  # in sweeps. Large networks get fewer runs instead of shorter ones
FIRST_TEMPERATURES, LAST_TEMPERATURE = (0.08, 0.3), 0.02
POWERS = (2, 3, 4, 6)  # of the mass, for energies that stand in for the largest component


@dataclass(frozen=True, eq=False)
class Run:
    """A run starts with `surplus` times the load, and sheds that in its first half."""

    problem: Problem
    is_out: Bools
    temperature: float
    surplus: float
    price: float
    score: tuple[float, float] = (math.inf, math.inf)


def best_cut(
    network: Network,
    constraints: Constraints,
    estimates: Floats,
    by_largest: bool,
    effort: float,
    seed: int,
    *,
    values: Floats | None = None,
    origins: Ints | None = None,
) -> Ints:
    """The items whose removal leaves the fewest connected pairs, or the least largest component.

    `estimates` has a guess at each item's merit. Directions and weights are ignored. Nodes count
    by their `values`. With `origins`, the items leave the least value that those reach instead.
    """
    if origins is not None:
        supply = supply_of(network, values, origins, constraints.on_links)
        return best_supply_cut(network, constraints, supply, estimates, effort, seed)
    random, prices = np.random.default_rng(derive_seed(seed, "cut")), constraints.prices(network)
    order = np.argsort(-estimates * cost_factors(prices, 0.5), kind="stable")
    masses = None
    if values is not None:
        gone = NONE if constraints.on_links else constraints.already
        masses = masses_of(np.where(np.isin(np.arange(network.nodes), gone), 0, values), random)
    problem = _problem(network, constraints, len(constraints.filled(NONE, order, prices)), masses)
    if not by_largest:
        problem = problem._replace(own_energies=problem.masses * (problem.masses - 1.0) / 2)
    if np.isinf(problem.prices).all():
        return NONE
    work = len(problem.targets) + 8 * len(problem.masses)
    affordable = max(WORK / work, min(LEAST_SWEEPS, MOST_WORK / work))
    sweeps = effort * min(affordable, SWEEPS_PER_NODE * network.nodes) / len(ENTRANTS)
    count = int(np.clip(sweeps // SHORTEST_RUN, 2, ENTRANTS[0]))
    cuts = islice(first_cuts(network, problem, order, random), count)
    powers = np.repeat(POWERS, 3) if by_largest else [2]
    runs = [_run_from(problem, cut, power, random) for cut, power in zip(cuts, cycle(powers))]
    for lap in steps("annealing cuts", len(ENTRANTS)):
        runs = runs[: max(1, count * ENTRANTS[lap] // ENTRANTS[0])]
        length = max(20, int(sweeps / len(runs)))
        merged = [_merged(run, by_largest) for run in runs if run.surplus > 1]
        runs = [_annealed(run, length, by_largest, int(random.integers(2**30))) for run in runs]
        runs = sorted(runs + merged, key=lambda run: run.score[0] if by_largest else run.score[1])
    return np.flatnonzero(runs[0].is_out[problem.first_item :])


def _run_from(problem: Problem, is_out: Bools, power: int, random: np.random.Generator) -> Run:
    """The first price is what one more node adds to the energy of the largest component."""
    masses = np.arange(max(1, problem.masses.sum()) + 2.0)
    problem = problem._replace(energies=masses ** (power - 1) * (masses - 1) / 2)
    largest = max(1, survey(problem, is_out)[2])
    usual_mass = max(1.0, problem.masses[: problem.first_item or None].mean())
    price = float(usual_mass * (problem.energies[largest + 1] - problem.energies[largest]))
    return Run(
        problem,
        is_out,
        random.uniform(*FIRST_TEMPERATURES),
        max(1.0, surplus_of(problem, is_out)),
        price,
    )


def _merged(run: Run, by_largest: bool) -> Run:
    """A rival to annealing from a cut that is too large, which joins the race after a round."""
    is_out = merged_to_fit(run.problem, run.is_out)
    _, energy, largest = survey(run.problem, is_out)
    score = float(largest) if by_largest else 0.0, energy
    return replace(run, is_out=is_out, surplus=1.0, score=score)


def _annealed(run: Run, sweeps: int, by_largest: bool, seed: int) -> Run:
    """One cooling from the run's cut. The result holds the best cut that it has ever had."""
    progress = np.arange(1, sweeps + 1) / sweeps
    temperatures = run.temperature * (LAST_TEMPERATURE / run.temperature) ** progress
    loads = run.problem.full * run.surplus ** (np.maximum(0, 1 - 2 * progress) ** 2)
    is_out, price, step = run.is_out.copy(), run.price, float(np.clip(20 / sweeps, 0.05, 0.5))
    best = Best(run.is_out.copy(), np.array(run.score))
    at_once = max(1, int(1e8 / (len(run.problem.targets) + 8 * len(is_out))))
    for first in range(0, sweeps, at_once):
        stop_if_abandoned()
        schedule = step, temperatures[first : first + at_once], loads[first : first + at_once]
        price = run_sweeps(run.problem, is_out, best, by_largest, price, *schedule, seed + first)
    score = best.score[0], best.score[1]
    # A run that never came within the limits hands on where it got to.
    is_out = is_out if math.isinf(score[1]) else best.is_out
    return replace(run, is_out=is_out, surplus=1.0, price=price, score=score)


def _problem(
    network: Network, constraints: Constraints, usual_count: int, masses: Ints | None = None
) -> Problem:
    """Items that are out already lose their links.

    An item without any is not worth removing, unless it has more than the least mass.
    """
    from scipy.sparse import coo_array

    nodes, prices = network.nodes, constraints.prices(network)
    sources, targets, _ = network.link_list()
    masses = np.ones(nodes, dtype=np.int32) if masses is None else masses.copy()
    kept = sources != targets
    if constraints.on_links:
        kept[constraints.already] = False
        links = nodes + np.flatnonzero(kept)
        sources, targets = np.append(sources[kept], targets[kept]), np.tile(links, 2)
        masses = np.append(masses, np.zeros(network.links, dtype=np.int32))
        prices = np.append(np.full(nodes, np.inf), prices)
    else:
        masses[constraints.already] = 0
        kept &= ~(np.isin(sources, constraints.already) | np.isin(targets, constraints.already))
        sources, targets = sources[kept], targets[kept]
    half = coo_array((np.ones(len(sources)), (sources, targets)), shape=(len(masses),) * 2)
    matrix = (half + half.T).tocsr()
    prices[(np.diff(matrix.indptr) == 0) & (masses <= 1)] = np.inf
    full = float(max(1, usual_count))
    # Near 1, sums and quotients of prices stay finite. A power of two changes none of their digits.
    dearest = float(prices[np.isfinite(prices)].max(initial=0))
    unit = math.ldexp(0.5, math.frexp(dearest or 1.0)[1])
    return Problem(
        offsets=matrix.indptr.astype(np.int32),
        targets=matrix.indices.astype(np.int32),
        masses=masses,
        prices=prices / unit,
        energies=np.zeros(0),
        own_energies=np.zeros(len(masses)),
        first_item=nodes if constraints.on_links else 0,
        load_per_item=full / constraints.most,
        load_per_cost=full / (constraints.cap / unit) if dearest else 0.0,
        full=full,
    )
