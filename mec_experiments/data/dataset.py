"""A network with all else that is known about it, and the ways to cut the whole of that.

To add a kind of data, write a `Part` and give `Dataset` a field for it. Every scenario and view
then cuts it, and a method gets it by having a parameter of the field's name.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.network import Network
from mec_experiments.data.part import Direction, Part
from mec_experiments.data.timed import NO_TIMES, with_contacts
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Bools, Ints, OnDriver, method


@dataclass(frozen=True, eq=False)
class Planted(Part):
    """Each node's module, as a generator planted it. That gives away where the true links are."""

    modules: Ints

    def on_links(self, network: Network) -> None:
        return None

    def during(self, start: float, end: float) -> None:
        return None

    def of_nodes(self, kept: Bools) -> "Planted":
        return Planted(self.modules[kept])

    def viewed(self, direction: Direction, *, directed: bool, weighted: bool) -> "Planted":
        return self


@dataclass(frozen=True, eq=False)
class Dataset:
    """Every field but the network is a `Part`, or None.

    Two more parts say what the links themselves are, so the network carries them: its `contacts`
    and its `structure`. They are cut like the others.
    """

    network: Network
    planted: Planted | None = None
    cascades: Cascades | None = None

    def cut(self, how: Callable[[Part], Part | None]) -> Self:
        """The same links, with what `how` leaves of every part."""
        carried: dict[str, Any] = {name: how(part) for name, part in self._carried().items()}
        beside: dict[str, Any] = {name: how(part) for name, part in self._beside().items()}
        return replace(self, network=replace(self.network, **carried), **beside)

    def with_network(self, network: Network) -> Self:
        """Other links with the same parts, but for those that the other links bring along."""
        lacking: dict[str, Any] = {
            name: part for name, part in self._carried().items() if getattr(network, name) is None
        }
        return replace(self, network=replace(network, **lacking))

    def during(self, start: float, end: float) -> Self:
        """What belongs to the time from `start` to just before `end`. All nodes stay."""
        return self.cut(lambda part: part.during(start, end))._with_links_of_contacts()

    def moment_after(self, share: float) -> float:
        """When this share of the events has passed: of a log's, or else of the contacts."""
        for part in (self._beside() | self._carried()).values():
            if (moment := part.moment_after(share)) is not None:
                return moment
        raise UndefinedError(NO_TIMES)

    def keep_nodes(self, kept: Bools) -> Self:
        """These nodes in their order, and all that concerns only them."""
        if kept.all():
            return self
        cut = self.cut(lambda part: part.of_nodes(kept))
        return cut.with_network(self.network.keep_nodes(kept))._with_links_of_contacts()

    def _with_links_of_contacts(self) -> Self:
        contacts = self.network.contacts
        if contacts is None:
            return self
        return replace(self, network=with_contacts(self.network, contacts))

    def _carried(self) -> dict[str, Part]:
        return {name: held for name, held in vars(self.network).items() if isinstance(held, Part)}

    def _beside(self) -> dict[str, Part]:
        held = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: part for name, part in held.items() if name != "network" and part is not None}


FIELDS = tuple(field.name for field in fields(Dataset))


@method(OnDriver())
def field_of(dataset: Dataset, *, name: str) -> Network | Part | None:
    """The stage between a dataset and a method that names one of its fields."""
    held: Network | Part | None = getattr(dataset, name)
    return held
