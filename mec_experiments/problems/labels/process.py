"""Judge rankings by what is known about the nodes: a yes or no for each, or a value."""

import glob
import logging
import re
from pathlib import Path
from typing import Literal

import numpy as np

from mec_experiments.data.labels import positions
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples
from mec_experiments.evaluation.agreement import kendall_tau
from mec_experiments.evaluation.curves import Curves, curves
from mec_experiments.evaluation.process import AGREEMENT, Metric, Process
from mec_experiments.evaluation.ranking import Ranking, selection_sizes, tiers_of
from mec_experiments.methods import Cost, Floats, OnDriver, method, sum_by
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import AnyPath, Several, Text, existing
from mec_experiments.problems.labels.measures import average_precision, roc_area, roc_curve, wilson
from mec_experiments.reading.file import file_for
from mec_experiments.reading.item_lists import plain_list
from mec_experiments.reading.item_tables import labelled_column
from mec_experiments.reading.tables.table import Table

METRICS = [
    Metric(
        "roc_auc",
        "area under the ROC curve",
        question="Telling yes from no",
        meaning="the chance that a node labelled yes is ranked above one labelled no",
        needs_scores=True,
        sampled=False,
    ),
    Metric(
        "average_precision",
        "average precision",
        question="Putting the yeses first",
        meaning="among the nodes ranked at or above a yes, the mean share that are yeses",
        needs_scores=True,
        sampled=False,
    ),
    Metric(
        "precision",
        "precision",
        question="Finding yeses at the top",
        meaning="the share of the top nodes that are labelled yes",
        sampled=False,
    ),
    AGREEMENT._replace(question="Following the known values"),
    Metric("roc_curve", "true positive rate", against="false positive rate", needs_scores=True),
]
ANSWERS = {"yes": 1, "y": 1, "true": 1, "t": 1, "no": 0, "n": 0, "false": 0, "f": 0}
UNKNOWN = {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-"}
log = logging.getLogger(__name__)


@method()
def ground_truth(
    *,
    path: AnyPath,
    column: Several[Text] | None = None,
    sheet: Text | None = None,
    decimal: Literal[".", ","] | None = None,
) -> Process:
    """`path` is a table, a folder with `<network>.*`, or a pattern. Each `column` is a setting."""
    if not _matches(path):
        existing(path)
    settings = {}
    for name in column or [""]:
        known = Call(read_known, {"path": path, "column": name, "sheet": sheet, "decimal": decimal})
        settings[name or "known"] = Call(judge_by_known, {}, {"known": known}, truth=known)
    return Process(settings, METRICS, ("column",), spreads=False)


@method(OnDriver())
def read_known(
    network: Network,
    *,
    path: str,
    column: str,
    sheet: str | None = None,
    decimal: str | None = None,
    network_name: str,
) -> Floats:
    """Each node's value, with 1 for yes and 0 for no, and NaN where none is known.

    A plain list names the yeses, and all other nodes are then a no.
    """
    file = _file(path, network_name)
    if not column and (listed := plain_list(network, file, sheet)):
        table, labels, values = *listed, np.ones(listed[0].length)
        if len(labels) == network.nodes > 2 * len(labels.unique()):
            raise InputError(
                f"{table.name} has a line per node, but only the values "
                f"{examples(labels.unique().tolist())}. Put each node's label before its value."
            )
    else:
        table, chosen, labels = labelled_column(network, file, ("value", "label"), column, sheet)
        listed, values = None, _values(table, chosen, decimal)
    nodes = positions(labels, network.labels)
    rows = np.flatnonzero((nodes >= 0) & ~np.isnan(values))
    known = np.full(network.nodes, 0.0 if listed else np.nan)
    known[nodes[rows[::-1]]] = values[rows[::-1]]
    for row in rows[known[nodes[rows]] != values[rows]][:1].tolist():
        raise InputError(f"{table.place(row)}: {labels[row].as_py()!r} comes again, and differs.")
    strangers, left = labels.filter(nodes < 0), network.labels.filter(np.isnan(known))
    unlisted = network.labels.filter(positions(network.labels, labels) < 0)
    ours = examples((unlisted if len(unlisted) else network.labels).tolist(), 3)
    both = f"{network_name}. It has {examples(strangers.tolist(), 3)}; the network has {ours}."
    if len(strangers) == len(nodes):
        raise InputError(f"{table.name} names no node of {both}")
    if len(strangers):
        log.warning(f"{table.name}: {len(strangers):,} rows match no node of {both}")
    if len(np.unique(known[~np.isnan(known)])) < 2:
        raise InputError(
            f"{table.name} gives no two nodes of {network_name} different values. With labels, "
            "list the nodes that are a no as well, or give a plain list of the yeses."
        )
    if listed:
        share = f"{int(known.sum()):,} of {network.nodes:,}"
        log.info(f"{network_name}: the {share} nodes in {table.name} are a yes, and the rest a no.")
    if len(left):
        share = f"{len(left):,} of {network.nodes:,}"
        log.info(f"{network_name}: {share} nodes have no {column or 'label'}, and are left out.")
    return known


@method(Cost(lambda size, **_: 1e-3 + 5e-7 * size.nodes))
def judge_by_known(ranking: Ranking, known: Floats, *, fractions: list[float]) -> Curves:
    """Among the nodes with a label. Tied scores count a half in the area, and enter together."""
    order = ranking.order[~np.isnan(known[ranking.order])]
    tiers, values = ranking.tiers[order], known[order]
    if not np.isin(values, (0, 1)).all():
        return curves({}, kendall_tau=kendall_tau(tiers, tiers_of(values)))
    yes, no = sum_by(tiers, values, 0), sum_by(tiers, 1 - values, 0)
    sizes = selection_sizes(len(order), fractions)
    return curves(
        {"precision": wilson(np.cumsum(values)[sizes - 1] / sizes, sizes.astype(np.float64))},
        lines={"roc_curve": roc_curve(yes, no)},
        roc_auc=roc_area(yes, no),
        average_precision=average_precision(yes, no),
    )


def _matches(path: str) -> list[str]:
    return [] if Path(path).exists() else sorted(glob.glob(path))  # noqa: PTH207


def _file(path: str, network: str) -> Path:
    """Of a pattern's files, that whose starred part is the longest start of the network's name."""
    if Path(path).exists():
        return file_for(path, network)
    pattern = "(.*)".join(map(re.escape, path.split("*")))
    parts = {found[1]: file for file in _matches(path) if (found := re.fullmatch(pattern, file))}
    fitting = [part for part in parts if re.match(rf"{re.escape(part)}(?![^\W_])", network)]
    if not fitting:
        raise InputError(
            f"No file of {path} is for {network}. The * must stand for that name or its first "
            f"words, and stands for {examples([*parts])}."
        )
    return Path(parts[max(fitting, key=len)])


def _values(table: Table, column: int, decimal: str | None) -> Floats:
    cells = [cell.strip().casefold() for cell in table.text(column).to_pylist()]
    filled, values = np.array([cell not in UNKNOWN for cell in cells]), np.full(len(cells), np.nan)
    worded = np.array([cell in ANSWERS for cell in cells])
    values[worded] = [ANSWERS[cell] for cell in cells if cell in ANSWERS]
    if (numeric := filled & ~worded).any():
        try:
            values[numeric] = table.filter(numeric).numbers(column, "value", decimal)
        except InputError as error:
            raise InputError(f"{error} Write yes or no, 1 or 0, or numbers.") from None
    return values
