"""Choose on the past, and be judged on the future."""

from math import inf
from typing import Annotated

from pydantic import Field

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.scenarios.scenario import Case, Scenario
from mec_experiments.methods import Cost, Role, method
from mec_experiments.methods.calls import Call, number
from mec_experiments.methods.parameters import Several

KnownShare = Annotated[float, Field(gt=0, lt=1, allow_inf_nan=False)]
_SPLITTING = Cost(lambda size, **_: 1e-3 + 5e-7 * size.contacts)


@method(Role(uses_times=True))
def past(*, share: Several[KnownShare]) -> Scenario:
    """Rankings know the first share of the contacts or adoptions, and processes run on the rest.

    Nodes that appear only later stay in, and have no link in what is known.
    """
    cases = {
        f"past={number(known)}": Case(
            known=Call(earlier, {"share": known}),
            truth=Call(later, {"share": known}),
            share=None,
        )
        for known in share
    }
    return Scenario(cases, ("share",))


@method(_SPLITTING)
def earlier(dataset: Dataset, *, share: float) -> Dataset:
    return dataset.during(-inf, dataset.moment_after(share))


@method(_SPLITTING)
def later(dataset: Dataset, *, share: float) -> Dataset:
    return dataset.during(dataset.moment_after(share), inf)
