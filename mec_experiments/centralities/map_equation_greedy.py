"""Map equation centrality with diminishing returns, from the set score of Blöcker et al. (2022)."""

import numpy as np

from mec_experiments.centralities.map_equation import TOO_LITTLE_LEFT
from mec_experiments.communities.codebooks import Codebooks
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import label_hashes, tiers_of
from mec_experiments.methods import Floats, Ints, Role, kernel, method, sum_by


@method(Role(uses_weights=True, faces="in"))
def map_equation_greedy(
    network: Network, codebooks: Codebooks, *, exit_flow: bool = False, seed: int
) -> Floats:
    """What u adds to the set score of the nodes that its module visits more often.

    A score is capped at that of the node before it, so each module keeps its order.
    """
    ties = label_hashes(network.labels, seed)[codebooks.nodes]
    order = np.lexsort((ties, tiers_of(codebooks.rates), codebooks.modules))
    use = codebooks.use_rates(exit_flow)
    exits = codebooks.exit_rates.copy() if exit_flow else np.zeros(len(use))
    gains = _gains(codebooks.modules[order], codebooks.rates[order], use, exits, TOO_LITTLE_LEFT)
    return sum_by(codebooks.nodes[order], gains, network.nodes)


@kernel
def _gains(modules: Ints, rates: Floats, use: Floats, rest: Floats, little: float) -> Floats:
    """Silence each module's codewords in turn, and note the bits that each adds to the saving.

    `rest` starts as the rate that is never silenced, and is overwritten. Where `little` of a
    module's rate is left, subtracting loses digits, so the sum of the later rates serves instead.
    """
    gains, later = np.empty(len(rates)), np.empty(len(rates))
    for index in range(len(rates) - 1, -1, -1):
        later[index] = rest[modules[index]]
        rest[modules[index]] += rates[index]
    silenced, before, cap = 0.0, 0.0, np.inf
    for index, module in enumerate(modules):
        if index and module != modules[index - 1]:
            silenced, before, cap = 0.0, 0.0, np.inf
        silenced += rates[index]
        left = use[module] - silenced
        left = left if left >= little * use[module] else later[index]
        bits = left * np.log1p(silenced / left) / np.log(2) if left > 1e-300 else 0.0
        gains[index] = cap = min(cap, bits - before)
        before = bits
    return gains
