"""`mec-sweep` whose tasks return the results in another cache, after the times that those took.

The arguments are that cache, `ray` or `clock`, and the overrides. Under `ray` the tasks sleep on a
real Ray. Under `clock` nothing waits: the cores are numbers on a made-up clock, which also advances
by the driver's real CPU time and by what Ray would cost it. The figures go to replay.json.
"""

import heapq
import json
import sys
import time
from dataclasses import replace
from itertools import count
from pathlib import Path

from mec_experiments.engine import packs
from mec_experiments.engine.records import Record
from mec_experiments.engine.worker import LONGEST_BATCH_SECONDS, Result

RAY_SECONDS = 1e-3  # of the driver's time, for each batch


def recorded(folder):
    """By key, the file and the entry."""
    files = sorted(Path(folder).absolute().glob("stages/*/*.pack"))
    return {key: (str(file), entry) for file in files for key, entry in packs.entries_in(file, 0)}


def result_at(file, entry):
    with Path(file).open("rb") as pack:
        pack.seek(entry.start)
        record = Record(pack.read(entry.length), entry.digest, entry.seconds)
    return Result(record, elapsed=entry.seconds)


def first_results(places):
    """As on a worker, a batch that takes too long ends early."""
    results, spent = [], 0.0
    for place in places:
        results.append(result_at(*place))
        spent += results[-1].elapsed
        if spent > LONGEST_BATCH_SECONDS:
            break
    return results, spent


def sleep_through(jobs, *_):
    """Each job's `code` holds the place of its result."""
    results, spent = first_results(job.code for job in jobs)
    time.sleep(spent)
    return results


def sleeping_workers(ledger, cpus, places):
    import ray

    from mec_experiments.engine import ray_workers
    from tests.benchmarks import replay  # not as __main__, so that workers can import it

    class Sleepers(ray_workers.RayWorkers):
        def send(self, batch):
            for piece in batch:
                piece.job = replace(piece.job, code=places[piece.key])
            super().send(batch)

    # On a cluster each worker starts on a core of its own. Here they would queue for a few.
    greet, started = ray.remote(replay.greet), set()
    while len(started) < cpus:
        started.update(ray.get([greet.remote() for _ in range(cpus)]))
    ray_workers.run_jobs = replay.sleep_through
    return Sleepers(ledger, patience=60)


def greet():
    import os

    time.sleep(1)
    return os.getpid()


class ClockWorkers:
    """As on Ray, one batch waits behind each running one."""

    def __init__(self, cpus, places):
        self.now, self._seen = 0.0, time.thread_time()
        self._free, self._places, self._sent, self._order = [0.0] * cpus, places, [], count()

    def cpus(self):
        return len(self._free)

    def has_room(self):
        return len(self._sent) < 2 * len(self._free)

    def is_busy(self):
        return bool(self._sent)

    def running(self):
        return []

    def send(self, batch):
        self._tick(RAY_SECONDS)
        results, work = first_results(self._places[piece.key] for piece in batch)
        end = max(self.now, heapq.heappop(self._free)) + work
        heapq.heappush(self._free, end)
        heapq.heappush(self._sent, (end, next(self._order), (batch, results)))

    def ended(self):
        self._tick(0)
        self.now = max(self.now, self._sent[0][0])
        while self._sent and self._sent[0][0] <= self.now:
            yield heapq.heappop(self._sent)[-1]

    def _tick(self, more):
        before, self._seen = self._seen, time.thread_time()
        self.now += self._seen - before + more


def main():
    from mec_experiments.cli import sweep
    from mec_experiments.sweep import run

    places, kind = recorded(sys.argv.pop(1)), sys.argv.pop(1)
    real_workers, real_execute, seen = run._workers, run.execute, {}

    def workers(settings, prepared, *others):
        seen["before"] = time.perf_counter() - began
        if kind == "clock":
            return ClockWorkers(settings.cluster.cpus, places)
        real_workers(settings, prepared, *others)
        return sleeping_workers(prepared.ledger, settings.cluster.cpus, places)

    def execute(ledger, pieces, advance, workers, *others):
        start, cpu = time.perf_counter(), time.process_time()
        usage = real_execute(ledger, pieces, advance, workers, *others)
        seen["ended"], seen["cpu"] = time.perf_counter(), time.process_time() - cpu
        seen["work"] = usage.busy * (seen["ended"] - start)
        seen["tasks"] = workers.now if kind == "clock" else seen["ended"] - start
        return usage

    run._workers, run.execute, began = workers, execute, time.perf_counter()
    try:
        sweep.main()
    finally:
        seen["after"] = time.perf_counter() - seen.pop("ended")
        Path("replay.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main()
