"""Rankings that use the known part of a log."""

from mec_experiments.choosing.constraints import Constraints
from mec_experiments.data.cascades import Cascades, log_in
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import scores_from_order
from mec_experiments.methods import Cost, Floats, Role, method, sum_by
from mec_experiments.problems.observed.credit import influence_of
from mec_experiments.problems.observed.forecast import expected_influence
from mec_experiments.problems.observed.search import best_picks

# A log's size is unknown to the plan. This guess is for some dozens of adoptions per node.
ON_A_LOG = Cost(lambda size, **_: 0.05 + 2e-5 * size.nodes + 1e-6 * size.links)


@method(Role(faces="both"))
def activity(network: Network, cascades: Cascades | None) -> Floats:
    """The number of a node's known adoptions. Ignores the links."""
    return sum_by(log_in(cascades).nodes, None, network.nodes)


@method(ON_A_LOG, Role(faces="out"))
def past_credit(network: Network, cascades: Cascades | None) -> Floats:
    """The known adoptions that are expected to trace back to a node. Ignores weights."""
    return influence_of(network, log_in(cascades))


@method(ON_A_LOG)
def forecast(network: Network, cascades: Cascades | None, *, effort: float) -> Floats:
    """The best guess at each node's influence. Without known adoptions it goes by the links."""
    return expected_influence(network.without_self_loops(), log_in(cascades))


@method(ON_A_LOG)
def forecast_for_sets(
    network: Network, cascades: Cascades | None, *, effort: float, seed: int
) -> Floats:
    """An order in which each node adds most to the forecast reach of those before it."""
    picks = best_picks(network, log_in(cascades), Constraints(network.nodes), None, seed)
    return scores_from_order(network.nodes, picks)
