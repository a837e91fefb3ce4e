"""A table with a link per row, from CSV to KONECT, Gephi, STRING and BioGRID."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mec_experiments.errors import InputError, examples
from mec_experiments.networks.labels import natural_order, number_labels
from mec_experiments.networks.structure import Structure
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links, Options, two_modes
from mec_experiments.reading.tables import doubts, headings
from mec_experiments.reading.tables.all_pairs import without_unlinked_pairs
from mec_experiments.reading.tables.columns import Columns, Support
from mec_experiments.reading.tables.header import refuse_odd_rows
from mec_experiments.reading.tables.rows import FALSE, TRUE
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.weights import ZEROS_NOTE, read_weights, weight_columns

# Gephi writes its Type column in the user's language.
_ONE_WAY = "directed|orient[eé]e?|dirig[eé]e?|dirigid[ao]|direcionad[ao]|"
_ONE_WAY += "gerichtet|orientat[ao]|ориентированн.*|有向.*"
_TWO_WAY = rf"mutual|(un|non?|não|не)[ -]?({_ONE_WAY})|[无無]向.*"


def read_edge_list(file: Evidence) -> Links:
    """The links between the columns that the user, the header or the cells point to."""
    columns = file.columns
    options = file.options
    ends = ends_of(columns, options)
    header = columns.table.header or []
    layers = [column for column in headings.find(header, headings.LAYERS) if column not in ends]
    weights = weight_columns(columns, ends, options)
    if header[:1] and "biogrid" in header[0].lower() and len(options.columns or ()) < 3:
        weights = []  # its scores come from different studies, on different scales
    links = read_rows(columns, ends, weights, options, layers[0] if len(layers) == 1 else None)
    if not options.format and not options.columns:
        doubts.refuse_other_tables(columns, ends, links)
    if options.two_mode is None and not (links.structure and links.structure.second is not None):
        doubts.refuse_two_numberings(columns, ends, links)
    links = without_unlinked_pairs(columns, ends, links, options)
    return _once_each(links) if "combined_score" in header and links.structure is None else links


def read_rows(
    columns: Columns,
    ends: tuple[int, int],
    weighing: list[int],
    options: Options,
    layer: int | None = None,
    used: Sequence[int] = (),
) -> Links:
    """The links, with the direction that a KONECT comment or a column declares.

    The caller reads the columns that are `used`, so they do not count as ignored.
    """
    table = columns.table
    refuse_odd_rows(table, ends)
    modes = _modes(columns, ends, options)
    sources, targets = (table.labels(column, in_chunks=not modes) for column in ends)
    if modes:
        links = two_modes(sources, targets, modes, always=columns.konect == "bip")
    else:
        labels, (first, second) = number_labels(sources, targets)
        links = Links(labels, first, second)
    directed, two_way, kinds = _direction(columns, ends)
    weights, heading = read_weights(table, weighing, options)
    if layer is not None:
        names, (layer_of_row,) = number_labels(table.labels(layer))
        layers = np.argsort(natural_order(names))[layer_of_row]
        step_weights = np.ones(len(layers)) if weights is None else weights
        steps = np.column_stack((layers, links.sources, layers, links.targets, step_weights))
        links = replace(links, structure=Structure("layers", steps.astype(np.float64)))
    notes = [f"in columns {table.heading(ends[0])} and {table.heading(ends[1])}", *links.notes]
    read = (*used, *ends, *weighing, *kinds, layer)
    if ignored := [column for column in range(columns.width) if column not in read]:
        named = [table.header[column] if table.header else column + 1 for column in ignored]
        noun = "columns" if len(named) > 1 else "column"
        notes.append(f"{noun} {examples(named, 4)} ignored")
    unused = [table.header[column] for column in ignored] if table.header else []
    times = [unused[place] for place in headings.find(unused, headings.CONTACT_TIMES)]
    if directed is None and options.directed is None:
        if any(re.search(r"\bdirected\b", comment, re.I) for comment in table.comments):
            notes.append("its header says directed (set directed to read it so)")
        for column in headings.find(table.header or [], ["type", *headings.DIRECTED])[:1]:
            kind = table.cells(column, 1)[0][:30]
            notes.append(
                f"the type {kind!r} is no direction that we know (set directed if it is one)"
            )
    values = columns[weighing[0]].values if len(weighing) == 1 and weights is None else None
    if values is not None and not values.all():
        notes.append(ZEROS_NOTE)
    notes += table.notes
    return replace(
        links,
        directed=directed,
        two_way=two_way,
        weights=weights,
        weight_column=heading,
        notes=notes,
        ends=(_in_words(table, ends[0]), _in_words(table, ends[1])),
        unused_times=times[0] if times else None,
    )


def _in_words(table: Table, column: int) -> str:
    return examples([table.header[column]]) if table.header else f"column {column + 1}"


def ends_of(columns: Columns, options: Options) -> tuple[int, int]:
    """The columns of the source and the target."""
    table = columns.table
    free = columns.free
    if options.columns:
        source, target = map(table.column_named, options.columns[:2])
        if source == target:
            raise InputError(f"{table.name}: columns names the same column twice.")
        return source, target
    if table.header is None:
        numbered = columns.width > 2 and columns[0].counts_rows
        if numbered and not options.format and columns.later_ends == Support.STRONG:
            return 1, 2
        return 0, 1
    named = columns.named_ends
    series = headings.numbered(table.header)
    # Of `author1, author2, author3`, the first two are no more the ends than any others.
    if named and not (len(series) > 2 and {*named} <= {*series}):
        return _checked(columns, named)
    if columns.width == 2:
        if headings.find(table.header, ["weight"]):
            raise InputError(
                f"{table.name} has a weight and one column of nodes. A link needs two."
            )
        return 0, 1
    kinds = [column for column in free if headings.kind_of(table.header[column]) is not None]
    if len(kinds) == 2:
        return kinds[0], kinds[1]
    guess = _guessed_ends(columns)
    if guess and (options.format or not doubts.look_like_attributes(columns, guess)):
        return guess
    listed = ", ".join(map(table.heading, range(min(columns.width, 8))))
    raise InputError(
        f"{table.name}: cannot tell which of the columns {listed} hold the links. Set columns to "
        "the source, the target and any weight."
    )


def _guessed_ends(columns: Columns) -> tuple[int, int] | None:
    """The only two columns that can hold nodes, or the only two that share ids."""
    free = columns.free
    sharing = columns.sharing
    if len(free) == 2:
        return free[0], free[1]
    if len(sharing) == 1 or (sharing and columns.width == 3 and columns.shared(0, 1) > 0.5):
        return sharing[0]
    return None


def _checked(columns: Columns, named: tuple[int, int]) -> tuple[int, int]:
    """In `drug, target, source`, the source is where the row came from."""
    source, target = named
    header = columns.table.header or []
    earlier = [
        column
        for column in columns.free
        if column < target < source and not columns[column].counts_rows
    ]
    if (
        earlier
        and not columns.shared(source, target)
        and len(columns[earlier[-1]].distinct) > len(columns[source].distinct)
    ):
        one, other = (f"{header[column]},{header[target]}" for column in (earlier[-1], source))
        raise InputError(
            f"{columns.table.name}: the column {header[source]!r} may name where each row came "
            f"from. Set columns to {one} if so, and to {other} if not."
        )
    return named


def _modes(columns: Columns, ends: tuple[int, int], options: Options) -> tuple[str, str] | None:
    """Names for the two sides, if the ends are different kinds of node."""
    header = columns.table.header
    if columns.konect == "bip":
        return ("left", "right") if ends[0] < ends[1] else ("right", "left")
    if options.two_mode is False or not header:
        return ("left", "right") if options.two_mode else None
    first, second = header[ends[0]], header[ends[1]]
    kinds = {headings.kind_of(first), headings.kind_of(second)}
    alike = (
        headings.named_ends([first, second]) or headings.paired(first, second) or first == second
    )
    if options.two_mode or (None not in kinds and len(kinds) == 2):
        return ("left", "right") if alike else (first, second)
    if alike or columns.shared(*ends) or (None not in kinds):
        return None
    repeating = all(1 < len(columns[end].distinct) < len(columns[end].codes) for end in ends)
    return (first, second) if repeating else None


def _direction(columns: Columns, ends: tuple[int, int]) -> tuple[bool | None, Any, list[int]]:
    """The declared direction, the rows declared undirected, and the column that says so."""
    table = columns.table
    if columns.konect:
        return columns.konect == "asym", None, []
    header = table.header or []
    flags = headings.find(header, headings.DIRECTED)
    typed = [column for name in ("type", "direction") for column in headings.find(header, [name])]
    for column in (column for column in (*flags, *typed) if column not in ends):
        kinds = pc.utf8_lower(table.text(column))
        yes, no = (TRUE, FALSE) if column in flags else ((), ())
        one_way, two_way, blank = (
            np.asarray(pc.match_substring_regex(kinds, f"^({'|'.join(words)})$"))
            for words in ((_ONE_WAY, *yes), (_TWO_WAY, *no), ())
        )
        if (one_way | two_way | blank).all() and not blank.all():
            return bool(one_way.any()), ~one_way & ~(blank & one_way.any()), [column]
    return None, None, []


def _once_each(links: Links) -> Links:
    """STRING lists each link both ways, with its whole score."""
    ends = np.sort([links.sources, links.targets], axis=0).astype(np.int64)
    kept = np.sort(np.unique(ends[0] << 32 | ends[1], return_index=True)[1])
    weights = None if links.weights is None else links.weights[kept]
    once = replace(links, sources=links.sources[kept], targets=links.targets[kept], weights=weights)
    dropped = len(links.sources) - len(kept)
    once = replace(once, directed=False)
    return once.noting(f"{dropped:,} rows that list a link again dropped") if dropped else once


FORMAT = Format("edges", "edge list", lambda _: Fit.MAYBE, read_edge_list)
