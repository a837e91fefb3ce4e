"""The one way in which workers and MLflow's client are started, spoken to and ended."""

import sys
from queue import SimpleQueue

import psutil
import pytest

from mec_experiments.child_process import ChildProcess
from tests.commands import run, wait_for

CHILD = """
import os, pathlib, sys, time

def echo(messages, reply):
    print("noise", sys.stdin.read(), flush=True)
    for message in messages:
        if message == "leave":
            sys.exit(7)
        reply(message)

def linger(messages, reply):
    reply(os.getpid())
    list(messages)
    time.sleep(0.5)
    pathlib.Path("farewell").touch()
"""
DRIVER = """
import os, queue
from mec_experiments.child_process import ChildProcess
replies = queue.SimpleQueue()
ChildProcess("child:linger", replies.put, environment={{"PYTHONPATH": "."}}, outlives_driver={})
print(replies.get(), flush=True)
os._exit(0)
"""


def test_long_messages_pass_both_ways_whatever_the_child_prints_and_its_end_is_told(tmp_path):
    (tmp_path / "child.py").write_text(CHILD)
    replies, messages = SimpleQueue(), [b"x" * 3_000_000, {"a": 1}]
    child = ChildProcess("child:echo", replies.put, environment={"PYTHONPATH": str(tmp_path)})
    for message in (*messages, "leave", "too late"):
        child.send(message)
    assert [replies.get(timeout=60) for _ in range(3)] == [*messages, None]
    assert child.end(60) == 7


@pytest.mark.parametrize("outlives", [False, True])
def test_a_child_dies_with_the_driver_unless_it_has_to_finish(tmp_path, outlives):
    (tmp_path / "child.py").write_text(CHILD)
    pid = int(run(sys.executable, "-c", DRIVER.format(outlives), cwd=tmp_path).stdout)

    def has_ended():
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(has_ended, 60)
    assert (tmp_path / "farewell").exists() == outlives
