"""What a function's result depends on besides its inputs: source files and library versions."""

import ast
import inspect
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any

from mec_experiments.plugins import load_target

OURS = "mec_experiments"
# These schedule work and word errors. No result depends on them.
NO_ARITHMETIC = {OURS, f"{OURS}.errors", f"{OURS}.methods", f"{OURS}.parameters"}
DISTRIBUTIONS = {"sklearn": "scikit-learn", "hydra": "hydra-core"}


@dataclass(frozen=True)
class CodeVersion:
    """`sources` maps module names to files, and `libraries` maps installed packages to versions."""

    digest: str
    sources: dict[str, Path]
    libraries: dict[str, str]


@cache
def code_version(function: Callable[..., Any], target: str | None = None) -> CodeVersion:
    """Follow the imports from a function's module, and from a plug-in's if there is one.

    Modules of ours and of the user's count by their syntax, so comments, docstrings and layout
    may change freely. Installed libraries count by version.
    """
    waiting = [function.__module__]
    if target:
        plugin = inspect.unwrap(load_target(target))
        waiting += [*_with_parents(target.replace(":", ".")), getattr(plugin, "__module__", "")]
    sources: dict[str, Path] = {}
    libraries: dict[str, str] = {}
    seen = {"", "__main__", *NO_ARITHMETIC}
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        if name in seen or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        if version := library_version(top):
            libraries[top] = version
        elif (spec := _spec(name)) and spec.origin and Path(spec.origin).is_file():
            sources[name] = Path(spec.origin)
            waiting += _read(sources[name], spec.parent or "")[1]
    parts = {name: _read(path, _package(name, path))[0] for name, path in sources.items()}
    digest = sha256(json.dumps([parts, libraries], sort_keys=True).encode()).hexdigest()[:20]
    return CodeVersion(digest, sources, libraries)


def forget_sources() -> None:
    """Look at the files anew, as a second sweep from one notebook must."""
    for memory in (code_version, _read, _spec):
        memory.cache_clear()


@cache
def library_version(top: str) -> str | None:
    """The version of an installed package, or None for our own code and the user's."""
    spec = None if top == OURS else _spec(top)
    places = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    if not places or not {"site-packages", "dist-packages"} & set(Path(places).parts):
        return None
    try:
        return metadata.version(DISTRIBUTIONS.get(top, top))
    except metadata.PackageNotFoundError:
        owners = metadata.packages_distributions().get(top, [])
        return "+".join(sorted({metadata.version(owner) for owner in owners})) or None


@cache
def _spec(name: str) -> ModuleSpec | None:
    """Find a module without importing it or its parents."""
    parent = name.rpartition(".")[0]
    if not parent:
        try:
            return find_spec(name)
        except (ImportError, ValueError):
            return None
    above = _spec(parent)
    folders = above and above.submodule_search_locations
    return PathFinder.find_spec(name, list(folders)) if folders else None


def _package(name: str, path: Path) -> str:
    return name if path.stem == "__init__" else name.rpartition(".")[0]


def _with_parents(name: str) -> Iterator[str]:
    while name:
        yield name
        name = name.rpartition(".")[0]


@cache
def _read(path: Path, package: str) -> tuple[str, list[str]]:
    """A hash of a module's syntax, and the modules that it may import."""
    content = path.read_bytes()
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):  # a compiled extension, for one
        return sha256(content).hexdigest(), []
    imported: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = resolve_name("." * node.level + (node.module or ""), package)
            imported += [f"{base}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
    names = [parent for name in imported for parent in _with_parents(name)]
    if package.partition(".")[0] != OURS and OURS in names:
        names.append(f"{OURS}.api.graphs")  # a plug-in that calls our functions depends on them
    return sha256(ast.dump(tree).encode()).hexdigest(), names
