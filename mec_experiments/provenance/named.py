"""The files and environment variables that a plug-in's arguments and its own source name.

A worker cannot see what compiled code or another program reads, so the driver counts these too.
"""

import glob
import os
import pickletools
import re
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mec_experiments.provenance.code_version import CodeVersion, texts_in_source
from mec_experiments.provenance.contents import files_in, is_file
from mec_experiments.storage.redaction import texts_in

LONGEST_NAME = 4096


class Named(NamedTuple):
    """Files map the path as it is written to the place here. Variables map to their values."""

    by_arguments: dict[str, Path]
    by_source: dict[str, Path]
    variables: dict[str, str]


def named_by(arguments: dict[str, Any], code: CodeVersion, written: Collection[str]) -> Named:
    """`arguments` are an adapter's. Files that plug-ins have only `written` are no input."""
    texts = frozenset(texts_in(arguments.get("keywords")))
    outputs = {Path(path) for path in written}
    folders = {path.parent for path in outputs}
    by_arguments = {}
    for text in texts:
        for name, file in files_named(text).items():
            # A folder that the plug-in writes to also holds what its other calls wrote.
            if file not in outputs and (name == text or file.parent not in folders):
                by_arguments[name] = file
    found = [Named({}, {}, _variables(texts))]
    found += [_by_module(path) for path in code.users_sources.values()]
    found += [_by_pickle(held.pickled) for held in [arguments.get("held")] if held]
    by_source = {name: file for each in found for name, file in each.by_source.items()}
    return Named(
        by_arguments,
        {name: file for name, file in by_source.items() if file not in outputs},
        {name: value for each in found for name, value in each.variables.items()},
    )


@cache
def files_named(text: str) -> dict[str, Path]:
    """The file that a text names, those in the folder, or those that match the pattern."""
    if not text or "\0" in text or len(text) > LONGEST_NAME:
        return {}
    path = os.path.expanduser(text)  # noqa: PTH111, as ~name may be no user
    if is_file(path):
        return {text: normal(path)}
    names = [*files_in(path)]
    if not names and glob.has_magic(path) and re.search(r"\w", text):
        names = [*filter(is_file, glob.glob(path, recursive=True))]  # noqa: PTH207
    return {name: normal(name) for name in sorted(names)}


def normal(path: str | Path) -> Path:
    """The absolute path, without any `..`."""
    return Path(os.path.abspath(path))  # noqa: PTH100, as resolve would follow links


def forget_named() -> None:
    for cached in (files_named, _by_module, _by_pickle, _variables):
        cached.cache_clear()


@cache
def _by_module(path: Path) -> Named:
    texts = texts_in_source(path)
    files = {f"{path.name}: {name}": file for name, file in _files(texts, path.parent)}
    return Named({}, files | dict(_files(texts, Path())), _variables(texts))


@cache
def _by_pickle(pickled: bytes) -> Named:
    """A function from a cell has its texts in the pickle, with those of its global values."""
    texts = frozenset(value for _, value, _ in pickletools.genops(pickled) if type(value) is str)
    return Named({}, dict(_files(texts, Path())), _variables(texts))


def _files(texts: frozenset[str], folder: Path) -> Iterator[tuple[str, Path]]:
    """Code counts by its syntax, and only if it is loaded."""
    for text in texts:
        if "." in text and not text.endswith(".py") and is_file(folder / text):
            yield text, normal(folder / text)


@cache
def _variables(texts: frozenset[str]) -> dict[str, str]:
    """A text names a variable if it is that name, or has it after a $ as in a shell."""
    in_shell = (re.findall(r"\$\{?(\w+)", text) for text in texts if "$" in text)
    names = texts.union(*in_shell) - {"_"}  # a shell sets _ to its latest command
    return {name: value for name, value in os.environ.items() if name in names}
