"""Which column or attribute of a list of links holds the weights."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NoReturn

import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, as_labels
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.methods import Floats
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.numbers import Place, check_weights, parse_numbers
from mec_experiments.reading.tables.rows import FALSE, TRUE, is_number
from mec_experiments.reading.tables.table import Table

_YES, _NO = (*TRUE, "x"), (*FALSE, "", "na", "-")
_ATTRIBUTE = r"^\{(?:.*'%s': (?:np\.\w+\()?([^,})]+))?.*$"
_NUMERIC_KEY = re.compile(r"'([^']+)': (?:np\.\w+\()?-?\.?\d")


def attribute_named(table: Table, options: Options) -> str | None:
    """networkx ends a row with attributes in braces, and the third of `columns` may name one."""
    name = options.weight_column
    return name if name and name in _numeric_keys(table, len(table.columns) - 1) else None


def _numeric_keys(table: Table, column: int) -> list[str]:
    cells = [cell for cell in table.cells(column) if cell.startswith("{")]
    return sorted({key for cell in cells for key in _NUMERIC_KEY.findall(cell)})


def weight_among(names: list[str], numeric: list[str], options: Options, source: str) -> str | None:
    """The column or attribute with the weights: by its name, or else if it alone holds numbers."""
    if options.weight_column or options.weighted is False:
        return options.weight_column
    possible = [names[place] for place in headings.named_weights(names)]
    if not possible and options.expects_weights:
        possible = [name for name in numeric if not headings.is_no_weight(name)]
        is_category = any(headings.words_of(name) & headings.CATEGORIES for name in possible)
        durations = [name for name in numeric if headings.may_be_duration(name)]
        if is_category or (not possible and (durations or (numeric and options.weight_is))):
            _ask_for_weights(source, examples(numeric), numeric[-1])
    if len(possible) > 1:
        _ask_for_weights(source, examples(possible), possible[0])
    return possible[0] if possible else None


def _ask_for_weights(source: str, possible: str, example: str) -> NoReturn:
    raise InputError(
        f"{source}: cannot tell which of {possible} holds weights, if any. Set "
        f"{spelled('columns')} to the two ends and then {example} or the like (for a graph, pass "
        f"it as weight), or set {spelled('weighted', False)}."
    )


def weight_column(columns: Columns, taken: Sequence[int], options: Options) -> int | None:
    """Which column has the weights, of those that are not `taken` for the ends and the like."""
    table, last = columns.table, columns.width - 1
    if last not in taken and _numeric_keys(table, last):
        return last
    if options.weight_column:
        return table.column_named(options.weight_column)
    rest = [column for column in range(columns.width) if column not in taken]
    numeric = [
        column
        for column in rest
        if any(map(is_number, table.cells(column)))
        and not (columns[column].clock or (table.length >= 10 and columns[column].counts_rows))
    ]
    if table.header:
        names = [[table.header[column] for column in listed] for listed in (rest, numeric)]
        name = weight_among(names[0], names[1], options, table.name)
        return None if name is None else table.header.index(name)
    if options.weighted is False:
        return None
    if columns.konect:
        return 2 if 2 in rest else None
    later = [column for column in numeric if column > max(taken[:2])]
    if len(later) > 1:
        numbers = ", ".join(map(table.heading, later[:4]))
        _ask_for_weights(table.name, f"the columns {numbers} (some may be times)", "3")
    return later[0] if later else None


def read_weights(table: Table, column: int | None, options: Options) -> dict[str, Any]:
    """The fields of `Links` that tell of weights."""
    if column is None:
        return {}
    cells, title = table.text(column), table.heading(column)
    name = table.header[column] if table.header else ""
    if keys := _numeric_keys(table, column):
        by_key = options if options.weight_column in keys else replace(options, columns=None)
        if (key := weight_among(keys, keys, by_key, table.name)) is None:
            return {}
        name, title = key, title if key == "weight" else f"{title}, attribute {key!r}"
        found = pc.replace_substring_regex(cells, _ATTRIBUTE % re.sub(r"[^\w ]", ".", key), r"\1")
        cells = pc.replace_substring_regex(found, "^$", "1")
    elif options.weight_column and {cell.lower() for cell in table.cells(column)} <= {*_YES, *_NO}:
        for words, number in ((_YES, "1"), (_NO, "0")):
            is_word = pc.is_in(pc.utf8_lower(cells), value_set=as_labels(list(words)))
            cells = pc.if_else(is_word, number, cells)
    weights = weights_in(cells, table.place, options.decimal, table.separator)
    return {"weights": weights, "weight_column": title, "weight_is": headings.weight_is(name)}


def weights_in(
    cells: Labels, place: Place, decimal: str | None, separator: str | None = None
) -> Floats:
    """Finite numbers that are not negative."""
    with offering_no_weights():
        return check_weights(parse_numbers(cells, "weight", place, decimal, separator), place)


@contextmanager
def offering_no_weights() -> Iterator[None]:
    """Whoever meets a bad weight may never have asked for weights."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{error} To do without weights, set {spelled('weighted', False)}."
        ) from None
