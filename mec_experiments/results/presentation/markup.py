"""How a user's text stays text in a terminal, a file's name, CSV, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from hashlib import sha256
from typing import Any
from unicodedata import lookup

from mec_experiments.storage.spreadsheets import guard

# Surrogates stand for the bytes of a file's name that could not be decoded.
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# An underscore inside a word is no markup.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])")
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu pi rho sigma tau phi psi omega"
_LATEX = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after \\ these would start its options
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # pdfLaTeX knows Greek letters only as mathematics.
    **{lookup(f"GREEK SMALL LETTER {name}"): f"$\\{name}$" for name in _GREEK.split()},
    "\N{GREEK SMALL LETTER LAMDA}": r"$\lambda$",
}
_LATEX_BY_CODE = str.maketrans(_LATEX)


def printable(text: str) -> str:
    """Show control characters as escapes, so that a label cannot steer a terminal or spoil XML."""
    return _UNPRINTABLE.sub(_escape, text)


def printable_lines(text: str) -> str:
    """Like `printable`, but tabs and the ends of lines stay."""
    return _UNPRINTABLE.sub(lambda sign: sign[0] if sign[0] in "\t\n\r" else _escape(sign), text)


def _escape(sign: re.Match[str]) -> str:
    return repr(sign[0])[1:-1]


def file_name(*parts: str | None) -> str:
    """A safe file name. Parts that had to be changed get a hash, so that they stay distinct."""
    text = "-".join(part.replace("=", "") for part in parts if part)
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "_", text)[:120].lstrip(".")
    return safe if safe == text else f"{safe}-{sha256(text.encode()).hexdigest()[:6]}"


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV that is safe to open in a spreadsheet."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    # Python quotes a carriage return only if it is part of the line end.
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    plain.writerow(map(guard, header))
    for row in rows:
        cells = [guard(cell) if isinstance(cell, str) else cell for cell in row]
        delicate = any(
            isinstance(cell, str) and ("\r" in cell or cell != cell.strip()) for cell in cells
        )
        (quoted if delicate else plain).writerow(cells)
    return text.getvalue()


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(lambda sign: f"\\{sign[0]}", printable(text))


def latex_text(text: str) -> str:
    return printable(text).translate(_LATEX_BY_CODE)
