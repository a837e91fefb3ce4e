"""Which tests are slow, which share a process, and which start first. Paths are below tests/."""

import pytest

# `make test` leaves these out, with all that use one of the fixtures or have the mark `slow`.
SLOW = [
    "bundles/",
    "engine/test_autoscaler.py",
    "engine/test_faults.py",
    "engine/test_interrupts.py",
    "engine/test_shortage.py",
    "launch/test_machines.py",
    "launch/test_slurm.py",
    "plugins/",
    "results/report/",
    "results/tracking/test_mlflow_server.py",
    "sweep/test_benchmark.py",
    "sweep/test_experiments.py",
    "test_published.py",
    "test_wheel.py",
]
SLOW_FIXTURES = {"browser", "reference", "store"}
# The tests of each of these folders compile the same kernels. Two processes would both do that.
COMPILING = ["tasks/", "centralities/", "spreading/", "communities/", "optimisers/", "temporal/"]
# So no process is left with a long file at the end. Those that mostly wait are kept apart.
LONGEST_FIRST = [
    *COMPILING,
    "released/",
    "launch/test_slurm.py",
    "test_docs.py",
    "engine/test_faults.py",
    "results/report/",
    "bundles/",
    "engine/test_shortage.py",
    "storage/test_s3.py",
    "sweep/test_benchmark.py",
    "engine/test_autoscaler.py",
    "api/test_comparison.py",
    "launch/test_machines.py",
    *SLOW,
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
