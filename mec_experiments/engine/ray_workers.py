"""Run batches as Ray tasks, each with the memory that it is expected to need."""

import time
from collections import OrderedDict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError

from mec_experiments.engine.execution import Crash, Ended, inputs_of
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.shortage import Shortage, gigabytes
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Piece
from mec_experiments.engine.worker import Result, run_jobs
from mec_experiments.errors import InputError, shortened

BASE_BYTES = 2**28
# A network goes with many batches. Most other inputs go with one or two, and are not worth sharing.
LARGE_NETWORK_BYTES, LARGE_INPUT_BYTES = 10**5, 4 * 10**6
SHARED_BYTES, FEWEST_SHARED = 2**28, 16
SURVEY_SECONDS = 2
# A node that replaces another of its kind reports a little more memory, or a little less.
WHOLE_NODE = 0.9


class RayWorkers:
    """A large input goes to the object store once, not with every piece.

    `gpus` has what the plug-ins ask for, by their entry in the config.
    """

    def __init__(self, ledger: Ledger, patience: float, gpus: dict[str, float]) -> None:
        self._ledger, self._shortage, self._gpus = ledger, Shortage(patience), gpus
        remote: Any = ray.remote(max_retries=0)(run_jobs)
        self._remote_with = cache(lambda memory: remote.options(memory=memory or None))
        # Its worker ends after each task, which frees the GPU's memory.
        self._on_gpus: Any = ray.remote(max_retries=0, max_calls=1)(run_jobs)
        self._stored: OrderedDict[str, tuple[Any, int]] = OrderedDict()  # with their bytes
        self._stored_bytes = 0
        self._running: dict[Any, tuple[list[Piece], int]] = {}
        self._largest_ever = 0.0
        self._survey_nodes()
        for entry in gpus:
            if lack := self._lack_of_gpus(entry):
                raise InputError(lack)

    def cpus(self) -> int:
        return self._cpus

    def has_room(self) -> bool:
        # One batch waits behind each running one, so no CPU idles while the driver writes.
        return len(self._running) < 2 * self._cpus or not self._running

    def is_busy(self) -> bool:
        return bool(self._running or self._shortage)

    def running(self) -> list[list[Piece]]:
        # Ray starts them in about the order in which they were sent.
        return [batch for batch, _ in islice(self._running.values(), self._cpus)]

    def send(self, batch: list[Piece]) -> None:
        memory = max(map(self._memory_for, batch))
        if not self._fits(memory):
            self._shortage.hold(batch, memory)
            return
        small, large = [], []
        for digest, stage in inputs_of(batch).items():
            entry = self._ledger.entry(stage)
            if entry.length < (LARGE_NETWORK_BYTES if entry.field else LARGE_INPUT_BYTES):
                small.append(self._ledger.record(stage))
            else:
                large.append(self._shared(digest, stage))
        jobs = [piece.job for piece in batch]
        gpus = self._gpus_for(batch[0])
        remote = self._on_gpus.options(num_gpus=gpus) if gpus else self._remote_with(memory)
        self._running[remote.remote(jobs, small, *large)] = batch, memory

    def ended(self) -> Iterator[Ended]:
        for reference in self._finished():
            batch, _ = self._running.pop(reference)
            try:
                outcome = ray.get(reference)
            except RayError as error:
                outcome = self._crash(error)
            yield batch, outcome
        if time.monotonic() - self._surveyed_at > SURVEY_SECONDS:
            self._survey_nodes()
            for reference, (batch, memory) in list(self._running.items()):
                if self._gpus_for(batch[0]) and (lack := self._lack_of_gpus(batch[0].stage.entry)):
                    ray.cancel(reference, force=True)
                    yield self._running.pop(reference)[0], [Result(None, lack)]
                elif not self._fits(memory):  # Ray would keep it for ever, and say nothing
                    # A gentle cancel could interrupt an import, and spoil the worker for others.
                    ray.cancel(reference, force=True)
                    self._shortage.hold(*self._running.pop(reference))
            yield from self._shortage.review(self._fits, self._largest)

    def _survey_nodes(self) -> None:
        """Count the CPUs and find the largest memory of a node, since nodes come and go."""
        nodes = [node["Resources"] for node in ray.nodes() if node["Alive"]]
        self._cpus = int(sum(node.get("CPU", 0) for node in nodes))
        self._largest = max((n.get("memory", 0) for n in nodes if n.get("CPU", 0) >= 1), default=0)
        self._most_gpus = max((node.get("GPU", 0) for node in nodes), default=0)
        self._largest_ever = max(self._largest_ever, self._largest)
        self._surveyed_at = time.monotonic()

    def _fits(self, memory: int) -> bool:
        return self._cpus > 0 and memory <= self._largest

    def _gpus_for(self, piece: Piece) -> float:
        """A plug-in's piece is alone in its batch."""
        return self._gpus.get(piece.stage.entry, 0) if piece.stage.plugin else 0

    def _lack_of_gpus(self, entry: str) -> str | None:
        if self._gpus[entry] <= self._most_gpus:
            return None
        there = f"more than {self._most_gpus:g}" if self._most_gpus else "a GPU"
        return (
            f"{entry}.gpus is {self._gpus[entry]:g}, but no node of the cluster has {there}. "
            "Drop that key, or use another cluster."
        )

    def _finished(self) -> list[Any]:
        if not (references := list(self._running)):
            if self._shortage:
                time.sleep(0.25)
        elif ray.wait(references, timeout=0.25)[0]:
            return list(ray.wait(references, num_returns=len(references), timeout=0)[0])
        return []

    def _memory_for(self, piece: Piece) -> int:
        """The memory to ask for. Estimates are rough, so it is at most the largest node's."""
        if self._gpus_for(piece):
            return 0  # the nodes with a GPU may be smaller ones
        needed = piece.stage.bytes(self._ledger.size_of(piece.stage))
        needed = BASE_BYTES * (1 + needed // BASE_BYTES)  # few distinct sizes let Ray reuse leases
        memory = min(needed, WHOLE_NODE * self._largest_ever)
        if piece.out_of_memory:  # its next try gets a node to itself
            memory = max(memory, WHOLE_NODE * self._largest)
        return int(memory)

    def _crash(self, error: RayError) -> Crash:
        if isinstance(error, OutOfMemoryError):
            return Crash(
                "because Ray killed it for running out of memory. The largest node offers tasks "
                f"{gigabytes(self._largest)}. Use a larger node or a cheaper setting.",
                out_of_memory=True,
            )
        cause = error.cause if isinstance(error, RayTaskError) else error
        headline = shortened(str(cause).partition("\n")[0], 160)
        return Crash(f"with {type(cause).__name__}: {headline}")

    def _shared(self, digest: str, stage: Stage) -> Any:
        if digest not in self._stored:
            record = self._ledger.record(stage)
            self._stored[digest] = ray.put(record), len(record.content)
            self._stored_bytes += len(record.content)
            while self._stored_bytes > SHARED_BYTES and len(self._stored) > FEWEST_SHARED:
                self._stored_bytes -= self._stored.popitem(last=False)[1][1]
        self._stored.move_to_end(digest)
        return self._stored[digest][0]
