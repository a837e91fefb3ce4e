"""Formats with a node's neighbours, a link or a path per line: SIF, LGL, METIS, DIMACS, paths."""

import re
from dataclasses import dataclass

import numpy as np

from mec_experiments.data.labels import Labels, as_labels, number_labels
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing
from mec_experiments.reading.tables.headings import named_ends, paired
from mec_experiments.reading.tables.rows import is_number, scan

_DIMACS_SIZES = re.compile(r"\S+ [0-9]{1,18} [0-9]{1,18}")
_COUNTS = re.compile(
    rb"(?>\s*+%[^\n]*+)*+\s*+(\d{1,9})[ \t]+(\d{1,12})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t\r]*\n"
)


def _fit_sif(file: Evidence) -> Fit:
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
    """A node, a kind of link, and each node that it has such a link to."""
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


SIF = Format("sif", "SIF", _fit_sif, read_sif)


def _fit_lgl(file: Evidence) -> Fit:
    """What looks like a comment names a node that is also someone's neighbour."""
    head = file.text[: 2**16].rpartition(b"\n")[0]
    if not re.fullmatch(
        rb"\s*#[ \t]*\S+\s*(\n\s*+(#[ \t]*\S+|[^\s#]+([ \t]+[\d.eE+-]+)?)[ \t\r]*)*\s*", head
    ):
        return Fit.NO
    marked = set(re.findall(rb"(?m)^#[ \t]*(\S+)", head))
    listed = set(re.findall(rb"(?m)^[^\s#]+", head))
    return Fit.SURE if file.suffix == ".lgl" or (len(marked) > 1 and marked & listed) else Fit.NO


def read_lgl(file: Evidence) -> Links:
    """A line `# node`, and below it that node's neighbours, each perhaps with a weight."""
    listing = Listing(file.name, None)
    node = ""
    for line, text in file.lines():
        if text.lstrip().startswith("#"):
            text = text.replace("#", " # ", 1)
        words = text.split()
        if len(words) > 2 or (words and not node and words[0] != "#") or words == ["#"]:
            raise InputError(f"{file.place(line)}: expected `# node`, or a neighbour and a weight.")
        if words[:1] == ["#"]:
            node = words[1]
            listing.nodes.setdefault(node, None)
        elif words:
            listing.link(line, node, *words)
    return listing.to_links(file.options)


LGL = Format("lgl", "LGL", _fit_lgl, read_lgl)


def _fit_metis(file: Evidence) -> Fit:
    """No other file has as many lines as it declares nodes, and each link from both ends."""
    counts = _COUNTS.match(file.text, 0, 2**16)
    if not counts:
        return Fit.NO
    is_named_so = file.suffix in (".graph", ".metis")
    if is_named_so and len({len(row.cells) for row in file.first_rows[1:]}) > 2:
        return Fit.SURE
    lines = file.text.count(b"\n", counts.end()) - file.text.count(b"\n%", counts.end() - 1)
    return Fit.SURE if -1 <= lines - int(counts[1]) <= 2 and read_metis(file) else Fit.NO


def read_metis(file: Evidence) -> Links:
    """A line of counts, and then line i lists the neighbours of node i.

    The third count's digits say whether there are node sizes, node weights and link weights.
    """
    counts = _COUNTS.match(file.text)
    if not counts:
        raise InputError(f"{file.name} must begin with the numbers of nodes and links.")
    nodes = int(counts[1])
    flags = (counts[3] or b"").decode().zfill(3)
    has_sizes, has_node_weights, has_link_weights = (digit == "1" for digit in flags)
    skipped = 1 if has_sizes else 0  # the numbers before a line's first neighbour
    if has_node_weights:
        skipped += int(counts[4] or 1)
    step = 2 if has_link_weights else 1
    above = counts[0].count(b"\n")
    rows = [(line, text.split()) for line, text in file.lines() if line > above and text[:1] != "%"]
    if len(rows) < nodes or any(words for _, words in rows[nodes:]):
        raise InputError(
            f"{file.name} has {len(rows):,} lines of neighbours, and declares {nodes:,}."
        )
    listing = Listing(file.name, nodes=dict.fromkeys(map(str, range(1, nodes + 1))))
    arcs = {}
    for node, (line, words) in enumerate(rows[:nodes], 1):
        if len(words[skipped:]) % step:
            raise InputError(f"{file.place(line)}: a neighbour has no weight.")
        for at in range(skipped, len(words), step):
            if words[at] not in listing.nodes:
                raise InputError(
                    f"{file.place(line)}: {words[at][:30]!r} is not among the nodes 1 to {nodes}."
                )
            arcs[node, int(words[at])] = line
            if node <= int(words[at]):
                listing.link(line, str(node), *words[at : at + step])
    for (node, neighbour), line in arcs.items():
        if (neighbour, node) not in arcs:
            raise InputError(
                f"{file.place(line)}: node {neighbour} does not list {node} in return."
            )
    if int(counts[2]) not in (len(listing.links), len(arcs)):
        raise InputError(
            f"{file.name} has {len(listing.links):,} links, and declares {int(counts[2]):,}."
        )
    return listing.to_links(file.options)


