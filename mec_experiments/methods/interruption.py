"""Let Ctrl-C stop a computation at once.

Python handles a signal only between its own instructions, so never inside a kernel, and numba
turns one that strikes on a kernel's way out into a SystemError. So the work runs on a second
thread, while the main thread waits for it and gets the signal. The work then goes on unseen until
it next calls `stop_if_abandoned`, which every long loop does.
"""

import queue
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from functools import partial
from itertools import cycle
from typing import Any, ParamSpec, TypeVar

from mec_experiments.child_process import ChildProcess, Reply, same_imports

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_Replies = queue.SimpleQueue[tuple[Any, Exception | None] | None]

POLL_SECONDS = 0.1  # on Windows, no signal ends a wait
GRACE_SECONDS = 0.3
SPAN_SECONDS, FIRST_SPAN_READS = 0.1, 1e7


@dataclass(frozen=True)
class _Waiter:
    """The main thread as the worker sees it: the calls that it makes for us, and if it has left."""

    calls: queue.SimpleQueue[Callable[[], object]] = field(default_factory=queue.SimpleQueue)
    gone: threading.Event = field(default_factory=threading.Event)


_WAITER: ContextVar[_Waiter | None] = ContextVar("waiter", default=None)


def interruptibly(
    function: Callable[Arguments, Result], /, *arguments: Arguments.args, **named: Arguments.kwargs
) -> Result:
    """Call a function that runs kernels."""
    call = partial(function, *arguments, **named)
    if threading.current_thread() is not threading.main_thread():
        return call()
    waiter, context, outcome = _Waiter(), copy_context(), Future[Result]()
    context.run(_WAITER.set, waiter)
    outcome.add_done_callback(lambda _: waiter.calls.put(lambda: None))  # which ends the wait
    worker = threading.Thread(target=context.run, args=(_settle, outcome, call), daemon=True)
    try:
        worker.start()
        while not outcome.done():
            with suppress(queue.Empty):
                waiter.calls.get(timeout=POLL_SECONDS)()
    except BaseException:
        waiter.gone.set()
        wait([outcome], GRACE_SECONDS)
        raise
    return outcome.result()


def is_awaited() -> bool:
    """Whether this runs for a function or for `mec-rank`, and not in a sweep's worker."""
    return _WAITER.get() is not None


def stop_if_abandoned() -> None:
    """End work whose caller has been interrupted."""
    if (waiter := _WAITER.get()) and waiter.gone.is_set():
        raise KeyboardInterrupt


def spans(samples: int, most_reads: float) -> Iterator[tuple[int, int]]:
    """Cut samples into short spans, each as its first and its stop, between which work can end.

    A sample reads that many array entries at most. Most read far fewer, so spans grow while they
    are quick. The caller's result must therefore not depend on where they are cut.
    """
    first, length = 0, 1 + int(FIRST_SPAN_READS / most_reads) if is_awaited() else samples
    while first < samples:
        stop_if_abandoned()
        stop, started = min(first + length, samples), time.monotonic()
        yield first, stop
        if time.monotonic() - started < SPAN_SECONDS:
            length *= 2
        first = stop


def on_main_thread(
    function: Callable[Arguments, Result], /, *arguments: Arguments.args, **named: Arguments.kwargs
) -> Result:
    """Hand a call back to the thread that waits in `interruptibly`, if there is one.

    Infomap holds the GIL and looks for signals itself, which works only there. igraph and a user's
    function may expect that thread too.
    """
    call, waiter = partial(function, *arguments, **named), _WAITER.get()
    if waiter is None:
        return call()
    outcome = Future[Result]()

    def run() -> None:
        _settle(outcome, call)
        if isinstance(interrupt := outcome.exception(), KeyboardInterrupt):
            raise interrupt

    waiter.calls.put(run)
    while not wait([outcome], POLL_SECONDS).done:
        stop_if_abandoned()
    return outcome.result()


def in_child_process(
    function: Callable[Arguments, Result], /, *arguments: Arguments.args, **named: Arguments.kwargs
) -> Result:
    """For a library call that holds the GIL and looks for no signal. A child can be killed.

    Starting one takes about a second. Outside `interruptibly` it is a plain call.
    """
    call = partial(function, *arguments, **named)
    if _WAITER.get() is None:
        return call()
    return in_child_processes([call], 1)[0]


def in_child_processes(
    calls: Iterable[Callable[[], Result]],
    processes: int,
    meanwhile: Callable[[], object] = lambda: None,
) -> list[Result]:
    """The results of some calls, which are dealt out in turn. No process outlasts this call."""
    with ExitStack() as stack:
        children = []
        for _ in range(processes):
            replies = _Replies()
            child = ChildProcess(f"{__name__}:make_calls", replies.put, environment=same_imports())
            stack.callback(child.end)
            children.append((child, replies))
        asked = []
        for call, (child, replies) in zip(calls, cycle(children)):
            child.send(call)
            asked.append((child, replies))
        meanwhile()
        return [_next_result(child, replies) for child, replies in asked]


def _next_result(child: ChildProcess, replies: _Replies) -> Any:
    while True:
        with suppress(queue.Empty):
            reply = replies.get(timeout=POLL_SECONDS)
            break
        stop_if_abandoned()
    if reply is None:
        raise RuntimeError(f"A child process ended with exit code {child.end()}, and no result.")
    result, error = reply
    if error is not None:
        raise error
    return result


def make_calls(calls: Iterator[Callable[[], Any]], reply: Reply) -> None:
    """What each child of `in_child_processes` does."""
    try:
        for call in calls:
            reply((call(), None))
    except Exception as error:
        error.add_note(traceback.format_exc())
        reply((None, error))


def _settle(outcome: Future[Result], call: Callable[[], Result]) -> None:
    try:
        result = call()
    except BaseException as error:
        outcome.set_exception(error)
    else:
        outcome.set_result(result)
