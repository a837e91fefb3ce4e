"""What the tasks share in which things spread by chance, along links or along contacts."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple, Self

from mec_experiments.centralities.recent_contacts import recent_contacts
from mec_experiments.choosing.task import Samples, Task
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period, in_words, length_of
from mec_experiments.data.timed import contacts_in, link_of_each_contact, with_contacts
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Bools, Floats, Role, method, sum_by
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.spreading.contagion import (
    Probability,
    contagion_of_task,
    if_default,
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
    Contagion,
    Transmission,
    all_chances,
)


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
    """

    contagion: Contagion | None = None
    disease: Disease | None = None
    favours_recent: bool = False  # whether the baseline on contacts weighs them by their age
    _: KW_ONLY
    probability: Probability | None = None
    budget: PositiveShare = 0.2
    transmission: Transmission | None = None
    samples: Samples | None = None
    infectious_period: Period | None = None
    severity: PositiveShare | None = None
    always_search: bool = False

    def chances(self, network: Network) -> Floats:
        """The chance that each arc transmits."""
        return all_chances(network, *self.contagion_on(network))

    def contagion_on(self, network: Network) -> Contagion:
        """By default twice the epidemic threshold, since at the threshold little spreads."""
        if self.contagion is not None:
            return self.contagion
        return contagion_of_task(network, self.probability, self.transmission, multiple=2.0)

    def epidemic(self, network: Network) -> Epidemic | None:
        """The model on these contacts, or None where things spread on links."""
        return epidemic_on(network, *self.disease) if self.disease else None

    def settled_on(self, network: Network) -> Self:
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
        given = None if isinstance(self.probability, str) else self.probability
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
        contagion = self.contagion_on(network)
        return (
            "An outbreak starts at a random node. Each infected node tries each of its links "
            f"once, with {contagion}.{if_default(self.probability, contagion)}"
        )

    def start_in_words(self) -> str:
        return "An outbreak starts at a random node and a random time"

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

    def _period(self, network: Network) -> float:
        period = self.infectious_period or USUAL_PERIOD
        return length_of(period, contacts_in(network), "infectious_period")

    def _assumptions_on_contacts(self, network: Network, disease: Disease) -> str:
        course = "for good"
        if math.isfinite(disease.period):
            course = f"for {in_words(disease.period, contacts_in(network).unit)} on average"
        is_measured = network.weight_is == "probability"
        chance = f"transmits with the probability {disease.probability:.3g}"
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
                " That probability is no measured value: it gives "
                f"{self.severity or USUAL_SEVERITY:g} times the infections that there would be if "
                "every contact transmitted."
            )
        if self.infectious_period is None:
            text += " That period is only a default, half of the time that the contacts span."
        return text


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
