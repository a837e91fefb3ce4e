"""Cytoscape's SIF: a node, a kind of link, and each node that it has such a link to."""

from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Listing
from mec_experiments.reading.tables.headings import named_ends, paired
from mec_experiments.reading.tables.rows import is_number


def _fit(file: Evidence) -> Fit:
    """With three cells in every row it is read as triples, which comes to the same."""
    rows = [row.cells for row in file.first_rows]
    if not rows or any(len(cells) == 2 for cells in rows):
        return Fit.NO
    kinds = {cells[1] for cells in rows if len(cells) > 1}
    nodes = {cell for cells in rows for cell in (cells[0], *cells[2:])}
    if file.suffix == ".sif" and not kinds & nodes:
        return Fit.SURE
    few = 2 * len(kinds) <= len(rows) and not kinds & nodes and not any(map(is_number, kinds))
    linked = {cells[0] for cells in rows} & {cell for cells in rows for cell in cells[2:]}
    return Fit.SURE if few and linked and len({*map(len, rows)} - {1}) > 1 else Fit.NO


def read_sif(file: Evidence) -> Links:
    """If the file has tabs, names may hold spaces."""
    listing = Listing(file.name, None, notes=["kinds of link ignored"])
    first = file.rows[0].cells if file.rows else []
    headed = file.options.header
    if headed is None:
        named = len(first) == 3 and (named_ends(first) or paired(*first[::2]))
        once = not any({*first} & {*row.cells} for row in file.rows[1:])
        headed = bool(named) and once and len(first[0]) > 1 and len(file.rows) > 1
    for line, _, cells in file.rows[1:] if headed else file.rows:
        if len(cells) == 2 or not cells[0]:
            raise InputError(f"{file.place(line)}: SIF needs a node, a kind of link and a node.")
        listing.nodes.setdefault(cells[0], None)
        for target in filter(None, cells[2:]):
            listing.link(line, cells[0], target)
    return listing.to_links(file.options)


FORMAT = Format("sif", "SIF", _fit, read_sif)
