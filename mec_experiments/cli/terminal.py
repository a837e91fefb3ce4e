"""What the commands share: plain output, log lines, and short errors."""

import errno
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from mec_experiments.errors import InputError
from mec_experiments.results.markup import printable
from mec_experiments.storage.atomic import StorageError

INTERRUPTED = 130


def make_console(*, stderr: bool = False) -> Console:
    """A console that takes no text for markup, and wraps no line that goes to a file."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 240
    return Console(
        stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True, width=width
    )


class _Lines(logging.Handler):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self.console = console

    def emit(self, record: logging.LogRecord) -> None:
        looks = {logging.ERROR: ("failed: ", "red"), logging.WARNING: ("warning: ", "yellow")}
        prefix, style = looks.get(record.levelno, ("", None))
        self.console.print(prefix + printable(record.getMessage()), style=style)


@contextmanager
def command() -> Iterator[Console]:
    """Send our log to stderr, and end a user's mistake with its message and exit code 2."""
    console = make_console(stderr=True)
    logger = logging.getLogger("mec_experiments")
    logger.handlers, logger.propagate = [_Lines(console)], False
    logger.setLevel(logging.INFO)
    try:
        yield console
    except (InputError, StorageError) as error:
        console.print(f"error: {printable(str(error))}", style="red")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # Hydra too looks for a file, of each override's name
        if error.errno != errno.ENAMETOOLONG:
            raise
        name = printable(max(str(error.filename).split("/"), key=len))
        console.print(f"error: The name {name[:30]}… is too long.", style="red")
        sys.exit(2)
