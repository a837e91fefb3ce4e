"""What every kind of data beside the links has to say about itself."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Literal, Self

from mec_experiments.methods import Bools

if TYPE_CHECKING:
    from mec_experiments.data.network import Network

Direction = Literal["given", "reversed", "ignored"]


class Part(ABC):
    """One kind of data in a dataset, as a frozen dataclass of arrays and plain values.

    Each method returns what is left of it after one kind of cut, or None if nothing is. None of
    them has a default, so that no kind of data passes a scenario whole by being forgotten.
    """

    @abstractmethod
    def on_links(self, network: "Network") -> Self | None:
        """What may be known with these links, which are not the true ones."""

    @abstractmethod
    def during(self, start: float, end: float) -> Self | None:
        """What belongs to the time from `start` to just before `end`."""

    @abstractmethod
    def of_nodes(self, kept: Bools) -> Self | None:
        """What concerns only these nodes, which are numbered anew in their order."""

    @abstractmethod
    def viewed(self, direction: Direction, *, directed: bool, weighted: bool) -> Self | None:
        """How it looks under a view that leaves the network `directed` and `weighted`, or not."""

    def moment_after(self, share: float) -> float | None:
        """When this share of its events has passed, if it has any."""
        return None
