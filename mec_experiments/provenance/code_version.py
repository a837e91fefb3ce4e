"""What a function's result depends on besides its inputs: source files and library versions."""

import ast
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from hashlib import sha256
from importlib import metadata
from importlib.machinery import PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from mec_experiments.provenance.contents import file_hash, is_file

OURS = "mec_experiments"
# These schedule work and word errors. No result depends on them.
NO_EFFECT_ON_RESULTS = {
    OURS,
    f"{OURS}.errors",
    f"{OURS}.methods.compiling",
    f"{OURS}.methods.traits",
    f"{OURS}.methods.parameters",
}
DISTRIBUTIONS = {"sklearn": "scikit-learn", "hydra": "hydra-core"}
# These count by their version alone. Any other installed package may be the user's own.
LIBRARIES = ["igraph", "infomap", "matplotlib", "networkx", "numba", "numpy", "pandas", "pyarrow"]
LIBRARIES += ["llvmlite", "omegaconf", "pydantic", "ray", "scipy", "sklearn"]
INSTALL_FOLDERS = {"site-packages", "dist-packages"}
_DOCUMENTED = ast.Module, ast.ClassDef, ast.FunctionDef


class Location(NamedTuple):
    """A module's file, and a package's folders. A namespace package has no file."""

    file: Path | None
    folders: list[str]


class _Syntax(NamedTuple):
    """A hash of a module without its comments and docstrings, what it may import, and its texts."""

    digest: str
    imports: list[str]
    texts: frozenset[str] = frozenset()


@dataclass(frozen=True)
class CodeVersion:
    """`sources` maps module names to files, and `libraries` maps installed packages to versions."""

    digest: str
    sources: dict[str, Path]
    libraries: dict[str, str]

    @property
    def users_sources(self) -> dict[str, Path]:
        return {name: path for name, path in self.sources.items() if top_of(name) != OURS}


@cache
def code_version(function: Callable[..., Any], target: str | None = None) -> CodeVersion:
    """Follow the imports from a function's module, and from a plug-in's if there is one.

    Modules of ours and of the user's count by their syntax, so comments, docstrings and layout
    may change freely. Installed libraries count by version. For a plug-in this is only what can
    be known before it runs, and `loading` records the rest.
    """
    waiting = [function.__module__, *with_parents((target or "").replace(":", "."))]
    sources: dict[str, Path] = {}
    libraries: dict[str, str] = {}
    seen = {"", "__main__", *NO_EFFECT_ON_RESULTS}
    while waiting:
        name = waiting.pop()
        top = top_of(name)
        if name in seen or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        if version := library_version(top):
            libraries[top] = version
        elif file := locate(name).file:
            sources[name] = file
            waiting += _syntax(file, _package(name, file)).imports
    parts = {name: _syntax(path, _package(name, path)).digest for name, path in sources.items()}
    digest = sha256(json.dumps([parts, libraries], sort_keys=True).encode()).hexdigest()[:20]
    return CodeVersion(digest, sources, libraries)


def call_version(function: Callable[..., Any], arguments: Mapping[str, Any]) -> str:
    """The version of a function, and of our classes among its arguments, such as a task's."""
    classes = [type(value) for value in arguments.values()]
    ours = [own for own in classes if top_of(own.__module__) == OURS]
    return "+".join(code_version(code).digest for code in (function, *ours))


def forget_sources() -> None:
    """Look at the files anew, as a second sweep from one notebook must."""
    for cached in (code_version, _syntax, locate, content_hash, library_version):
        cached.cache_clear()


def is_installed(path: Path) -> bool:
    """Whether a file is where pip puts packages."""
    return not INSTALL_FOLDERS.isdisjoint(path.parts)


@cache
def library_version(top: str) -> str | None:
    """The version of an installed package, or None for our own code and the user's."""
    file, folders = locate(top)
    place = Path(file or next(iter(folders), ""))
    if top == OURS or not (top in LIBRARIES or is_installed(place)):
        return None
    return "+".join(sorted({*distributions_of(top).values()})) or None


def distributions_of(top: str) -> dict[str, str]:
    """The version of each installed distribution that provides a package."""
    name = DISTRIBUTIONS.get(top, top)
    try:
        return {name: metadata.version(name)}
    except metadata.PackageNotFoundError:
        owners = metadata.packages_distributions().get(top, [])
        return {owner: metadata.version(owner) for owner in owners}


@cache
def locate(name: str) -> Location:
    """Find a module without importing it or its parents."""
    parent, _, last = name.rpartition(".")
    try:
        # Under its full name, a namespace package would look for its parent in sys.modules.
        spec = PathFinder.find_spec(last, locate(parent).folders) if parent else find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        return Location(None, [])
    file = Path(spec.origin) if spec.origin and Path(spec.origin).is_file() else None
    return Location(file, list(spec.submodule_search_locations or ()))


@cache
def content_hash(path: str) -> str | None:
    """A hash of a file as this sweep first saw it, or None if there is no such file."""
    return _syntax(Path(path), "").digest if _is_users_source(Path(path)) else file_hash(path)


def present_hash(path: str) -> str | None:
    """What `content_hash` would be for a sweep that began now."""
    return _parse(Path(path), "").digest if _is_users_source(Path(path)) else file_hash(path)


def _is_users_source(file: Path) -> bool:
    return file.suffix == ".py" and is_file(file) and not is_installed(file)


def texts_in_source(path: Path) -> frozenset[str]:
    """A module's string constants, but for its docstrings."""
    return _syntax(path, "").texts


def import_root(name: str, path: Path) -> Path:
    """The folder from which a module's file is imported under that name."""
    package = _package(name, path)
    return path.parents[len(package.split(".")) if package else 0]


def _package(name: str, path: Path) -> str:
    return name if path.stem == "__init__" else name.rpartition(".")[0]


def top_of(name: str) -> str:
    """The top package of a module, or of a target such as `package.module:function`."""
    return name.replace(":", ".").partition(".")[0]


def with_parents(name: str) -> Iterator[str]:
    """a.b.c, a.b and a."""
    while name:
        yield name
        name = name.rpartition(".")[0]


@cache
def _syntax(path: Path, package: str) -> _Syntax:
    return _parse(path, package)


def _parse(path: Path, package: str) -> _Syntax:
    return _syntax_of_source(path.read_bytes(), package)


@lru_cache(maxsize=1024)
def _syntax_of_source(content: bytes, package: str) -> _Syntax:
    """Each sweep from a notebook reads the files anew, and few of them have changed."""
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):  # a compiled extension, for one
        return _Syntax(sha256(content).hexdigest(), [])
    imported: list[str] = []
    depth = len(package.split(".")) if package else 0
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= depth:
            base = resolve_name("." * node.level + (node.module or ""), package)
            imported += [f"{base}.{alias.name}" for alias in node.names]
        elif isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
    names = [parent for name in imported for parent in with_parents(name)]
    constants = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    texts = frozenset(value for value in constants if isinstance(value, str))
    return _Syntax(sha256(ast.dump(tree).encode()).hexdigest(), names, texts)
