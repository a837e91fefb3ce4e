"""What a bundle takes of the user's files, and the list that says so."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mec_experiments.bundles.data_files import DataFiles
from mec_experiments.bundles.trimming import trimmed
from mec_experiments.config.entries import AXES
from mec_experiments.errors import InputError, counted, examples
from mec_experiments.provenance.code_version import present_hash
from mec_experiments.provenance.contents import is_file
from mec_experiments.provenance.named import normal
from mec_experiments.reading.unpacking import read_file
from mec_experiments.results.tables import Stored
from mec_experiments.storage.redaction import holds_secrets
from mec_experiments.sweep.folder import RUN_ONLY_KEYS
from mec_experiments.sweep.recipe import PLUGINS
from mec_experiments.sweep.recipe_inputs import is_inside

SEARCHED_BYTES = 2**24  # of each file, for secrets. Settings are far smaller, and data is slow.


@dataclass
class Contents:
    """`files` are by their names in the bundle, and `notes` say how some differ from the originals.

    `absent` has what a rerun needs and the bundle lacks. `moved` maps the author's paths to ours.
    """

    config: dict[str, Any]
    files: dict[str, bytes | Path]
    moved: dict[str, str]
    notes: dict[str, str] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)

    def listing(self, folder: str) -> Iterator[str]:
        for name, content in sorted(self.files.items()):
            size = len(content) if isinstance(content, bytes) else content.stat().st_size
            yield f"{folder}{name} ({counted(size, 'byte')}{self.notes.get(name, '')})"
        yield from (f"Not packed: {name}" for name in self.absent)


def contents_of(
    stored: Stored,
    recipe: dict[str, Any],
    kept: dict[str, bytes],
    pack: Sequence[Path],
    leave_out: Sequence[Path],
) -> Contents:
    """`kept` has the files of which the recipe holds copies. The others are read from the disk.

    The user has named some to `pack` whole, and some to `leave_out`.
    """
    whole, unwanted = {*map(_real, pack)}, {*map(_real, leave_out)}
    _refuse_changed(recipe["hashes"], unwanted)
    read = {Path(path) for reading in recipe["readings"] for path in reading["files"]}
    data = DataFiles(Path(recipe["directory"]), read, [*map(Path, recipe["named"])])
    contents = Contents(_relocated(recipe, data, kept), {**kept}, data.moved)
    for name, path in recipe["sources"].items():
        data.add(name, Path(path))
    taken, sources = {*data.files.values()}, {*recipe["sources"].values()}
    for path, ways in recipe["loaded"].items():
        if path not in sources:
            for way in ways:
                data.add(f"{PLUGINS}/{way}", Path(path))
            if not ways and Path(path) not in taken:
                contents.absent.append(
                    f"{Path(path).name}, which a plug-in opens in another folder"
                )
    _add_unknown(data, recipe, pack, leave_out)
    contents.absent += [
        f"{Path(path).name}, which a plug-in names but was not seen to open (--pack adds it)"
        for path in recipe["spelled"]
        if _real(path) not in whole
    ]
    for name, file in data.files.items():
        readings = [reading for reading in recipe["readings"] if str(file) in reading["files"]]
        if _real(file) in unwanted:
            contents.files.pop(name, None)
            contents.absent.append(f"{name}, which was left out")
        elif _real(file) in whole:
            contents.files.setdefault(name, file)
        elif name not in kept:
            # A plug-in may use any column.
            is_for_plugin = name.startswith(f"{PLUGINS}/") or str(file) in recipe["named"]
            _add_checked(contents, name, file, [] if is_for_plugin else readings, stored)
            if name in recipe["sources"]:  # the recipe keeps every source that holds no secret
                raise _refusal(file, "holds secrets")
    return contents


def concerning(
    recipe: dict[str, Any], recipes: list[dict[str, Any]], paths: Sequence[Path]
) -> list[Path]:
    """The paths that the user has named, without those that only other joined sweeps have read."""

    def read_in(recipe: dict[str, Any]) -> set[Path]:
        return {*map(_real, (*recipe["hashes"], *recipe["sources"].values(), *recipe["spelled"]))}

    of_others = {file for other in recipes for file in read_in(other)} - read_in(recipe)
    return [path for path in paths if _real(path) not in of_others]


def _real(path: str | Path) -> Path:
    return Path(path).expanduser().resolve()


def _refuse_changed(hashes: dict[str, str], unwanted: set[Path]) -> None:
    packed = {path: content for path, content in hashes.items() if _real(path) not in unwanted}
    if changed := [Path(p).name for p, content in packed.items() if present_hash(p) != content]:
        raise InputError(
            f"These were changed after the sweep read them, or are gone: {examples(changed)}. "
            "Run it again first."
        )


def _relocated(recipe: dict[str, Any], data: DataFiles, kept: dict[str, bytes]) -> dict[str, Any]:
    """The config with the bundle's paths, without entries that were not chosen or places to run."""
    config = {k: v for k, v in recipe["config"].items() if k not in RUN_ONLY_KEYS - {"name"}}
    for axis in AXES:
        entries = config.get(axis) or {}
        models = {keys.get("like") for keys in entries.values()}
        config[axis] = {
            name: data.of_plugin(keys)
            if f"{axis}.{name}" in recipe["plugins"]
            else data.of_method(keys, kept)
            for name, keys in entries.items()
            if {"_target_", "like"} & {*keys} or name in models
        }
    return config


