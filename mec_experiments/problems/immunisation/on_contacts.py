"""Immunisation and sentinels where outbreaks follow the times of contacts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mec_experiments.centralities.recent_contacts import recent_contacts
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.coverage import best_cover
from mec_experiments.choosing.effort import sample_size
from mec_experiments.choosing.exchange import Exchange, trials_for
from mec_experiments.choosing.outbreak import OutbreakTask
from mec_experiments.choosing.task import Outcomes, Task, at_fractions, in_batches
from mec_experiments.data.network import Network
from mec_experiments.data.periods import in_words, length_of
from mec_experiments.data.timed import contacts_in, link_of_each_contact, with_contacts
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools, Cost, Floats, Ints, derive_seed, method, sum_by
from mec_experiments.problems.immunisation.outbreak_trees import Trees, order_by_trees, trees_of
from mec_experiments.problems.immunisation.task import Immunisation
from mec_experiments.problems.sentinels.model import watched
from mec_experiments.problems.sentinels.task import Sentinels
from mec_experiments.problems.spreaders.forecast import possible_future
from mec_experiments.spreading.contagion import rule_of
from mec_experiments.spreading.temporal.epidemic import (
    USUAL_PERIOD,
    Epidemic,
    epidemic_on,
    has_weighted_contacts,
)
from mec_experiments.spreading.temporal.outbreaks import by_steps, mean_outbreak, sample_infections
from mec_experiments.spreading.temporal.removal import TemporalRemoval
from mec_experiments.spreading.temporal.severity import USUAL_SEVERITY, contact_probability

# In transmissions drawn: what comparing two sets of picks may take, and what valuing one may.
WORK_TO_COMPARE, WORK_TO_VALUE = 2e5, 2e7
MOST_DRAWS = 12
CASES_TO_WATCH, CASES_TO_VALUE = 5e6, 4e7


def partners(network: Network) -> Floats:
    """The degree, of links that have contacts. A half of the contacts keeps the others too."""
    return _at_ends(network, _contact_counts(network) > 0)


def recent_partners(network: Network) -> Floats:
    """`recent_contacts` in both directions, since a pick has to be reached as well as to spread."""
    contacts = contacts_in(network)
    both_ways = contacts.replaced(contacts.times, contacts.sources, contacts.targets, False)
    return recent_contacts(with_contacts(network, both_ways, directed=False))


@dataclass(frozen=True, kw_only=True)
class ContactTask(Task):
    """The disease is settled, so that a part of the contacts meets the same as the whole.

    `defaults` says which of its numbers the user has not given. `simple_scores` are the baseline.
    """

    lower_is_better = True

    probability: float
    period: float | str
    effort: float = 1.0
    samples: int | None = None
    budget: float = 0.2
    always_search: bool = False
    defaults: str = ""
    simple_scores: Callable[[Network], Floats] = partners

    def epidemic(self, network: Network) -> Epidemic:
        return epidemic_on(network, self.probability, self.period)

    def assumptions(self, network: Network) -> str:
        period, unit = self.epidemic(network).period, contacts_in(network).unit
        course = "for good" if math.isinf(period) else f"for {in_words(period, unit)} on average"
        chance = f"transmits with the probability {self.probability:.3g}"
        if network.weight_is == "probability":
            chance = "transmits with the probability that its weight gives"
        elif has_weighted_contacts(network):
            chance = f"of mean weight {chance}"
        return (
            "An outbreak starts at a random node and a random time, and follows the contacts in "
            f"their order until they end. A contact {chance}, and a node "
            f"is infectious {course}.{self.defaults}"
        )

    def baseline(self, network: Network) -> Floats:
        return self.simple_scores(network)

    def promise(self, network: Network, on_links: bool) -> Floats:
        promise = super().promise(network, on_links)
        return promise * (_contact_counts(network) > 0) if on_links else promise


@dataclass(frozen=True, kw_only=True)
class ContactImmunisation(ContactTask):
    """The value is the expected outbreak from a random node of those that are left."""

    wording = Immunisation.wording
    removes = True

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        """The trees' picks and the hubs compete on fixed samples, and exchanges follow."""
        epidemic, own_seed = self.epidemic(network), derive_seed(seed, "own outbreaks")
        removal = TemporalRemoval(network, epidemic, constraints.on_links)
        samples = epidemic.samples_for(WORK_TO_COMPARE, 400, 4000)

        def loss(picks: Ints) -> tuple[float]:
            everything = np.append(constraints.already, picks)
            return (
                removal.outbreaks(everything, samples, own_seed, np.array([len(everything)]))[0],
            )

        exposure = self._exposure(network, constraints.on_links)
        starts = [self._order(network, constraints, seed, t) for t in constraints.thrifts()[::2]]
        starts += [np.argsort(-exposure, kind="stable"), self.by_degree(network, constraints, seed)]
        starts += self.by_degree_and_cost(network, constraints)
        exchange = Exchange(network, constraints, loss, exposure, seed)
        trials = trials_for(20 * samples * epidemic.work_per_sample, self.effort)
        return exchange.best_first(exchange.best(starts, trials), trials, starts[0])

    def search(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        return self._order(network, constraints, seed, 0.0)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        epidemic = self.epidemic(network)
        removal = TemporalRemoval(network, epidemic, on_links)
        samples = self.samples or epidemic.samples_for(WORK_TO_VALUE, 1000, 40_000)
        return Outcomes(in_batches(partial(removal.outbreaks, picks), samples, seed))

    def _order(self, network: Network, constraints: Constraints, seed: int, thrift: float) -> Ints:
        """By trees of who infects whom. Before a future, each draw is on a possible one."""
        on_links, cases = constraints.on_links, sample_size(network.size, self.effort)
        exposure = self._exposure(network, on_links)

        def draw(left: Bools, random: np.random.Generator) -> tuple[Trees, Floats]:
            is_forecast = contacts_in(network).before_future
            seen = possible_future(network, random) if is_forecast else network
            epidemic, links = self.epidemic(seen), link_of_each_contact(seen)
            is_open = left[links] if on_links else left[epidemic.sources] & left[epidemic.targets]
            own_seed = int(random.integers(2**30))
            count = math.ceil(cases / mean_outbreak(epidemic, own_seed, is_open))
            _, nodes, parents, contacts = sample_infections(epidemic, count, own_seed, is_open)
            items = np.append(links, network.links)[contacts] if on_links else nodes
            return trees_of(items.astype(np.int32), parents), exposure

        return order_by_trees(network, constraints, draw, seed, thrift, MOST_DRAWS)

    def _exposure(self, network: Network, on_links: bool) -> Floats:
        """The chance that a link ever transmits, summed by node or times the sums at its ends."""
        chances = 1 - (1 - self.probability) ** _contact_counts(network)
        of_nodes, (sources, targets, _) = _at_ends(network, chances), network.link_list()
        return chances * of_nodes[sources] * of_nodes[targets] if on_links else of_nodes


@dataclass(frozen=True, kw_only=True)
class ContactSentinels(ContactTask):
    """The value is the expected number infected up to the time at which the first pick is."""

    wording = Sentinels.wording

    def best_set(self, network: Network, constraints: Constraints, seed: int) -> Ints:
        epidemic, own_seed = self.epidemic(network), derive_seed(seed, "own outbreaks")
        cases = self.effort * max(CASES_TO_WATCH, sample_size(network.size, 1))
        count = math.ceil(min(cases / mean_outbreak(epidemic, own_seed), 2000 * network.nodes))
        outbreaks = by_steps(epidemic, sample_infections(epidemic, count, own_seed))
        return best_cover(network, *outbreaks, constraints, self.effort, seed)

    def outcomes(self, network: Network, picks: Ints, on_links: bool, seed: int) -> Outcomes:
        epidemic = self.epidemic(network)

        affordable = CASES_TO_VALUE / mean_outbreak(epidemic, seed)

        def watch(count: int, seed: int) -> Floats:
            infections = sample_infections(epidemic, count, seed, work=WORK_TO_VALUE / 20)
            return np.array(watched(by_steps(epidemic, infections), picks, network.nodes))

        def simulate(count: int, seed: int) -> Floats:
            """A large batch goes in parts, which fit in memory and let Ctrl-C stop the work."""
            parts = math.ceil(count / math.ceil(max(1000, affordable) / 20))
            seeds = [seed, *(derive_seed(seed, part) for part in range(1, parts))]
            return np.asarray(sum(watch(math.ceil(count / parts), own) for own in seeds) / parts)

        samples = self.samples or int(np.clip(affordable, 1000, max(200_000, 20 * network.nodes)))
        return Outcomes(*in_batches(simulate, samples, seed).swapaxes(0, 1))


def _contact_counts(network: Network) -> Floats:
    return sum_by(link_of_each_contact(network), None, network.links)


def _at_ends(network: Network, values: Floats | Bools) -> Floats:
    """Each node's sum over its links, in and out."""
    sources, targets, _ = network.link_list()
    return sum_by(sources, values, network.nodes) + sum_by(targets, values, network.nodes)


def asks_for_times(keys: Mapping[str, Any]) -> bool:
    """Whether a task's keys make sense on contacts only."""
    return keys.get("infectious_period") is not None or keys.get("severity") is not None


def as_on(task: Task, network: Network) -> Task:
    """The task that stands in for this one on contacts, if there are any and it has one."""
    if not isinstance(task, OutbreakTask):
        return task
    if network.contacts is None:
        if asks_for_times(vars(task)):
            raise InputError("infectious_period and severity need contacts with their times.")
        return task
    rule, is_measured = (
        rule_of(task.probability, task.transmission),
        network.weight_is == "probability",
    )
    by_weights = "weight" if is_measured else "strength"
    if rule not in (None, by_weights if has_weighted_contacts(network) else "uniform"):
        raise InputError("On contacts, each transmits as its own weight says. Drop transmission.")
    if task.probability is not None and task.severity is not None:
        raise InputError("severity stands for a probability. Give one of the two.")
    period = length_of(
        task.infectious_period or USUAL_PERIOD, network.contacts, "infectious_period"
    )
    given = None if isinstance(task.probability, str) else task.probability
    keys = {"probability": given, "severity": task.severity}
    kind = ContactSentinels if isinstance(task, Sentinels) else ContactImmunisation
    return kind(
        probability=contact_probability(network, infectious_period=period, **keys),
        period=period,
        effort=task.effort,
        samples=task.samples,
        budget=task.budget,
        always_search=task.always_search,
        defaults=_defaults(task, is_measured),
    )


def _defaults(task: OutbreakTask, is_measured: bool) -> str:
    sentences = ""
    if task.probability is None and not is_measured:
        sentences += (
            f" That probability is no measured value: it gives {task.severity or USUAL_SEVERITY:g} "
            "times the infections that there would be if every contact transmitted."
        )
    if task.infectious_period is None:
        sentences += " That period is only a default, half of the time that the contacts span."
    return sentences


@method(Cost(lambda size, effort, **_: 2 + 3e-6 * sample_size(size, effort), bytes_per_link=400))
def tailored_temporal_immunisation(
    network: Network,
    probability: float,
    *,
    infectious_period: float | str,
    fractions: list[float],
    effort: float,
    seed: int,
) -> Floats:
    """For one setting."""
    task = ContactImmunisation(probability=probability, period=infectious_period, effort=effort)
    return task.scores(network, seed, at_fractions(network, fractions))
