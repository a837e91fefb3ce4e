"""Trajectories: one path per line, as the labels of the nodes that it visits."""

from dataclasses import dataclass

import numpy as np

from mec_experiments.data.labels import Labels, as_labels, number_labels
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools
from mec_experiments.reading.evidence import Evidence, Fit, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables.rows import scan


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
    """A directed link for each step."""
    paths = read_paths(file)
    labels, (nodes,) = number_labels(paths.visits)
    steps = np.flatnonzero(paths.continues)
    notes = [f"in {len(nodes) - len(steps):,} lines"]
    return Links(labels, nodes[steps - 1], nodes[steps], directed=True, notes=notes)


def _fit(file: Evidence) -> Fit:
    """Paths differ in length, as neighbours do in number, but start at the same nodes again."""
    rows = [row.cells for row in file.first_rows]
    ragged = len({*map(len, rows)}) > 2 and min(map(len, rows)) > 1
    starts = {row[0] for row in rows}
    inner = {cell for row in rows for cell in row[2:]}
    if ragged and len(starts) < len(rows) and 2 * len(inner & starts) > len(starts):
        return Fit.MAYBE
    return Fit.NO


FORMAT = Format("trajectories", "trajectories", _fit, read_steps)
