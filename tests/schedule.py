"""Which tests are slow, which share a process, and which start first. Paths are below tests/."""

import pytest

# `make test` leaves these out, with all that use one of the fixtures or have the mark `slow`.
# The longest come first, so that neither process is left with a long one at the end.
SLOW = [
    "sweep/test_benchmark.py",
    "launch/test_slurm.py",
    "results/report/",
    "bundles/",
    "engine/test_faults.py",
    "launch/test_machines.py",
    "sweep/test_experiments.py",
    "engine/test_shortage.py",
    "engine/test_autoscaler.py",
    "results/tracking/test_mlflow_server.py",
    "engine/test_interrupts.py",
    "test_published.py",
    "plugins/",
    "test_wheel.py",
]
SLOW_FIXTURES = {"browser", "reference", "store"}
# The tests of each of these folders compile the same kernels. Two processes would both do that.
COMPILING = ["tasks/", "centralities/", "spreading/", "communities/", "optimisers/", "temporal/"]
LONGEST_FIRST = [
    "storage/test_s3.py",
    "api/test_comparison.py",
    *SLOW,
    *COMPILING,
    "sweep/",
    "data/scenarios/",
    "engine/",
    "api/",
    "methods/",
    "test_",
]


def mark(item):
    """A file's tests stay in one process, where they share its sweeps and servers."""
    path = _path(item)
    if path.startswith(tuple(SLOW)) or SLOW_FIXTURES.intersection(item.fixturenames):
        item.add_marker(pytest.mark.slow)
    if not item.get_closest_marker("xdist_group"):
        group = next(filter(path.startswith, COMPILING), path)
        item.add_marker(pytest.mark.xdist_group(group.replace("/", ".").removesuffix(".py")))


def turn(item):
    path = _path(item)
    turns = (number for number, start in enumerate(LONGEST_FIRST) if path.startswith(start))
    return next(turns, len(LONGEST_FIRST))


def _path(item):
    return item.nodeid.partition("::")[0].removeprefix("tests/")
