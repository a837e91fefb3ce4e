"""What a sweep is about to cost."""

import logging
from collections import Counter, defaultdict
from functools import cache

from rich.table import Table

from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import counted

LONG_SECONDS = 2 * 3600
DRIVER_SECONDS = 1.5e-4  # to send a stage out and store its result
log = logging.getLogger(__name__)


def duration(seconds: float) -> str:
    """A rough time in a fitting unit."""
    if seconds < 100:
        return f"{seconds:.0f} s" if seconds >= 1 else "under 1 s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


class Forecast:
    """What the stages that were added have left to do, by kind and method."""

    def __init__(self) -> None:
        self._counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._seconds: dict[tuple[str, str], float] = defaultdict(float)
        self._longest_chain = 0.0

    def add(self, ledger: Ledger, stages: list[Stage]) -> None:
        @cache
        def chain(stage: Stage) -> float:
            """The time until it is done, with a core for each piece of work."""
            if not ledger.is_open(stage):
                return 0.0
            size, sharding = ledger.size_of(stage), stage.traits.shards
            pieces = len(sharding.cut(size, **stage.arguments)) if sharding else 1
            return stage.seconds(size) / pieces + max(map(chain, stage.inputs.values()), default=0)

        for stage in (stage for stage in stages if not stage.traits.on_driver):
            key = stage.kind, stage.entry.partition(".")[2] or stage.function.__name__
            self._counts[key].update(["all", ledger.states[stage].outcome])
            self._seconds[key] += ledger.seconds_left(stage)
            self._longest_chain = max(self._longest_chain, chain(stage))

    def table(self) -> Table:
        """How many stages are cached, and the CPU time of the rest."""
        table = Table("stage", "method", box=None)
        for heading in ("in all", "cached", "to compute", "CPU time"):
            table.add_column(heading, justify="right")
        rows = [(key, count, self._seconds[key]) for key, count in self._counts.items()]
        rows.append((("total", ""), self._total, sum(self._seconds.values())))
        for key, count, seconds in rows:
            numbers = (f"{count[column]:,}" for column in ("all", "cached", "open"))
            table.add_row(*key, *numbers, duration(seconds) if count["open"] else "")
        return table

    def cores(self) -> str:
        """How many it could keep busy, and what sets that limit."""
        if not self._total["open"]:
            return "Nothing is left to compute."
        driver = DRIVER_SECONDS * self._total["open"]
        limit = "its longest chain of tasks takes"
        if driver > self._longest_chain:
            limit = "handing out its tasks takes"
        seconds = max(driver, self._longest_chain)
        cores = max(1, round(sum(self._seconds.values()) / seconds))
        return f"It could keep about {counted(cores, 'core')} busy: {limit} {duration(seconds)}."

    @property
    def _total(self) -> Counter[str]:
        return sum(self._counts.values(), Counter())


def warn_of_long_stages(ledger: Ledger, stages: list[Stage]) -> None:
    """Name each stage that will take hours, with the setting that would make it cheaper."""
    warned = set()
    for stage in (stage for stage in stages if stage.traits.cost.cheaper):
        seconds, key = ledger.seconds_left(stage), stage.traits.cost.cheaper
        if key and seconds > LONG_SECONDS and (stage.network, stage.entry) not in warned:
            warned.add((stage.network, stage.entry))
            now = stage.arguments[key] or ledger.size_of(stage).nodes
            fewer = max(1, int(float(f"{now * 1200 / seconds:.1g}")))
            log.warning(
                "%s will take about %s of CPU time. With %s.%s=%d it would take about %s.",
                *(stage, duration(seconds), stage.entry, key, fewer),
                duration(seconds * fewer / now),
            )
