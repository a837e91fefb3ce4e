"""Numbers with a decimal point or comma, and with or without marks between thousands."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import Floats

Place = Callable[[int], str]


def parse_numbers(
    cells: Labels,
    what: str,
    place: Place,
    decimal: str | None = None,
    separator: str | None = None,
    is_money: bool = False,
) -> Floats:
    """Finite numbers. `place` names the line of a cell that is none."""
    # Semicolons come from places with a decimal comma. Money seldom has three decimals.
    usual = decimal or (None if is_money else "," if separator == ";" else ".")
    values = None
    if usual == ".":
        with suppress(pa.ArrowInvalid):
            values = np.asarray(cells.cast(pa.float64()))
    if values is None:
        values = _localised(cells, what, place, decimal, usual)
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values)))
        cell = cells[row].as_py()
        problem = f"{cell[:40]!r} is not a finite number" if cell else "is missing"
        raise InputError(f"{place(row)}: the {what} {problem}.")
    return values


def check_weights(weights: Floats, place: Place) -> Floats:
    """Refuse a negative weight."""
    if (weights < 0).any():
        row = int(np.argmax(weights < 0))
        raise InputError(f"{place(row)}: the weight {weights[row]:g} is negative.")
    return weights


def _localised(
    cells: Labels, what: str, place: Place, decimal: str | None, usual: str | None
) -> Floats:
    cells = pc.replace_substring(pc.utf8_trim_whitespace(cells), "\N{MINUS SIGN}", "-")
    readings = {sign: _read(cells, sign) for sign in ([decimal] if decimal else ".,")}
    whole = {sign: values for sign, values in readings.items() if not np.isnan(values).any()}
    if len(whole) == 2 and (differ := whole["."] != whole[","]).any():
        cell = cells[int(np.argmax(differ))].as_py()
        if usual is None or usual not in cell:  # only 1.234 and 1,234 read both ways
            raise InputError(
                f"{place(int(np.argmax(differ)))}: the {what} {cell} may hold a decimal sign or a "
                f"mark between thousands. Set {spelled('decimal')} to '.' or ','."
            )
        return whole[usual]
    return min(readings.values(), key=lambda values: np.isnan(values).sum())


def _read(cells: Labels, decimal: str) -> Floats:
    marks = "[%s' \xa0\u202f\u2019]" % ("," if decimal == "." else ".")
    whole = rf"(\d+|[1-9]\d{{0,2}}({marks}\d{{3}})+)"
    pattern = rf"^[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?$"
    bare = pc.replace_substring(pc.replace_substring_regex(cells, marks, ""), ",", ".")
    valid = pc.if_else(pc.match_substring_regex(cells, pattern), bare, None)
    return np.asarray(valid.cast(pa.float64()).fill_null(np.nan))
