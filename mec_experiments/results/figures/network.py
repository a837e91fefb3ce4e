"""A drawing of a network, coloured by module and sized by score."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from mec_experiments.data.convert import layout
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.results.figures.canvas import WIDTH, shorten

MOST_NODES = 50_000
LABELLED = 15
# The largest modules get a colour each, and the rest the grey at the end.
COLOURS = "#56B4E9 #E69F00 #009E73 #CC79A7 #D55E00 #0072B2 #F0E442 #882255 #999933 #BBBBBB"


def check_drawable(network: Network) -> None:
    """Refuse a network whose drawing would take long and show nothing."""
    if network.nodes > MOST_NODES:
        raise InputError(
            f"A plot takes up to {MOST_NODES:,} nodes. Write GraphML for Gephi instead."
        )


def network_figure(
    network: Network,
    panels: dict[str, tuple[Floats, Ints]],
    picks: Ints | None = None,
    is_pale: Bools | None = None,
) -> Figure:
    """One panel per title, each with its scores and modules, in a common layout.

    With `picks`, those stand out in place of the highest scores. Pale nodes get no label.
    """
    columns = min(3, len(panels))
    rows = ceil(len(panels) / columns)
    side = WIDTH / columns
    figure = Figure(figsize=(WIDTH, side * rows * 0.9), layout="constrained")
    places = layout(network)
    is_pale = np.zeros(network.nodes, dtype=np.bool_) if is_pale is None else is_pale
    for index, (title, (scores, modules)) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        axes.set_title(title, fontsize=8)
        _draw(axes, network, places, scores, modules, side, picks, is_pale)
    return figure


def _draw(
    axes: Any,
    network: Network,
    places: Floats,
    scores: Floats,
    modules: Ints,
    side: float,
    picks: Ints | None,
    is_pale: Bools,
) -> None:
    sources, targets, _ = network.link_list()
    segments: Any = np.stack((places[sources], places[targets]), axis=1)
    width = float(np.clip(8 / np.sqrt(network.links), 0.1, 0.9))
    axes.add_collection(LineCollection(segments, colors="#999999", linewidths=width, zorder=1))
    heights = scores - min(0.0, scores.min())
    largest = min(900.0, 700 * side / network.nodes**0.6)
    areas = largest * (0.02 + 0.98 * (heights / (heights.max() or 1.0)) ** 2)
    palette = np.array(COLOURS.split())
    colours = palette[np.minimum(modules, len(palette) - 1)]
    if picks is not None:
        areas = np.full(network.nodes, 0.05 * largest)
    fills = to_rgba_array(colours, alpha=np.where(is_pale, 0.2, 1.0))
    axes.scatter(*places.T, s=areas, c=fills, edgecolors="white", linewidths=0.3, zorder=2)
    if picks is not None:
        ring = {"edgecolors": "black", "linewidths": 1.0, "zorder": 3}
        axes.scatter(*places[picks].T, s=max(25, 0.2 * largest), c=colours[picks], **ring)
    labelled = np.argsort(-scores, kind="stable") if picks is None else picks
    above = (0, 0 if picks is None else 5 + np.sqrt(0.05 * largest))
    for node in labelled[~is_pale[labelled]][:LABELLED]:
        label = shorten(network.labels[node].as_py(), 24)
        text = axes.annotate(label, places[node], above, textcoords="offset points", zorder=4)
        text.set(ha="center", va="center", fontsize=7)
    axes.margins(0.12)
    axes.set_axis_off()
