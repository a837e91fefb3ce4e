"""Components that grow as nodes are put back. A node that is still out has the parent -1."""

from typing import Any

import numpy as np

from mec_experiments.methods import Ints, kernel
from mec_experiments.methods.kernels import inline_kernel
from mec_experiments.spreading.percolation import find_root, join


@inline_kernel
def put_back(offsets: Ints, targets: Ints, parents: Ints, sizes: Ints, u: Any) -> Any:
    """Join u to its neighbours that are in, and return the size of its component."""
    parents[u] = u
    for arc in range(offsets[u], offsets[u + 1]):
        if parents[targets[arc]] >= 0:
            join(parents, sizes, u, targets[arc])
    return sizes[find_root(parents, u)]


@kernel
def largest_sizes(offsets: Ints, targets: Ints, order: Ints) -> Ints:
    """The size of the largest component once the first 1, 2, ... nodes are in."""
    parents, sizes = np.full(len(order), -1, dtype=np.int32), np.ones(len(order), dtype=np.int32)
    curve, largest = np.empty(len(order), dtype=np.int64), 0
    for step, u in enumerate(order):
        curve[step] = largest = max(largest, put_back(offsets, targets, parents, sizes, u))
    return curve
