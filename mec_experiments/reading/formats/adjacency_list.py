"""Adjacency lists: the first cell of a row links to each later one."""

import re

from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Listing
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.rows import SAMPLE_ROWS, Row, is_number, shape_of

_HEADING = re.compile(
    r"(neighbou?r|friend|contact)(s|s?[\W_]*1)|neighbou?r|adjacent|adjacency.*", re.I
)
_ENDS = ("node", "vertex", "id", "name", "end")
_NOBODY = {"NA", "N/A", "NaN", "nan", "NULL", "-", ".", "0", "-1"}  # where a survey has no answer


def _has_header(file: Evidence, rows: list[Row]) -> bool | None:
    """Headings come nowhere else, and are spelled unlike the nodes. None if that leaves it open."""
    if file.container == "parquet":
        return True
    if file.options.header is not None or len(rows) < 2:
        return bool(file.options.header)
    first = [cell.rstrip(":") for cell in rows[0].cells if cell not in ("", ":", "->")]
    below = {cell.rstrip(":") for row in rows[1:] for cell in row.cells}
    if len(first) > 1 and _HEADING.fullmatch(first[1]) and first[1] not in below:
        return True
    numbers = all(is_number(cell) for cell in below if cell)
    if numbers and not is_number(first[0] if first else "0"):
        return True
    shapes = {shape_of(cell) for cell in below}
    if any(shape_of(cell) in shapes for cell in first):
        return False
    if headings.numbered(first):
        return True
    return False if all(len(cell) == 1 for cell in first) else None


def _with_headings(file: Evidence, rows: list[Row]) -> list[Row]:
    """Parquet keeps its headings apart from its rows."""
    return [Row(0, 0, file.table.header or []), *rows] if file.container == "parquet" else rows


def _nominations(rows: list[Row]) -> list[int]:
    """The columns that a header numbers, as in `id, age, pick1, pick2`, after that of the node."""
    return [column for column in headings.numbered(rows[0].cells) if column] if rows else []


def _rows(file: Evidence, rows: list[Row]) -> list[tuple[int, list[str]]]:
    """Each node and its neighbours, without the header and any colon or arrow between them."""
    rows = _with_headings(file, rows)
    if _has_header(file, rows):
        series, rows = _nominations(rows), rows[1:]
        if len(series) > 1:
            nobody = _NOBODY - {row.cells[0] for row in rows}
            rows = [_only_nominations(row, series, nobody) for row in rows]
    lists = [(row.line, [cell for cell in row.cells if cell]) for row in rows if any(row.cells)]
    if all(cells[1:2] in ([":"], ["->"]) for _, cells in lists):
        return [(line, [cells[0], *cells[2:]]) for line, cells in lists]
    if all(re.search(r":( |$)", cells[0]) for _, cells in lists):
        return [(line, [*_split_at_colon(cells[0]), *cells[1:]]) for line, cells in lists]
    return lists


def _only_nominations(row: Row, series: list[int], nobody: set[str]) -> Row:
    picks = [row.cells[column] for column in series if column < len(row.cells)]
    return row._replace(cells=[row.cells[0], *(pick for pick in picks if pick not in nobody)])


def _split_at_colon(cell: str) -> list[str]:
    node, neighbour = re.split(r":(?: +|$)", cell, maxsplit=1)
    return [node, neighbour] if neighbour else [node]


def _fit(file: Evidence) -> Fit:
    """Each node heads one row at most, and the later cells are nodes too."""
    if file.suffix == ".adjlist" and not file.begins(rb"(?s).*\{"):
        return Fit.SURE
    if any(headings.named_ends(row.cells) for row in _with_headings(file, file.first_rows)[:30]):
        return Fit.NO
    if fit := _fit_nominations(file):
        return fit
    rows = [cells for _, cells in _rows(file, file.first_rows)]
    # A header may be a cell short, above a column of row names.
    short_header = len(rows) > 3 and len(rows[0]) == len(rows[1]) - 1
    widths = {len(cells) for cells in (rows[1:] if short_header else rows)}
    if max(widths, default=0) < 3 or len({cells[0] for cells in rows}) < len(rows):
        return Fit.NO
    if any(len({*cells[1:]}) < len(cells) - 1 for cells in rows):
        return Fit.NO
    if len(widths) > 1 or len(file.first_rows) < SAMPLE_ROWS:
        rows = [cells for _, cells in _rows(file, file.rows)]
    heads = {cells[0] for cells in rows}
    nodes = heads | {cells[1] for cells in rows if len(cells) > 1}
    later = [cell for cells in rows for cell in cells[2:]]
    known = sum(cell in nodes for cell in later) / len(later)
    pairs = {(cells[0], cell) for cells in rows for cell in cells[1:]}
    if len(heads) < len(rows) or known < 0.5:
        return Fit.MAYBE if len(widths) > 2 and len(heads) == len(rows) else Fit.NO
    if len(rows) > 3 and all(u != v and (v, u) in pairs for u, v in pairs):
        return Fit.LIKELY
    if len(widths) > 2 or (len(widths) == 2 and len(later) > 1 and not later[0][0].isdigit()):
        return Fit.LIKELY
    varied = len({*later}) >= max(5, 0.6 * len(later)) and all(u != v for u, v in pairs)
    return Fit.MAYBE if varied and known == 1 else Fit.NO


