"""`mec-report`: draw again from stored tables, and log them to MLflow."""

import argparse
import logging
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from rich.console import Console

from mec_experiments.cli.terminal import command, make_console
from mec_experiments.errors import InputError
from mec_experiments.results.joining import code_notes
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.tables import Stored, open_results
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.places import Staged, check_writable
from mec_experiments.sweep.systems import check_mlflow_is_installed, check_sweeps_can_run

DEFAULT_EXPERIMENT = "mec-experiments"
log = logging.getLogger(__name__)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="mec-report",
        description="Redraw the figures, print tables and report.html from the tables of sweeps.",
    )
    parser.add_argument(
        "folders", nargs="+", metavar="DIR", help="a sweep's output_dir, which may be s3://..."
    )
    parser.add_argument(
        "--output",
        metavar="DIR",
        help="where to draw, and to join several (default: DIR itself, or ./report for several)",
    )
    parser.add_argument(
        "--curves", action="store_true", help="draw each network's curves, however many"
    )
    parser.add_argument(
        "--bundle",
        type=Path,
        metavar="FILE.zip",
        help="in place of drawing, pack the config, plug-ins, data, versions and tables",
    )
    files: dict[str, Any] = {"type": Path, "metavar": "FILE", "action": "append", "default": []}
    parser.add_argument(
        "--pack", **files, help="with --bundle: take this file whole, even if it holds secrets"
    )
    parser.add_argument("--leave-out", **files, help="with --bundle: do not take this file")
    parser.add_argument(
        "--rerun", action="store_true", help="compute the unpacked bundle in DIR anew, and compare"
    )
    parser.add_argument("--track", action="store_true", help="also log the results to MLflow")
    parser.add_argument(
        "--tracking-uri",
        metavar="URI",
        default=os.environ.get("MLFLOW_TRACKING_URI"),
        help="default: MLFLOW_TRACKING_URI, else the URI that the sweep was given",
    )
    parser.add_argument(
        "--experiment", metavar="NAME", help="MLflow's experiment (default: the sweep's own)"
    )
    arguments = parser.parse_args()
    with command() as console:
        if (arguments.pack or arguments.leave_out) and not arguments.bundle:
            raise InputError("--pack and --leave-out go with --bundle.")
        if arguments.bundle or arguments.rerun:
            _bundle_or_rerun(arguments, console)
            return
        if arguments.track:
            check_mlflow_is_installed("--track")
        with tempfile.TemporaryDirectory(prefix="mec-") as scratch:
            _report(arguments, scratch)


def _report(arguments: argparse.Namespace, scratch: str) -> None:
    from mec_experiments.cli.joining import FolderTakenError, join
    from mec_experiments.results.outputs import write_outputs

    output = Staged(arguments.output) if arguments.output else None
    stored, *others = map(open_results, arguments.folders)
    output = output or (Staged("report") if others else stored.place)
    try:
        check_writable(output.place)
    except StorageError as error:
        raise StorageError(f"{error} Name another place with --output.") from None
    drawn = "Figures"
    if others:
        try:
            stored, drawn = join([stored, *others], output, figures=True), "Joined tables, figures"
        except FolderTakenError as error:
            log.warning("The joined tables are only drawn, and not stored. %s", error)
            stored = join([stored, *others], Staged(scratch), figures=True)
    for note in code_notes(stored.about):
        log.warning(note)
    write_outputs(stored, output, fresh=bool(others), curves=arguments.curves)
    make_console().print(f"{drawn}, print tables and report.html: {output}")
    if arguments.track:
        _track(stored, arguments.tracking_uri, arguments.experiment)


def _bundle_or_rerun(arguments: argparse.Namespace, console: Console) -> None:
    flag = "--bundle" if arguments.bundle else "--rerun"
    others = (
        arguments.output,
        arguments.curves,
        arguments.track,
        arguments.bundle and arguments.rerun,
    )
    if len(arguments.folders) > 1 or any(others):
        raise InputError(f"{flag} takes one folder, and no other flag.")
    if arguments.bundle:
        from mec_experiments.bundles.packing import write_bundle

        if arguments.bundle.suffix.lower() != ".zip":
            raise InputError(f"--bundle {arguments.bundle}: the name must end in .zip.")
        stored = open_results(arguments.folders[0])
        for line in write_bundle(stored, arguments.bundle, arguments.pack, arguments.leave_out):
            make_console().print(printable(line))
        make_console().print(
            f"Wrote {arguments.bundle}. Unpacked, `mec-report --rerun DIR` checks it."
        )
        return
    check_sweeps_can_run()
    from mec_experiments.bundles.rerunning import RERUN, reasons, rerun

    theirs, ours, comparisons = rerun(Path(arguments.folders[0]), console)
    stdout = make_console()
    for comparison in comparisons:
        stdout.print(f"{comparison.table}: {comparison.words}")
    if all(comparison.is_equal for comparison in comparisons):
        stdout.print(f"All tables are equal. The new results are in {RERUN}.")
        return
    for reason in reasons(theirs, ours):
        stdout.print(printable(reason))
    stdout.print(f"Some tables differ. The new results are in {RERUN}.", style="red")
    sys.exit(1)


def _track(stored: Stored, uri: str | None, experiment: str | None) -> None:
    from mec_experiments.cli.joining import track
    from mec_experiments.results.outputs import drawn_files, write_outputs

    tracking = stored.whole["config"]["tracking"]
    uri = uri or tracking["uri"]
    if "***" in uri:
        raise InputError(f"The password of {uri} is not stored. Set MLFLOW_TRACKING_URI.")
    if not drawn_files(stored.folder):
        write_outputs(stored, Staged(stored.folder))
    if not experiment and tracking["experiment"] == DEFAULT_EXPERIMENT:
        experiment = os.environ.get("MLFLOW_EXPERIMENT_NAME")
    if problem := track(stored, uri, experiment or tracking["experiment"], tracking["timeout"]):
        raise InputError(f"{problem}.")
