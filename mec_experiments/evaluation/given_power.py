"""Judge rankings by spreading powers that a user's own process gives, without any samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mec_experiments.evaluation.agreement import kendall_tau
from mec_experiments.evaluation.curves import Curves, curves
from mec_experiments.evaluation.overlap import OVERLAP, overlap
from mec_experiments.evaluation.process import IMPRECISION, ORDER_OF_SPREADERS
from mec_experiments.evaluation.ranking import Ranking, selection_sizes, tiers_of
from mec_experiments.methods import Floats, method
from mec_experiments.methods.calls import Call

METRICS = [each._replace(sampled=False) for each in (IMPRECISION, ORDER_OF_SPREADERS, OVERLAP)]


@dataclass(frozen=True, eq=False)
class GivenPower:
    """None of the values is negative, and some are positive."""

    values: Floats

    @property
    def columns(self) -> dict[str, Any]:
        return {"power": self.values}


def judge_of_given(values: Call) -> Call:
    """The judge that holds a ranking against the value per node that this call gives."""
    power = Call(given_power, {}, {"values": values}, table="spreading_power")
    return Call(judge_by_given, {}, {"power": power}, truth=values)


@method()
def given_power(values: Floats) -> GivenPower:
    return GivenPower(values)


@method()
def judge_by_given(ranking: Ranking, power: GivenPower, *, fractions: list[float]) -> Curves:
    """The metrics of `sir`. They have no intervals, since the values' errors are unknown."""
    sizes, tiers = selection_sizes(len(ranking.order), fractions), tiers_of(power.values)
    shares = power.values / power.values.max()  # so that no sum overflows
    chosen, best = (np.cumsum(x)[sizes - 1] for x in (shares[ranking.order], np.sort(shares)[::-1]))
    by_fraction = {
        "imprecision": np.maximum(1 - chosen / best, 0),
        "overlap": overlap(tiers, ranking.order, sizes),
    }
    return curves({**by_fraction}, kendall_tau=kendall_tau(ranking.tiers, tiers))
