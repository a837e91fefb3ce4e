"""A simulation of the full paper's schedule: the real plan, shards and backlog, on a made-up clock.

Piece times are those of a measured sweep with fewer trials. The driver handles one task at a time.
Starting Ray, moving data and writing the outputs are left out.
"""

import heapq
from collections import defaultdict
from itertools import count, cycle

from mec_experiments.config.composition import compose_settings
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.execution import Backlog
from mec_experiments.engine.ledger import Ledger, Piece
from mec_experiments.sweep.plan import make_plan


def simulate(overrides, timings, driver_seconds, cores, folder):
    """The time until the last task is handled, and the CPU seconds of all tasks."""
    plan = make_plan(compose_settings(overrides))
    ledger = Ledger(plan.stages, Cache(folder / "empty"), dry_run=True)
    list(ledger.advance())  # reads the networks
    paces = {
        plan.stages[i]: cycle(own["seconds"] / own["estimate"])
        for i, own in timings.groupby("stage")
    }
    dependents, waiting, left = defaultdict(list), {}, {}
    for stage in filter(ledger.is_open, plan.stages):
        sources = set(filter(ledger.is_open, stage.inputs.values()))
        waiting[stage] = len(sources)
        for source in sources:
            dependents[source].append(stage)

    def tasks_of(stage):
        traits, size = stage.traits, ledger.sizes[stage.network]
        shards = traits.shards.cut(size, **stage.arguments) if traits.shards else [range(1)]
        left[stage], whole = len(shards), traits.cost.seconds(size, **stage.arguments)
        return [Piece(stage, "", None, whole * len(shard) / shards[-1].stop) for shard in shards]

    backlog = Backlog([task for stage in waiting if not waiting[stage] for task in tasks_of(stage)])
    clock, work, free, running, order = 0.0, 0.0, [0.0] * cores, [], count()
    while backlog or running:
        while backlog and len(running) < 2 * cores:
            batch = backlog.take()
            clock += driver_seconds * len(batch) / 2
            spent = sum(task.seconds * next(paces.get(task.stage, iter([1]))) for task in batch)
            end = max(clock, heapq.heappop(free)) + spent
            heapq.heappush(free, end)
            heapq.heappush(running, (end, next(order), batch))
            work += spent
        end, _, batch = heapq.heappop(running)
        clock = max(clock, end) + driver_seconds * len(batch) / 2
        for task in batch:
            left[task.stage] -= 1
            for stage in () if left[task.stage] else dependents[task.stage]:
                waiting[stage] -= 1
                for follower in () if waiting[stage] else tasks_of(stage):
                    backlog.add(follower)
    return clock, work
