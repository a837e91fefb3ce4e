"""One sweep, from checked settings to stored, drawn and tracked results."""

import logging
import shlex
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from rich.console import Console

from mec_experiments.config.settings import Settings
from mec_experiments.engine.bucket import open_cache
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.children import Children, suits_children
from mec_experiments.engine.cluster import close_in_background, connected
from mec_experiments.engine.estimates import Forecast
from mec_experiments.engine.execution import Usage, Workers, execute
from mec_experiments.engine.progress import progress
from mec_experiments.engine.pruning import size_of
from mec_experiments.engine.state import Piece
from mec_experiments.errors import counted, examples
from mec_experiments.results.contests.series import Series
from mec_experiments.results.costs import write_costs
from mec_experiments.results.folders import adopt_drawn, drawn_in, stored_in
from mec_experiments.results.tables import open_results, write_tables
from mec_experiments.results.tracking.tracker import Tracker, warn_of_untracked
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.places import Staged
from mec_experiments.storage.s3 import patiently
from mec_experiments.sweep import folder as folders
from mec_experiments.sweep.accounts import (
    code_by_entry,
    failures_of,
    repeated_failures,
)
from mec_experiments.sweep.collect import Collector
from mec_experiments.sweep.figure_cache import cached_figures
from mec_experiments.sweep.interrupts import Interrupts, listening
from mec_experiments.sweep.preparing import Prepared, prepare
from mec_experiments.sweep.recipe import write_recipe
from mec_experiments.sweep.systems import check_mlflow_is_installed

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """How a sweep ended. `status` is MLflow's: FINISHED, FAILED, or KILLED after SIGTERM.

    `drawn` has the figures and the report, and is None if the folder kept its earlier results.
    `usage` is None unless workers ran to the end. `tracked` and `link` are set once MLflow has the
    runs.
    """

    folder: Staged
    status: str
    failures: list[dict[str, Any]]
    computed: Counter[str]
    cached: int
    drawn: list[Path] | None
    usage: Usage | None
    cache_bytes: int = 0
    tracked: bool = False
    link: str | None = None

    @property
    def report(self) -> str | None:
        """Its file's name, which is another if the user has a report.html of their own there."""
        drawn = drawn_in(self.folder).paths() if self.drawn is None else self.drawn
        return next((path.name for path in drawn if path.suffix == ".html"), None)


def dry_run(settings: Settings, console: Console) -> bool:
    """Print the plan and what is cached. Returns whether all inputs could be read."""
    folders.previous_status(settings)
    if settings.output_dir:
        folders.check_files(Staged(settings.output_dir), settings.figures)
    with closing(open_cache(settings.cache_dir)) as cache:
        sweep, forecast = prepare(settings, cache), Forecast()
        for plan in sweep.agenda.rehearse():
            forecast.add(sweep.ledger, plan.stages)
        sweep.notes.tell_warnings()
    console.print(f"{counted(sweep.agenda.cells, 'cell')}.", forecast.table(), forecast.cores())
    if twins := examples([*sweep.equal_twins], 3):
        console.print(f"Left out, as each equals another ranking on all these networks: {twins}.")
    return not sweep.ledger.stages_with("failed")


def run(
    settings: Settings, console: Console, show_results: Callable[[Outcome], None] | None = None
) -> Outcome:
    """Compute what the cache lacks, and store all that is finished, even if interrupted.

    `show_results` is called as soon as they are stored and drawn, before the wait for MLflow.
    After Ctrl-C nothing is drawn, and this raises KeyboardInterrupt.
    """
    tracking = settings.tracking
    if tracking.enabled:
        check_mlflow_is_installed("Unless tracking.enabled=false, a sweep")
    previous = folders.previous_status(settings)
    folder, about = folders.output_folder(settings), folders.describe_run(settings)
    with folders.locked(folder.local), listening() as interrupts:
        adopt_drawn(folder)
        tracker, problem = None, None
        status, drawn = "KILLED", None  # what MLflow is told
        try:
            with _opened_cache(settings, interrupts) as cache:
                if tracking.enabled:
                    uri, experiment = tracking.uri, tracking.experiment
                    tracker = Tracker(uri, experiment, tracking.timeout, folder, about)
                outcome = _produce_results(
                    settings, cache, folder, about, previous, tracker, console, interrupts
                )
            interrupts.raise_if_received()
            outcome = replace(outcome, cache_bytes=size_of(settings.cache_dir))
        except Exception:
            status = "FAILED"
            raise
        else:
            status, drawn = outcome.status, outcome.drawn
            if show_results:
                show_results(outcome)
            if tracker and console.is_terminal:
                console.print("Logging to MLflow …")
        finally:
            if tracker and interrupts.ctrl_c_pressed():
                tracker.abandon()
            elif tracker:
                problem = tracker.finish(status, drawn)
    if problem:
        warn_of_untracked(problem, folder)
    elif tracker:
        return replace(outcome, tracked=True, link=tracker.link)
    return outcome


