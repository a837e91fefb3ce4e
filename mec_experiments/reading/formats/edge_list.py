"""A table with a link per row, from CSV to KONECT, Gephi, STRING and BioGRID."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mec_experiments.data.labels import natural_order, number_labels
from mec_experiments.data.structure import Structure
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.reading.evidence import Fit, Format
from mec_experiments.reading.links import Links, Options, two_modes
from mec_experiments.reading.tables import doubts, headings
from mec_experiments.reading.tables.columns import Columns, Support
from mec_experiments.reading.tables.header import refuse_odd_rows
from mec_experiments.reading.tables.rows import FALSE, TRUE
from mec_experiments.reading.tables.stored_tables import refuse_faults
from mec_experiments.reading.tables.table import Table
from mec_experiments.reading.tables.time_columns import may_end_in_times, with_times
from mec_experiments.reading.tables.weights import read_weights, weight_column

# Gephi writes its Type column in the user's language.
_ONE_WAY = "directed|orient[eé]e?|dirig[eé]e?|dirigid[ao]|direcionad[ao]|"
_ONE_WAY += "gerichtet|orientat[ao]|ориентированн.*|有向.*"
_TWO_WAY = rf"mutual|(un|non?|não|не)[ -]?({_ONE_WAY})|[无無]向.*"
_SAYS_UNDIRECTED = re.compile(r"\b(un|no[nt][ -]?)directed\b|\bdirected\W+(false|no|0)\b", re.I)


def read_edge_list(columns: Columns, options: Options) -> Links:
    """The links between the columns that the user, the header or the cells point to."""
    ends, header = ends_of(columns, options), columns.table.header or []
    is_guess = not options.format and not options.columns
    if is_guess:
        doubts.refuse_groups(columns, ends)
    layers = [column for column in headings.find(header, headings.LAYERS) if column not in ends]
    layer = layers[0] if len(layers) == 1 else None
    if header[:1] and "biogrid" in header[0].lower() and not options.weight_column:
        weights = None  # its scores come from different studies, on different scales
    elif _third_is_times(columns, ends, options):
        weights = None
    else:
        weights = weight_column(columns, ends, options)
    links = read_rows(columns, ends, weights, options, layer)
    if is_guess:
        doubts.refuse_other_tables(columns, ends, links)
        doubts.refuse_lists_in_cells(columns.table.name, links.labels)
    if options.two_mode is None and not (links.structure and links.structure.second is not None):
        doubts.refuse_two_numberings(columns, ends, links)
    if links.weights is None and not options.columns and not columns.konect:
        doubts.refuse_all_pairs(columns, ends, links)
    return _once_each(links) if "combined_score" in header and links.structure is None else links


def _third_is_times(columns: Columns, ends: tuple[int, int], options: Options) -> bool:
    """Ask where a third column without a heading may be weights or times."""
    if options.expects_weights or options.weight_column or not may_end_in_times(columns, ends):
        return False
    if options.temporal is None and options.weighted is None:
        raise InputError(
            f"{columns.table.name}: column 3 may hold times or weights. Set {spelled('time', '3')} "
            f"or {spelled('weighted', True)}, or {spelled('temporal', False)} for neither."
        )
    return True


def read_rows(
    columns: Columns,
    ends: tuple[int, int],
    weights: int | None,
    options: Options,
    layer: int | None = None,
    times: Sequence[int] = (),
) -> Links:
    """The links, with their direction, weights and times. The caller may know the `times`."""
    table = columns.table
    refuse_faults(table, ends if layer is None else [*ends, layer])
    refuse_odd_rows(table, ends)
    modes = _modes(columns, ends, options)
    sources, targets = (table.labels(column, in_chunks=not modes) for column in ends)
    if modes:
        links = two_modes(sources, targets, modes, always=columns.konect == "bip")
    else:
        labels, (first, second) = number_labels(sources, targets)
        links = Links(labels, first, second, roles=_roles(table, ends, times))
    directed, two_way, kinds = _direction(columns, ends, options)
    links = replace(links, **read_weights(table, weights, options))
    if layer is not None:
        links = replace(links, structure=layered(links, table, layer, layer))
    rest = [c for c in range(columns.width) if c not in (*ends, weights, *kinds, layer)]
    links, times = with_times(links, columns, ends, rest, list(times), options)
    notes = [f"in columns {table.heading(ends[0])} and {table.heading(ends[1])}", *links.notes]
    if ignored := [column for column in rest if column not in times]:
        named = [table.header[column] if table.header else column + 1 for column in ignored]
        noun = "columns" if len(named) > 1 else "column"
        notes.append(f"{noun} {examples(named, 4)} ignored")
    words = _in_words(table, ends[0]), _in_words(table, ends[1])
    links = replace(links, ends=words, end_columns=ends, notes=notes + table.notes)
    return replace(links, directed=directed, two_way=two_way)


def layered(links: Links, table: Table, first: int, second: int) -> Structure:
    """Each row as a step, from the layer in the `first` column to that in the `second`."""
    names, layers = number_labels(table.labels(first), table.labels(second))
    start, end = (np.argsort(natural_order(names))[layer] for layer in layers)
    weights = np.ones(len(start)) if links.weights is None else links.weights
    steps = np.column_stack((start, links.sources, end, links.targets, weights)).astype(np.float64)
    return Structure("layers" if (start == end).all() else "multilayer", steps)


def _roles(table: Table, ends: tuple[int, int], times: Sequence[int]) -> headings.Roles:
    """What a comment or else the headings say about direction."""
    comments = "\n".join(table.comments)
    if _SAYS_UNDIRECTED.search(comments):
        return "alike"
    if table.header:
        roles = headings.roles_of(*(table.header[end] for end in ends))
    else:  # sensors record a time and then two nodes, in either order
        roles = "alike" if times and times[0] < min(ends) else "neutral"
    is_declared = re.search(r"\bdirected\b", comments, re.I) and roles != "unclear"
    return "along" if is_declared else roles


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
        doubts.refuse_split_ends(columns, named)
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
        f"{table.name}: cannot tell which of the columns {listed} hold the links. Set "
        f"{spelled('columns')} to the source, the target and any weight."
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
    has_more_ids = earlier and len(columns[earlier[-1]].distinct) > len(columns[source].distinct)
    if has_more_ids and not columns.shared(source, target):
        one, other = ([header[column], header[target]] for column in (earlier[-1], source))
        raise InputError(
            f"{columns.table.name}: the column {header[source]!r} may name where each row came "
            f"from. Set {spelled('columns', one)} if so, and {spelled('columns', other)} if not."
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
    alike = headings.name_roles(first, second) or headings.paired(first, second) or first == second
    if options.two_mode or (None not in kinds and len(kinds) == 2):
        return ("left", "right") if alike else (first, second)
    if alike or columns.shared(*ends) or (None not in kinds):
        return None
    repeating = all(1 < len(columns[end].distinct) < len(columns[end].codes) for end in ends)
    return (first, second) if repeating else None


def _direction(
    columns: Columns, ends: tuple[int, int], options: Options
) -> tuple[bool | None, Any, list[int]]:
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
        if blank.all():
            continue
        if (one_way | two_way | blank).all():
            return bool(one_way.any()), ~one_way & ~(blank & one_way.any()), [column]
        is_gephis = header[:3] == ["Source", "Target", "Type"] and len(kinds.unique()) == 1
        if options.directed is None and (column in flags or one_way.any() or is_gephis):
            row = int(np.argmin(one_way | two_way | blank))
            raise InputError(
                f"{table.place(row)}: {kinds[row].as_py()[:30]!r} under {table.heading(column)} is "
                f"no direction that we know. Set {spelled('directed', True)} or "
                f"{spelled('directed', False)}."
            )
    return None, None, []


def _once_each(links: Links) -> Links:
    """STRING lists each link both ways, with its whole score."""
    ends = np.sort([links.sources, links.targets], axis=0).astype(np.int64)
    kept = np.sort(np.unique(ends[0] << 32 | ends[1], return_index=True)[1])
    once, dropped = replace(links.rows(kept), directed=False), len(links.sources) - len(kept)
    return once.noting(f"{dropped:,} rows that list a link again dropped") if dropped else once


FORMAT = Format(
    "edges",
    "edge list",
    lambda _: Fit.MAYBE,
    lambda file: read_edge_list(file.columns, file.options),
)
