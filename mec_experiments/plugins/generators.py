"""The global random generators, which belong to whoever called us."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


@contextmanager
def borrowed_generators(seed: int | None = None) -> Iterator[None]:
    """Let other people's code use them, from `seed` if one is given, and then put them back.

    That goes for PyTorch's too, if a plug-in has imported it.
    """
    python, numpy = random.getstate(), np.random.get_state(legacy=False)  # noqa: NPY002
    if seed is not None:
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
    if torch := None if seed is None else sys.modules.get("torch"):
        tensors = torch.get_rng_state()
        torch.manual_seed(seed)
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)  # noqa: NPY002
        if torch:
            torch.set_rng_state(tensors)
