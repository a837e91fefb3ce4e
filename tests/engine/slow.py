"""A sweep whose tasks can be counted, and held up until the test is ready."""

from tests.commands import SMALL

PLUGIN = """
import os, time

def score(graph, *, number, folder, token=""):
    assert "*" not in token
    with open(f"{folder}/started", "a") as file:
        print(number, os.getpid(), file=file)
    while number >= 3 and not os.path.exists(f"{folder}/go"):
        time.sleep(0.1)
    return {u: (int(u) * (number + 2)) % 37 + graph.degree[u] for u in graph}
"""


def slow_sweep(folder, held, notes=None):
    """Write the plug-in and return the overrides. Three tasks end; `held` more wait for `go`."""
    notes = notes or folder
    (folder / "slow.py").write_text(PLUGIN)
    (notes / "started").touch()
    entry = "+centralities.slow{0}={{_target_:slow.score,number:{0},folder:'{1}'}}"
    return [*SMALL, "centralities=map_equation", *(entry.format(n, notes) for n in range(3 + held))]


def starts(notes):
    """The number and process id of each task that has begun, in order."""
    return [tuple(map(int, line.split())) for line in (notes / "started").read_text().splitlines()]


def waiting(notes):
    return [(number, pid) for number, pid in starts(notes) if number >= 3]
