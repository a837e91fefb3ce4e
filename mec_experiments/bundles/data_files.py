"""Where each of the user's files goes in a bundle.

Plug-ins run in the folder `plugins`, so what they reach by a relative path keeps that path there.
Every other file goes to `data`, and the config is changed to say so.
"""

import glob
import os
from collections.abc import Collection
from itertools import takewhile
from pathlib import Path
from typing import Any

from mec_experiments.errors import InputError
from mec_experiments.provenance.loading import PATH_KEYS
from mec_experiments.provenance.named import normal
from mec_experiments.sweep.recipe import PLUGINS
from mec_experiments.sweep.recipe_inputs import is_inside

DATA = "data"
NO_PATHS = ("_target_", "like")


class DataFiles:
    """`files` maps places in the bundle to the originals, and `moved` original paths to new ones.

    Of a folder or a pattern, only the files are taken that our methods have `read`, or that an
    argument of a plug-in has `named`.
    """

    def __init__(self, directory: Path, read: Collection[Path], named: Collection[Path]) -> None:
        self._directory, self._read, self._named = directory, read, named
        self._new_paths: dict[Path, str] = {}
        self.files: dict[str, Path] = {}
        self.moved: dict[str, str] = {}

    def of_method(self, keys: dict[str, Any], kept: Collection[str]) -> dict[str, Any]:
        """A built-in entry's keys, with the bundle's paths. A path in `kept` is one already."""
        paths = {key: str(keys[key]) for key in PATH_KEYS if keys.get(key)}
        return keys | {
            key: self._take(text, self._read) for key, text in paths.items() if text not in kept
        }

    def of_plugin(self, value: Any) -> Any:
        """The same for a plug-in's entry. It may call its arguments what it likes, or nest them."""
        if isinstance(value, dict):
            return {k: item if k in NO_PATHS else self.of_plugin(item) for k, item in value.items()}
        if isinstance(value, list):
            return [*map(self.of_plugin, value)]
        if not isinstance(value, str) or self._directory.is_relative_to(self._full(value)):
            return value
        if not (files := _matching(self._full(value), self._named)):
            return value
        if not is_inside(value):
            return self._take(value, self._named)
        for file in files:
            self.add(f"{PLUGINS}/{file.relative_to(self._directory).as_posix()}", file)
        return value

    def add(self, name: str, file: Path) -> None:
        if self.files.setdefault(name, file) != file:
            raise InputError(f"{file} and {self.files[name]} would both be {name}. Rename one.")

    def _full(self, text: str) -> Path:
        expanded = os.path.expanduser(text.replace("\0", ""))  # noqa: PTH111, as ~name may be no user
        return normal(self._directory / expanded)

    def _take(self, text: str, candidates: Collection[Path]) -> str:
        path = self._full(text)
        if path not in self._new_paths:
            folder = Path(DATA, str(len(self._new_paths) + 1))
            # A network may be named after its file's folder, so a pattern keeps that too.
            fixed = path
            if not path.exists():
                fixed = Path(*takewhile(lambda part: not glob.has_magic(part), path.parts))
            for file in _matching(path, candidates):
                self.add((folder / file.relative_to(fixed.parent)).as_posix(), file)
            self._new_paths[path] = (folder / path.relative_to(fixed.parent)).as_posix()
            self.moved[str(fixed)] = (folder / fixed.name).as_posix()
            self.moved[str(path)] = self._new_paths[path]
        return self._new_paths[path]


def _matching(path: Path, files: Collection[Path]) -> list[Path]:
    if found := [file for file in files if file.is_relative_to(path)]:
        return sorted(found)
    if not files or not glob.has_magic(str(path)):
        return []
    return sorted({*files} & {*map(Path, glob.glob(str(path), recursive=True))})  # noqa: PTH207
