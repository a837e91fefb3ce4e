"""A DataFrame with a link or a contact in each row."""

import re
from typing import Any

import numpy as np

from mec_experiments.api.messages import warn, warn_of_repeats
from mec_experiments.errors import InputError, examples
from mec_experiments.methods import Floats, Ints
from mec_experiments.networks.convert import WEIGHT, labels_of
from mec_experiments.networks.labels import as_labels
from mec_experiments.networks.network import Network, from_links
from mec_experiments.networks.periods import seconds_in
from mec_experiments.networks.timed import from_contacts
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import SAMPLE, Columns
from mec_experiments.reading.tables.table import Table as TextTable
from mec_experiments.reading.tables.time_columns import ENDS
from mec_experiments.reading.tables.times import Times, of_numbers, parse_times, seconds_since_1970

Table = Any  # a pandas DataFrame
DATE = re.compile(r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})([ T]\d\d?:\d\d.*)?")


def is_labelled_matrix(table: Table) -> bool:
    """Whether the rows and the columns are the same nodes, as in networkx's pandas adjacency."""
    if table.shape[0] != table.shape[1] or not table.index.is_unique or table.empty:
        return False
    if set(table.index) != set(table.columns):
        return False
    if table.columns.tolist() in ([0, 1], [0, 1, 2]):
        warn("The table is taken as a matrix. If its rows are links, give its columns names.")
    return True


def table_of_links(
    table: Table, weight: str | None, directed: bool | None
) -> tuple[dict[Any, str], Network, bool]:
    """The user's nodes with their labels, the network, and whether the weights were there.

    A table with a column of times holds contacts, unless `weight` names one of its columns. A
    link's weight is then its number of contacts.
    """
    if not table.columns.is_unique:
        raise InputError("The table has several columns of one name.")
    directed = bool(table.attrs.get("directed")) if directed is None else directed
    if weight == WEIGHT:
        weight = _weight_column(table)
    has_weights = weight is not None and weight in table.columns
    if weight not in (None, WEIGHT) and not has_weights:
        raise InputError(f"The table has no column {weight!r}.")
    dates = _date_columns(table)
    time = None if has_weights else _time_column(table, dates)
    labels, sources, targets = _ends(table, [time, weight, *dates])
    names = as_labels([*labels.values()])
    if time is not None and len(table):
        values, unit, form = times = _times(table[time])
        _refuse_separate_days(table, time, times, dates)
        if not form.startswith("dates"):  # the attribute outlives a conversion of the column
            unit = seconds_in(str(table.attrs.get("time_unit"))) or unit
        kind = {"directed": directed, "weighted": weight is not None}
        return labels, from_contacts(names, values, sources, targets, **kind, unit=unit), False
    weights = None if weight is None else np.ones(len(table))
    if has_weights:
        weights = checked_weights(table[weight], f"The column {weight!r}")
    network = from_links(names, sources, targets, directed=directed, weights=weights)
    if weight is None:
        warn_of_repeats(len(table), network)
    return labels, network, has_weights


