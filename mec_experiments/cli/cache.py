"""`mec-cache`: how large the cache of stages is, and pruning it."""

import argparse
import math
import time
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

from mec_experiments.cli.terminal import command, make_console
from mec_experiments.engine.cache import STAGES
from mec_experiments.engine.pruning import CachedFile, delete, files_of, in_bytes
from mec_experiments.errors import InputError, counted
from mec_experiments.results.presentation.markup import printable
from mec_experiments.storage.places import place

DAY_SECONDS = 24 * 3600


def amount(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (number := float(text)) < math.inf:
            return number
    raise argparse.ArgumentTypeError(f"must be a plain number such as 5 or 0.5, not {text!r}")


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mec-cache",
        description="Say how large the cache of stages is, and prune it between sweeps. What is "
        "deleted is computed again when it is needed. Results and downloads stay.",
    )
    add = parser.add_argument
    add("cache_dir", nargs="?", default=".mec_cache", help="default: %(default)s")
    add("--unused", type=amount, metavar="DAYS", help="delete what no sweep has used for so long")
    add("--keep", type=amount, metavar="GB", help="keep at most so much, the last used first")
    return parser


def _described(files: list[CachedFile]) -> str:
    return f"{in_bytes(sum(file.size for file in files))} in {counted(len(files), 'file')}"


def main() -> None:
    arguments = parser().parse_args()
    with command():
        folder, console = place(arguments.cache_dir), make_console()
        if isinstance(folder, Path) and not (folder / STAGES).is_dir():
            raise InputError(f"There is no cache at {folder}. Name the cache_dir of your sweeps.")
        files = kept = files_of(arguments.cache_dir)
        if arguments.unused is not None:
            since = time.time() - arguments.unused * DAY_SECONDS
            kept = [file for file in kept if file.used > since]
        if arguments.keep is not None:
            totals = accumulate(file.size for file in kept)
            kept = kept[: sum(total <= arguments.keep * 1e9 for total in totals)]
        if unwanted := files[len(kept) :]:
            for file in unwanted:
                delete(file)
            console.print(f"Deleted {_described(unwanted)}.")
        console.print(printable(f"{folder} holds {_described(kept)}."))


if __name__ == "__main__":
    main()
