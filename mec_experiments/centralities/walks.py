"""Sums over walks, by repeated products that keep small entries.

Row u of a matrix holds the links into u. Walks pass through the strong components in one direction
only, so those are finished one after another, and a deep network needs no product per level.
"""

from typing import Any

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel

HUGE, SHRINK = 1e200, 1e-100


def inward_matrix(network: Network) -> Any:
    """Row u holds the links into u, with the largest weight as the unit."""
    matrix = network.reverse.matrix()
    matrix.data /= matrix.data.max(initial=0) or 1.0
    return matrix


def cyclic_part(matrix: Any) -> Any:
    """The links within strong components, which alone set the eigenvalues."""
    return _split(matrix)[1]


def walk_sums(matrix: Any, most_steps: int = 2**62) -> Floats | None:
    """1 + M 1 + M² 1 + ..., up to a factor. None if it has not settled after `most_steps`."""
    from scipy.sparse import csr_array

    components, within, between = _split(matrix)
    count, links = components.max() + 1, between.tocoo()
    onward = csr_array((links.data, (components[links.col], components[links.row])), (count, count))
    order = np.lexsort((components, levels(onward.indptr, onward.indices)[components]))
    bounds = np.flatnonzero(np.diff(components[order], prepend=-1, append=-1))
    within, between = (_arrays(part[order][:, order]) for part in (within, between))
    sums, settled = _sum_by_component(within, between, bounds, most_steps)
    return np.asarray(sums[np.argsort(order)]) if settled else None


def longest_walks(matrix: Any) -> Floats:
    """Without a cycle: the weight of the longest walks that end in each node, up to a factor."""
    outward = matrix.T.tocsr()
    before, after = levels(outward.indptr, outward.indices), levels(matrix.indptr, matrix.indices)
    on_a_longest = np.flatnonzero(before + after == before.max())
    order = on_a_longest[np.argsort(before[on_a_longest], kind="stable")]
    bounds = np.flatnonzero(np.diff(before[order], prepend=-1, append=-1))
    weights = np.zeros(matrix.shape[0])
    weights[order[bounds[-2] :]] = _level_by_level(_arrays(matrix[order][:, order]), bounds)
    return weights


def _split(matrix: Any) -> tuple[Ints, Any, Any]:
    """Each node's strong component, the links within components, and those between them."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    components, links = connected_components(matrix, connection="strong")[1], matrix.tocoo()
    inside = components[links.row] == components[links.col]
    within, between = (
        csr_array((links.data[kept], (links.row[kept], links.col[kept])), matrix.shape)
        for kept in (inside & (links.data > 0), ~inside)
    )
    return components, within, between


def _arrays(matrix: Any) -> tuple[Ints, Ints, Floats]:
    return matrix.indptr, matrix.indices, matrix.data


@kernel
def levels(offsets: Ints, targets: Ints) -> Ints:
    """Without a cycle: the number of arcs on the longest path to each node (Kahn 1962)."""
    nodes = len(offsets) - 1
    arcs_left, level = np.zeros(nodes, dtype=np.int64), np.zeros(nodes, dtype=np.int64)
    for v in targets:
        arcs_left[v] += 1
    ready = list(np.flatnonzero(arcs_left == 0))
    while ready:
        u = ready.pop()
        for v in targets[offsets[u] : offsets[u + 1]]:
            level[v] = max(level[v], level[u] + 1)
            arcs_left[v] -= 1
            if arcs_left[v] == 0:
                ready.append(np.int64(v))
    return level


@kernel
def _sum_by_component(
    within: tuple[Ints, Ints, Floats],
    between: tuple[Ints, Ints, Floats],
    bounds: Ints,
    most_steps: int,
) -> tuple[Floats, bool]:
    """Nodes are numbered so that each component is a range, and links lead to later ones.

    Sums can outgrow floats where many long paths meet. The unit is then changed, and `units`
    says how many times that had happened when each node was finished.
    """
    nodes, unit = bounds[-1], 0
    sums, term, units = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes, dtype=np.int64)
    offsets, columns, entries = between
    inner_offsets, inner_columns, inner_entries = within
    for component in range(len(bounds) - 1):
        first, end = bounds[component], bounds[component + 1]
        for u in range(first, end):
            arriving, excess = SHRINK**unit, 0.0  # Kahan's sum, as in `sparse_product`
            for entry in range(offsets[u], offsets[u + 1]):
                v = columns[entry]
                part = entries[entry] * (sums[v] * SHRINK ** (unit - units[v])) - excess
                arriving, excess = arriving + part, (arriving + part - arriving) - part
            sums[u] = term[u] = arriving
        steps = 0
        while (term[first:end] > 1e-17 * sums[first:end]).any():
            if steps == most_steps:
                return sums, False
            rows = inner_offsets[first : end + 1]
            term[first:end] = sparse_product(rows, inner_columns, inner_entries, term)
            sums[first:end] += term[first:end]
            steps += 1
            if sums[first:end].max() > HUGE:
                sums[first:end] *= SHRINK
                term[first:end] *= SHRINK
                unit += 1
        if not np.isfinite(sums[first:end]).all():
            return sums, False
        units[first:end] = unit
    return sums * SHRINK ** (unit - units), True


@kernel
def _level_by_level(matrix: tuple[Ints, Ints, Floats], bounds: Ints) -> Floats:
    """Each level is a range of nodes, and gets its weights from the level before it alone."""
    offsets, columns, entries = matrix
    weights = np.zeros(bounds[-1])
    weights[: bounds[1]] = 1.0
    for level in range(1, len(bounds) - 1):
        first, end = bounds[level], bounds[level + 1]
        arriving = sparse_product(offsets[first : end + 1], columns, entries, weights)
        weights[bounds[level - 1] : first] = 0.0
        weights[first:end] = arriving / arriving.max()
    return weights[bounds[-2] :]


@kernel
def sparse_product(offsets: Ints, columns: Ints, entries: Floats, vector: Floats) -> Floats:
    """A sparse matrix times a vector, with Kahan's sums, so that a hub keeps all its digits."""
    result = np.empty(len(offsets) - 1)
    for row in range(len(result)):
        total, excess = 0.0, 0.0
        for entry in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            term = entries[entry] * vector[np.uint32(columns[entry])] - excess
            total, excess = total + term, (total + term - total) - term
        result[row] = total
    return result
