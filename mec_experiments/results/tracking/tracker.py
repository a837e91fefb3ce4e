"""The driver's handle on the process that talks to MLflow, whose code is in `process.py`.

It is a process of its own for three reasons: MLflow loads and builds its database while Ray
starts; a server that hangs cannot hold up the results; and if the driver is killed, the closed
pipe tells this process to end the run.
"""

import logging
import shlex
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from mec_experiments.child_process import ChildProcess
from mec_experiments.storage.places import Staged, full_address
from mec_experiments.storage.redaction import redact

START_SECONDS = 60
ABANDON_SECONDS = 0.6
log = logging.getLogger(__name__)


def warn_of_untracked(problem: str, folder: Staged) -> None:
    later = f"mec-report --track {shlex.quote(str(folder))}"
    log.warning("%s. The results are stored, and `%s` logs them later.", problem, later)


class Tracker:
    """Call `tables_written` and then `finish`. Nothing here raises if MLflow fails.

    What is found wrong before the tables are written is warned of at once, so the user need not
    wait for the sweep's end to learn of it.
    """

    def __init__(
        self, uri: str, experiment: str, timeout: float, folder: Staged, about: dict[str, Any]
    ) -> None:
        self._uri, self._patience = uri, START_SECONDS + 3 * timeout
        self.link: str | None = None
        self._computing = True
        self._replies: SimpleQueue[dict[str, Any]] = SimpleQueue()
        function = f"{__package__}.process:log_sweep"
        self._process = ChildProcess(function, self._on_reply, outlives_driver=True)
        self._process.send(
            (uri, experiment, timeout, folder.local, full_address(str(folder)), about)
        )

    def tables_written(self) -> None:
        """Start logging the cells, while the driver draws."""
        self._computing = False
        self._process.send("cells")

    def finish(self, status: str, drawn: list[Path] | None) -> str | None:
        """Log the files, if there are any, and end the run. Returns what went wrong, or None."""
        self._computing = False
        self._process.send({"status": status, "drawn": drawn})
        reply: dict[str, Any] = {}
        try:
            while "problem" not in reply:
                reply = self._replies.get(timeout=self._patience)
        except Empty:
            reply = {"problem": "it stopped answering"}
        except KeyboardInterrupt:
            self.abandon()
            raise
        self._process.end()
        self.link = reply.get("link")
        if reply["problem"] is None:
            return None
        return str(redact(f"MLflow at {self._uri} could not be used: {reply['problem']}"))

    def abandon(self) -> None:
        """In place of `finish`, after Ctrl-C: log no more, and end the run if that is quick."""
        self._computing = False
        self._process.interrupt()
        self._process.end(ABANDON_SECONDS)

    def _on_reply(self, reply: dict[str, Any] | None) -> None:
        if reply and "warning" in reply and self._computing:
            text = redact(f"MLflow at {self._uri} is not ready: {reply['warning']}")
            log.warning("%s. The sweep goes on, and tries again at its end.", text)
        self._replies.put({"problem": "its client crashed"} if reply is None else reply)
