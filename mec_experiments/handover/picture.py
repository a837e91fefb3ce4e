"""The network with the picks marked, as shapes for the page's SVG.

A large network would be a blot, so its picture shows groups of closely linked nodes instead.
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.communities.modularity import rough_modules
from mec_experiments.data.convert import layout
from mec_experiments.data.network import Network, from_links
from mec_experiments.handover.document import Marks, Source
from mec_experiments.methods import Floats, Ints, sum_by
from mec_experiments.methods.interruption import on_main_thread

SIDE, MARGIN = 480, 26
MOST_NODES, MOST_LINKS, MOST_GROUPS, MOST_NUMBERED = 600, 10_000, 40, 30
MOST_PLACED = 30_000  # nodes or links, where coordinates keep them apart
BADGE = 9.0  # the radius of a mark with a number in it


class Dot(NamedTuple):
    """`kind` is a class of the page's style sheet."""

    centre: list[float]
    radius: float
    kind: str
    label: str = ""
    title: str = ""


class Picture(NamedTuple):
    """`paths` has the links as SVG paths, by class. Later shapes lie on top.

    If it `is_numbered`, a dot's label is a place in the table, and else a count.
    """

    paths: dict[str, str]
    dots: list[Dot]
    caption: str
    is_numbered: bool = False
    side: int = SIDE


def picture_of(source: Source, marks: Marks) -> Picture:
    network, has_places = source.network, source.places is not None
    is_small = network.nodes <= MOST_NODES and network.links <= MOST_LINKS
    if is_small or (has_places and max(network.nodes, network.links) <= MOST_PLACED):
        picture = _of_nodes(source, marks)
    else:
        picture = _of_groups(network, source.places, marks)
    where = "Places follow the coordinates." if has_places else "This is no map."
    return picture._replace(caption=source.noun.put_in(f"{picture.caption} {where}"))


def _of_nodes(source: Source, marks: Marks) -> Picture:
    network = source.network
    places, (sources, targets, _) = _places(network, source.places), network.link_list()
    is_drawn_plain = np.ones(network.links, dtype=np.bool_)
    is_drawn_plain[marks.excluded if marks.on_links else []] = False
    paths = {"link": _path(places[sources[is_drawn_plain]], places[targets[is_drawn_plain]])}
    radius = float(np.clip(45 / np.sqrt(network.nodes), 1.8, 5))
    labels = network.labels.to_pylist()
    if not marks.on_links:
        labels = [source.names.get(node, label) for node, label in enumerate(labels)]
    dots = [Dot(place, radius, "node", title=labels[u]) for u, place in enumerate(places.tolist())]
    if marks.on_links:
        kinds = {"excluded": marks.excluded, "in-place": marks.already, "picked": marks.numbered}
        for kind, links in kinds.items():
            paths[kind] = _path(places[sources[links]], places[targets[links]])
        spots = (places[sources] + places[targets]) / 2
        labels = [f"{labels[u]} – {labels[v]}" for u, v in zip(sources, targets, strict=True)]
        labels = [source.names.get(link, label) for link, label in enumerate(labels)]
    else:
        spots = places
        for node in marks.excluded:
            dots[node] = dots[node]._replace(kind="excluded")
        dots += [Dot(spots[u].tolist(), 6, "in-place", title=labels[u]) for u in marks.already]
    numbered, others = marks.numbered[:MOST_NUMBERED], marks.numbered[MOST_NUMBERED:]
    if not marks.on_links:
        dots += [Dot(spots[u].tolist(), 5, "picked", title=labels[u]) for u in others]
    badges = _apart(spots[numbered], np.full(len(numbered), BADGE))
    paths["pointer"] = _path(spots[numbered], badges)
    for number, (item, badge) in enumerate(zip(numbered, badges.tolist(), strict=True), 1):
        dots.append(Dot(badge, BADGE, "picked", str(number), labels[item]))
    caption = "Each grey dot is a node, and each line a link. "
    caption += f"Blue marks the table's first {len(marks.numbered):,}"
    caption += (
        f", the first {MOST_NUMBERED} by their numbers." if len(others) else ", by their numbers."
    )
    if marks.on_links:
        caption += " A number sits on the middle of its link."
    if len(marks.already):
        caption += " Orange ones are in place already."
    if len(marks.excluded):
        caption += " Dashed links" if marks.on_links else " Hollow dots"
        caption += " may not be picked."
    return Picture(paths, dots, caption, is_numbered=True)


