"""What a sweep is about to cost."""

import logging
from collections import Counter, defaultdict

from rich.table import Table

from mec_experiments.engine.ledger import Ledger

LONG_SECONDS = 2 * 3600
log = logging.getLogger(__name__)


def duration(seconds: float) -> str:
    """A rough time in a fitting unit."""
    if seconds < 100:
        return f"{seconds:.0f} s" if seconds >= 1 else "under 1 s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


def plan_table(ledger: Ledger) -> Table:
    """The stages per kind and method: how many are cached, and the CPU time of the rest."""
    table = Table("stage", "method", box=None)
    for heading in ("in all", "cached", "to compute", "CPU time"):
        table.add_column(heading, justify="right")
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    seconds: dict[tuple[str, str], float] = defaultdict(float)
    for stage, state in ledger.states.items():
        if not stage.traits.on_driver:
            key = stage.kind, stage.entry.partition(".")[2] or stage.function.__name__
            counts[key].update(["all", state.outcome])
            seconds[key] += ledger.seconds_left(stage)
    for key, count in counts.items():
        numbers = (f"{count[column]:,}" for column in ("all", "cached", "open"))
        table.add_row(*key, *numbers, duration(seconds[key]) if count["open"] else "")
    total = sum(counts.values(), Counter())
    numbers = (f"{total[column]:,}" for column in ("all", "cached", "open"))
    table.add_row("total", "", *numbers, duration(sum(seconds.values())) if total["open"] else "")
    return table


def warn_of_long_stages(ledger: Ledger) -> None:
    """Name each stage that will take hours, with the setting that would make it cheaper."""
    warned = set()
    for stage in ledger.stages_with("open"):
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
