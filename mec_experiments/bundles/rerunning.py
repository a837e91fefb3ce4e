"""`mec-report --rerun`: compute an unpacked bundle anew, and compare the tables."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import yaml
from rich.console import Console

from mec_experiments.bundles.data_files import DATA
from mec_experiments.bundles.given_again import ENVIRONMENT, authors_environment, fill_in
from mec_experiments.bundles.packing import CONFIG, RESULTS, sweep_folders, with_texts
from mec_experiments.config.composition import composed
from mec_experiments.config.entries import AXES
from mec_experiments.config.settings import Settings, check_settings
from mec_experiments.config.yaml_text import parse_yaml
from mec_experiments.errors import InputError, examples, headline_of
from mec_experiments.methods.parameters import check
from mec_experiments.provenance.loading import PATH_KEYS
from mec_experiments.provenance.named import files_named
from mec_experiments.results.earlier_formats import migrated_config, stated
from mec_experiments.results.joined_tables import Part, write_joined
from mec_experiments.results.joining import NO_ARITHMETIC
from mec_experiments.results.tables import Stored, dotted_keys, open_results
from mec_experiments.storage.places import Staged
from mec_experiments.storage.redaction import texts_in
from mec_experiments.sweep.folder import RUN_ONLY_KEYS
from mec_experiments.sweep.recipe import GIVEN, PLUGINS
from mec_experiments.sweep.run import run

RERUN = "rerun"
ROUNDING = 1e-9  # another processor's logarithms may differ in their last digits


class Comparison(NamedTuple):
    table: str
    is_equal: bool
    words: str


def rerun(folder: Path, console: Console) -> tuple[Stored, Stored, list[Comparison]]:
    """The bundle's results, the new ones, and how each table compares. No cached stage is used."""
    folder = folder.absolute()
    has_config = any((folder / name).is_file() for name in (CONFIG, f"sweeps/0/{CONFIG}"))
    if not has_config or not (folder / RESULTS).is_dir():
        raise InputError(f"{folder} is no unpacked bundle: it needs {CONFIG} and {RESULTS}/.")
    _check_inside(folder, folder / RERUN, RERUN)
    theirs = open_results(folder / RESULTS)
    if theirs.is_joined:
        parts = []
        for sweep, name in zip(theirs.about, sweep_folders(theirs), strict=True):
            output = folder / RERUN / name
            for path in (folder / name, output):
                _check_inside(folder, path, str(path.relative_to(folder)))
            _compute(folder / name, output, console)
            parts.append(Part(open_results(output), sweep["names"]))
        write_joined(parts, Staged(folder / RERUN), figures=False)
    else:
        _compute(folder, folder / RERUN, console)
    ours = open_results(folder / RERUN)
    return theirs, ours, [*_compared(theirs, ours)]


