"""What `mec-report` and a multirun share: joining folders, and logging stored results."""

from mec_experiments.cli.terminal import make_console
from mec_experiments.errors import InputError
from mec_experiments.results.folders import adopt_drawn, drawn_in
from mec_experiments.results.job_names import names_for
from mec_experiments.results.joined_tables import Part, write_joined
from mec_experiments.results.joining import check_compatible
from mec_experiments.results.outputs import drawn_files
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import Stored, fetch_about, read_about
from mec_experiments.results.tracking.links import invitation
from mec_experiments.results.tracking.tracker import Tracker
from mec_experiments.storage.places import Staged
from mec_experiments.storage.redaction import redact
from mec_experiments.sweep.folder import check_files, locked


class FolderTakenError(InputError):
    """Joined tables would replace a sweep's own results, or a user's files."""


def join(
    sources: list[Stored], output: Staged, *, figures: bool, overwrite: bool = False
) -> Stored:
    """Store one set of tables in `output`, and remove what was drawn from those it had before."""
    names = names_for([source.whole for source in sources])
    parts = [Part(*pair) for pair in zip(sources, names, strict=True)]
    check_compatible([(part.sweeps, part.table("networks").to_pylist()) for part in parts])
    try:
        check_files(output, figures)
    except InputError as error:
        raise FolderTakenError(str(error)) from None
    with locked(output.local):
        if not overwrite and _holds_a_sweep(output):
            raise FolderTakenError(f"{output} holds a sweep's own results. Choose another folder.")
        adopt_drawn(output)
        write_joined(parts, output, figures=figures)
        drawn_in(output).remove()
    return Stored(output, read_about(output, [*SCHEMAS]))


def _holds_a_sweep(folder: Staged) -> bool:
    """Tables that were joined can be joined again, so those do not count."""
    tables = sorted({f"{name}.parquet" for name in SCHEMAS} & folder.names())
    return bool(tables) and "sweeps" not in fetch_about(Staged(folder.place), tables[:1])


def track(stored: Stored, uri: str, experiment: str, timeout: float) -> str | None:
    """Log stored results to MLflow, and say where they are. Returns what went wrong, or None."""
    tracker = Tracker(uri, experiment, timeout, stored.place, stored.whole)
    tracker.tables_written()
    if problem := tracker.finish(stored.whole["status"], drawn_files(stored.folder)):
        return problem
    make_console().print(f"{stored.place} is in MLflow at {redact(uri)}")
    if tracker.link:
        make_console().print(invitation(uri, tracker.link))
    return None
