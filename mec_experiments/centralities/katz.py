"""Katz centrality (Katz 1953)."""

from typing import Any

import numpy as np

from mec_experiments.centralities.leading_vector import leading_vector
from mec_experiments.centralities.walks import cyclic_part, inward_matrix, walk_sums
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Cost, Floats, Role, method
from mec_experiments.methods.parameters import Positive

DEFAULT_SHARE, LARGEST_SHARE = 0.85, 0.9999  # of 1 / λ, the alpha at which the sum diverges
FEW_STEPS = 1000


@method(Cost(lambda size, **_: 0.02 + 6e-6 * size.links), Role(uses_weights=True, faces="in"))
def katz(network: Network, *, alpha: Positive | None = None) -> Floats:
    """Σ alpha^length over the walks that end in u, with length 1, as in networkx. Uses weights.

    The sum needs alpha under 1 / λ, the largest eigenvalue. So the default is 0.85 / λ, where a
    network without a cycle has its largest weight for λ.
    """
    matrix, unit = inward_matrix(network), float(network.arc_weights.max(initial=0)) or 1.0
    # A sum that settles shows that alpha is small enough, which spares us the eigenvalue.
    sums = None if alpha is None else walk_sums(matrix * (alpha * unit), FEW_STEPS)
    if sums is None:
        radius = _largest_eigenvalue(matrix, symmetric=not network.directed)
        if alpha is not None and alpha * unit * radius > LARGEST_SHARE:
            limit = 1 / (unit * radius)
            raise InputError(
                f"Katz's sum needs alpha under {limit:.4g} here. Lower it, or set "
                f"{spelled('alpha', None)}."
            )
        sums = walk_sums(
            matrix * (DEFAULT_SHARE / (radius or 1) if alpha is None else alpha * unit)
        )
    if sums is None:
        raise InputError(f"Katz's sum outgrows all floats here. Lower {spelled('alpha')}.")
    sums /= sums.max()
    return np.asarray(sums / np.sqrt((sums**2).sum()))


def _largest_eigenvalue(matrix: Any, symmetric: bool) -> float:
    cyclic = cyclic_part(matrix)
    return float((cyclic @ leading_vector(cyclic, symmetric)).max()) if cyclic.nnz else 0.0
