"""Map equation centrality (Blöcker, Nieves and Rosvall 2022)."""

import numpy as np

from mec_experiments.communities.codebooks import Codebooks
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, Role, method, sum_by

# With less than this share of a module's rate left, subtracting loses digits, so we sum the rest.
TOO_LITTLE_LEFT = 1e-4


@method(Role(uses_weights=True, faces="in"))
def map_equation(network: Network, codebooks: Codebooks, *, exit_flow: bool = False) -> Floats:
    """The bits that the other codewords of u's module save when u is silenced.

    That is -(p_m - p_u) log2((p_m - p_u) / p_m), for u's visit rate p_u and the summed rates p_m
    of its innermost module. `exit_flow` adds the module's exit rate to p_m. In a memory network
    the savings of all modules where u has states add up. Weights act through the flow.
    """
    use = codebooks.use_rates(exit_flow)[codebooks.modules]
    left = use - codebooks.rates
    ample = left >= TOO_LITTLE_LEFT * use
    left = np.where(ample, left, codebooks.use_rates(exit_flow, ample)[codebooks.modules])
    return sum_by(codebooks.nodes, saved_bits(left, codebooks.rates), network.nodes)


def set_score(codebooks: Codebooks, nodes: Ints, *, exit_flow: bool = False) -> float:
    """The bits saved by silencing all the nodes at once."""
    chosen = np.isin(codebooks.nodes, nodes)
    left, silenced = codebooks.use_rates(exit_flow, ~chosen), codebooks.use_rates(False, chosen)
    return float(saved_bits(left, silenced).sum())


def saved_bits(left: Floats, silenced: Floats) -> Floats:
    """What codebooks save by dropping the rates `silenced` and keeping the rates `left`."""
    some = (left > 0) & (silenced > 0)
    bits = np.zeros(len(left))
    # log1p keeps all digits when a node has a tiny share of its module.
    bits[some] = left[some] * np.log1p(silenced[some] / left[some]) / np.log(2)
    return bits