def _fit_nominations(file: Evidence) -> Fit:
    """Under `id, pick1, pick2`, each row names a new node, and those that it picks.

    `id, node1, node2` is an edge list with numbered rows, so two full columns leave a doubt.
    """
    first_rows = _with_headings(file, file.first_rows)
    series = _nominations(first_rows)
    if len(series) < 2 or not _has_header(file, first_rows):
        return Fit.NO
    header = first_rows[0].cells
    if headings.numbered(header)[0] == 0:
        return Fit.NO
    full_pair = len(series) == 2 and all(
        len(cells) == 3 for _, cells in _rows(file, file.first_rows)
    )
    if full_pair and not _HEADING.fullmatch(header[series[0]]):
        stem = re.sub(r"[\W_]*(\d+|(?<=[\W_])a)$", "", header[series[0]].casefold())
        names_an_end = stem in _ENDS or len(stem) < 2 or headings.kind_of(stem) is not None
        if names_an_end or not header[0] or not file.columns[0].unique:
            return Fit.NO
        return Fit.MAYBE if _picks_rows(file.columns, series) else Fit.NO
    long = len(file.first_rows) >= SAMPLE_ROWS
    if long and not (file.columns[0].unique and _picks_rows(file.columns, series)):
        return Fit.NO  # which spares a long edge list the scan of all its rows
    rows = [cells for _, cells in _rows(file, file.rows)]
    heads = {cells[0] for cells in rows}
    picks = [cell for cells in rows for cell in cells[1:]]
    if not picks or 2 * sum(pick in heads for pick in picks) < len(picks):
        return Fit.NO
    # Answers on a scale from 1 to 5 would pass for the first five nodes.
    varied = 3 * len({*picks}) >= len(heads) and all(len({*cells}) == len(cells) for cells in rows)
    return Fit.LIKELY if varied and len(heads) == len(rows) else Fit.MAYBE


def _picks_rows(columns: Columns, series: list[int]) -> bool:
    """Whether these columns refer to the first. The numbers of rows run higher than node ids."""
    series = [column for column in series if column < columns.width]
    ids = columns[0].values
    picks = [columns[column].values for column in series]
    highest = max((values.max() for values in picks if values is not None), default=None)
    if ids is not None and highest is not None and abs(highest - ids.max()) > ids.max() / 4:
        return False
    return any(columns.shared(0, column) >= 0.1 for column in series)


def read_adjacency_list(file: Evidence) -> Links:
    """A link that both of its ends list is merged like any other repeat."""
    listing = Listing(file.name, None)
    rows = _with_headings(file, file.rows)
    headed = _has_header(file, rows)
    if headed is None and file.suffix != ".adjlist" and len(rows[0].cells) > 1:
        raise InputError(
            f"{file.place(rows[0].line)} may be a header or a node with its neighbours, since none "
            f"of its cells comes again. Set {spelled('header', True)} or "
            f"{spelled('header', False)}."
        )
    if headed and len(series := _nominations(rows)) > 1:
        unanswered = {cell for row in rows[1:] for cell in row.cells[1:]} & _NOBODY
        if unanswered := unanswered - {row.cells[0] for row in rows}:
            listing.notes.append(f"{examples(sorted(unanswered))} taken for no answer")
        ignored = [cell for column, cell in enumerate(rows[0].cells) if column not in (0, *series)]
        if ignored:
            listing.notes.append(f"{examples(ignored, 4)} ignored")
    for line, (node, *neighbours) in _rows(file, file.rows):
        listing.nodes.setdefault(node, None)
        for neighbour in neighbours:
            listing.link(line, node, neighbour)
    return listing.to_links(file.options)


FORMAT = Format("adjacency_list", "adjacency list", _fit, read_adjacency_list)
