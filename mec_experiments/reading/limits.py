"""Limits on input, far above real use. They turn a hostile or broken file into a short error."""

from mec_experiments.errors import InputError

BYTES = 2**31 - 2**20
NESTING = 64
DECLARED_NODES = 20_000_000
IMPLIED_LINKS = 2_000_000
SHEET_CELLS = 20_000_000


def check_bytes(size: int, name: str) -> None:
    """Refuse a file that is too large, as it is or unpacked."""
    if size > BYTES:
        raise InputError(f"{name} is past the limit of 2 GB for a file, counted decompressed.")


def check_nesting(depth: int, place: str) -> None:
    """Refuse a structure that is nested too deeply."""
    if depth > NESTING:
        raise InputError(f"{place}: past the limit of {NESTING} levels of nesting.")


def check_declared(nodes: int, place: str) -> None:
    """Refuse a header that would have us make up more nodes than the limit."""
    if nodes > DECLARED_NODES:
        raise InputError(f"{place}: {nodes:,} nodes are past the limit of {DECLARED_NODES:,}.")


def check_implied(links: int, size: int, place: str) -> None:
    """Refuse a short text that stands for a vast number of links."""
    if links > IMPLIED_LINKS + size:
        raise InputError(f"{place}: past the limit of {IMPLIED_LINKS:,} links between groups.")
