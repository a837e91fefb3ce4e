"""Keep outbreaks small by removing k nodes or links.

The search cuts sampled trees of who infects whom. Where outbreaks are large, most nodes can be
reached in many ways and the trees mislead, so simpler picks compete with theirs.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mec_experiments.centralities.collective_influence import collective_influence
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.choosing.spreading_task import SpreadingTask, sum_at_ends
from mec_experiments.choosing.task import Outcomes, Simulate, Wording
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import mean_of_batches
from mec_experiments.evaluation.ranking import rank, scores_from_order
from mec_experiments.methods import Bools, Floats, Ints, Size, derive_seed, sum_by
from mec_experiments.methods.arrays import share_of
from mec_experiments.problems.fragmentation.cuts.search import best_cut
from mec_experiments.problems.fragmentation.dismantling import Dismantling
from mec_experiments.problems.fragmentation.model import Levels
from mec_experiments.problems.immunisation.model import (
    OUTBREAKS_PER_SAMPLE,
    Removal,
    RemovalOnContacts,
    RemovalOnLinks,
    has_stakes,
)
from mec_experiments.problems.immunisation.outbreak_trees import (
    DrawTrees,
    trees_on_contacts,
    trees_on_links,
)
from mec_experiments.problems.immunisation.pruning import order_by_trees, savings_by_trees
from mec_experiments.problems.immunisation.run_off import run_off
from mec_experiments.spreading.temporal.epidemic import chances_by_link

SAMPLES_TO_CHOOSE = 500
MOST_CASES = 1e8  # in all the trees of one start, which binds on large networks only
MOST_DRAWS_ON_CONTACTS = 12
# The strata of a range on which sets are compared. Each costs a pass over the links or contacts.
FEWEST_STRATA, MOST_STRATA, WORK_FOR_STRATA = 4, 32, 2e5
WORK_FOR_RUN_OFF = 2e9  # in array entries read


@dataclass(frozen=True)
class Immunisation(SpreadingTask):
    """The value is the expected outbreak from a random source of those that are left."""

    removes = lower_is_better = follows_times = takes_origins = True

    @property
    def wording(self) -> Wording:
        nodes = self.counted_nodes
        goal = f"protect the {nodes}" if self.group else "keep outbreaks small"
        value = f"{self.count_in_words.heading} infected in an outbreak"
        result = f"an outbreak infects {{}} {nodes} on average"
        remark = "The protection is taken to be perfect: nothing spreads through a pick."
        if name := self.value_name:
            goal = f"keep the total {name} of those infected low"
            value = f"Total {name} of those infected in an outbreak"
            result = f"those infected in an outbreak have a total {name} of {{}} on average"
        if self.origins is not None:
            remark += " An origin cannot be immunised, and counts among the infected."
        return Wording("immunise", goal, value, result, remark)

    def may_pick(self, network: Network) -> Bools:
        allowed = super().may_pick(network).copy()
        if self.origins is not None:
            allowed[self.origins] = False
        return allowed

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The trees' picks, a cut and the hubs compete on fixed samples, and exchanges follow."""
        own_seed, on_links = derive_seed(seed, "own outbreaks"), constraints.on_links
        removal, exposure = self.removal(network, own_seed), self._exposure(network, on_links)
        samples, size = removal.samples_to_compare(), network.size
        strata = WORK_FOR_STRATA / (1 + size.links + size.contacts)
        strata = int(np.clip(strata, FEWEST_STRATA, MOST_STRATA))
        outbreaks = removal.outbreaks(self.across_range(strata))

        def sampled_loss(picks: Ints, samples: int, seed: int) -> float:
            removed = np.append(constraints.already, picks)
            levels = removal.levels(removed, on_links, np.array([len(removed)]))
            return float(outbreaks(levels, samples, seed)[0])

        def loss(picks: Ints) -> tuple[float]:
            return (sampled_loss(picks, samples, own_seed),)

        starts, estimates = self._starts(network, constraints, exposure, seed), exposure
        if has_stakes(self):
            estimates = savings_by_trees(network, constraints, self._trees(network, on_links), seed)
            starts += [np.argsort(-estimates, kind="stable")]
            starts += self._rings(network, on_links, exposure)
        exchange = Exchange(network, constraints, loss, estimates, seed)
        trials = trials_for(2 * samples * removal.work_per_sample, self.effort)
        best = exchange.best_first(exchange.best(starts, trials), trials, starts[0])
        if not has_stakes(self):
            return best
        # Removing a source of little value raises the mean over the others, so fewer may be better.
        removed = np.append(constraints.already, best)
        losses = outbreaks(removal.levels(removed, on_links), samples, own_seed)
        surplus = int(np.argmin(losses[::-1][: len(best) + 1]))
        finalists = ([best[:-surplus]] if surplus else []) + exchange.tried()
        affordable = self.effort * WORK_FOR_RUN_OFF / removal.work_per_sample
        winner = run_off(finalists, sampled_loss, samples, affordable, seed)
        return exchange.best_first(winner, trials, best)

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
        return self.outcomes_of_each(network, [picks], on_links, seed)[0]

    def outcomes_of_each(
        self, network: Network, lists: list[Ints], on_links: bool, seed: int
    ) -> list[Outcomes]:
        removal = self.removal(network, seed)
        levels = [removal.levels(picks, on_links) for picks in lists]
        batches = self._judged(removal, levels, removal.samples_to_value(), seed)
        ends = np.cumsum([len(picks) + 1 for picks in lists])
        return [Outcomes(own.copy()) for own in np.split(batches, ends[:-1], axis=1)]

    def outbreaks_at(
        self, network: Network, order: Ints, sizes: Ints, samples: int, seed: int
    ) -> Floats:
        """As `outcomes`, after these numbers of nodes only."""
        removal = self.removal(network, seed)
        if isinstance(removal, RemovalOnLinks) and not removal.percolates:
            samples *= OUTBREAKS_PER_SAMPLE
        levels = removal.levels(order, False, sizes)
        return replace(self, samples=samples)._judged(removal, [levels], samples, seed)

    def removal(self, network: Network, seed: int) -> Removal:
        if epidemic := self.epidemic(network):
            return RemovalOnContacts(self, network, epidemic)
        return RemovalOnLinks(self, network, seed)

    def search_seconds(self, size: Size) -> float:
        cases = sample_size(size, self.effort)
        if self.infectious_period is not None:
            return 2 + 3e-6 * cases
        return 2e-6 * cases + 5e-5 * size.links + 1e-4 * size.nodes

    def _judged(self, removal: Removal, lists: list[Levels], usual: int, seed: int) -> Floats:
        """The lists' columns side by side, so that each probability is set up once for all."""

        def simulator(exact: Self) -> Simulate:
            outbreaks = removal.outbreaks([exact])
            return lambda *sampling: np.concatenate([outbreaks(own, *sampling) for own in lists])

        return self.judged(simulator, usual, seed)

    def _starts(
        self, network: Network, constraints: Constraints, exposure: Floats, seed: int
    ) -> list[Ints]:
        # At one exact setting without stakes, the picks are those that stored sweeps hold.
        is_plain = not has_stakes(self) and not self.is_over_range
        kinds = (False,) if is_plain or self.disease else (False, True)
        most_cases = self.effort * MOST_CASES / len(kinds)
        starts = [
            self._by_trees(network, constraints, seed, cost_power, most_cases, of_dominators)
            for of_dominators in kinds
            for cost_power in constraints.cost_powers()[::2]
        ]
        if not self.disease:
            cut = network, constraints, exposure, False, self.effort / 10, seed
            starts.append(best_cut(*cut, values=self.values, origins=self.origins))
        starts += [np.argsort(-exposure, kind="stable"), self.by_degree(network, constraints, seed)]
        return starts + self.by_degree_and_cost(network, constraints)

    def _rings(self, network: Network, on_links: bool, exposure: Floats) -> list[Ints]:
        """What leads out of the origins, and the nodes of most value or the links into them."""
        items = network.link_of_each_arc() if on_links else network.targets
        rings = []
        if self.origins is not None:
            leaves = np.isin(network.sources, self.origins) > np.isin(network.targets, self.origins)
            ring = np.unique(items[leaves])
            rings.append(ring[np.argsort(-exposure[ring], kind="stable")])
        if self.values is not None:
            merits = self.values
            if on_links:
                per_link = share_of(merits, sum_by(network.targets, None, network.nodes))
                merits = sum_by(items, per_link[network.targets], network.links)
            rings.append(np.lexsort((-exposure, -merits)))
        return rings

    def _by_trees(
        self,
        network: Network,
        constraints: Constraints,
        seed: int,
        cost_power: float,
        most_cases: float,
        of_dominators: bool = False,
    ) -> Ints:
        """On links, all draws together hold `most_cases` at most."""
        draw = self._trees(network, constraints.on_links, of_dominators)
        cases = sample_size(network.size, self.effort)
        most_draws = MOST_DRAWS_ON_CONTACTS if self.disease else most_cases / cases
        return order_by_trees(network, constraints, draw, seed, cost_power, most_draws)

    def _trees(self, network: Network, on_links: bool, of_dominators: bool = False) -> DrawTrees:
        if self.disease:
            return trees_on_contacts(self, network, on_links, self._exposure(network, on_links))
        return trees_on_links(self, network, on_links, of_dominators)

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