def _compute(folder: Path, output: Path, console: Console) -> None:
    """Run the sweep whose config, plug-ins and data are in a folder."""
    _check_inside(folder, folder / PLUGINS, PLUGINS)
    config = _read(folder / CONFIG, dict[str, Any])
    if lacking := [key for key in (*AXES, "fractions", "seed", "repeats") if key not in config]:
        raise InputError(f"{folder / CONFIG} is damaged: it lacks {examples(lacking)}.")
    variables = {}
    if (folder / ENVIRONMENT).exists():
        variables = _read(folder / ENVIRONMENT, dict[str, str | None])
    # Where a rerun writes, and whom it contacts, is never for the bundle to say.
    config = {k: v for k, v in config.items() if k not in RUN_ONLY_KEYS - {"name"}}
    config |= {axis: with_texts(config[axis], partial(_from_root, folder)) for axis in AXES}
    config = migrated_config(config)
    fill_in(config, variables)
    config = composed(["tracking.enabled=false", "overwrite=true"]) | config
    (folder / PLUGINS).mkdir(exist_ok=True)
    with (
        _importing_from(folder / PLUGINS),
        chdir(folder / PLUGINS),
        authors_environment(variables),
        tempfile.TemporaryDirectory() as cache,
    ):
        settings = check_settings(config | {"output_dir": str(output), "cache_dir": cache})
        _check_inputs(folder, settings)
        outcome = run(settings, console)
    if outcome.status == "KILLED":
        raise KeyboardInterrupt


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Its modules are forgotten afterwards, since the next sweep may have others of those names."""
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name, module in [*sys.modules.items()]:
            if Path(getattr(module, "__dict__", {}).get("__file__") or "").is_relative_to(folder):
                del sys.modules[name]


def reasons(theirs: Stored, ours: Stored) -> Iterator[str]:
    """What, apart from chance, may have made the tables differ."""
    yield from dict.fromkeys(chain(*map(_changes, theirs.about, ours.about)))
    before = {row["network"]: row for row in theirs.networks}
    for row in ours.networks:
        if (was := before.get(row["network"])) and was["digest"] != row["digest"]:
            yield f"{row['network']} was read as {_in_words(was)}, and now as {_in_words(row)}."


def _changes(theirs: dict[str, Any], ours: dict[str, Any]) -> Iterator[str]:
    """In the code, the config and the libraries of one sweep."""
    if theirs["code_version"] != ours["code_version"]:
        yield (
            f"The bundle was made by mec-experiments {theirs['code_version']}, and this is "
            f"{ours['code_version']}. Defaults and methods may have changed, as CHANGELOG.md "
            "tells. To check the author's numbers, install the author's version."
        )
    elif edited := [n for n, code in ours["code"].items() if theirs["code"].get(n, code) != code]:
        yield f"The code or libraries of {examples(edited)} are not those that the author ran."
    old, new = (dict(dotted_keys(stated(about["config"]))) for about in (theirs, ours))
    for key in sorted(old.keys() | new.keys()):
        changes_no_result = key.partition(".")[0] in RUN_ONLY_KEYS
        is_location = key.endswith((*PATH_KEYS, "_target_")) or "/" in str(new.get(key))
        if old.get(key) != new.get(key) and not (changes_no_result or is_location):
            yield f"{key} was {old.get(key, 'not set')}, and is {new.get(key, 'not set')}."
    versions = ours["versions"].items()
    for name, version in (item for item in versions if item[0] not in NO_ARITHMETIC):
        if theirs["versions"].get(name, version) != version:
            yield f"The author had {name} {theirs['versions'][name]}, and this is {version}."


def _in_words(network: dict[str, Any]) -> str:
    kinds = [kind if network[kind] else f"un{kind}" for kind in ("directed", "weighted")]
    return f"{' and '.join(kinds)} with {network['links']:,} links"


def _read(file: Path, annotation: Any) -> Any:
    try:
        value = parse_yaml(file.read_text(encoding="utf-8"))
        json.dumps(value)  # YAML can also say what no config holds, such as a list within itself
    except (yaml.YAMLError, ValueError, TypeError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"see line {mark.line + 1}" if mark else headline_of(error)
        raise InputError(f"{file} is damaged: {cause}.") from None
    return check(value, annotation, f"{file} is damaged")


def _from_root(folder: Path, text: str) -> str:
    """Make a path of the bundle's data absolute, since the rerun works in its folder `plugins`.

    A path that exists only in that folder is a plug-in's own, and stays as it is.
    """
    if not text.startswith((f"{DATA}/", f"{GIVEN}/")):
        return text
    top = Path(*Path(text).parts[:2])
    was_left_out = top.name.isdecimal() and not os.path.lexists(folder / PLUGINS / top)
    return str(folder / text) if os.path.lexists(folder / top) or was_left_out else text


def _check_inputs(folder: Path, settings: Settings) -> None:
    """A rerun reads none of the referee's own files, whether by their path or through a link."""
    for entry in (entry for axis in AXES for entry in getattr(settings, axis)):
        for variant in entry.variants or [entry]:
            paths = [variant.arguments[key] for key in PATH_KEYS if variant.arguments.get(key)]
            of_plugin = [variant.arguments.get(key) for key in ("keywords", "settings")]
            texts = [*paths, *texts_in(of_plugin)]
            for path in (*paths, *(f for text in texts for f in files_named(text).values())):
                _check_inside(folder, Path(path), entry.key)


def _check_inside(folder: Path, path: Path, place: str) -> None:
    if not path.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{place} leads to {path.resolve()}, which is outside the bundle.")


def _compared(theirs: Stored, ours: Stored) -> Iterator[Comparison]:
    for name in theirs.whole["tables"]:
        old, new = theirs.table(name), ours.table(name)
        if len(old) != len(new):
            yield Comparison(name, False, f"has {len(new):,} rows, and the bundle's {len(old):,}")
            continue
        # A failure's message is kept only in part.
        columns = [column for column in old.column_names if column != "message"]
        unequal = [column for column in columns if not old[column].equals(new[column])]
        differing = [column for column in unequal if not _is_close(old[column], new[column])]
        if differing:
            yield Comparison(name, False, f"differs in {', '.join(differing)}")
        else:
            how = "equal to nine digits" if unequal else "equal"
            yield Comparison(name, True, f"{how} ({len(old):,} rows)")


def _is_close(old: pa.ChunkedArray, new: pa.ChunkedArray) -> bool:
    if old.type != pa.float64():
        return False
    return bool(np.allclose(old.to_numpy(), new.to_numpy(), ROUNDING, 1e-15, equal_nan=True))
