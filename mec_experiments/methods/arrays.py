"""Array types, sums by group and seeded hashing."""

from hashlib import sha256
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def derive_seed(seed: int, *purpose: object) -> int:
    """A seed from 1 to 2**30 whose random numbers are unrelated to those of any other purpose."""
    digest = sha256(repr((int(seed), *purpose)).encode()).digest()
    return int.from_bytes(digest[:4], "little") % 2**30 + 1


def sum_by(groups: Ints, values: Floats | Bools | None, count: int) -> Floats:
    """Sum the values per group, or count each group's members."""
    return np.bincount(groups, weights=values, minlength=count).astype(np.float64)


def share_of(parts: Floats, wholes: Floats) -> Floats:
    """Each part over its whole, where 0 / 0 counts as 0."""
    return np.asarray(parts / np.where(wholes > 0, wholes, 1))


def pair_keys(firsts: Ints, seconds: Ints) -> Ints:
    """Each pair of 32-bit numbers as one number, which sorts by the first and then the second."""
    return np.asarray(firsts.astype(np.int64) << 32 | seconds)


def starts_of_runs(values: NDArray[Any]) -> Bools:
    """Mark the first of each run of equal values."""
    first = np.ones(len(values), dtype=np.bool_)
    np.not_equal(values[1:], values[:-1], out=first[1:])
    return first
