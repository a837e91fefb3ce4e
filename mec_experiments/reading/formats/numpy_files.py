"""Matrices that SciPy's `save_npz` or numpy's `save` wrote. No pickle is loaded."""

import io
from typing import Any

import numpy as np

from mec_experiments.data.labels import as_labels, number_labels
from mec_experiments.errors import InputError, examples, shortened, spelled
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.formats.adjacency import matrix_links, refuse_one_triangle
from mec_experiments.reading.links import Links
from mec_experiments.reading.unpacking import open_zip


def read_array(file: Evidence) -> Links:
    """Nodes count from 1, as in other matrices without labels."""
    try:
        matrix = _load(file)
    except InputError:
        raise
    except Exception as error:  # the loaders raise whatever their parsers meet
        cause = shortened(str(error), 200)
        raise InputError(f"{file.name} holds no readable matrix: {cause}") from None
    values = matrix.data.astype(np.float64)

    def place(entry: int) -> str:
        return f"{file.name}, row {matrix.row[entry] + 1}"

    if not np.isfinite(values).all():
        raise InputError(f"{place(int(np.argmin(np.isfinite(values))))}: an entry is not finite.")
    if not values.any():
        raise InputError(f"{file.name} has no links.")
    if file.options.format not in ("npz", "matrix") and not file.options.two_mode:
        thin = min(matrix.shape) == 2 < max(matrix.shape) and not (values % 1).any()
        if thin and file.options.format == "edges":
            ends = matrix.toarray().astype(np.int64)
            labels, numbers = number_labels(*map(as_labels, ends if len(ends) == 2 else ends.T))
            return Links(labels, numbers[0], numbers[1], notes=["in pairs of ends"])
        if thin and values.max() > 1:
            raise InputError(
                f"{file.name} may be a list of links or a matrix. Set {spelled('format', 'edges')} "
                f"or {spelled('format', 'npz')}."
            )
        if file.options.format:
            raise InputError(
                f"{file.name} is a matrix, which {spelled('format', file.options.format)} is not."
            )
    rows, columns = (as_labels(np.arange(1, size + 1)) for size in matrix.shape)
    links = matrix_links((rows, columns), matrix.row, matrix.col, values, file.options, place)
    refuse_one_triangle(links, file.options, file.name)
    return links.noting("nodes numbered from 1")


def _load(file: Evidence) -> Any:
    from scipy import sparse

    members = open_zip(file.data, file.name).namelist() if file.container == "npz" else []
    saved = np.load(io.BytesIO(file.data))
    if len(members) <= 1:
        matrix = sparse.coo_array((saved[members[0]] if members else saved) * 1)
    elif "shape.npy" not in members:
        raise ValueError(f"it has the arrays {examples(members)}. Save one with save_npz.")
    else:
        limits.check_declared(int(saved["shape"].max()), file.name)
        matrix = sparse.load_npz(io.BytesIO(file.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise ValueError("it needs two dimensions and real numbers")
    return matrix.tocoo()


FORMAT = Format(
    "npz",
    "sparse matrix",
    lambda file: Fit.SURE if file.container in ("npz", "npy") else Fit.NO,
    read_array,
)
