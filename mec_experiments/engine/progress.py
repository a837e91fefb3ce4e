"""Progress per kind of stage, the time that is left, and what takes far longer than expected."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from mec_experiments.engine.estimates import duration
from mec_experiments.engine.execution import Workers
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.state import Piece
from mec_experiments.errors import counted

LOG_SECONDS = 30
ENOUGH_SECONDS = 10  # of estimated work that is done, before its pace is trusted
# Estimates are rough, and a worker's first piece also waits for imports and for the compiler.
LATE_FACTOR, LATE_SECONDS = 5, 20
log = logging.getLogger(__name__)


class Stopwatch:
    """How long each running batch has taken so far. A batch is known by its first piece."""

    def __init__(self) -> None:
        self._began: dict[Piece, tuple[float, float]] = {}

    def note(self, running: list[list[Piece]], now: float) -> None:
        self._began = {
            batch[0]: self._began.get(batch[0]) or (now, sum(piece.seconds for piece in batch))
            for batch in running
        }

    def late(self, now: float) -> dict[Piece, float]:
        """The seconds of those that are far past their estimates, the longest first."""
        return {
            piece: now - began
            for piece, (began, estimate) in sorted(self._began.items(), key=lambda item: item[1])
            if now - began > LATE_SECONDS + LATE_FACTOR * estimate
        }


def describe_late(late: dict[Piece, float]) -> str:
    """Name the first few late pieces."""
    named = [
        f"{piece.stage} has run for {duration(seconds)} (estimate: {duration(piece.seconds)})"
        for piece, seconds in list(late.items())[:3]
    ]
    if len(late) > len(named):
        named.append(f"{counted(len(late) - len(named), 'more task')} late")
    return "".join(sign if sign.isprintable() else "?" for sign in "; ".join(named))


@contextmanager
def progress(
    ledger: Ledger, console: Console, planned_share: Callable[[], float] = lambda: 1.0
) -> Iterator[Callable[[Workers], None]]:
    """Yield the function to call as work goes on: bars on a terminal, and lines in a log.

    The ledger knows only the `planned_share` of the work, and the rest is taken to be like that.
    """
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
    left_column = TextColumn("{task.fields[left]}", markup=False)
    bars = Progress(*columns, left_column, console=console, transient=True, auto_refresh=False)
    kinds = dict.fromkeys(stage.kind for stage in ledger.stages_with("open"))
    rows = {kind: bars.add_task(kind, left="") for kind in kinds}
    stopwatch, named = Stopwatch(), set[str]()
    started = time.monotonic()
    due = started + (0 if console.is_terminal else 5)

    def show(workers: Workers) -> None:
        nonlocal due
        now = time.monotonic()
        stopwatch.note(workers.running(), now)
        late = stopwatch.late(now)
        for piece, seconds in late.items():
            if piece.stage.entry not in named:  # once for each method, on whichever network
                named.add(piece.stage.entry)
                log.warning("%s. Ctrl-C keeps what is finished.", describe_late({piece: seconds}))
        if now < due:
            return
        left, spent = defaultdict[str, float](float), ledger.estimate_done
        for stage in ledger.stages_with("open"):
            left[stage.kind] += ledger.seconds_left(stage)
        for kind in kinds:
            left[kind] += (spent[kind] + left[kind]) * (1 / planned_share() - 1)
        done = sum(spent.values())
        # Estimates are scaled by the pace so far, which says nothing of a piece that is late.
        pace = (now - started) / done if done > ENOUGH_SECONDS and not late else None
        states = []
        for kind, row in rows.items():
            share = spent[kind] / (spent[kind] + left[kind]) if left[kind] else 1
            waits = [seconds for piece, seconds in late.items() if piece.stage.kind == kind]
            if waits:
                wait = f"late, at {duration(waits[0])}"
            elif left[kind]:
                wait = f"{duration(left[kind] * pace)} left" if pace else ""
            else:
                wait = "done"
            bars.update(row, total=1, completed=share, left=wait)
            states.append(f"{kind} {share:.0%}")
        if console.is_terminal:
            bars.refresh()
        else:
            parts = [", ".join(states), describe_late(late)]
            if not workers.cpus():
                parts.append("waiting for CPUs")
            elif pace:
                parts.append(f"{duration(sum(left.values()) * pace)} left")
            console.print("; ".join(filter(None, parts)))
        due = now + max(0.25 if console.is_terminal else LOG_SECONDS, 50 * (time.monotonic() - now))

    with bars if console.is_terminal else nullcontext():
        yield show
