"""Which networks are being worked on. Only so many have a plan at a time."""

from collections import deque
from collections.abc import Callable, Iterator

from mec_experiments.engine.cache import Cache
from mec_experiments.engine.estimates import warn_of_long_stages
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Piece
from mec_experiments.sweep.accounts import Row, left_out, warn_of_untuned
from mec_experiments.sweep.cells import Plan
from mec_experiments.sweep.receipts import Receipts

OPEN_STAGES = 80_000  # about 100 MB, and enough to keep hundreds of cores busy
Networks = tuple[str, ...]


class Agenda:
    """Each of the `portions` of networks is planned, worked on and closed as one.

    The largest go first, so that none is left to run alone at the end.
    """

    def __init__(
        self,
        portions: list[Networks],
        plan_for: Callable[[Networks], Plan],
        ledger: Ledger,
        cache: Cache,
    ) -> None:
        self.receipts = Receipts(cache)
        self._plan_for, self._ledger = plan_for, ledger
        self._places = {portion: place for place, portion in enumerate(portions)}
        self._waiting = deque(sorted(portions, key=self._size, reverse=True))
        self._open: dict[Networks, Plan] = {}
        self._open_stages = 0
        self._left_out: dict[int, list[tuple[Stage, Row]]] = {}  # by place
        self._cells = 0
        self._planned_size, self._whole_size = 0, sum(map(self._size, portions))

    @property
    def cells(self) -> int:
        """Those of the whole sweep. Each network has as many."""
        return self._cells * len(self._places)

    @property
    def waiting(self) -> int:
        """How many networks have no plan yet."""
        return len(self._waiting)

    def planned_share(self) -> float:
        """By size, which scales an estimate for the planned networks to the whole sweep."""
        return self._planned_size / self._whole_size if self._whole_size else 1.0

    def advance(self) -> list[Piece]:
        """Close what is settled, plan more while there is room, and return all new pieces."""
        pieces = [*self._ledger.advance()]
        self._close_settled()
        while self._waiting and self._open_stages < OPEN_STAGES:
            pieces += self._open_next()[1]
            self._close_settled()
        return pieces

    def rehearse(self) -> Iterator[Plan]:
        """For a dry run: each plan in turn, while the ledger knows what of it is cached."""
        while self._waiting:
            plan, _ = self._open_next()
            yield plan
            self._open.clear()
            self._ledger.release(plan.stages)

    def close_all(self) -> None:
        """After an interrupt, these have only some of their results."""
        for portion in [*self._open]:
            self._close(portion)

    def left_out(self) -> list[Row]:
        """Each network, setting and scenario that has no result because it is undefined there."""
        undefined = set(self._ledger.stages_with("undefined"))
        by_place = (rows for _, rows in sorted(self._left_out.items()))
        return [row for rows in by_place for cause, row in rows if cause in undefined]

    def _open_next(self) -> tuple[Plan, list[Piece]]:
        plan = self._plan_for(portion := self._waiting.popleft())
        self._ledger.settled_networks.clear()  # reading a network had settled all that it had
        self._ledger.take_on(plan.stages)
        self._open[portion], self._cells = plan, plan.cells
        self._open_stages += len(plan.stages)
        self._planned_size += self._size(portion)
        pieces = [*self._ledger.advance()]
        warn_of_long_stages(self._ledger, plan.stages)
        if not self._waiting:
            self._ledger.fail_if_never_defined()
        return plan, pieces

    def _close_settled(self) -> None:
        """Networks that share stages are one portion, which stays open to the end."""
        while self._ledger.settled_networks:
            name = self._ledger.settled_networks.popleft()
            if name is not None and (name,) in self._open:
                self._close((name,))

    def _close(self, portion: Networks) -> None:
        plan, place = self._open[portion], self._places[portion]
        self.receipts.add(place, plan, self._ledger)
        self._left_out[place] = left_out(plan, self._ledger)
        warn_of_untuned(plan, self._ledger)
        del self._open[portion]
        self._open_stages -= len(plan.stages)
        self._ledger.release(plan.stages)

    def _size(self, portion: Networks) -> int:
        sizes = [self._ledger.sizes[name] for name in portion if name in self._ledger.sizes]
        return sum(size.nodes + size.links + size.contacts for size in sizes)
