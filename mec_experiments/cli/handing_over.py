"""From a listing of `mec-rank` to a page or a workbook for someone else."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from mec_experiments.api.analysis import Analysis
from mec_experiments.cli.demands import conditions_of
from mec_experiments.cli.listings import Listing
from mec_experiments.config.entries import Entry
from mec_experiments.config.secret_overrides import shown
from mec_experiments.data.network import Network
from mec_experiments.evaluation.ranking import tiers_of
from mec_experiments.handover.decision import of_assessment
from mec_experiments.handover.document import Ranked, Source, of_ranking
from mec_experiments.handover.nouns import Noun, noun_in
from mec_experiments.handover.page import write_page
from mec_experiments.handover.workbook import write_workbook
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.reading.item_details import coordinates
from mec_experiments.storage.shipped import opening_comment, shipped


def hand_over(
    analysis: Analysis,
    entry: Entry,
    listing: Listing,
    arguments: Namespace,
    notes: list[str],
    ends: Sequence[str],
) -> None:
    words = shown(sys.argv[1:])
    paths = _absolute_paths(words, arguments.only or ())
    source = Source(
        analysis.name,
        analysis.network,
        [_without_folders(note, paths) for note in notes],
        shlex.join(["mec-rank", *(_without_folders(word, paths) for word in words)]),
        [*conditions_of(arguments), *_modes(analysis.network, ends)],
        listing.names,
        coordinates(listing.table) if listing.table else None,
        _noun(listing, ends),
    )
    rows = listing.rows[: arguments.top]
    if listing.assessment and listing.what_if:
        answer = listing.assessment, listing.what_if
        document = interruptibly(of_assessment, source, *answer, rows, analysis.wiring.seed)
    else:
        assert listing.scores is not None
        ranked = Ranked(listing.items, tiers_of(listing.scores)[listing.items], rows, listing.given)
        about = _without_folders(listing.about, paths)
        document = of_ranking(source, about, _meaning(entry), ranked, listing.lines)
    write = write_page if arguments.output.suffix.lower() == ".html" else write_workbook
    interruptibly(write, document, arguments.output)


def _modes(network: Network, ends: Sequence[str]) -> list[str]:
    if network.second_mode is None or not ends:
        return []
    column = int(network.second_mode[network.sources[0]]) if network.directed else 0
    return [f"The first mode is the nodes of the column “{ends[column]}”."]


def _absolute_paths(words: list[str], conditions: Sequence[str]) -> list[str]:
    """Those in a command, also after `--flag=` or `key=`, longest first. A condition has none."""
    paths = set()
    for word in words:
        if not word.endswith(tuple(conditions)):
            parts = word.split("=")
            values = ("=".join(parts[start:]).strip("'\"") for start in range(len(parts)))
            paths |= {value for value in values if Path(value).is_absolute() and Path(value).name}
    return sorted(paths, key=len, reverse=True)


def _without_folders(text: str, paths: list[str]) -> str:
    """The author's folders are no business of the reader's, who has others."""
    for path in paths:
        text = text.replace(path, Path(path).name)
    return text


def _noun(listing: Listing, ends: Sequence[str]) -> Noun:
    """By the heading of the table's labels, or else by those of the network's file."""
    table = listing.table
    header = table.table.header if table else None
    noun = noun_in(header[column] for column in table.key_columns) if table and header else Noun()
    return noun if noun != Noun() else noun_in(ends)


def _meaning(entry: Entry) -> str:
    if entry.is_plugin:
        return "It is what the author's own function gives."
    if entry.key.startswith("tasks."):
        return "It only counts down the order in which a search picked the nodes."
    return opening_comment(shipped("conf") / "centralities" / f"{entry.name}.yaml")
