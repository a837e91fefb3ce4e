"""What must be known of a network before anything spreads on it."""

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, spelled


def check_direction(network: Network, name: str = "The links") -> None:
    """News goes from the followed to the follower, and mail from the sender to the receiver."""
    if network.unsettled_roles:
        raise InputError(
            f"{name} run {network.unsettled_roles}, and things may spread either way. Set "
            f"{spelled('reverse', True)} if they spread against the links, and "
            f"{spelled('reverse', False)} if along them."
        )


def refuse_times(network: Network, name: str) -> None:
    """On the summed network, things would also spread backwards in time."""
    if network.contacts is not None:
        raise InputError(
            f"The links have times, which {name} cannot follow. Set {spelled('temporal', False)} "
            "to run it on the summed network."
        )
