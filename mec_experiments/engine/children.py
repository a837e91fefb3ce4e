"""Run batches in plain child processes, for work that is too short to be worth starting Ray.

A plug-in that crashes or hangs still cannot harm the driver, and each sweep imports it anew.
"""

import signal
import time
from collections.abc import Callable, Iterator
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from mec_experiments.child_process import ChildProcess, Reply, same_imports
from mec_experiments.engine.execution import Crash, Ended, inputs_of
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.state import Piece
from mec_experiments.engine.worker import run_jobs
from mec_experiments.methods.threads import usable_cores

MOST_CHILDREN, ALONE_SECONDS = 8, 4
LITTLE_SECONDS, SHORT_SECONDS = 30, 600  # of estimated CPU time
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def suits_children(seconds: float, memory: int, cpus: int | None) -> bool:
    """Ray takes seconds to start. It is worth that if it has more cores, or must ration memory.

    `seconds` is for all the work, and `memory` for its largest piece.
    """
    cores = cpus or usable_cores()
    has_room = cores * memory < psutil.virtual_memory().available / 4
    is_short = seconds < SHORT_SECONDS and cores <= MOST_CHILDREN and has_room
    return seconds < LITTLE_SECONDS or is_short


class _Worker:
    """A child process, and its batch if it has one. `outcomes` gets None from one that has died."""

    def __init__(self, outcomes: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        self.batch: list[Piece] | None = None
        self.process = ChildProcess(
            f"{__name__}:run_batches",
            lambda outcome: outcomes.put((self, outcome)),
            environment=ONE_THREAD | same_imports(),
        )


class Children:
    """Up to `cpus` processes. Each is slow to start, so for little work one is alone at first.

    The driver calls `meanwhile` once, while it waits for the first batch.
    """

    def __init__(
        self, ledger: Ledger, cpus: int | None, seconds: float, meanwhile: Callable[[], None]
    ) -> None:
        self._ledger, self._cpus = ledger, cpus or min(usable_cores(), MOST_CHILDREN)
        self._children: list[_Worker] = []
        self._outcomes: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
        self._alone_until = time.monotonic() + (ALONE_SECONDS if seconds < LITTLE_SECONDS else 0)
        self._meanwhile: Callable[[], None] | None = meanwhile

    def cpus(self) -> int:
        return self._cpus

    def has_room(self) -> bool:
        most = self._cpus if time.monotonic() >= self._alone_until else 1
        return sum(child.batch is not None for child in self._children) < most

    def is_busy(self) -> bool:
        return any(child.batch for child in self._children)

    def running(self) -> list[list[Piece]]:
        return [child.batch for child in self._children if child.batch]

    def send(self, batch: list[Piece]) -> None:
        child = next((child for child in self._children if child.batch is None), None)
        if child is None:
            self._children.append(child := _Worker(self._outcomes))
        child.batch, records = batch, map(self._ledger.record, inputs_of(batch).values())
        child.process.send(([piece.job for piece in batch], [*records]))

    def ended(self) -> Iterator[Ended]:
        if meanwhile := self._meanwhile:
            self._meanwhile = None
            meanwhile()
        try:
            child, outcome = self._outcomes.get(timeout=0.25 if self.is_busy() else 0)
        except Empty:
            return
        batch, child.batch = child.batch, None
        if outcome is None:
            self._children.remove(child)
            outcome = _crash(child.process.end(grace_seconds=2))
        if batch:
            yield batch, outcome

    def close(self) -> None:
        while self._children:
            self._children.pop().process.end()


def _crash(exit_code: int) -> Crash:
    if exit_code >= 0:
        return Crash(f"with exit code {exit_code}.")
    hint = ""
    if -exit_code == signal.SIGKILL:
        hint = " That is how the system ends one that takes too much memory."
    return Crash(f"from signal {-exit_code} ({signal.strsignal(-exit_code)}).{hint}")


def run_batches(batches: Iterator[Any], reply: Reply) -> None:
    """What a child process does."""
    for batch in batches:
        reply(run_jobs(*batch))
