"""The seed that a stage gets on a network."""

from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import own_seed
from mec_experiments.methods import OnDriver, derive_seed, method


@method(OnDriver())
def seed_on(network: Network, *, seed: int, role: str | None, shared_seed: bool = False) -> int:
    """Each network draws numbers of its own, unless the seed is shared. Rankings have no `role`."""
    if not shared_seed:
        seed = own_seed(network, seed)
    return role_seed(seed, role) if role else seed


def role_seed(seed: int, role: str) -> int:
    """The seed of a role that must not draw the rankings' numbers.

    It lies above every default seed and every repeat's, and is never the rankings' own.
    """
    derived = 2**30 + derive_seed(seed, role) % (2**30 - 2) + 1
    return derived + 1 if derived == seed else derived
