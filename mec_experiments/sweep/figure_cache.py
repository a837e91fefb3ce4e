"""Figures in the stage cache, since drawing is most of what a fully cached sweep has left to do."""

import json
from collections.abc import Callable
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from mec_experiments.engine.cache import Cache
from mec_experiments.engine.records import Record, digest_of
from mec_experiments.results.outputs import Files
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import COSTS
from mec_experiments.storage.shipped import PACKAGE
from mec_experiments.sweep.folder import RUN_ONLY_KEYS


def cached_figures(
    cache: Cache, folder: Path, about: dict[str, Any], draw: Callable[[], Files]
) -> Files:
    """The figures of the tables in a folder. `draw` is called only if the cache lacks them."""
    record = cache.find_or_make(_key(folder, about), lambda: _record(draw()))
    pairs = zip(json.loads(record.layout), record.arrays.values(), strict=True)
    return {name: content.tobytes() for name, content in pairs}


def _record(figures: Files) -> Record:
    layout = json.dumps([*figures])
    arrays = {
        str(i): np.frombuffer(content, np.uint8) for i, content in enumerate(figures.values())
    }
    return Record(layout, arrays, digest_of(layout, arrays))


def _key(folder: Path, about: dict[str, Any]) -> str:
    """A hash of the tables' rows, their description, and all of our code."""
    config = {key: value for key, value in about["config"].items() if key not in RUN_ONLY_KEYS}
    description = about | {"id": None, "started": None, "code_version": None, "config": config}
    digest = sha256(json.dumps([description, metadata.version("matplotlib")]).encode())
    for path in (folder / COSTS, *sorted(PACKAGE.rglob("*.py"))):
        digest.update(path.read_bytes())
    for name in SCHEMAS:
        with (folder / f"{name}.parquet").open("rb") as file:
            # Parquet ends with a footer, its length and four letters. The footer names the run.
            left = file.seek(-8, 2) - int.from_bytes(file.read(4), "little")
            file.seek(0)
            while chunk := file.read(min(left, 2**24)):
                digest.update(chunk)
                left -= len(chunk)
    return digest.hexdigest()[:40]
