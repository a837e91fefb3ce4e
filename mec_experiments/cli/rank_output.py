"""Where `mec-rank` puts a listing: the terminal, a pipe, a file, a page or a drawing."""

import json
import logging
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from rich.table import Table

from mec_experiments.api.analysis import Analysis
from mec_experiments.choosing.wording import in_full, rounded
from mec_experiments.cli.destinations import HANDOVERS
from mec_experiments.cli.listings import TERMINAL_ROWS, Listing
from mec_experiments.cli.terminal import make_console
from mec_experiments.config.entries import Entry
from mec_experiments.data.convert import to_networkx
from mec_experiments.data.network import Network
from mec_experiments.results.presentation.markup import as_csv, printable, printable_lines
from mec_experiments.storage.atomic import atomic

UNSHOWN = ("score", "low", "high")
log = logging.getLogger(__name__)


def write_listing(
    analysis: Analysis,
    entry: Entry,
    listing: Listing,
    arguments: Namespace,
    notes: list[str],
    ends: Sequence[str],
) -> None:
    """`notes` say how the network was read, and `ends` are its file's headings. Pages use both."""
    top, output, plot = arguments.top, arguments.output, arguments.plot
    suffix = output.suffix.lower() if output else None
    if suffix == ".graphml":
        _write_graphml(analysis.network, listing.whole, output)
    elif suffix in HANDOVERS:
        from mec_experiments.cli.handing_over import hand_over

        hand_over(analysis, entry, listing, arguments, notes, ends)
    elif output:
        _write_table(listing.rows[:top], output)
    elif sys.stdout.isatty():
        _show(listing, top or TERMINAL_ROWS)
    else:
        sys.stdout.buffer.write(_csv(listing.rows[:top]).encode())
        sys.stdout.flush()
    if plot:
        _plot(analysis, listing, bool(arguments.task), plot)
    for path in filter(None, (output, plot)):
        log.info("Wrote %s", path)
    for line in listing.lines:
        log.info("%s", line)


def _plot(analysis: Analysis, listing: Listing, is_task: bool, path: Path) -> None:
    from mec_experiments.results.figures.canvas import drawing, save, shorten
    from mec_experiments.results.figures.network import network_figure

    assert listing.scores is not None
    scores, modules = listing.scores, analysis.value(analysis.partition).modules
    name = listing.about.rpartition(", ")[0]
    shown = f"the picks of {name} are ringed" if is_task else f"size by {name}"
    picks = listing.items if is_task else None
    is_pale = np.zeros(len(scores), dtype=np.bool_)
    if not is_task:
        is_pale = ~np.isin(np.arange(len(scores)), listing.items)
    key = "colour by module, pale if not qualifying" if is_pale.any() else "colour by module"
    title = shorten(f"{analysis.name}: {shown}, {key}", 110)
    with drawing():
        save(network_figure(analysis.network, {title: (scores, modules)}, picks, is_pale), path)


def _csv(table: pa.Table) -> str:
    return as_csv(table.column_names, zip(*table.to_pydict().values(), strict=True))


def _show(listing: Listing, rows: int) -> None:
    """A task's scores only count down, so its gains are shown instead. Given columns won't fit."""
    table, about = listing.rows.drop_columns([*listing.given]), listing.about
    if listing.assessment:
        table = table.select([name for name in table.column_names if name not in UNSHOWN])
    shown = Table(box=None, pad_edge=False)
    for column in table.schema:
        justify: Any = "left" if column.type == pa.string() else "right"
        shown.add_column(column.name, justify=justify, overflow="fold")
    for row in table[:rows].to_pylist():
        shown.add_row(*(_cell(heading, value) for heading, value in row.items()))
    console = make_console()
    console.print(shown, soft_wrap=False)
    footer = f"By {about}."
    if rows < len(table):
        items = "links" if listing.whole is None else "nodes"
        footer += f" {len(table) - rows:,} more {items}: use --top or --output."
    console.print(footer, style="dim")


def _cell(heading: str, value: Any) -> str:
    if heading == "cost":
        return in_full(value)
    if isinstance(value, float):
        return f"{value:#.6g}" if heading == "score" else rounded(value)
    return printable(str(value))


def _write_table(table: pa.Table, path: Path) -> None:
    with atomic(path) as temporary:
        if path.suffix.lower() == ".parquet":
            import pyarrow.parquet as pq

            pq.write_table(table, temporary)
        elif path.suffix.lower() == ".json":
            temporary.write_bytes(
                json.dumps(table.to_pylist(), ensure_ascii=False, indent=1).encode()
            )
        else:
            temporary.write_bytes(_csv(table).encode())


def _write_graphml(network: Network, table: pa.Table, path: Path) -> None:
    """The whole network, with the columns as node attributes."""
    import networkx as nx

    graph = to_networkx(network)
    for row in table.to_pylist():
        label = row.pop("node")
        for heading, value in row.items():
            if value is not None:
                shown = printable_lines(value) if isinstance(value, str) else value
                graph.nodes[label][printable(heading)] = shown
        graph.nodes[label]["label"] = label
    with atomic(path) as temporary:
        nx.write_graphml_xml(graph, temporary)