def checked_weights(values: Any, source: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("some are complex")
        weights = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{source} must hold numbers: {error}") from None
    if len(bad := weights[~(np.isfinite(weights) & (weights >= 0))]):
        listed = examples(bad[:100].tolist(), 3)
        raise InputError(f"{source} must hold finite numbers that are not negative: {listed}.")
    return weights


def _weight_column(table: Table) -> Any:
    """The column `weight` in any spelling, such as Gephi's `Weight`, or else that word."""
    if WEIGHT in table.columns:
        return WEIGHT
    names = [*map(str, table.columns)]
    if spelt := headings.find(names, ("weight", "weights")):
        return table.columns[spelt[0]]
    for place in headings.find(names, headings.WEIGHTS)[:1]:
        warn(f"The table has no column 'weight'. To weigh by {names[place]!r}, pass it as weight.")
    return WEIGHT


def _refuse_separate_days(table: Table, time: Any, times: Times, dates: list[Any]) -> None:
    """Times that start anew each day would put the contacts in another order."""
    import pandas as pd

    is_clock = times.kind == "times of one day" or table[time].dtype.kind == "m"
    if not is_clock and times.kind != "numbers":
        return
    days = [table.columns[i] for i in headings.find([*map(str, table.columns)], ("day", "date"))]
    for column in (column for column in days + (dates if is_clock else []) if column != time):
        by_day = pd.Series(times.values).groupby(table[column].to_numpy())
        spans = by_day.agg(["min", "max"]).sort_values("min").to_numpy()
        are_apart = (spans[:-1, 1] <= spans[1:, 0]).all()
        if len(spans) > 1 and (times.kind == "times of one day" or not are_apart):
            raise InputError(
                f"The times seem to start anew with each {column!r}. Join the two columns into "
                "one, as with pandas.to_datetime, or drop that one."
            )


def _date_columns(table: Table) -> list[Any]:
    """They hold no nodes, though they be headed `start` and `end`, if two others are left."""
    dates = [
        column
        for column in table.columns
        if table[column].dtype.kind == "M"
        or (len(table) and DATE.fullmatch(str(table[column].iloc[0])))
    ]
    return dates if table.shape[1] - len(dates) >= 2 else []


def _time_column(table: Table, dates: list[Any]) -> Any:
    """An interval counts at its start."""
    if table.shape[1] < 3:
        return None
    named = headings.find([*map(str, table.columns)], headings.CONTACT_TIMES)
    starts = [column for column in dates if not headings.words_of(str(column)) & ENDS]
    found = [table.columns[i] for i in named] or starts
    if len(found) > 1 and "time" not in found:
        raise InputError(
            f"The times may be in any of the columns {examples(found)}. Rename one to 'time'."
        )
    if len(found) > 1 and table["time"].dtype.kind not in "iufM":
        raise InputError(
            f"Join the columns {examples(found)} into one, as with pandas.to_datetime."
        )
    return "time" if "time" in found else next(iter(found), None)


def _ends(table: Table, taken: list[Any]) -> tuple[dict[Any, str], Ints, Ints]:
    """The nodes in the order in which they come, and each row's ends as places among them."""
    import pandas as pd

    free = [column for column in table.columns if column not in (*taken, WEIGHT)]
    names = [*map(str, free)]
    ends = headings.named_ends(names) or next(
        iter(_sample(table[free]).paired + headings.ends_by_role(names)),
        (0, 1) if len(free) == 2 else None,
    )
    if ends is None:
        raise InputError(
            f"Cannot tell which of the columns {examples(table.columns.tolist(), 8)} hold the "
            "links. Name two of them source and target."
        )
    columns = [table[free[end]] for end in ends]
    kind = None if columns[0].dtype == columns[1].dtype else object  # so that 1 does not become 1.0
    places, nodes = pd.factorize(np.column_stack([c.to_numpy(kind) for c in columns]).ravel())
    if (places < 0).any():
        row = table.index[int(np.argmin(places)) // 2]
        raise InputError(f"The table's row {row} lacks a node. Drop such rows with dropna().")
    return labels_of(nodes.tolist()), places[::2], places[1::2]


def _sample(table: Table) -> Columns:
    """The first rows as text, to be judged as a file's are."""
    first = table.head(SAMPLE)
    cells = [as_labels([*map(str, first[column])]) for column in first.columns]
    return Columns(TextTable("The table", cells, int, [*map(str, table.columns)]))


def _times(column: Any) -> Times:
    def place(row: int) -> str:
        return f"The table's row {column.index[row]}"

    if column.isna().any():
        raise InputError(f"{place(int(np.argmax(column.isna())))}: the time is missing.")
    if column.dtype.kind == "M":
        return Times(seconds_since_1970(column), 1.0, "dates")
    if column.dtype.kind == "m":
        return Times(column.dt.total_seconds().to_numpy(np.float64), 1.0, "dates")
    if column.dtype.kind == "f" and np.isfinite(column).all():
        return of_numbers(column.to_numpy(np.float64))
    try:
        return parse_times(as_labels(column.astype(str).tolist()), place)
    except InputError as error:
        cause = str(error).split(". ")[0].rstrip(".")
        advice = "Convert the column with pandas.to_datetime, or with astype(float) for numbers."
        raise InputError(f"{cause}. {advice}") from None
