"""The user's files that a config names, and where each goes in a bundle."""

import glob
import os
from collections.abc import Collection, Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

from mec_experiments.errors import InputError
from mec_experiments.reading.collection import INDEX
from mec_experiments.reading.file import name_of

PATH_KEYS = ("path", "visit_rates")
NO_PATHS = ("_target_", "like", "name", "family", "domain")


class DataFiles:
    """`files` maps places in the bundle to the originals, and `moved` original paths to new ones.

    Of a folder, only the index and the files that are named after the `networks` are taken.
    """

    def __init__(self, directory: Path, networks: Collection[str]) -> None:
        self._directory, self._networks = directory, networks
        self.files: dict[str, Path] = {}
        self.moved: dict[str, str] = {}

    def relocated(self, keys: dict[str, Any], place: str, kept: Collection[str]) -> dict[str, Any]:
        """An entry with its paths in the bundle. Those that are `kept` are there already.

        Any text that names a file counts, since a plug-in may call its argument what it likes.
        """
        changed = dict(keys)
        for key, value in keys.items():
            if isinstance(value, str) and value and key not in NO_PATHS and value not in kept:
                path = self._directory / os.path.expanduser(value)  # noqa: PTH111, as ~name may be no user
                if key in PATH_KEYS or os.path.isfile(path):  # noqa: PTH113, as it may be too long
                    changed[key] = self._take(path, f"{place}.{key}")
                    self.moved[value if Path(value).is_absolute() else str(path)] = changed[key]
        return changed

    def _take(self, path: Path, place: str) -> str:
        if str(path) in self.moved:
            return self.moved[str(path)]
        folder = Path("data", str(len(set(self.moved.values())) + 1))
        # A network may be named after its file's folder, so a pattern keeps that too.
        fixed = path
        if not path.exists():
            fixed = Path(*takewhile(lambda part: not glob.has_magic(part), path.parts))
        base = fixed.parent
        if not (found := [*self._files_of(path)]):
            raise InputError(f"{place}: {path} is no longer there, so it cannot be bundled.")
        for file in found:
            self.files[(folder / file.relative_to(base)).as_posix()] = file
        self.moved[str(fixed)] = (folder / fixed.relative_to(base)).as_posix()
        return (folder / path.relative_to(base)).as_posix()

    def _files_of(self, path: Path) -> Iterator[Path]:
        if path.is_file():
            yield path
        elif path.is_dir():
            for file in sorted((*path.glob("*"), *path.glob("*/*"))):
                names = {file.name, name_of(file)} if file.parent == path else {file.parent.name}
                if file.is_file() and (file == path / INDEX or names & {*self._networks}):
                    yield file
        else:
            matches = map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207
            yield from (file for file in matches if file.is_file())
