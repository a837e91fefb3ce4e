"""The table in a file about nodes or links. In a workbook, it is on one of several sheets."""

from collections.abc import Sequence

from mec_experiments.errors import InputError, examples
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.item_names import Lookup, cells_of
from mec_experiments.reading.tables.headings import named_ends
from mec_experiments.reading.tables.stored_tables import read_sheets
from mec_experiments.reading.tables.table import Table


def table_in(
    file: Evidence, lookup: Lookup, on_links: bool, preferred: Sequence[str | None]
) -> Table:
    """A `preferred` title may be meant for another workbook, so its sheet must fit too."""
    if file.container != "xlsx":
        return file.table
    sheets = read_sheets(file.data, file.name)
    titles = [title for title in sheets if _names_nodes(sheets[title], lookup)] or [*sheets]
    titles = [title for title in titles if _has_ends(sheets[title]) == on_links] or titles
    for title in preferred:
        if title in titles:
            return sheets[title]
    if not titles:
        raise InputError(f"{file.name} has no cells.")
    if len(titles) > 1:
        raise InputError(f"{file.name} has the sheets {examples(titles)}. Choose one with --sheet.")
    return sheets[titles[0]]


def _names_nodes(table: Table, lookup: Lookup) -> bool:
    columns = range(len(table.columns))
    return any(cell in lookup for column in columns for cell in cells_of(table, column))


def _has_ends(table: Table) -> bool:
    return named_ends(table.row(0)) is not None