@contextmanager
def _opened_cache(settings: Settings, interrupts: Interrupts) -> Iterator[Cache]:
    """Closing waits for uploads to S3. If they fail too, the sweep's error is the one shown."""
    cache = open_cache(settings.cache_dir)
    try:
        yield cache
        with interrupts.saving(uploading=True):
            cache.close()
    except BaseException:
        with suppress(StorageError), interrupts.saving(uploading=True):
            cache.close()
        raise


def _produce_results(
    settings: Settings,
    cache: Cache,
    folder: Staged,
    about: dict[str, Any],
    previous_status: str | None,
    tracker: Tracker | None,
    console: Console,
    interrupts: Interrupts,
) -> Outcome:
    """Read the inputs, compute, store the tables and draw."""
    sweep = prepare(settings, cache)
    ledger, drawn, usage, finished = sweep.ledger, None, None, True
    pieces = sweep.agenda.advance()
    sweep.notes.tell_warnings()
    interrupts.raise_if_received()
    with ExitStack() as cluster:
        if pieces:
            _check_cache(cache)
            console.print(_announcement(settings, sweep))
            usage = _compute(settings, sweep, pieces, console, cluster, interrupts)
            finished = usage is not None
        interrupts.computing_is_over()
        close_in_background(cluster, hurried=interrupts.ctrl_c_pressed())
        if tracker and interrupts.ctrl_c_pressed():
            tracker.abandon()
        sweep.notes.tell_warnings()
        failures = failures_of(ledger, settings.networks)
        for line in repeated_failures(ledger):
            log.info("%s", line)
        if finished:
            status = "FAILED" if failures else "FINISHED"
        else:
            status = "KILLED"
            message = "Interrupted. The same command goes on from here."
            failures.append({"network": None, "stage": "sweep", "message": message})
        # Partial results never replace complete ones of the same config.
        if finished or previous_status in (None, "KILLED"):
            about["status"] = status
            series = _store(settings, sweep, failures, folder, about, interrupts)
            try:
                if interrupts.ctrl_c_pressed():
                    later = f"mec-report {shlex.quote(str(folder))}"
                    console.print(f"The finished cells are stored, and `{later}` draws them.")
                    raise KeyboardInterrupt
                drawn = _draw(cache, folder, about, tracker, settings.figures, series)
            finally:
                if not drawn:  # what is there shows the tables that were here before
                    with interrupts.saving(uploading=bool(folder.remote)):
                        drawn_in(folder).remove()
    computed, cached = +ledger.computed, ledger.from_earlier_sweeps
    return Outcome(folder, status, failures, computed, cached, drawn, usage)


def _check_cache(cache: Cache) -> None:
    try:
        cache.check_writable()
    except StorageError as error:
        raise StorageError(f"{error} Set cache_dir to a place that can be written.") from None


def _announcement(settings: Settings, sweep: Prepared) -> str:
    agenda, place = sweep.agenda, settings.cluster.address or "this machine"
    stages = counted(len(sweep.ledger.stages_with("open")), "stage")
    if agenda.waiting:
        stages += f", and then those of {counted(agenda.waiting, 'smaller network')},"
    cells = f" for {counted(agenda.cells, 'cell')}" if agenda.cells else ""
    return f"Up to {stages} to run on {place}{cells}."


