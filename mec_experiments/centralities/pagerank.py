"""PageRank (Brin and Page 1998)."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from mec_experiments.centralities.state_reduction import stationary_rates
from mec_experiments.centralities.walks import sparse_product
from mec_experiments.communities.flow import landing_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Bools, Cost, Floats, Role, method, sum_by
from mec_experiments.methods.interruption import stop_if_abandoned

FEW_STEPS, MOST_STEPS = 4_000, 100_000
VANISHING = 1e-280


@method(
    Cost(lambda size, **_: 5e-3 + 6e-7 * size.links + 1e-6 * size.nodes),
    Role(uses_weights=True, faces="in"),
)
def pagerank(
    network: Network,
    origins: list[int] | None = None,
    *,
    teleportation: Annotated[float, Field(ge=0, le=1)] = 0.15,
) -> Floats:
    """The visit rates of a walker who jumps to a random node at this rate, and from any sink.

    It is networkx's with alpha = 1 - teleportation, and the limit of that at 0. Uses weights.
    With origins, every jump lands on one of those.
    """
    network, lands = network.rescaled(), landing_nodes(network, origins)
    if teleportation == 0 and not network.directed and lands[network.sources].any():
        return _by_strength(network, lands)
    # The iteration's error is at most its last change divided by the teleportation. So with little
    # teleportation it cannot be trusted, and the equations are solved directly.
    rates = _iterate(network, lands, teleportation, FEW_STEPS) if teleportation >= 1e-3 else None
    if rates is None:
        rates = _solve(network, lands, teleportation)
    # Over very light links the rates change so slowly that the iteration would stop too early.
    weights = network.arc_weights
    if rates is None and (teleportation >= 1e-6 or weights.min() >= 1e-6 * weights.max()):
        rates = _iterate(network, lands, teleportation, MOST_STEPS)
    if rates is None:
        raise InputError(
            f"PageRank does not settle on a network this large. Raise {spelled('teleportation')}."
        )
    return rates


def _by_strength(network: Network, lands: Bools) -> Floats:
    """Each component keeps the walkers that start in it, and shares them out by strength."""
    strengths = sum_by(network.sources, network.arc_weights, network.nodes)
    components, linked = network.components(), strengths > 0
    totals = sum_by(components, strengths, 0)[components]
    starts = sum_by(components, linked & lands, 0)[components]
    return np.asarray(strengths / np.where(linked, totals, 1) * (starts / (linked & lands).sum()))


def _iterate(network: Network, lands: Bools, teleportation: float, most: int) -> Floats | None:
    nodes, sinks = network.nodes, np.flatnonzero(np.diff(network.offsets) == 0)
    steps = network.matrix()
    steps.data /= sparse_product(steps.indptr, steps.indices, steps.data, np.ones(nodes))[
        network.sources
    ]
    steps = steps.T.tocsr()
    # With little teleportation the walker rests every other step, or it would swing for long.
    stay = 0.5 if teleportation < 0.01 else 0.0
    landings = lands.sum()
    rates, jumped = lands / landings, lands * (teleportation / landings)
    for step in range(most):
        stop_if_abandoned()
        walked = sparse_product(steps.indptr, steps.indices, steps.data, rates) + lands * (
            rates[sinks].sum() / landings
        )
        new = (1 - stay) * ((1 - teleportation) * walked + jumped) + stay * rates
        change, rates = np.abs(new - rates).sum(), new
        # Once the start is forgotten, all that still changes is rounding.
        if change < 1e-14 or (1 - (1 - stay) * teleportation) ** step < 1e-16:
            return np.asarray(rates)
    return None


def _solve(network: Network, lands: Bools, teleportation: float) -> Floats | None:
    """Every jump passes through one more state, which keeps the chain sparse."""
    from scipy.sparse import block_array

    steps: Any = network.matrix().astype(np.longdouble)
    strengths = steps @ np.ones(network.nodes)
    steps.data *= (1 - teleportation) / strengths[network.sources]
    jumps = np.where(strengths > 0, max(teleportation, VANISHING), 1.0)[:, None]
    landings = lands[None, :] / lands.sum()
    rates = stationary_rates(block_array([[steps, jumps], [landings, None]], format="csr"))
    if rates is None:
        return None
    rates = rates[:-1] / rates[:-1].sum()
    # Without teleportation, nodes that the walker leaves for good tie at 0.
    least = 1e30 * VANISHING if teleportation == 0 else 0.0
    return np.where(rates > least, rates, 0.0)
