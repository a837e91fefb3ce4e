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

from mec_experiments.bundles.contents import contents_of
from mec_experiments.bundles.given_again import ENVIRONMENT, needed
from mec_experiments.errors import InputError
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
{needs}
## The author's files

{listing}
"""
NEEDS = """
The bundle holds no secrets. Before the rerun, set these environment variables: {names}.
"""


def write_bundle(
    stored: Stored, path: Path, pack: Sequence[Path] = (), leave_out: Sequence[Path] = ()
) -> list[str]:
    """Returns a line for each of the user's files. Those to `pack` are taken as they are."""
    about, folder = stored.about[0], stored.places[0]
    recipe, kept = _read_recipe(stored)
    if recipe["obstacles"]:
        raise InputError(
            f"This sweep cannot be bundled. {recipe['obstacles'][0]}. "
            "Put the function in a module, and run the sweep again."
        )
    if about["status"] == "KILLED":
        raise InputError(f"{folder} is incomplete. Run the sweep to its end first.")
    _check_target(path, [*recipe["hashes"], *pack])
    contents = contents_of(stored, recipe, kept, pack, leave_out)
    listing, variables = [*contents.listing()], needed(contents.config, recipe["variables"])
    readme = README.format(
        version=about["code_version"],
        python=about["versions"]["python"],
        needs=NEEDS.format(names=", ".join(variables)) if variables else "",
        listing="\n".join(f"    {line}" for line in listing or ["None"]),
    )
    pins = "".join(f"{name}=={version}\n" for name, version in recipe["libraries"].items())
    texts = {CONFIG: _yaml(contents.config), "requirements.txt": pins, "README.md": readme}
    if recipe["variables"]:
        texts[ENVIRONMENT] = _yaml(recipe["variables"])
    moved = contents.moved | {recipe["directory"]: ".", str(Path.home()): "~"}
    with (
        atomic(path) as temporary,
        ZipFile(temporary, "w", ZIP_DEFLATED, strict_timestamps=False) as bundle,
    ):
        for name, content in (texts | contents.files).items():
            if isinstance(content, Path):
                bundle.write(content, name)
            else:
                bundle.writestr(name, content)
        for name in about["tables"]:
            bundle.writestr(f"{RESULTS}/{name}.parquet", _table(folder.local, name, moved))
        if (folder.local / COSTS).exists():
            bundle.write(folder.local / COSTS, f"{RESULTS}/{COSTS}")
        bundle.comment = _seal(bundle)
    return listing + [f"A rerun needs the variable {name}" for name in variables]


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


def _read_recipe(stored: Stored) -> tuple[dict[str, Any], dict[str, bytes]]:
    folder = stored.places[0]
    if folder.remote:
        (folder.remote / RECIPE).download(folder.local / RECIPE)
    try:
        with ZipFile(folder.local / RECIPE) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        recipe = json.loads(files.pop(CONTENTS))
        if recipe["id"] == stored.about[0]["id"] and "hashes" in recipe:
            return recipe, files
    except (OSError, BadZipFile, KeyError, ValueError):
        pass
    raise InputError(
        f"{folder} has no {RECIPE} that says which files the sweep read. Release 0.4 and "
        "earlier kept no such list, and a bundle needs it. Run the sweep again."
    )


def _table(folder: Path, name: str, moved: dict[str, str]) -> bytes:
    """The same rows. Of a failure's traceback, which is full of paths, the first line stays."""
    table = pq.ParquetFile(folder / f"{name}.parquet").read()
    about = json.loads(table.schema.metadata[METADATA_KEY])
    about["config"] = about["config"] | ELSEWHERE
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