METIS = Format("metis", "METIS", _fit_metis, read_metis)


def read_dimacs(file: Evidence) -> Links:
    """`p` declares the sizes, `e` is an undirected link, and `a` an arc. A weight comes last."""
    listing = Listing(file.name)
    declared = 0
    for line, text in file.lines():
        kind, *words = text.split() or ["c"]
        if kind.isdecimal():  # the PACE challenges leave out the letter
            kind, words = "e", [kind, *words]
        if kind == "p" and not listing.nodes and _DIMACS_SIZES.fullmatch(" ".join(words)):
            limits.check_declared(int(words[1]), file.place(line))
            listing.nodes = dict.fromkeys(map(str, range(1, int(words[1]) + 1)))
            declared = int(words[2])
        elif kind in ("e", "a") and len(words) > 1:
            weight = {"weight": words[-1]} if len(words) > 2 else {}
            listing.links.append(Link(line, words[0], words[1], kind == "a", weight))
        elif kind not in ("c", "n", "v", "d", "x"):
            raise InputError(f"{file.place(line)}: expected a line that begins with c, p, e or a.")
    # Some files count each undirected link twice.
    if declared not in (len(listing.links), 2 * len(listing.links), len(listing.links) / 2):
        raise InputError(
            f"{file.name} has {len(listing.links):,} links, and declares {declared:,}."
        )
    return listing.to_links(file.options)


_DIMACS_START = rb"(?>\s*+c\b[^\n]*+)*+\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t\r]*\n\s*([cean]\b|\d)"
DIMACS = Format("dimacs", "DIMACS", lambda file: file.begins(_DIMACS_START), read_dimacs)


@dataclass(frozen=True, eq=False)
class Paths:
    """All visits in a row. `continues` marks those that follow another on the same path."""

    visits: Labels
    continues: Bools


def read_paths(file: Evidence) -> Paths:
    visits: list[str] = []
    starts = []
    for row in scan(file.text.decode(), file.separator, file.name):
        if "" in row.cells:
            raise InputError(f"{file.place(row.line)}: a node of the path is missing.")
        starts.append(len(visits))
        visits += row.cells
    if len(visits) == len(starts):
        raise InputError(f"{file.name} has no path of two or more nodes.")
    continues = np.ones(len(visits), dtype=np.bool_)
    continues[starts] = False
    return Paths(as_labels(visits), continues)


def read_steps(file: Evidence) -> Links:
    """A line has the labels of the nodes that a path visits. Each step is a directed link."""
    paths = read_paths(file)
    labels, (nodes,) = number_labels(paths.visits)
    steps = np.flatnonzero(paths.continues)
    notes = [f"in {len(nodes) - len(steps):,} lines"]
    return Links(labels, nodes[steps - 1], nodes[steps], directed=True, notes=notes)


def _fit_paths(file: Evidence) -> Fit:
    """Paths differ in length, as neighbours do in number, but start at the same nodes again."""
    rows = [row.cells for row in file.first_rows]
    ragged = len({*map(len, rows)}) > 2 and min(map(len, rows)) > 1
    starts = {row[0] for row in rows}
    inner = {cell for row in rows for cell in row[2:]}
    if ragged and len(starts) < len(rows) and 2 * len(inner & starts) > len(starts):
        return Fit.MAYBE
    return Fit.NO


TRAJECTORIES = Format("trajectories", "trajectories", _fit_paths, read_steps)
