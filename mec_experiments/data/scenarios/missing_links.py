"""Some links were never observed."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.data.scenarios.scenario import Case, Scenario
from mec_experiments.data.timed import kept_with_times
from mec_experiments.methods import Cost, derive_seed, method
from mec_experiments.methods.calls import Call, number
from mec_experiments.methods.parameters import Several

HiddenShare = Annotated[float, Field(ge=0, lt=1, allow_inf_nan=False)]


@method()
def missing_links(*, shares: Several[HiddenShare]) -> Scenario:
    """Each share of the links is hidden from the rankings. Processes run on all of them."""
    cases = {
        f"missing={number(share)}": Case(known=Call(hide_links, {"share": share}), share=share)
        for share in shares
    }
    return Scenario(cases, ("shares",), "share of the links that are missing")


@method(Cost(lambda size, **_: 1e-3 + 3e-7 * size.links))
def hide_links(network: Network, *, share: float, seed: int) -> Network:
    """Take out round(share × links) random links, and keep all nodes.

    With one seed, a larger share hides those of a smaller one too, so that losses can be compared.
    """
    generator = np.random.default_rng(derive_seed(seed, "missing links"))
    is_kept = generator.permutation(network.links) >= round(share * network.links)
    return kept_with_times(network, is_kept)
