"""The network is known as it is."""

from mec_experiments.data.scenarios.scenario import COMPLETE, Case, Scenario
from mec_experiments.methods import method


@method()
def complete() -> Scenario:
    return Scenario({COMPLETE: Case()})
