"""The network that the format tests write, and a way to see what was read."""

from mec_experiments.data.convert import to_networkx
from mec_experiments.reading.building import build
from mec_experiments.reading.file import links_in
from mec_experiments.reading.links import Options

LINKS = [
    ("Noor", "Zoë", 1.5),
    ("Noor", "007", 2),
    ("Zoë", "007", 1),
    ("007", "NA", 0.25),
    ("NA", "C#", 3),
]
PAIRS = {(u, v) for u, v, _ in LINKS}
WEIGHTS = {(u, v): w for u, v, w in LINKS}


def read(path, **options):
    """The graph and the line that tells how it was read."""
    settled = Options(**options)
    network, summary = build(links_in(path, settled), settled, "file")
    return to_networkx(network), summary


def weights(path, **options):
    graph, _ = read(path, **({"weighted": True, "directed": True} | options))
    return {(u, v): w for u, v, w in graph.edges(data="weight")}


def rows(separator=",", end="\n", decimal=".", form="{}"):
    cells = ([u, v, str(w).replace(".", decimal)] for u, v, w in LINKS)
    return "".join(separator.join(map(form.format, row)) + end for row in cells)
