"""The leading eigenvector of a matrix without negative entries, with its small entries right.

Repeated products are enough on most networks. Where a few eigenvalues lie close to the largest,
ARPACK separates them. Where many do, as on paths and grids, the matrix is cheap to factor instead.
"""

from typing import Any

import numpy as np

from mec_experiments.centralities.walks import sparse_product
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.interruption import stop_if_abandoned

STEPS, STEPS_AT_ONCE = 3000, 50
RESTARTS, FACTORISATIONS = 20, 100


def leading_vector(matrix: Any, symmetric: bool) -> Floats:
    """Where repeating x ← x + Mx from all ones leads, with 1 as the largest entry."""
    vector, settled = _by_products(matrix, np.ones(matrix.shape[0]))
    if settled:
        return vector
    found = _by_arpack(matrix, vector, symmetric)
    if found is None:
        found = _by_factoring(matrix, vector)
    # The small entries are noise so far, and further products correct them.
    return _by_products(matrix, np.where(found > 1e-12 * found.max(), found, 0.0))[0]


def _by_products(matrix: Any, vector: Floats) -> tuple[Floats, bool]:
    """The vector, and whether at least its large entries have settled."""
    for _ in range(STEPS // STEPS_AT_ONCE):
        stop_if_abandoned()
        vector, change, all_settled = _repeat(matrix.indptr, matrix.indices, matrix.data, vector)
        if all_settled:
            break
    return vector, change <= 1e-14


def _by_arpack(matrix: Any, start: Floats, symmetric: bool) -> Floats | None:
    from scipy.sparse.linalg import ArpackError, eigs, eigsh

    if len(start) < 20:
        values, vectors = np.linalg.eig(matrix.toarray())
        return np.asarray(np.abs(vectors[:, np.argmax(values.real)]))
    solver, which = (eigsh, "LA") if symmetric else (eigs, "LR")
    basis = min(40, len(start) - 1)
    try:
        vectors = solver(matrix, 1, which=which, v0=start, ncv=basis, maxiter=RESTARTS)[1]
    except ArpackError:
        return None
    return np.asarray(np.abs(vectors[:, 0]))


def _by_factoring(matrix: Any, vector: Floats) -> Floats:
    """Inverse iteration, whose shift falls to the largest eigenvalue from above (Noda 1971)."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import splu

    shift = float(min(matrix.sum(axis=0).max(), matrix.sum(axis=1).max()))
    for _ in range(FACTORISATIONS):
        stop_if_abandoned()
        vector = np.maximum(vector, 1e-250)
        shifted = (eye_array(len(vector)) * (shift * (1 + 1e-14)) - matrix).tocsc()
        # Without pivoting nothing is subtracted from the solution, so it stays positive.
        solved = np.abs(splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(vector))
        fall = float((vector / solved).min())
        shift, vector = shift * (1 + 1e-14) - fall, solved / solved.max()
        if fall <= 1e-13 * shift:
            return np.asarray(vector)
    raise InputError("The leading eigenvector of this network does not settle.")


@kernel
def _repeat(
    offsets: Ints, columns: Ints, entries: Floats, vector: Floats
) -> tuple[Floats, float, bool]:
    """Some steps: the vector, its largest change in the last, and whether every entry has settled.

    A part of x stays in each step, or the vector would swing between the two sides of a star. That
    part is in proportion to the growth, so that it damps a large star as well as a small one.
    Entries that die out end at 0, so that they tie.
    """
    for _ in range(STEPS_AT_ONCE):
        product = sparse_product(offsets, columns, entries, vector)
        product /= product.max()
        growth = np.sqrt((product**2).sum() / (vector**2).sum())
        new = product + growth / 4 * vector
        new /= new.max()
        change, vector = np.abs(new - vector), np.where(new < 1e-200, 0.0, new)
        all_settled = (change <= 1e-14 * new).all()
        if all_settled:
            break
    return vector, change.max(), all_settled
