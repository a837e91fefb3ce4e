"""The ranking that stands for each process's optimiser."""

from mec_experiments.choosing.effort import Effort
from mec_experiments.errors import InputError
from mec_experiments.methods import Floats, Role, method


@method(Role(yardstick=True, per_setting=True, uses_weights=True))
def tailored(*, effort: Effort = 1.0) -> Floats:
    """A sweep puts the processes' optimisers in its place. `effort` scales their steps."""
    raise InputError("tailored is for sweeps, which name a process. See mec-rank --task.")
