"""Warnings of the functions."""

import inspect
import warnings
from pathlib import Path

from mec_experiments.data.network import Network


def warn(message: str) -> None:
    """A warning that points to the user's own line, however deep we are."""
    package = str(Path(__file__).parents[1])
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)


def warn_of_repeats(listed: int, network: Network) -> None:
    """For a network without weights that was made from so many links."""
    if repeats := listed - network.links:
        warn(
            f"Repeated links were merged: {repeats:,} of {listed:,}. With weighted=True they "
            "add up, as they do in networkx's degree."
        )
