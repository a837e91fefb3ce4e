"""Figures in the stage cache, since drawing is most of what a fully cached sweep has left to do."""

import json
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from mec_experiments.engine.cache import Cache
from mec_experiments.engine.records import Record, decode, encode
from mec_experiments.provenance.fingerprints import our_code
from mec_experiments.results.outputs import Files
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import COSTS
from mec_experiments.sweep.folder import RUN_ONLY_KEYS


def cached_figures(
    cache: Cache, folder: Path, about: dict[str, Any], draw: Callable[[], Files]
) -> Files:
    """The figures of the tables in a folder. `draw` is called only if the cache lacks them."""

    def make() -> Record:
        return encode({name: np.frombuffer(content, np.uint8) for name, content in draw().items()})

    figures = decode(cache.find_or_make(_key(folder, about), make))
    return {name: content.tobytes() for name, content in figures.items()}


def _key(folder: Path, about: dict[str, Any]) -> str:
    """A hash of the tables' rows, their description, and all of our code."""
    config = {key: value for key, value in about["config"].items() if key not in RUN_ONLY_KEYS}
    description = about | {"id": None, "started": None, "code_version": None, "config": config}
    digest = sha256(json.dumps([description, our_code()]).encode())
    digest.update((folder / COSTS).read_bytes())
    for name in SCHEMAS:
        with (folder / f"{name}.parquet").open("rb") as file:
            # Parquet ends with a footer, its length and four letters. The footer names the run.
            left = file.seek(-8, 2) - int.from_bytes(file.read(4), "little")
            file.seek(0)
            while chunk := file.read(min(left, 2**24)):
                digest.update(chunk)
                left -= len(chunk)
    return digest.hexdigest()[:40]