def _add_unknown(
    data: DataFiles, recipe: dict[str, Any], pack: Sequence[Path], leave_out: Sequence[Path]
) -> None:
    """The user may add a file that we did not see a plug-in open."""
    directory, known = recipe["directory"], {*map(_real, data.files.values())}
    for path in leave_out:
        if _real(path) not in known:
            raise InputError(f"--leave-out {path}: the bundle would not hold that file.")
    for path in (path for path in pack if _real(path) not in known):
        way = os.path.relpath(normal(path), directory)
        if not is_file(path) or not is_inside(way):
            raise InputError(f"--pack {path}: that is no file in {directory}, where the sweep ran.")
        file = normal(path)
        if str(file) in recipe["spelled"]:
            _refuse_changed({str(file): recipe["spelled"][str(file)]}, set())
        elif file.stat().st_mtime > recipe["time"]:
            raise InputError(
                f"--pack {path}: that was changed after the sweep. Run it again first."
            )
        data.add(f"{PLUGINS}/{Path(way).as_posix()}", file)


def _add_checked(
    contents: Contents, name: str, file: Path, readings: list[dict[str, Any]], stored: Stored
) -> None:
    worked = [reading for reading in readings if not reading["failed"]]
    if readings and not worked:
        raise _refusal(file, "could not be read, so none of it was used")
    if worked and (shorter := trimmed(file, worked, stored)):
        contents.files[name] = shorter.content
        if shorter.left_out:
            contents.notes[name] = f", without {counted(shorter.left_out, 'unused column')}"
    else:
        contents.files[name] = file
    if holds_secrets(file.name, _start_of(contents.files[name])):
        raise _refusal(file, "holds secrets")


def _start_of(content: bytes | Path) -> bytes:
    if isinstance(content, bytes):
        return content[:SEARCHED_BYTES]
    if content.stat().st_size < SEARCHED_BYTES:
        try:
            return read_file(content)[:SEARCHED_BYTES]  # unpacked, if it is compressed
        except InputError:
            pass
    with content.open("rb") as file:
        return file.read(SEARCHED_BYTES)


def _refusal(file: Path, reason: str) -> InputError:
    shown = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
    return InputError(
        f"{shown} {reason}. Add --leave-out {shown}, or --pack {shown} to hand it over as it is."
    )