def _of_groups(network: Network, coordinates: Floats | None, marks: Marks) -> Picture:
    """The smallest groups are drawn as one, and so are those that nothing links to another."""
    modules = rough_modules(network.undirected().with_weights(None), 1.0, 1)
    sources, targets, _ = network.link_list()
    nodes = sources[marks.numbered] if marks.on_links else marks.numbered
    leaving = modules[sources] != modules[targets]
    shown = np.unique(modules[np.concatenate((sources[leaving], targets[leaving], nodes))])
    is_shown = np.isin(modules, shown[: MOST_GROUPS - 1])
    groups = np.unique(np.where(is_shown, modules, len(modules)), return_inverse=True)[1]
    sizes = np.bincount(groups)
    between = groups[sources] != groups[targets]
    ends, ones = (groups[sources][between], groups[targets][between]), np.ones(between.sum())
    coarse = from_links([*map(str, range(len(sizes)))], *ends, directed=False, weights=ones)
    coarse = _strongest_links(coarse)
    radii = 8 + 12 * np.sqrt(sizes / sizes.max())
    if coordinates is not None:
        coordinates = np.column_stack([np.bincount(groups, axis) / sizes for axis in coordinates.T])
    places = _apart(_places(coarse, coordinates), radii + 7)
    picks = sum_by(groups[nodes], None, len(sizes)).astype(int).tolist()
    dots = [
        Dot(place, radius, "picked" if count else "node", str(count or ""), f"{size:,} nodes")
        for place, radius, count, size in zip(
            places.tolist(), radii.tolist(), picks, sizes, strict=True
        )
    ]
    caption = (
        f"The {network.nodes:,} nodes are too many to draw. Each circle is a group of closely "
        "linked ones, sized by their number, and lines show the strongest ties between groups. The "
        f"figure in a blue circle says how many of the table's first {len(nodes):,} "
        + ("links start in it." if marks.on_links else "nodes are in it.")
    )
    if not is_shown.all():
        caption += " One circle holds all small or unlinked groups."
    return Picture({"tie": _path(*(places[end] for end in coarse.link_list()[:2]))}, dots, caption)


def _strongest_links(coarse: Network) -> Network:
    """Those that are among the three heaviest of one of their ends."""
    by_weight = np.lexsort((-coarse.arc_weights, coarse.sources))
    is_heavy = np.arange(len(by_weight)) - coarse.offsets[coarse.sources] < 3
    links: Ints = coarse.link_of_each_arc()
    return coarse.keep_arcs(np.isin(links, links[by_weight[is_heavy]]))


def _places(network: Network, coordinates: Floats | None) -> Floats:
    """A layout fills the square. Coordinates keep their proportions, with north at the top."""
    places = on_main_thread(layout, network) if coordinates is None else coordinates * [1, -1]
    places = places - (places.min(axis=0) + places.max(axis=0)) / 2
    extent = np.ptp(places, axis=0)
    if coordinates is not None:
        extent[:] = extent.max()
    scale = (SIDE - 2 * MARGIN) / np.where(extent > 0, extent, 1.0)
    return np.asarray((SIDE / 2 + places * scale).round(1))


def _apart(places: Floats, radii: Floats) -> Floats:
    """Push circles away from each other until none overlap, or for a while."""
    turns = np.arange(len(places)) * 2.4  # so that circles in one spot part in different directions
    places = places + 0.01 * np.column_stack((np.cos(turns), np.sin(turns)))
    for _ in range(200):
        gaps = places[:, None] - places[None]
        distances = np.maximum(np.linalg.norm(gaps, axis=2), 1e-9)
        overlaps = np.maximum(radii[:, None] + radii[None] - distances, 0)
        places = places + (gaps * (overlaps / distances)[..., None]).sum(axis=1) / 2
        places = np.clip(places, radii[:, None], SIDE - radii[:, None])
    return np.asarray(places.round(1))


def _path(starts: Floats, ends: Floats) -> str:
    return "".join(f"M{a},{b}L{c},{d}" for a, b, c, d in np.hstack((starts, ends)).tolist())
