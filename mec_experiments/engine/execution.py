"""Keep workers busy with the ledger's pieces, in batches, and retry those of a lost worker."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple, Protocol

from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Piece
from mec_experiments.engine.worker import Result

# In estimated seconds. A batch costs the driver some milliseconds, whatever it holds.
SHORT_SECONDS, BATCH_SECONDS = 0.25, 5.0
BATCH_JOBS = 512
BATCHES_PER_CPU = 4  # at the least, so that all CPUs end at about the same time


class Backlog:
    """The longest piece goes first, so that none is left to run alone at the end.

    Short pieces stay in the order in which they came, which keeps those of one network together.
    Those that a finished one has made possible jump the queue. They delay nothing much, and they
    complete cells early, which is what an interrupted sweep keeps.
    """

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._heap: list[tuple[bool, float, int, Piece]] = []
        self._order, self._seconds = count(), 0.0
        for piece in pieces:
            self._push(piece, urgent=False)

    def __len__(self) -> int:
        return len(self._heap)

    def add(self, piece: Piece) -> None:
        """Queue a piece that has become possible during the sweep, or is tried again."""
        self._push(piece, urgent=piece.seconds < SHORT_SECONDS or piece.left_over)

    def _push(self, piece: Piece, *, urgent: bool) -> None:
        length = piece.seconds if piece.seconds >= SHORT_SECONDS else 0
        # The heap gives the smallest first: the urgent, then the longest, then the earliest.
        heapq.heappush(self._heap, (not urgent, -length, next(self._order), piece))
        self._seconds += _expected(piece)

    def take(self, cpus: int) -> list[Piece]:
        """The next piece, with more while they are a small part of what a CPU has left to do."""
        fair_share = self._seconds / (BATCHES_PER_CPU * max(cpus, 1))
        most_seconds = min(max(fair_share, SHORT_SECONDS), BATCH_SECONDS)
        batch = [heapq.heappop(self._heap)[-1]]
        seconds = _expected(batch[0])
        while self._heap and len(batch) < BATCH_JOBS and not batch[0].goes_alone:
            piece = self._heap[0][-1]
            if seconds + _expected(piece) > most_seconds or piece.goes_alone:
                break
            batch.append(heapq.heappop(self._heap)[-1])
            seconds += _expected(piece)
        self._seconds -= seconds
        return batch


def _expected(piece: Piece) -> float:
    """One that is left over is probably like those that made its batch late, and so not short."""
    return max(piece.seconds, SHORT_SECONDS) if piece.left_over else piece.seconds


class Crash(NamedTuple):
    """A worker died. `how` ends the sentence "Its worker died ...", as in "with exit code 1."."""

    how: str
    out_of_memory: bool = False


# A batch and what came of it: the results of its first pieces, a crash, or None if never tried.
Ended = tuple[list[Piece], list[Result] | Crash | None]


class Workers(Protocol):
    """Where batches run: in `Children` or on `RayWorkers`. Both call `worker.run_jobs`."""

    def cpus(self) -> int: ...

    def has_room(self) -> bool:
        """Whether another batch should be sent now."""

    def is_busy(self) -> bool:
        """Whether any batch that was sent has not come back yet."""

    def running(self) -> list[list[Piece]]:
        """The batches that have a CPU, as far as can be told."""

    def send(self, batch: list[Piece]) -> None: ...

    def ended(self) -> Iterator[Ended]:
        """The batches that have ended, after a short wait for the first."""


class Usage(NamedTuple):
    """How many CPUs were `busy` on average, from the first task to the last, and the most there."""

    busy: float
    cpus: int


def execute(
    ledger: Ledger,
    pieces: list[Piece],
    advance: Callable[[], Iterable[Piece]],
    workers: Workers,
    retries: int,
    after_round: Callable[[Workers], None],
) -> Usage:
    """Run until every stage is settled, starting with `pieces`.

    Each round sends batches to the workers, gives the results that came back to the ledger, and
    queues the pieces that `advance` then finds. `after_round` shows progress, or raises to stop.
    """
    backlog = Backlog(pieces)
    pieces.clear()  # or they would keep their networks' stages alive
    start, busy_seconds, cpus = time.monotonic(), 0.0, 0
    while backlog or workers.is_busy():
        cpus = max(cpus, workers.cpus())
        while backlog and workers.has_room():
            taken = backlog.take(workers.cpus())
            # A stage is no longer open if another of its shards has failed.
            if batch := [piece for piece in taken if ledger.is_open(piece.stage)]:
                workers.send(batch)
        for batch, outcome in workers.ended():
            if isinstance(outcome, Crash):
                _retry(ledger, backlog, batch, outcome, retries)
            elif outcome is None:
                for piece in batch:
                    backlog.add(piece)
            else:
                for piece, result in zip(batch, outcome, strict=False):
                    ledger.finish(piece, result)
                    busy_seconds += result.elapsed
                for piece in batch[len(outcome) :]:
                    piece.left_over = True
                    backlog.add(piece)
        for piece in advance():
            backlog.add(piece)
        after_round(workers)
    return Usage(busy_seconds / (time.monotonic() - start), cpus)


def inputs_of(batch: list[Piece]) -> dict[str, Stage]:
    """The stages whose records a batch needs, by digest."""
    return {
        digest: piece.stage.inputs[name]
        for piece in batch
        for name, digest in piece.job.inputs.items()
    }


def _retry(
    ledger: Ledger, backlog: Backlog, batch: list[Piece], crash: Crash, retries: int
) -> None:
    for piece in batch:
        piece.crashes += 1
        piece.out_of_memory |= crash.out_of_memory
        # A batch does not tell whose fault it was, so each of its pieces gets a try alone.
        if piece.crashes <= retries or len(batch) > 1:
            backlog.add(piece)
        else:
            often = f"{piece.crashes} times, last" if piece.crashes > 1 else "once,"
            message = f"Its worker died {often} {crash.how}"
            ledger.finish(piece, Result(None, message))
