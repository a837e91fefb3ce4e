"""Matplotlib set-up that all figures share."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from mec_experiments.results.presentation.markup import printable
from mec_experiments.storage.atomic import atomic

WIDTH = 7.2  # in inches
SETTINGS: Any = {
    "text.parse_math": False,  # a label such as $a_{$ is text
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "pdf.fonttype": 42,
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "savefig.dpi": 200,
}


@contextmanager
def drawing() -> Iterator[None]:
    """Use our settings, and keep quiet about glyphs that the font lacks."""
    for noisy in ("matplotlib", "fontTools"):
        logging.getLogger(noisy).setLevel(logging.ERROR)
    with mpl.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def rendered(figure: Figure, kind: str) -> bytes:
    """The figure as a file of this format."""
    undated = {"CreationDate": None} if kind == "pdf" else None
    figure.savefig(content := BytesIO(), format=kind, metadata=undated)
    return content.getvalue()


def both_formats(name: str, figure: Figure) -> dict[str, bytes]:
    """The figure as PDF and PNG, by file name."""
    with drawing():
        return {f"{name}.{kind}": rendered(figure, kind) for kind in ("pdf", "png")}


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format of the path's suffix."""
    with atomic(path) as temporary:
        temporary.write_bytes(rendered(figure, path.suffix[1:].lower()))


def shorten(text: str, most: int) -> str:
    """A user's text as one line that any format can hold, without its middle if it is long."""
    text = printable(" ".join(text.split()))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def legend_label(name: str) -> str:
    """Matplotlib hides a label that starts with an underscore."""
    label = shorten(name, 34)
    return f"\N{ZERO WIDTH SPACE}{label}" if label.startswith("_") else label
