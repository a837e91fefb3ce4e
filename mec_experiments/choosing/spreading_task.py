"""What the tasks share in which things spread by chance, along links or along contacts."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from mec_experiments.centralities.recent_contacts import recent_contacts
from mec_experiments.choosing.task import Halves, Samples, Simulate, Task, in_batches
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, in_words, length_of
from mec_experiments.data.timed import (
    contacts_in,
    link_of_each_contact,
    split_in_time,
    with_contacts,
)
from mec_experiments.errors import InputError, UndefinedError, spelled
from mec_experiments.methods import Bools, Floats, Ints, Role, derive_seed, method, sum_by
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.spreading.contagion import (
    Probability,
    ProbabilityOrRange,
    contagion_of_task,
    rule_of,
    uses_weights,
)
from mec_experiments.spreading.premises import refuse_times
from mec_experiments.spreading.temporal.epidemic import (
    USUAL_PERIOD,
    Epidemic,
    epidemic_on,
    has_weighted_contacts,
)
from mec_experiments.spreading.temporal.severity import USUAL_SEVERITY, contact_probability
from mec_experiments.spreading.transmission import (
    TRANSMISSION_KEY,
    WITHOUT_PROBABILITY,
    Contagion,
    Transmission,
    all_chances,
)

FACTOR = 2.0  # a probability that was not given may be this many times too high or too low
# A batch meets each stratum of a range at two probabilities. Setting one up costs some samples.
FEWEST_STRATA, MOST_STRATA, SAMPLES_PER_STRATUM = 2, 8, 10
ROUGH = 5  # so many times fewer samples serve under a changed assumption


class Disease(NamedTuple):
    """The chance per contact, and the mean infectious period in the times' own unit.

    They are worked out once, so that a part of the contacts meets the same disease as the whole.
    """

    probability: float
    period: float
    start: float | None = None  # by default uniform over the contacts


@method(Role(uses_weights=uses_weights, weights_key=TRANSMISSION_KEY, faces="out"))
@dataclass(frozen=True)
class SpreadingTask(Task):
    """It spreads on contacts once it has a `disease`, and else on links.

    A sweep gives its `contagion` in place of `probability` and `transmission`. The last three
    parameters are for contacts, which a task refuses unless it says that it `follows_times`.

    Under a `probability_range`, each outbreak draws one probability for all links, uniformly in its
    logarithm. A search then works on the exact tasks that are `across_range`, and a judge goes
    through `judged`. The `contagion` or `disease` is one inside the range, for rough estimates.
    """

    settings_are = "probabilities"

    contagion: Contagion | None = None
    disease: Disease | None = None
    favours_recent: bool = False  # whether the baseline on contacts weighs them by their age
    probability_range: tuple[float, float] | None = None
    chance_factor: float = 1.0  # on the chances that the network itself gives
    _: KW_ONLY
    probability: ProbabilityOrRange | None = None
    budget: PositiveShare = 0.2
    transmission: Transmission | None = None
    samples: Samples | None = None
    infectious_period: Period | None = None
    severity: PositiveShare | None = None
    always_search: bool = False

    def chances(self, network: Network) -> Floats:
        """The chance that each arc transmits."""
        return self._scaled(all_chances(network, *self.contagion_on(network)))

    def contagion_on(self, network: Network) -> Contagion:
        """By default twice the epidemic threshold, since at the threshold little spreads."""
        if self.contagion is not None:
            return self.contagion
        return contagion_of_task(network, self.one_probability, self.transmission, multiple=2.0)

    def epidemic(self, network: Network) -> Epidemic | None:
        """The model on these contacts, or None where things spread on links."""
        if not self.disease:
            return None
        epidemic = epidemic_on(network, *self.disease)
        return epidemic._replace(chances=self._scaled(epidemic.chances))

    def sources(self, network: Network) -> Ints:
        """The nodes at which an outbreak may start, each as likely."""
        if self.origins is not None:
            return self.origins
        return np.flatnonzero(super().may_pick(network))

    # Ranges.

    @property
    def one_probability(self) -> Probability | None:
        """The `probability`, or the geometric middle of its range."""
        if not isinstance(self.probability, tuple):
            return self.probability
        low, high = self.probability
        return low if low == high else math.sqrt(low) * math.sqrt(high)

    @property
    def is_over_range(self) -> bool:
        return self.probability_range is not None

    @property
    def guesses_probability(self) -> bool:
        """Whether it stands on a default, around which there is then a range."""
        return self.probability is None and self.severity is None

    def at(self, probability: float) -> Self:
        """This task, which must be settled, at one exact probability."""
        exact = replace(self, probability_range=None)
        if self.disease:
            return replace(exact, disease=self.disease._replace(probability=probability))
        assert self.contagion is not None
        return replace(exact, contagion=self.contagion._replace(p=probability))

    def across_range(self, strata: int, place: float = 0.5) -> list[Self]:
        """The task at that `place` in each of so many equally likely strata. Or just itself."""
        if self.probability_range is None:
            return [self]
        low, high = np.log(self.probability_range)
        logarithms = low + (high - low) * (np.arange(strata) + place) / strata
        return [self.at(probability) for probability in np.exp(logarithms).tolist()]

    def judged(self, simulator: Callable[[Self], Simulate], usual: int, seed: int) -> Floats:
        """A row per batch, from what `simulator` makes of an exact task. `samples` beats `usual`.

        Over a range, a batch takes a random place in each stratum, and its mirror image. That is
        unbiased, and the slope of the value within a stratum adds no noise.
        """

        def over_range(samples: int, batch_seed: int) -> Floats:
            strata = min(MOST_STRATA, max(FEWEST_STRATA, samples // SAMPLES_PER_STRATUM))
            place = np.random.default_rng(batch_seed).random()
            tasks = [*self.across_range(strata, place), *self.across_range(strata, 1 - place)]
            each = math.ceil(samples / len(tasks))
            means = [
                simulator(task)(each, derive_seed(batch_seed, number))
                for number, task in enumerate(tasks)
            ]
            return np.asarray(np.mean(means, axis=0))

        simulate = over_range if self.is_over_range else simulator(self)
        samples = self.samples or (max(100, usual // ROUGH) if self.is_rough else usual)
        return in_batches(simulate, samples, seed)

    def what_if(self, network: Network) -> dict[str, Self]:
        probability = self._stated_probability(network)
        if probability is None:
            return {
                f"each link's probability is {word}": replace(self, chance_factor=factor)
                for word, factor in (("half as high", 1 / FACTOR), ("twice as high", FACTOR))
            }
        settled = self if self.disease else replace(self, contagion=self.contagion_on(network))
        ends = self.probability_range or [end for end in _around(probability) if end != probability]
        digits = 15 if isinstance(self.probability, tuple) else 3
        return {f"the probability is {end:.{digits}g}": settled.at(end) for end in ends}

    # Setting it up.

    def settled_on(self, network: Network) -> Self:
        """With its `contagion` or `disease`, which then hold on other links too, and any range."""
        task = self._with_disease(network)
        if not task.disease:
            task = replace(task, contagion=task.contagion_on(network))
        probability = task._stated_probability(network)
        if isinstance(self.probability, tuple) and self.probability[0] < self.probability[1]:
            return replace(task, probability_range=self.probability)
        if self.guesses_probability and probability:
            return replace(task, probability_range=_around(probability))
        return task

    def halves(self, network: Network) -> Halves[Self] | None:
        # With a given start the question is about these very contacts, and not about later ones.
        if not self.disease or self.disease.start is not None:
            return None
        try:
            halves = split_in_time(network, 0.5)
        except UndefinedError:  # most contacts have one time
            return None
        # Each half keeps all links, since constraints go by their numbers.
        earlier, later = (replace(network, contacts=half.contacts) for half in halves)
        return (self, earlier), (self, later)

    def _with_disease(self, network: Network) -> Self:
        if network.contacts is None:
            if asks_for_times(vars(self)):
                raise InputError(
                    f"{spelled('infectious_period')} and {spelled('severity')} need contacts with "
                    "their times."
                )
            return self
        if not self.follows_times:
            refuse_times(network, "this task")
        by_weights = "weight" if network.weight_is == "probability" else "strength"
        own_rule = by_weights if has_weighted_contacts(network) else "uniform"
        if rule_of(self.probability, self.transmission) not in (None, own_rule):
            raise InputError(
                "On contacts, each transmits as its own weight says. Drop "
                f"{spelled('transmission')}."
            )
        if self.probability is not None and self.severity is not None:
            raise InputError(
                f"{spelled('severity')} stands in for {spelled('probability')}. Give one of "
                "the two."
            )
        period = self._period(network)
        given = None if isinstance(self.one_probability, str) else self.one_probability
        probability = contact_probability(
            network, infectious_period=period, probability=given, severity=self.severity
        )
        return replace(self, disease=Disease(probability, period))

    def in_setting(self, network: Network, setting: float | None) -> Self:
        """A setting is a probability. That of a process on contacts goes with a period."""
        if setting is None:
            return self.settled_on(network)
        if self.infectious_period is not None:
            return replace(self, disease=Disease(setting, self._period(network)))
        return replace(self, contagion=Contagion(setting, self.transmission or "uniform"))

    def assumptions(self, network: Network) -> str:
        if self.disease:
            return self._assumptions_on_contacts(network, self.disease)
        return (
            f"An outbreak starts at {self._source_in_words()}. Each infected node tries each of "
            f"its links once, with {self.contagion_in_words(network)}"
        )

    def contagion_in_words(self, network: Network) -> str:
        """The end of a sentence, and more if the probability was drawn or was not given."""
        contagion = self.contagion_on(network)
        text = f"{contagion.in_words(self._probability_in_words(contagion.p))}."
        if self.probability is None and contagion.transmission not in WITHOUT_PROBABILITY:
            text += " That is only a default, from the epidemic threshold, and no measured value."
        return text + self._draws_in_words()

    def start_in_words(self) -> str:
        return f"An outbreak starts at {self._source_in_words()} and a random time"

    def baseline(self, network: Network) -> Floats:
        """On a part of the contacts, only the links that have some count.

        A seed needs only to spread, and any other pick also to be reached. So for those, the
        contacts count in both directions.
        """
        if not self.disease:
            return super().baseline(network)
        is_seeding = not self.lower_is_better
        if self.favours_recent:
            return recent_contacts(network if is_seeding else _undirected(network))
        has_contacts = contact_counts(network) > 0
        if is_seeding and network.directed:
            return sum_by(network.link_list()[0], has_contacts, network.nodes)
        return sum_at_ends(network, has_contacts)

    def estimates(self, network: Network, on_links: bool) -> Floats:
        scores = super().estimates(network, on_links)
        return scores * (contact_counts(network) > 0) if self.disease and on_links else scores

    def _scaled(self, chances: Floats) -> Floats:
        return chances if self.chance_factor == 1 else np.minimum(1, self.chance_factor * chances)

    def _stated_probability(self, network: Network) -> float | None:
        """None where the network itself gives the chances."""
        if self.disease:
            return None if network.weight_is == "probability" else self.disease.probability
        probability = self.contagion_on(network).p
        return None if math.isnan(probability) else probability

    def _source_in_words(self) -> str:
        if self.origins is None:
            mode = "" if self.first_mode is None else " of the first mode"
            return f"a random node{mode}{' that is not picked' if self.removes else ''}"
        count = len(self.origins)
        return "the origin" if count == 1 else f"a random one of the {count:,} origins"

    def _probability_in_words(self, probability: float) -> str:
        if self.probability_range is None:
            return f"the probability {probability:.3g}"
        return "a probability from {:.3g} to {:.3g}".format(*self.probability_range)

    def _draws_in_words(self) -> str:
        if self.probability_range is None:
            return ""
        return " Each outbreak draws its own probability, and each doubling is as likely."

    def _period(self, network: Network) -> float:
        period = self.infectious_period or USUAL_PERIOD
        return length_of(period, contacts_in(network), "infectious_period")

    def _assumptions_on_contacts(self, network: Network, disease: Disease) -> str:
        course = "for good"
        if math.isfinite(disease.period):
            course = f"for {in_words(disease.period, contacts_in(network).unit)} on average"
        is_measured = network.weight_is == "probability"
        chance = f"transmits with {self._probability_in_words(disease.probability)}"
        if is_measured:
            chance = "transmits with the probability that its weight gives"
        elif has_weighted_contacts(network):
            chance = f"of mean weight {chance}"
        text = (
            f"{self.start_in_words()}, and follows the contacts in "
            f"their order until they end. A contact {chance}, and a node is infectious {course}."
        )
        if self.probability is None and not is_measured:
            text += (
                f" That is no measured value: {disease.probability:.3g} gives "
                f"{self.severity or USUAL_SEVERITY:g} times the infections that there would be if "
                "every contact transmitted."
            )
        text += self._draws_in_words()
        if self.infectious_period is None:
            text += " The period is only a default, half of the time that the contacts span."
        return text


def _around(probability: float) -> tuple[float, float]:
    return probability / FACTOR, min(1.0, probability * FACTOR)


def asks_for_times(keys: Mapping[str, Any]) -> bool:
    """Whether a task's keys make sense on contacts only."""
    return any(keys.get(key) is not None for key in ("infectious_period", "severity", "start"))


def contact_counts(network: Network) -> Floats:
    """The number of contacts on each link."""
    return sum_by(link_of_each_contact(network), None, network.links)


def sum_at_ends(network: Network, values: Floats | Bools) -> Floats:
    """Each node's sum of a value per link, over its links in and out."""
    sources, targets, _ = network.link_list()
    return sum_by(sources, values, network.nodes) + sum_by(targets, values, network.nodes)


def _undirected(network: Network) -> Network:
    contacts = contacts_in(network)
    both_ways = contacts.replaced(contacts.times, contacts.sources, contacts.targets, False)
    return with_contacts(network, both_ways, directed=False)
