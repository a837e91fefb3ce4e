"""Keep outbreaks small by removing k nodes or links.

The search cuts sampled trees of who infects whom. Where outbreaks are large, most nodes can be
reached in many ways and the trees mislead, so another order is taken if it is clearly better.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mec_experiments.centralities.collective_influence import collective_influence
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.choosing.outbreak import ROLE, OutbreakTask
from mec_experiments.choosing.task import Outcomes, Wording, at_fractions, in_batches
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Estimate
from mec_experiments.evaluation.ranking import Ranking, rank, scores_from_order
from mec_experiments.methods import Cost, Floats, Ints, Size, derive_seed, method, sum_by
from mec_experiments.problems.fragmentation.cuts.search import best_cut
from mec_experiments.problems.fragmentation.dismantling import Dismantling
from mec_experiments.problems.immunisation.judge import judge_removal
from mec_experiments.problems.immunisation.outbreak_trees import immunisation_order
from mec_experiments.spreading.removal import Removal
from mec_experiments.spreading.transmission import Contagion, Transmission

SAMPLES_TO_CHOOSE = 500
# In arcs read: what comparing two sets of picks may take at least, and what valuing one may.
WORK_TO_COMPARE, WORK_TO_VALUE = 2e5, 1e9
MOST_CASES = 1e8  # in all the trees of one start, which binds on large networks only


@method(ROLE)
@dataclass(frozen=True)
class Immunisation(OutbreakTask):
    """The value is the expected outbreak from a random node of those that are left."""

    wording = Wording(
        "immunise",
        "keep outbreaks small",
        "Nodes infected in an outbreak",
        "an outbreak infects {} nodes on average",
        "The protection is taken to be perfect: nothing spreads through a pick.",
    )
    removes = True

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The trees' picks, a cut and the hubs compete on fixed samples, and exchanges follow."""
        chances, on_links, effort = self.chances(network), constraints.on_links, self.effort
        removal = Removal(network, chances, on_links, derive_seed(seed, "own outbreaks"))
        samples = max(
            removal.samples_for(WORK_TO_COMPARE), removal.samples_for(WORK_TO_VALUE) // 20
        )

        def loss(picks: Ints) -> tuple[float]:
            everything = np.append(constraints.already, picks)
            return (removal.outbreaks(everything, samples, removal.seed)[-1],)

        promise, cases = self._exposure(network, chances, on_links), effort * MOST_CASES
        starts = [
            immunisation_order(network, chances, constraints, effort, seed, thrift, cases)
            for thrift in constraints.thrifts()[::2]
        ]
        starts.append(best_cut(network, constraints, promise, False, effort / 10, seed))
        starts += [np.argsort(-promise, kind="stable"), self.by_degree(network, constraints, seed)]
        starts += self.by_degree_and_cost(network, constraints)
        exchange = Exchange(network, constraints, loss, promise, seed)
        trials = trials_for(2 * samples * removal.work_per_sample, effort)
        return exchange.best_first(exchange.best(starts, trials), trials, starts[0])

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        removal = Removal(network, self.chances(network), on_links, seed)
        samples = self.samples or removal.samples_for(WORK_TO_VALUE)
        return Outcomes(in_batches(partial(removal.outbreaks, picks), samples, seed))

    def search(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        by_trees = immunisation_order(
            network, self.chances(network), constraints, self.effort, seed
        )
        candidates = (
            scores_from_order(network.nodes, by_trees),
            network.degrees(),
            collective_influence(network, seed=seed),
            Dismantling(passes=2).scores(network, seed),
        )
        rankings = [rank(network, scores, seed=seed) for scores in candidates]
        sizes = [constraints.most] if constraints.sizes is None else constraints.sizes.tolist()
        own_seed = derive_seed(seed, "own outbreaks")
        trees, *rivals = (self._along(network, order, sizes, own_seed) for order in rankings)
        means = [trees.value.mean(), *((rival.value + rival.stderr).mean() for rival in rivals)]
        return rankings[int(np.argmin(means))].order[: constraints.most]

    def _exposure(self, network: Network, chances: Floats, on_links: bool) -> Floats:
        """The summed chances of a node's links, or a link's own times those at its two ends."""
        ends = network.sources, network.targets
        of_nodes = sum_by(ends[0], chances, network.nodes) + sum_by(ends[1], chances, network.nodes)
        if not on_links:
            return of_nodes
        of_arcs = chances * of_nodes[ends[0]] * of_nodes[ends[1]] * (ends[0] != ends[1])
        return sum_by(network.link_of_each_arc(), of_arcs, network.links)

    def _along(self, network: Network, ranking: Ranking, sizes: list[int], seed: int) -> Estimate:
        """The outbreaks that an order leaves at these sizes."""
        p, transmission = self.contagion_on(network)
        curves = judge_removal(
            network,
            ranking,
            p,
            samples=SAMPLES_TO_CHOOSE,
            transmission=transmission,
            fractions=[size / network.nodes for size in sizes],
            seed=seed,
        )
        return curves["outbreak"]


def _seconds(size: Size, effort: float, **_: object) -> float:
    return 2e-6 * sample_size(size, effort) + 5e-5 * size.links + 1e-4 * size.nodes


@method(Cost(_seconds, bytes_per_link=400))
def tailored_immunisation(
    network: Network,
    p: float,
    *,
    transmission: Transmission,
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """For the smallest mean outbreak over the fractions."""
    task = Immunisation(Contagion(p, transmission), effort=effort)
    return task.scores(network, seed, at_fractions(network, fractions))
