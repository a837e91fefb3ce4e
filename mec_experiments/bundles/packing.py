"""`mec-report --bundle`: config, plug-ins, data, versions and tables, with relative paths."""

import io
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import pyarrow as pa
import pyarrow.parquet as pq
import yaml

from mec_experiments.bundles.contents import concerning, contents_of
from mec_experiments.bundles.given_again import ENVIRONMENT, needed
from mec_experiments.errors import InputError
from mec_experiments.results.joined_tables import recipes_in
from mec_experiments.results.tables import COSTS, METADATA_KEY, RECIPE, Stored
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.places import check_writable
from mec_experiments.sweep.recipe import CONTENTS

CONFIG, RESULTS = "config.yaml", "results"
# What the stored config says in place of where and how the author ran it.
ELSEWHERE = {
    "output_dir": None,
    "cache_dir": ".mec_cache",
    "cluster": {"kind": "auto"},
    "netzschleuder": {},
    "tracking": {
        "uri": "sqlite:///mlflow.db",
        "experiment": "mec-experiments",
        "enabled": False,
        "timeout": 20,
    },
}
README = """\
# A sweep of mec-experiments

Install mec-experiments {version}, and then the author's libraries, which are for Python {python}:

    pip install -r requirements.txt

This command, in this folder, computes everything anew and compares it with the tables in `results`:

    mec-report --rerun .

It runs the code in `plugins`, if there is any, so read that first. `mec-report results` draws the
author's report without computing anything. Networks from Netzschleuder are downloaded again.
{joined}{needs}
## The author's files

{listing}
"""
JOINED = """
The tables are those of several sweeps. Each has its config and `plugins` in a folder of `sweeps`.
"""
NEEDS = """
The bundle holds no secrets. Before the rerun, set these environment variables: {names}.
"""


def write_bundle(
    stored: Stored, path: Path, pack: Sequence[Path] = (), leave_out: Sequence[Path] = ()
) -> list[str]:
    """Returns a line for each of the user's files. Those to `pack` are taken as they are."""
    whole, recipes = stored.whole, _read_recipes(stored)
    if obstacles := [obstacle for recipe, _ in recipes for obstacle in recipe["obstacles"]]:
        raise InputError(
            f"This sweep cannot be bundled. {obstacles[0]}. "
            "Put the function in a module, and run the sweep again."
        )
    if whole["status"] == "KILLED":
        raise InputError(f"{stored.place} is incomplete. Run the sweep to its end first.")
    _check_target(path, [*(file for recipe, _ in recipes for file in recipe["hashes"]), *pack])
    files: dict[str, str | bytes | Path] = {}
    listing: list[str] = []
    variables: list[str] = []
    moved = {str(Path.home()): "~"}
    for folder, (recipe, kept) in zip(sweep_folders(stored), recipes, strict=True):
        named = (
            concerning(recipe, [each for each, _ in recipes], paths) for paths in (pack, leave_out)
        )
        contents = contents_of(stored, recipe, kept, *named)
        own: dict[str, str | bytes | Path] = {CONFIG: _yaml(contents.config), **contents.files}
        if recipe["variables"]:
            own[ENVIRONMENT] = _yaml(recipe["variables"])
        files |= {f"{folder}{name}": content for name, content in own.items()}
        listing += contents.listing(folder)
        variables += [n for n in needed(contents.config, recipe["variables"]) if n not in variables]
        moved = contents.moved | {recipe["directory"]: "."} | moved
    libraries = {name: pin for recipe, _ in recipes for name, pin in recipe["libraries"].items()}
    files["requirements.txt"] = "".join(f"{name}=={pin}\n" for name, pin in libraries.items())
    files["README.md"] = README.format(
        version=whole["code_version"],
        python=whole["versions"]["python"],
        joined=JOINED if stored.is_joined else "",
        needs=NEEDS.format(names=", ".join(variables)) if variables else "",
        listing="\n".join(f"    {line}" for line in listing or ["None"]),
    )
    with (
        atomic(path) as temporary,
        ZipFile(temporary, "w", ZIP_DEFLATED, strict_timestamps=False) as bundle,
    ):
        for name, content in files.items():
            if isinstance(content, Path):
                bundle.write(content, name)
            else:
                bundle.writestr(name, content)
        for name in whole["tables"]:
            bundle.writestr(f"{RESULTS}/{name}.parquet", _table(stored, name, moved))
        if (stored.folder / COSTS).exists():
            bundle.write(stored.folder / COSTS, f"{RESULTS}/{COSTS}")
        bundle.comment = _seal(bundle)
    return listing + [f"A rerun needs the variable {name}" for name in variables]


