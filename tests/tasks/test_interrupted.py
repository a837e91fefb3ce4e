"""Ctrl-C ends the simulations behind `evaluate`, and cutting them short changes no number."""

import signal
import threading
import time

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.methods import interruption

GRAPH = nx.barabasi_albert_graph(1000, 3, seed=1)
ENDS = np.random.default_rng(0).integers(100, size=(2, 3000))
CONTACTS = pd.DataFrame({"a": ENDS[0], "b": ENDS[1], "time": range(3000)})
CASES = {
    "cascade": (GRAPH, "influence", {"probability": 0.3}),
    "thresholds": (GRAPH, "influence", {"model": "linear_threshold"}),
    "percolation": (GRAPH, "immunisation", {"probability": 0.3}),
    "directed": (GRAPH.to_directed(), "immunisation", {"probability": 0.3}),
    "sentinels": (GRAPH, "sentinels", {"probability": 0.3}),
    "contacts": (CONTACTS, "sentinels", {"probability": 0.3}),
}


def evaluate(case, samples):
    network, task, keys = CASES[case]
    return mec.evaluate(network, task, [0, 1, 2], samples=samples, **keys)


@pytest.mark.parametrize("case", CASES)
def test_little_work_goes_on_after_ctrl_c(case):
    evaluate(case, 20)  # which compiles
    before = set(threading.enumerate())
    main = threading.main_thread().ident
    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Timer(0.3, signal.pthread_kill, [main, signal.SIGUSR1]).start()
    with pytest.raises(KeyboardInterrupt):
        evaluate(case, 10**7)
    signal.signal(signal.SIGUSR1, handler)
    started = time.process_time()
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
    assert time.process_time() - started < 2


@pytest.mark.parametrize("task", ["immunisation", "sentinels"])
def test_where_a_searchs_samples_are_cut_changes_no_pick(task, monkeypatch):
    def picks(first_span_reads):
        monkeypatch.setattr(interruption, "FIRST_SPAN_READS", first_span_reads)
        return mec.choose(GRAPH, task, k=10, probability=0.1, effort=0.01, samples=20).picks

    assert picks(0) == picks(1e18)


@pytest.mark.parametrize("case", CASES)
def test_where_the_samples_are_cut_changes_no_number(case, monkeypatch):
    whole = evaluate(case, 200)
    monkeypatch.setattr(interruption, "FIRST_SPAN_READS", 0)
    assert evaluate(case, 200).table.equals(whole.table)
