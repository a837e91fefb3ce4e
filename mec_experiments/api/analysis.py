"""One network under one flow and one partition: a sweep's stages, worked out in this process."""

from typing import Any

from mec_experiments.communities.partition import Partition
from mec_experiments.config.entries import Entry
from mec_experiments.config.fixed_inputs import check_flow_follows
from mec_experiments.config.origins import with_origins
from mec_experiments.config.weights import with_asked_weights
from mec_experiments.data.cascades import Cascades
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import Network
from mec_experiments.data.scenarios.scenario import COMPLETE, Case
from mec_experiments.data.views import View
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Ints
from mec_experiments.spreading.premises import check_direction, refuse_times
from mec_experiments.sweep.wiring import Wiring


def fitted_to(network: Network, entry: Entry) -> Entry:
    """A centrality or task as it is to run on this network, or an error if it cannot."""
    if entry.spreads or (entry.uses_log and entry.traits.role.faces == "out"):
        check_direction(network)
    if entry.spreads and not entry.follows_times:
        refuse_times(network, entry.name)
    return with_asked_weights(entry, network)


def check_log(centrality: Entry, is_given: bool) -> None:
    """A log is neither missed nor ignored."""
    if centrality.uses_log and not is_given:
        raise InputError(f"{centrality.name} needs {spelled('cascades')}, a log of what spread.")
    if is_given and not centrality.uses_log:
        raise InputError(
            f"{centrality.name} makes no use of {spelled('cascades')}. The centralities activity "
            "and past_credit do, and so does the task influence."
        )


class Analysis:
    """`value` works out a stage, and only those before it that it needs.

    Under the `case` of a scenario, modules and scores come from what is known of the network.
    They follow the `view` of that. With `origins`, the walker teleports to those nodes alone.
    """

    def __init__(
        self,
        network: Network,
        flow: Entry,
        detector: Entry | Partition,
        seed: int,
        name: str,
        view: View | None = None,
        case: Case | None = None,
        origins: Ints | None = None,
        cascades: Cascades | None = None,
    ) -> None:
        flow, self.origins = with_origins(flow, origins), origins
        self.network, self.name, self._flow, self._detector = network, name, flow, detector
        self.view, self.cascades = view or View(), cascades
        check_flow_follows(flow, self.view)
        self._values: dict[Stage, Any] = {}
        given = Stage("network", "", name, lambda: Dataset(network, cascades=cascades))
        self.wiring = Wiring(given, given, seed).under(COMPLETE, case or Case()).seen_as(self.view)
        if isinstance(detector, Partition):
            self.partition = Stage("partition", "", name, lambda: detector)
        else:
            if detector.is_plugin and not self.view.ignore_weights:
                detector = with_asked_weights(detector, network)
            self.partition = self.wiring.partition(flow, detector)
        self.codebooks = self.wiring.codebooks(flow, self.partition)

    @property
    def searches(self) -> bool:
        """Whether the modules come from a search that depends on the seed."""
        return isinstance(self._detector, Entry) and "seed" in self._detector.wants

    def again(self, seed: int, case: Case | None = None) -> "Analysis":
        method = self._flow, self._detector, seed, self.name, self.view
        return Analysis(self.network, *method, case, self.origins, self.cascades)

    def scores(self, centrality: Entry) -> Stage:
        centrality = with_origins(centrality, self.origins)
        return self.wiring.scores("", self._flow, self.partition, centrality)

    def value(self, stage: Stage) -> Any:
        return stage.evaluate(self._values)
