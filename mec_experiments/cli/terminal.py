"""What the commands share: plain output, log lines, progress, and short errors."""

import errno
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from rich.console import Console
from rich.text import Text

from mec_experiments.cli.last_words import INTERRUPTED, comes_from_interrupt
from mec_experiments.errors import InputError, shortened
from mec_experiments.results.presentation.markup import printable, printable_lines
from mec_experiments.storage.atomic import StorageError

LONGEST_MESSAGE = 2000
LOG_SECONDS = 10  # between two lines on progress
# A file that is protected or, on Windows, open elsewhere or named with a sign such as ?.
REFUSALS = errno.EACCES, errno.EPERM, errno.EROFS, errno.EINVAL


class _PlainConsole(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        """Every line, heading and cell passes here, so no name can steer the terminal."""
        return super().render_str(printable_lines(text), **options)


def make_console(*, stderr: bool = False) -> Console:
    """A console that takes no text for markup, and wraps no line that goes to a file."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 240
    return _PlainConsole(
        stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, width=width
    )


def _one_line(message: str) -> str:
    return printable(shortened(message, LONGEST_MESSAGE))


class _Lines(logging.Handler):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self.console = console

    def emit(self, record: logging.LogRecord) -> None:
        looks = {logging.ERROR: ("failed: ", "red"), logging.WARNING: ("warning: ", "yellow")}
        prefix, style = looks.get(record.levelno, ("", None))
        self.console.print(prefix + _one_line(record.getMessage()), style=style)


@contextmanager
def command() -> Iterator[Console]:
    """Send our log to stderr, and end a user's mistake with its message and exit code 2."""
    console = make_console(stderr=True)
    logger = logging.getLogger("mec_experiments")
    logger.handlers = [_Lines(console)]
    logger.propagate = False
    logger.setLevel(logging.INFO)
    try:
        yield console
    except (InputError, StorageError) as error:
        if comes_from_interrupt(error):
            sys.exit(INTERRUPTED)
        console.print(f"error: {_one_line(str(error))}", style="red")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        if _reader_has_left(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        if error.errno == errno.ENAMETOOLONG:  # Hydra too looks for a file, of each override's name
            name = max(str(error.filename).split("/"), key=len)
            message = f"The name {name[:30]}… is too long."
        elif error.filename and error.errno in REFUSALS:
            message = f"Cannot use {error.filename}: {error.strerror}."
        else:
            raise
        console.print(f"error: {_one_line(message)}", style="red")
        sys.exit(2)


def _reader_has_left(error: OSError) -> bool:
    """Whether a program such as head has seen enough. Windows calls that an invalid argument."""
    invalid = error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (invalid and sys.platform == "win32")


@contextmanager
def recording() -> Iterator[list[str]]:
    """The messages that are logged within the block. They are shown all the same."""
    messages: list[str] = []

    class Recorder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            messages.append(record.getMessage())

    logger, recorder = logging.getLogger("mec_experiments"), Recorder()
    logger.addHandler(recorder)
    try:
        yield messages
    finally:
        logger.removeHandler(recorder)


@contextmanager
def watching(console: Console) -> Iterator[None]:
    """Show how far a long method has come: as a bar on a terminal, and else in a line at times."""
    from rich.progress import Progress

    from mec_experiments.methods.progress import WATCHER

    bar = Progress(console=console, transient=True, auto_refresh=False, redirect_stdout=False)
    due = time.monotonic() + (0 if console.is_terminal else 2)

    def show(what: str, done: int, count: int | None) -> None:
        nonlocal due
        is_new_phase = done == 0 or not bar.task_ids
        if console.is_terminal and is_new_phase:
            for row in bar.task_ids:
                bar.remove_task(row)
            bar.add_task(what, total=count)
        if time.monotonic() < due:
            return
        due = time.monotonic() + (0.1 if console.is_terminal else LOG_SECONDS)
        if console.is_terminal:
            bar.update(bar.task_ids[0], completed=done, refresh=True)
        else:
            total = f" of {count:,}" if count else ""
            console.print(f"{what.capitalize()}: step {done + 1:,}{total}")

    token = WATCHER.set(show)
    try:
        with bar if console.is_terminal else nullcontext():
            yield
    finally:
        WATCHER.reset(token)
