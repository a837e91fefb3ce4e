import sys

import pytest

from tests.commands import run

CODE = """
import gc, networkx as nx, mec_experiments as mec
from numba.extending import is_jitted
from mec_experiments.cli.precompile import calls_on, tiny_networks

def loaded():
    return sum(len(kernel.signatures) for kernel in gc.get_objects() if is_jitted(kernel))

for call in calls_on(next(tiny_networks())):
    call()
before, G = loaded(), nx.barabasi_albert_graph(60, 2, seed=1)
for task in ("influence", "activation", "target_set", "dismantling", "immunisation", "sentinels"):
    mec.choose(G, task, 30, effort=0.05)
mec.choose(G, "activation", 5, threshold=0.5, effort=0.05)
mec.centrality(G, "betweenness")
print(before > 0, loaded() - before)
"""


@pytest.mark.slow
def test_another_network_needs_no_kernel_that_the_tiny_one_did_not(tmp_path):
    assert run(sys.executable, "-c", CODE, cwd=tmp_path).stdout == "True 0\n"
