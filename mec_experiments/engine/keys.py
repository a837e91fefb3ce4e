"""The keys under which results are cached: hashes of all that a result depends on.

A plug-in's result also depends on the code, files and variables that it loads, which are known only
once it has run. So it takes two entries. Under `traces_key` is the list of those, and
`plugin_result_key` adds what they hold now. After a change to one, the second key leads to nothing.
"""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from mec_experiments.engine.stages import as_json
from mec_experiments.engine.worker import Job
from mec_experiments.provenance.code_version import CodeVersion, content_hash
from mec_experiments.provenance.fingerprints import Trace, fingerprint, named_inputs, our_code


def job_key(job: Job, ignored_argument: str | None = None) -> str:
    """The function, its code, its arguments and the content of its inputs."""
    arguments = {name: value for name, value in job.arguments.items() if name != ignored_argument}
    return hash_of([job.function, job.code, arguments, job.inputs])


def traces_key(job: Job, plugin_code: CodeVersion) -> str:
    """All that is known of a plug-in's job before it runs."""
    return hash_of([job_key(job), plugin_code.digest, our_code()])


def plugin_result_key(job: Job, plugin_code: CodeVersion, traces: Sequence[Trace]) -> str:
    """The job, and the present content of all that its plug-in loaded for it, or names."""
    loaded = [(trace, fingerprint(trace, job.arguments["target"])) for trace in traces]
    named = named_inputs(job.arguments, plugin_code, traces)
    files = named.by_arguments | named.by_source
    contents = {name: content_hash(str(file)) for name, file in files.items()}
    return hash_of([traces_key(job, plugin_code), loaded, contents, named.variables])


def hash_of(parts: list[Any]) -> str:
    return sha256(as_json(parts).encode()).hexdigest()[:40]
