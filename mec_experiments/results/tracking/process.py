"""The process that logs a sweep to MLflow. `Tracker` starts it, and sends it messages.

The first describes the sweep. "cells" says that the tables are written, and the last has the
sweep's status and the files that were drawn.
"""

import logging
import os
import re
import signal
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from mec_experiments.child_process import Reply
from mec_experiments.errors import InputError, shortened
from mec_experiments.results.tables import open_results
from mec_experiments.storage.redaction import redact

if TYPE_CHECKING:
    from mec_experiments.results.tracking.runs import SweepRun


def log_sweep(messages: Iterator[Any], send: Reply) -> None:
    """Each reply is a dict: a `warning`, an empty sign of life, or at last the `problem`."""
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def reply(**fields: str | None) -> None:
        send(fields)

    open_runs: list[Any] = []
    try:
        reply(problem=None, link=_follow(messages, reply, open_runs))
    except KeyboardInterrupt:
        for run in open_runs:
            if run.run_id:
                run.end("KILLED")
        os._exit(0)  # the driver is waiting, and MLflow is slow to unload
    except Exception as error:
        reply(problem=_explain(error))


def _set_up_mlflow(timeout: float) -> None:
    """It is to be quiet, and to give up soon on a server that does not answer."""
    os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_DISABLE_AGENT_HINT="1")
    os.environ["MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT"] = "true"
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", str(max(1, round(timeout))))
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("AWS_MAX_ATTEMPTS", "2")  # for artifacts on S3
    logging.disable(logging.CRITICAL)


def _explain(error: Exception) -> str:
    text = " ".join(redact(str(error)).split())
    if re.search(r"error code 401|401 Client Error", text):
        return (
            "it refused the login. Set MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD, or "
            "MLFLOW_TRACKING_TOKEN"
        )
    if isinstance(error, ModuleNotFoundError) and error.name:
        return f"it needs the Python module {error.name}. Install that beside mec-experiments"
    if isinstance(error, InputError):
        return text
    return shortened(f"{type(error).__name__}: {text}", 300).removesuffix(".")


def _follow(
    messages: Iterator[Any], reply: Callable[..., None], open_runs: list[Any]
) -> str | None:
    """Log each part when the driver says that it is ready. Returns the link to the comparison.

    The run ends with the sweep's status, whether or not everything could be logged. Until
    then it is in `open_runs`.
    """
    uri, experiment, timeout, folder, address, about = next(messages)
    _set_up_mlflow(timeout)

    def begin() -> "SweepRun":
        # MLflow reads some of its variables when it is imported.
        from mec_experiments.results.tracking.client import open_experiment
        from mec_experiments.results.tracking.runs import SweepRun

        run = SweepRun(open_experiment(uri, experiment, timeout), about, reply)
        open_runs[:] = [run]
        if not run.is_logged():
            run.begin(address)
        return run

    def try_artifacts(run: "SweepRun") -> None:
        try:
            run.log_config()
        except Exception as error:
            reply(warning=f"for its artifacts, {_explain(error)}")

    run = None
    try:
        run = begin()
    except Exception as error:  # a server that is down now may be back when the sweep ends
        reply(warning=_explain(error))
    if run and run.run_id:
        # On a thread, because a store of artifacts that hangs must not keep the cells out.
        trial = threading.Thread(target=try_artifacts, args=[run], daemon=True)
        trial.start()
        trial.join(timeout)

    ending: dict[str, Any] = {"status": "KILLED", "drawn": None}  # if the driver says no more
    failure = None
    for message in messages:
        run = run or begin()
        if not run.run_id:
            return run.link
        if message != "cells":
            ending = message
            break
        try:
            run.log_cells(open_results(folder))
        except Exception as error:
            failure = error
    if run is None or not run.run_id:
        return None
    run.end(ending["status"])
    open_runs.clear()
    if failure:
        raise failure
    if ending["drawn"] is not None:
        run.log_files(open_results(folder), ending["drawn"])
    return run.link
