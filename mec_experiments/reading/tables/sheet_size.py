"""Refuse a workbook's sheet that is past the limit, before openpyxl spends minutes on it.

The size that a sheet declares is often wrong or absent, so its XML is searched as bytes.
"""

import re
from zipfile import ZipFile

from mec_experiments.errors import InputError
from mec_experiments.reading import limits

# An empty cell that only has a style closes its own tag, and does not match.
_COLUMN_OF_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})\d+["'][^<>/]*>""")


def check_sheet_sizes(archive: ZipFile, name: str, sheet: str | None) -> None:
    """Check the named sheet, or all of them."""
    from openpyxl.reader.workbook import WorkbookParser

    contents = WorkbookParser(archive, "xl/workbook.xml", keep_links=False)
    contents.parse()
    members = {page.name: relation.target for page, relation in contents.find_sheets()}
    for title, member in members.items():
        if sheet in (None, title) and member in archive.namelist() and _is_large(archive, member):
            advice = ", or choose another with sheet" if len(members) > 1 else ""
            raise InputError(
                f"{name}: the sheet {title!r} is past the limit of {limits.SHEET_CELLS:,} cells. "
                f"Delete any stray cells far from the table, or save it as CSV{advice}."
            )


def _is_large(archive: ZipFile, member: str) -> bool:
    """Whether it has too many cells, or one so far right that its rows would have."""
    from openpyxl.utils import column_index_from_string

    rows, cells, width = 0, 0, 1
    with archive.open(member) as stream:
        root = re.search(rb"<(\w+:)worksheet\b", stream.read(2**12))
        opening = b"<" + root[1] if root else b"<"
        stream.seek(0)
        while max(cells, rows * width) <= limits.SHEET_CELLS and (chunk := stream.read(2**22)):
            rows += chunk.count(opening + b"row")
            cells += chunk.count(opening + b"c")  # the few other tags that begin so hardly matter
            for letters in set(_COLUMN_OF_FILLED_CELL.findall(chunk)):
                width = max(width, column_index_from_string(letters.decode()))
    return max(cells, rows * width) > limits.SHEET_CELLS
