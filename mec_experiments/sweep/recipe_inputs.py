"""Which files and variables a sweep's results rest on, each as the sweep found it."""

import os
import re
from pathlib import Path
from typing import Any

from mec_experiments.engine.ledger import Ledger
from mec_experiments.provenance.code_version import content_hash, is_installed
from mec_experiments.provenance.contents import is_file
from mec_experiments.provenance.fingerprints import Trace, named_inputs, places_of
from mec_experiments.provenance.loading import CHANGING
from mec_experiments.storage.redaction import HIDDEN, without_secrets

# A secret may have any name, so a variable's value is kept only if it is a number or a short word.
_HARMLESS = re.compile(r"[-+]?[\d.]{1,10}(e[-+]?\d+)?|[A-Za-z_-]{1,16}|\w{0,4}")


def inputs_of(ledger: Ledger) -> dict[str, Any]:
    """`hashes` has every file by its absolute path.

    `readings` are the calls of our own methods that read some. Plug-ins' arguments have `named`
    others, and those that plug-ins have `loaded` come with the relative paths that lead to them.
    Apart from all those, `spelled` has the hashes of files that only a plug-in's source names.
    """
    hashes: dict[str, str | None] = {}
    readings = []
    named: set[str] = set()
    spelled: set[str] = set()
    variables: set[str] = set()
    traces: dict[str, tuple[Trace, str]] = {}
    differing: set[str] = set()
    for stage, state in ledger.states.items():
        if state.files:
            hashes |= state.files
            readings.append(
                {
                    "function": f"{stage.function.__module__}:{stage.function.__name__}",
                    "arguments": stage.arguments,
                    "kind": stage.kind,
                    "network": stage.network,
                    "inputs": [*stage.inputs],
                    "files": [*state.files],
                    "failed": state.outcome == "failed",
                }
            )
        elif stage.plugin:
            names = named_inputs(stage.arguments, stage.code, state.traces)
            named.update(map(str, names.by_arguments.values()))
            spelled.update(map(str, names.by_source.values()))
            variables.update(names.variables)
            traces |= {repr((trace, stage.plugin)): (trace, stage.plugin) for trace in state.traces}
            differing.update(p for trace in state.differing for p in places_of(trace, stage.plugin))
    loaded: dict[str, set[str]] = {}
    for trace, target in traces.values():
        if trace.use == "variable":
            variables.add(trace.name)
        elif trace.use in ("code", "opened"):
            for way, path in zip(trace.paths, places_of(trace, target), strict=True):
                if content_hash(path) and not is_installed(Path(path)):
                    loaded.setdefault(path, set()).update([way] if is_inside(way) else [])
    for path in (*named, *loaded):
        hashes[path] = CHANGING if path in differing else content_hash(path)
    return {
        "hashes": hashes,
        "readings": without_secrets(readings),
        "named": sorted(named),
        "spelled": {path: content_hash(path) for path in sorted(spelled - hashes.keys())},
        "loaded": {path: sorted(ways) for path, ways in loaded.items()},
        "variables": {name: _storable(name) for name in sorted(variables)},
    }


def is_inside(path: str) -> bool:
    """Whether a path stays within the folder from which it starts."""
    first = Path(os.path.normpath(path)).parts[:1]
    return not (Path(path).anchor or path.startswith("~") or first == ("..",))


def _storable(name: str) -> str | None:
    if (value := os.environ.get(name)) is None:
        return None
    is_harmless = _HARMLESS.fullmatch(value) or (is_inside(value) and is_file(value))
    return value if is_harmless and without_secrets({name: value})[name] == value else HIDDEN