def sweep_folders(stored: Stored) -> list[str]:
    """What the names of each sweep's files start with in a bundle."""
    return (
        [f"sweeps/{number}/" for number in range(len(stored.about))] if stored.is_joined else [""]
    )


def _yaml(value: Any) -> str:
    return yaml.safe_dump(value, allow_unicode=True, sort_keys=False)


def _seal(bundle: ZipFile) -> bytes:
    """A comment for the archive, by which we know one that we wrote and nobody has edited."""
    members = [(member.filename, member.CRC) for member in bundle.infolist()]
    return f"mec-experiments {sha256(ascii(members).encode()).hexdigest()}".encode()


def _check_target(path: Path, inputs: list[str | Path]) -> None:
    if not path.exists():
        check_writable(path.parent)
        return
    if any(Path(file).exists() and path.samefile(file) for file in inputs):
        raise InputError(f"--bundle {path}: that is an input of the sweep. Choose another name.")
    with suppress(OSError, BadZipFile), ZipFile(path) as earlier:
        if earlier.comment == _seal(earlier):
            return
    raise InputError(
        f"--bundle {path}: that exists, and is no bundle as we wrote it. Choose another name."
    )


def _read_recipes(stored: Stored) -> list[tuple[dict[str, Any], dict[str, bytes]]]:
    contents = recipes_in(stored)
    return [_read_recipe(contents[sweep["id"]], sweep, stored) for sweep in stored.about]


def _read_recipe(
    content: bytes, sweep: dict[str, Any], stored: Stored
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The recipe, with its networks named as in the tables, and the files that it has kept."""
    with suppress(BadZipFile, KeyError, ValueError), ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
        recipe = json.loads(files.pop(CONTENTS))
        if recipe["id"] == sweep["id"] and "hashes" in recipe:
            networks = sweep.get("names", {}).get("networks", {})
            for reading in recipe["readings"]:
                reading["network"] = networks.get(reading["network"], reading["network"])
            return recipe, files
    folder = sweep.get("folder", stored.place)
    raise InputError(
        f"{folder} has no {RECIPE} that says which files the sweep read. Release 0.4 and "
        "earlier kept no such list, and a bundle needs it. Run the sweep again."
    )


def _table(stored: Stored, name: str, moved: dict[str, str]) -> bytes:
    """The same rows. Of a failure's traceback, which is full of paths, the first line stays."""
    table = pq.ParquetFile(stored.folder / f"{name}.parquet").read()
    about = json.loads(table.schema.metadata[METADATA_KEY])
    for each in (about, *about.get("sweeps", ())):
        each["config"] = each["config"] | ELSEWHERE
    for sweep, folder in zip(about.get("sweeps", ()), sweep_folders(stored), strict=False):
        sweep["folder"] = folder.removesuffix("/")
    if name == "failures":
        lines = [message.partition("\n")[0] for message in table["message"].to_pylist()]
        table = table.drop_columns("message").append_column(
            "message", pa.array(_with_paths(lines, moved), pa.string())
        )
    content = io.BytesIO()
    metadata = {METADATA_KEY: json.dumps(_with_paths(about, moved))}
    pq.write_table(table.replace_schema_metadata(metadata), content)
    return content.getvalue()


def _with_paths(value: Any, moved: dict[str, str]) -> Any:
    """Each old path is replaced by its new one, the longest first. A root such as / stays."""
    paths = sorted((old for old in moved if Path(old).name), key=len, reverse=True)

    def replaced(text: str) -> str:
        for old in paths:
            text = text.replace(old, moved[old])
        return text

    return with_texts(value, replaced)


def with_texts(value: Any, change: Callable[[str], str]) -> Any:
    """Nested lists and dicts, with each text among their values changed."""
    if isinstance(value, dict):
        return {key: with_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [with_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
