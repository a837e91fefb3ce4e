"""How a command shows uncaught errors and warnings. It is set up before the slow imports."""

import io
import signal
import sys
import threading
import traceback
import warnings
from types import TracebackType
from typing import Any

from mec_experiments.errors import abridged

INTERRUPTED = 130


def set_up_output() -> None:
    """Keep tracebacks and warnings short, and let no character fail on a console that lacks it."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.excepthook, sys.unraisablehook = _show_error, _show_unraisable
    in_full = warnings.formatwarning

    def format_warning(*arguments: Any, **named: Any) -> str:
        return abridged(in_full(*arguments, **named)) + "\n"

    warnings.formatwarning = format_warning


def comes_from_interrupt(error: BaseException | None) -> bool:
    """An import or a compiled library may raise an error of its own when Ctrl-C strikes it."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, KeyboardInterrupt):
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False


def _show_error(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
    if comes_from_interrupt(error):
        sys.exit(INTERRUPTED)
    print(abridged("".join(traceback.format_exception(error)), lines=120), file=sys.stderr)


def _show_unraisable(about: "sys.UnraisableHookArgs") -> None:
    """Python drops an interrupt that strikes in a finaliser or a callback, so it is sent again."""
    if isinstance(about.exc_value, KeyboardInterrupt):
        again = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
        again.daemon = True
        again.start()
    else:
        sys.__unraisablehook__(about)
