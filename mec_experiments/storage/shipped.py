"""Folders that stand beside the package in a checkout, and inside it in a wheel."""

from itertools import takewhile
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def shipped(folder: str) -> Path:
    """The path of `conf` or `launch`."""
    inside = PACKAGE / folder
    return inside if inside.is_dir() else PACKAGE.parent / folder


def opening_comment(config: Path) -> str:
    """The comment that a config file starts with, on one line."""
    lines = config.read_text(encoding="utf-8").splitlines()
    return " ".join(line[1:].strip() for line in takewhile(lambda line: line[:1] == "#", lines))
