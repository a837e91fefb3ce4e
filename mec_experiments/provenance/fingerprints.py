"""Tell, on the driver, whether all that a plug-in once loaded is still the same."""

import os
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from mec_experiments.provenance.code_version import (
    LIBRARIES,
    CodeVersion,
    content_hash,
    import_root,
    library_version,
    locate,
    with_parents,
)
from mec_experiments.provenance.contents import listing_hash, text_hash
from mec_experiments.provenance.loading import Loaded
from mec_experiments.provenance.named import Named, named_by, normal
from mec_experiments.provenance.watching import Use
from mec_experiments.storage.shipped import PACKAGE, shipped


class Trace(NamedTuple):
    """How to find a loaded file again, on another machine or after its folder has moved.

    `paths` lead to it from the plug-in's folder and from the working directory. If it is in
    neither, its absolute path follows. Only modules and variables have a `name`.
    """

    name: str
    paths: list[str]
    use: Use = "code"


def trace_of(item: Loaded, target: str) -> Trace:
    """Describe a file on the machine that loaded it. `target` names the plug-in."""
    if not item.path:
        return Trace(item.name, [], item.use)
    paths = [os.path.relpath(item.path, base) for base in bases_of(target)]
    if all(path.startswith("..") for path in paths):
        paths.append(item.path)
    return Trace(item.name, paths, item.use)


def places_of(trace: Trace, target: str) -> list[str]:
    """Where each of a trace's paths leads here."""
    bases = (*bases_of(target), Path())
    return [str(normal(base / path)) for base, path in zip(bases, trace.paths, strict=False)]


def fingerprint(trace: Trace, target: str) -> list[str | None]:
    """The content, here and now, of all that a trace could stand for."""
    if trace.use == "variable":
        return [text_hash(os.environ.get(trace.name))]
    if trace.use == "written":
        return []
    if trace.use == "listed":
        return [*map(listing_hash, places_of(trace, target))]
    hashes = [*map(content_hash, places_of(trace, target))]
    if trace.name:
        file, folders = locate(trace.name)
        if file:
            hashes.append(content_hash(os.path.normpath(file)))
        elif folders:
            hashes.append("namespace package")
    return hashes


def is_same_here(trace: Trace, content: str | None, target: str) -> bool:
    """Whether a worker that found this `content` saw what the driver does."""
    here = fingerprint(trace, target)
    if content is None:  # a worker on another machine may lack a file that the driver has
        return trace.use == "code" or not here or None in here
    return content in here


def named_inputs(arguments: dict[str, Any], code: CodeVersion, traces: Iterable[Trace]) -> Named:
    """What the arguments and source of a plug-in name, but for the files that it writes."""
    written = (trace for trace in traces if trace.use == "written")
    outputs = {path for trace in written for path in places_of(trace, arguments["target"])}
    return named_by(arguments, code, outputs)


@cache
def our_code() -> str:
    """A hash of the package, its defaults and its libraries. A plug-in can reach any by name."""
    files = [*sorted(PACKAGE.rglob("*.py")), *sorted(shipped("conf").rglob("*.yaml"))]
    digest = sha256(b"".join(path.read_bytes() for path in files))
    digest.update(repr([library_version(name) for name in LIBRARIES]).encode())
    return digest.hexdigest()


def bases_of(target: str) -> tuple[Path, Path]:
    """The folder from which the plug-in is imported, and the working directory."""
    for name in with_parents(target.replace(":", ".")):
        if file := locate(name).file:
            return import_root(name, file), Path.cwd()
    return Path.cwd(), Path.cwd()
