"""What the tasks share in which an outbreak starts at a random node."""

from dataclasses import KW_ONLY, dataclass

from mec_experiments.choosing.effort import Effort
from mec_experiments.choosing.task import Samples, Task
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period
from mec_experiments.methods import Floats, Role
from mec_experiments.methods.parameters import PositiveShare
from mec_experiments.spreading.contagion import (
    Probability,
    contagion_of_task,
    if_default,
    uses_weights,
)
from mec_experiments.spreading.transmission import (
    TRANSMISSION_KEY,
    Contagion,
    Transmission,
    all_chances,
)

ROLE = Role(uses_weights=uses_weights, weights_key=TRANSMISSION_KEY, faces="out")


@dataclass(frozen=True)
class OutbreakTask(Task):
    """A process gives its `contagion` in place of `probability` and `transmission`.

    The last three keys are for contacts, on which a task of `on_contacts.py` stands in for this.
    """

    lower_is_better = True

    contagion: Contagion | None = None
    _: KW_ONLY
    probability: Probability | None = None
    budget: PositiveShare = 0.2
    effort: Effort = 1.0
    transmission: Transmission | None = None
    samples: Samples | None = None
    infectious_period: Period | None = None
    severity: PositiveShare | None = None
    always_search: bool = False

    def assumptions(self, network: Network) -> str:
        contagion = self.contagion_on(network)
        return (
            "An outbreak starts at a random node. Each infected node tries each of its links once, "
            f"with {contagion}.{if_default(self.probability, contagion)}"
        )

    def contagion_on(self, network: Network) -> Contagion:
        """By default twice the epidemic threshold, since at the threshold little spreads anyway."""
        if self.contagion is not None:
            return self.contagion
        return contagion_of_task(network, self.probability, self.transmission, multiple=2.0)

    def chances(self, network: Network) -> Floats:
        return all_chances(network, *self.contagion_on(network))
