"""Ctrl-C stops work that would take hours, and leaves the interpreter fit for more."""

import os
import signal
import sys
import threading

import pytest

from mec_experiments.methods.interruption import in_child_process, interruptibly, on_main_thread
from tests.commands import BIN, run, started, wait_for

PROGRAM = """
import signal, threading, networkx as nx, mec_experiments as mec
signal.signal(signal.SIGALRM, signal.default_int_handler)
small, large = nx.karate_club_graph(), nx.grid_2d_graph(300, 300)
medium = nx.barabasi_albert_graph(3000, 3, seed=1)
calls = [
    (large, lambda G, effort: mec.betweenness_centrality(G)),
    (medium, lambda G, effort: mec.target_set(G, rounds=effort)),
    (medium, lambda G, effort: mec.spreading_power(G, samples=effort * 1000)),
    (medium, lambda G, effort: mec.find_modules(G, trials=effort)),
    (medium, lambda G, effort: mec.find_modules(G, detector="leiden", trials=effort)),
    (large, lambda G, effort: mec.find_modules(G, detector="louvain", trials=effort)),
]
for graph, call in calls:
    before = call(small, 1)
    signal.setitimer(signal.ITIMER_REAL, 1.0)
    try:
        call(graph, 10**6)
    except KeyboardInterrupt:
        print(call(small, 1) == before)
for thread in threading.enumerate()[1:]:
    thread.join()  # no work goes on unseen
"""


@pytest.mark.slow
def test_a_function_raises_keyboard_interrupt_and_works_again_afterwards(tmp_path):
    assert run(sys.executable, "-c", PROGRAM, cwd=tmp_path).stdout.split() == ["True"] * 6


def test_mec_rank_exits_with_130_and_no_traceback(tmp_path, write):
    path = write("".join(f"{u} {u + step}\n" for u in range(200_000) for step in (1, 300)))
    command = BIN / "mec-rank", path, "--centrality", "betweenness"
    with started(*command, cwd=tmp_path, log="log") as process:
        wait_for(lambda: "links" in (tmp_path / "log").read_text())
        os.kill(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_results_and_errors_pass_both_ways_between_the_threads():
    def threads():
        return threading.current_thread(), on_main_thread(threading.current_thread)

    worker, handed_back = interruptibly(threads)
    assert handed_back is threading.current_thread()
    assert (worker is handed_back) == (handed_back is not threading.main_thread())
    with pytest.raises(ZeroDivisionError):
        interruptibly(on_main_thread, divmod, 1, 0)


def test_a_child_process_gives_its_result_or_its_complaint():
    assert interruptibly(in_child_process, divmod, 7, 2) == (3, 1)
    with pytest.raises(ZeroDivisionError, match="by zero"):
        interruptibly(in_child_process, divmod, 7, 0)
    with pytest.raises(RuntimeError, match="exit code 3"):
        interruptibly(in_child_process, os._exit, 3)
