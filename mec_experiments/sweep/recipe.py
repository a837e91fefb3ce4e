"""What a bundle needs, and only the running sweep knows: its config as it was given, the source of
its plug-ins, the networks that it got as objects, the files and variables that it read, and the
versions of the libraries. It holds no secret.
"""

import ast
import json
import re
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from mec_experiments.config.entries import AXES
from mec_experiments.config.settings import Settings
from mec_experiments.data.convert import to_log_table
from mec_experiments.engine.ledger import Ledger
from mec_experiments.errors import InputError
from mec_experiments.plugins import adapters
from mec_experiments.plugins.objects import FunctionObject
from mec_experiments.plugins.source_code import module_source
from mec_experiments.provenance import code_version as code
from mec_experiments.provenance.named import normal
from mec_experiments.reading import in_memory
from mec_experiments.results.presentation.markup import file_name
from mec_experiments.results.tables import RECIPE
from mec_experiments.storage.atomic import atomic
from mec_experiments.storage.redaction import (
    HIDDEN,
    holds_secrets,
    secrets_in,
    texts_in,
    without_secrets,
)
from mec_experiments.sweep.recipe_inputs import inputs_of

CONTENTS, PLUGINS, GIVEN = "recipe.json", "plugins", "networks"


def write_recipe(folder: Path, settings: Settings, ledger: Ledger, sweep_id: str) -> None:
    """`obstacles` says what keeps the sweep from being bundled, if anything does."""
    files: dict[str, bytes] = {}
    config = {key: _copied(value) for key, value in settings.given.items()}
    obstacles, modules, inputs = [], _modules_of_plugins(ledger), inputs_of(ledger)
    known = secrets_in(config)
    for axis in AXES:
        for name, keys in (config.get(axis) or {}).items():
            if isinstance(function := keys.get("_target_"), FunctionObject):
                try:
                    keys["_target_"], imported = _written_out(
                        str(name), function, files, inputs["variables"], known
                    )
                    modules |= imported
                except InputError as error:
                    keys["_target_"] = function.target
                    obstacles.append(f"{axis}.{name}: {error}")
            elif isinstance(keys.get("held"), in_memory.NetworkObject):
                keys["_target_"] = f"{in_memory.__name__}.{in_memory.stored.__name__}"
                keys["path"] = f"{GIVEN}/{file_name(str(name))}.parquet"
                held = keys.pop("held")
                files[keys["path"]] = in_memory.as_parquet(held.network)
                if held.cascades is not None:
                    keys["cascades"] = f"{GIVEN}/logs/{file_name(str(name))}.parquet"
                    log = to_log_table(held.network, held.cascades)
                    files[keys["cascades"]] = log.to_parquet()
    versions = [code.code_version(adapters.centrality, module) for module in sorted(modules)]
    sources = _users_sources(versions)
    for name, path in sources.items():
        began_as = code.content_hash(str(path))
        is_same = code.present_hash(str(path)) == began_as
        if is_same and not holds_secrets(path.name, content := path.read_bytes(), known):
            files[name] = content
            inputs["hashes"].pop(str(path), None)  # with this copy, the file may change
        else:
            inputs["hashes"][str(path)] = began_as
    contents = inputs | {
        "id": sweep_id,
        "sources": {name: str(path) for name, path in sources.items()},
        "plugins": [e.key for axis in AXES for e in getattr(settings, axis) if e.is_plugin],
        "config": without_secrets(config),
        "directory": str(Path.cwd()),
        "time": time.time(),
        "libraries": _pinned({name for version in versions for name in version.libraries}),
        "obstacles": obstacles,
    }
    with atomic(folder / RECIPE) as temporary, ZipFile(temporary, "w", ZIP_DEFLATED) as archive:
        archive.writestr(CONTENTS, json.dumps(contents, default=repr))
        for name, content in files.items():
            archive.writestr(name, content)


def _copied(value: Any) -> Any:
    return {key: _copied(item) for key, item in value.items()} if isinstance(value, dict) else value


def _modules_of_plugins(ledger: Ledger) -> set[str]:
    """Those that the config names, and those that were loaded while plug-ins ran."""
    modules = set()
    for stage, state in ledger.states.items():
        if stage.plugin:
            modules |= {stage.plugin, *(trace.name for trace in state.traces if trace.paths)}
    return modules - {""}


def _written_out(
    name: str,
    held: FunctionObject,
    files: dict[str, bytes],
    variables: dict[str, str | None],
    known: set[str],
) -> tuple[str, set[str]]:
    """Add a module for the function, and the variables from which that reads its secrets.

    Returns its target, and the modules that it imports.
    """
    source, function, secrets = module_source(held.load(), f"MEC_{name}")
    if holds_secrets("given.py", source.encode(), [*known, *texts_in(secrets)]):
        raise InputError("its code spells out a secret, which it could read from os.environ")
    variables.update(dict.fromkeys(secrets, HIDDEN))
    module = "given_" + re.sub(r"\W", "_", name, flags=re.ASCII)
    while f"{PLUGINS}/{module}.py" in files:
        module += "_"
    files[f"{PLUGINS}/{module}.py"] = source.encode()
    imported = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}
    return f"{module}.{function}", imported


def _users_sources(versions: Iterable[code.CodeVersion]) -> dict[str, Path]:
    """Each file under the path from which it can be imported again."""
    files = {}
    for version in versions:
        for name, path in version.users_sources.items():
            place = path.relative_to(code.import_root(name, path))
            files[f"{PLUGINS}/{place.as_posix()}"] = normal(path)
    return files


def _pinned(used_by_plugins: set[str]) -> dict[str, str]:
    """By distribution, the versions of all that results can depend on."""
    pinned: dict[str, str] = {}
    for top in sorted({*code.LIBRARIES, "hydra", *used_by_plugins}):
        pinned |= code.distributions_of(top)
    return pinned
