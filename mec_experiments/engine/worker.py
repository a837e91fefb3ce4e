"""What runs on a worker. It gets all its inputs as arguments and writes no file.

`run_jobs` decodes the inputs' records, calls each job's function, and encodes what that returns.
"""

import pkgutil
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mec_experiments.engine.records import Record, decode, encode
from mec_experiments.errors import (
    InputError,
    Spelling,
    UndefinedError,
    abridged,
    as_override,
    headline_of,
    spelling,
)
from mec_experiments.provenance.code_version import LIBRARIES, call_version, is_installed, top_of
from mec_experiments.provenance.fingerprints import Trace, trace_of
from mec_experiments.provenance.loading import Recorder
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.redaction import is_secret, redact, secrets_in, secrets_in_file

LONGEST_BATCH_SECONDS = 3
SETTINGS_BYTES = 2**17  # a larger file is data, and is not searched for secrets
OTHER_CODE = (
    "The worker's code or libraries differ from those that the sweep began with. Run it again, "
    "with the same versions everywhere."
)


@dataclass(frozen=True)
class Job:
    """The call that a worker is to make. `inputs` maps parameters to the digests of records.

    `code` is the version of the function, without that of a plug-in which it calls. Its
    errors name options in that `spelling`.
    """

    function: str
    arguments: dict[str, Any]
    inputs: dict[str, str]
    code: str
    spelling: Spelling = as_override


@dataclass(frozen=True)
class Result:
    """A record, or the reason why there is none, which may be that it is `undefined`.

    `loaded` has all that a plug-in may have used, each with its content's hash. `elapsed` is how
    long the job occupied its worker, by the clock.
    """

    record: Record | None
    error: str = ""
    undefined: bool = False
    loaded: list[tuple[Trace, str | None]] = field(default_factory=list)
    elapsed: float = 0.0


_decoded: dict[str, Any] = {}  # the inputs of the latest batch, by digest
_recorder = Recorder()


def run_jobs(jobs: list[Job], small: list[Record], *large: Record) -> list[Result]:
    """Run a batch on its input records. One job's failure leaves the others alone.

    A batch that takes too long ends early, so that other workers can share the jobs that are left.
    Ray fetches a shared object only if it is an argument of its own, and so the `large` ones are.
    """
    records, results = [*small, *large], []
    began = start = time.monotonic()
    values = {record.digest: _decoded.get(record.digest) for record in records}
    # Consecutive batches mostly share a network. Keeping it also keeps its cached properties.
    _decoded.clear()
    for record in records:
        value = values[record.digest]
        _decoded[record.digest] = decode(record) if value is None else value
    with warnings.catch_warnings(action="ignore"):
        for job in jobs:
            result, end = _attempt_job(job), time.monotonic()
            results.append(replace(result, elapsed=end - start))
            start = end
            if end - began > LONGEST_BATCH_SECONDS:
                break
    return results


def _attempt_job(job: Job) -> Result:
    with spelling(job.spelling):
        result = attempt(_run, job)
    target = job.arguments.get("target")
    # A function such as networkx.closeness_centrality uses none of the user's code.
    if result.record is None or target is None or top_of(target) in LIBRARIES:
        return result
    loaded = [(trace_of(item, target), item.content) for item in _recorder.so_far()]
    return replace(result, loaded=loaded)


def _run(job: Job) -> Any:
    function = pkgutil.resolve_name(job.function)
    if call_version(function, job.arguments) != job.code:
        raise InputError(OTHER_CODE)
    inputs = {name: _decoded[digest] for name, digest in job.inputs.items()}
    if job.arguments.get("target") is None:
        return function(**inputs, **job.arguments)
    with _recorder.recording(job.arguments["target"]):
        return function(**inputs, **job.arguments)


def attempt(function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Result:
    """Call a function. A user's mistake gives its message, and any other error its traceback."""
    start = time.process_time()
    try:
        record = encode(function(*arguments, **named))
    except InputError as error:
        message = redact(str(error), _secrets_at(error))
        return Result(None, abridged(message), isinstance(error, UndefinedError))
    except StorageError:
        raise
    except (Exception, SystemExit) as error:
        message = redact(f"{headline_of(error)}\n{traceback.format_exc()}", _secrets_at(error))
        return Result(None, abridged(message))
    return Result(record._replace(seconds=time.process_time() - start))


def _secrets_at(error: BaseException) -> set[str]:
    """Those that a message may repeat: of the job, of the code that failed, and of its files."""
    found = set()
    for frame, _ in traceback.walk_tb(error.__traceback__):
        for name, value in [*frame.f_globals.items(), *frame.f_locals.items()]:
            if type(value) is Job:
                found |= secrets_in(value.arguments)
            elif type(value) is str and is_secret(name, value):
                found.add(value)
    for item in _recorder.so_far():
        with suppress(OSError):
            file = Path(item.path)
            if item.content and not is_installed(file) and file.stat().st_size < SETTINGS_BYTES:
                found |= secrets_in_file(file.name, file.read_bytes())
    return found