def _compute(
    settings: Settings,
    sweep: Prepared,
    pieces: list[Piece],
    console: Console,
    stack: ExitStack,
    interrupts: Interrupts,
) -> Usage | None:
    """Run the pieces, and all that follows from them. Returns None if that was interrupted."""
    agenda, retries = sweep.agenda, settings.cluster.retries
    try:
        workers = _workers(settings, sweep, stack, interrupts)
        with progress(sweep.ledger, console, agenda.planned_share) as show:

            def tick(workers: Workers) -> None:
                interrupts.raise_if_received()
                show(workers)

            return execute(sweep.ledger, pieces, agenda.advance, workers, retries, tick)
    except KeyboardInterrupt:
        console.print("Interrupted. The same command goes on from here.")
        return None


def _workers(
    settings: Settings, sweep: Prepared, stack: ExitStack, interrupts: Interrupts
) -> Workers:
    cluster, meanwhile = settings.cluster, partial(_import_ahead, settings.figures)
    ledger, agenda = sweep.ledger, sweep.agenda
    # Networks that are not planned yet may need any method, even one that is cached so far.
    ahead = [*ledger.states] if agenda.waiting else ledger.stages_with("open")
    stages = [stage for stage in ahead if not stage.traits.on_driver]
    seconds = sum(map(ledger.seconds_left, stages)) / agenda.planned_share()
    memory = max(stage.bytes(ledger.size_of(stage)) for stage in stages)
    asking = settings.gpus_by_entry
    gpus = {stage.entry: asking[stage.entry] for stage in stages if stage.entry in asking}
    if cluster.kind == "auto" and not gpus and suits_children(seconds, memory, cluster.cpus):
        return stack.enter_context(closing(Children(ledger, cluster.cpus, seconds, meanwhile)))
    code = (stage.code for stage in stages)
    stack.enter_context(connected(cluster, code, meanwhile, interrupts.ctrl_c_pressed, bool(gpus)))
    from mec_experiments.engine.ray_workers import RayWorkers

    return RayWorkers(ledger, cluster.patience, gpus)


def _import_ahead(figures: bool) -> None:
    """Import what storing and drawing need, while the driver waits for its workers."""
    drawing = "mec_experiments.results.figures.drawings", "matplotlib.backends.backend_pdf"
    for module in ("pandas", "scipy.special", *(drawing if figures else ())):
        import_module(module)


def _store(
    settings: Settings,
    sweep: Prepared,
    failures: list[dict[str, Any]],
    folder: Staged,
    about: dict[str, Any],
    interrupts: Interrupts,
) -> list[Series]:
    """Returns the curves, which drawing needs again."""
    agenda, ledger, own = sweep.agenda, sweep.ledger, stored_in(folder)
    with interrupts.saving(), own.replaced() as scratch:
        agenda.close_all()
        about["code"], about["left_out"] = code_by_entry(ledger), agenda.left_out()
        about["equal_twins"], about["warning"] = sweep.equal_twins, sweep.warning
        about["ignore_weights"] = sweep.ignoring_weights
        collector = Collector(agenda.receipts, about)
        write_tables(scratch, collector.tables(failures), about)
        folders.write_notes(scratch, about, agenda.receipts.rows("timings"), sweep.notes.in_full())
        write_costs(scratch, agenda.receipts.rows("costs"))
        write_recipe(scratch, settings, ledger, about["id"])
    if folder.remote:
        with interrupts.saving(uploading=True):
            # S3 has no lock, so another sweep may have come first.
            patiently(partial(folders.previous_status, settings))
            own.upload()
    return collector.series


def _draw(
    cache: Cache,
    folder: Staged,
    about: dict[str, Any],
    tracker: Tracker | None,
    figures: bool,
    series: list[Series],
) -> list[Path]:
    if tracker:
        tracker.tables_written()
    if not figures:
        return []
    from mec_experiments.results.outputs import drawn_files, write_outputs

    recall = partial(cached_figures, cache, folder.local, about)
    write_outputs(open_results(folder.local), folder, fresh=True, recall=recall, series=series)
    return drawn_files(folder.local)
