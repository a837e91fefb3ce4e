"""What writing for a spreadsheet and reading back must agree on.

Above all, a label must not run as a formula when a CSV is opened.
"""

import re

PICKS_SHEET, RANKING_SHEET = "The picks", "The ranking"
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def guard(label: str) -> str:
    """Put an apostrophe before a formula, and before what would read back as a guarded one."""
    return f"'{label}" if _is_formula(label.lstrip("'")) else label


def unguard(cell: str) -> str:
    """Undo `guard`."""
    return cell[1:] if cell.startswith("'") and _is_formula(cell.lstrip("'")) else cell


def _is_formula(text: str) -> bool:
    starts = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return starts and not _NUMBER.fullmatch(text)
