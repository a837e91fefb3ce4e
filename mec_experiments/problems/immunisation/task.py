"""Keep outbreaks small by removing k nodes or links.

The search cuts sampled trees of who infects whom. Where outbreaks are large, most nodes can be
reached in many ways and the trees mislead, so simpler picks compete with theirs.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mec_experiments.centralities.collective_influence import collective_influence
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.choosing.spreading_task import SpreadingTask, sum_at_ends
from mec_experiments.choosing.task import Outcomes, Wording, in_batches
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import mean_of_batches
from mec_experiments.evaluation.ranking import rank, scores_from_order
from mec_experiments.methods import Floats, Ints, Size, derive_seed, sum_by
from mec_experiments.problems.fragmentation.cuts.search import best_cut
from mec_experiments.problems.fragmentation.dismantling import Dismantling
from mec_experiments.problems.fragmentation.model import levels_of
from mec_experiments.problems.immunisation.model import (
    OUTBREAKS_PER_SAMPLE,
    Removal,
    RemovalOnContacts,
    RemovalOnLinks,
)
from mec_experiments.problems.immunisation.outbreak_trees import (
    immunisation_order,
    order_on_contacts,
)
from mec_experiments.spreading.temporal.epidemic import chances_by_link

SAMPLES_TO_CHOOSE = 500
MOST_CASES = 1e8  # in all the trees of one start, which binds on large networks only


@dataclass(frozen=True)
class Immunisation(SpreadingTask):
    """The value is the expected outbreak from a random node of those that are left."""

    wording = Wording(
        "immunise",
        "keep outbreaks small",
        "Nodes infected in an outbreak",
        "an outbreak infects {} nodes on average",
        "The protection is taken to be perfect: nothing spreads through a pick.",
    )
    removes = lower_is_better = follows_times = takes_origins = True

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The trees' picks, a cut and the hubs compete on fixed samples, and exchanges follow."""
        own_seed, on_links = derive_seed(seed, "own outbreaks"), constraints.on_links
        removal, exposure = self.removal(network, own_seed), self._exposure(network, on_links)
        samples = removal.samples_to_compare()

        def loss(picks: Ints) -> tuple[float]:
            removed = np.append(constraints.already, picks)
            levels = levels_of(network, removed, on_links, np.array([len(removed)]))
            return (removal.outbreaks(levels, samples, own_seed)[0],)

        starts = [
            self._by_trees(network, constraints, seed, cost_power, self.effort * MOST_CASES)
            for cost_power in constraints.cost_powers()[::2]
        ]
        if not self.disease:
            starts.append(best_cut(network, constraints, exposure, False, self.effort / 10, seed))
        starts += [np.argsort(-exposure, kind="stable"), self.by_degree(network, constraints, seed)]
        starts += self.by_degree_and_cost(network, constraints)
        exchange = Exchange(network, constraints, loss, exposure, seed)
        trials = trials_for(2 * samples * removal.work_per_sample, self.effort)
        return exchange.best_first(exchange.best(starts, trials), trials, starts[0])

    def best_order(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The trees' order. On links, another is taken if it is clearly better."""
        by_trees = self._by_trees(network, constraints, seed, 0.0, np.inf)
        if self.disease:
            return by_trees
        candidates = (
            scores_from_order(network.nodes, by_trees),
            network.degrees(),
            collective_influence(network, seed=seed),
            Dismantling(passes=2).scores(network, seed),
        )
        orders = [rank(network, own, seed=seed).order[: constraints.most] for own in candidates]
        sizes = np.array([constraints.most]) if constraints.sizes is None else constraints.sizes
        own_seed = derive_seed(seed, "own outbreaks")
        trees, *rivals = (
            mean_of_batches(self.outbreaks_at(network, order, sizes, SAMPLES_TO_CHOOSE, own_seed))
            for order in orders
        )
        means = [trees.value.mean(), *((rival.value + rival.stderr).mean() for rival in rivals)]
        return orders[int(np.argmin(means))]

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        removal, levels = self.removal(network, seed), levels_of(network, picks, on_links)
        samples = self.samples or removal.samples_to_value()
        return Outcomes(in_batches(partial(removal.outbreaks, levels), samples, seed))

    def outbreaks_at(
        self, network: Network, order: Ints, sizes: Ints, samples: int, seed: int
    ) -> Floats:
        """As `outcomes`, after these numbers of nodes only."""
        removal, levels = self.removal(network, seed), levels_of(network, order, False, sizes)
        if isinstance(removal, RemovalOnLinks) and not removal.is_two_way:
            samples *= OUTBREAKS_PER_SAMPLE
        return in_batches(partial(removal.outbreaks, levels), samples, seed)

    def removal(self, network: Network, seed: int) -> Removal:
        if epidemic := self.epidemic(network):
            return RemovalOnContacts(network, epidemic)
        return RemovalOnLinks(network, self.chances(network), seed)

    def search_seconds(self, size: Size) -> float:
        cases = sample_size(size, self.effort)
        if self.infectious_period is not None:
            return 2 + 3e-6 * cases
        return 2e-6 * cases + 5e-5 * size.links + 1e-4 * size.nodes

    def _by_trees(
        self,
        network: Network,
        constraints: Constraints,
        seed: int,
        cost_power: float,
        most_cases: float,
    ) -> Ints:
        effort = self.effort
        if self.disease:
            ties = self._exposure(network, constraints.on_links)
            return order_on_contacts(
                network, self.disease, constraints, ties, effort, seed, cost_power
            )
        chances = self.chances(network)
        return immunisation_order(
            network, chances, constraints, effort, seed, cost_power, most_cases
        )

    def _exposure(self, network: Network, on_links: bool) -> Floats:
        """The summed chances of a node's links, or a link's own times those at its two ends.

        On contacts, a link's chance is that of any of its contacts transmitting.
        """
        sources, targets, _ = network.link_list()
        if epidemic := self.epidemic(network):
            chances = chances_by_link(network, epidemic)
        else:
            chances = sum_by(network.link_of_each_arc(), self.chances(network), network.links)
        of_nodes = sum_at_ends(network, chances)
        if not on_links:
            return of_nodes
        return np.asarray(chances * of_nodes[sources] * of_nodes[targets] * (sources != targets))
