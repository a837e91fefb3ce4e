"""From Hydra's overrides to checked settings, with Hydra's errors cut down to a line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mec_experiments.config.axes import not_chosen
from mec_experiments.config.entries import AXES, choices, is_chosen
from mec_experiments.config.secret_overrides import secrets_of, shown
from mec_experiments.config.settings import Settings, check_settings
from mec_experiments.errors import InputError, suggestion
from mec_experiments.storage.redaction import redact
from mec_experiments.storage.shipped import shipped

HYDRA_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_PATH_KEY = re.compile(r"(^|[._])(path|dir|mirror|uri|visit_rates)$")
# Keys that every entry of an axis takes, whether or not its file lists them.
_COMMON_KEY = re.compile(
    r"\+{0,2}(centralities\.[^.=]+\.(direction|ignore_weights|twins|tune(\.\w+)?)|networks\.[^.=]+\.reverse)="
)


def compose_settings(overrides: Sequence[str]) -> Settings:
    """The settings that `mec-sweep` would run with these overrides."""
    return check_settings(composed(overrides), [*map(key_of, overrides)])


def composed(overrides: Sequence[str]) -> dict[str, Any]:
    """The resolved config, before it is checked."""
    for key in map(key_of, overrides):
        if key in HYDRA_FOLDERS:
            raise InputError(f"{key} is for mec-sweep. Here, set output_dir.")
    overrides = [for_hydra(override) for override in overrides]
    with short_errors(overrides):
        config: Any = OmegaConf.to_container(_compose(overrides), resolve=True)
    return dict(config)


def chosen_entries(overrides: Sequence[str]) -> dict[str, set[str]]:
    """The names of each axis's entries, before any of them is checked."""
    with short_errors(overrides):
        config: Any = OmegaConf.to_container(_compose(overrides))
    return {
        axis: {name for name, keys in config.get(axis, {}).items() if is_chosen(keys)}
        for axis in AXES
    }


def for_hydra(override: str) -> str:
    """The override as Hydra needs it. A key that all entries take goes with or without a +."""
    return f"++{override.lstrip('+')}" if _COMMON_KEY.match(override) else quote_path(override)


def quote_path(override: str) -> str:
    """Quote a path that Hydra's grammar would trip over, such as `a (1).csv` or `données.csv`."""
    key, equals, value = override.partition("=")
    if not equals or not _PATH_KEY.search(key):
        return override
    try:
        parsed = OverridesParser.create().parse_overrides([override])[0]
        if parsed.is_sweep_override() or not isinstance(parsed.value(), float | list | dict):
            return override
    except HydraException:
        pass
    return f"{key}={quoted(value)}"


def quoted(text: str) -> str:
    """The text as the value of an override, with nothing in it interpreted."""
    return QuotedString(text.replace("${", r"\${"), Quote.single).with_quotes()


@contextmanager
def short_errors(overrides: Sequence[str]) -> Iterator[None]:
    """Turn what Hydra and OmegaConf raise into an InputError that names the cause."""
    try:
        yield
    except MissingConfigException as error:
        group, _, name = str(error.missing_cfg_file).rpartition("/")
        near = suggestion(name, choices(group))
        if group == "networks" and Path(name).suffix:
            near = "For a file, write networks=file networks.file.path=FILE."
        raise InputError(f"{group}: {name!r} is unknown. {near}") from None
    except OverrideParseException as error:
        raise InputError(
            f"Cannot read the override {shown([error.override])[0]}. Write key=value, and put a "
            "value with brackets or other signs in quotes inside the shell's: \"key='a (b)'\"."
        ) from None
    except (HydraException, OmegaConfBaseException) as error:
        text = str(error).strip()
        if found := re.search(r"Could not override '([^']+)'", text):
            raise InputError(_unknown_key(found[1], overrides)) from None
        raise InputError(redact(" ".join(text.splitlines()[:2]), secrets_of(overrides))) from None


def _compose(overrides: Sequence[str]) -> DictConfig:
    with initialize_config_dir(str(shipped("conf")), version_base="1.3"):
        return compose("config", list(overrides))


def key_of(override: str) -> str:
    """The key that an override sets."""
    return override.partition("=")[0].lstrip("+~")


def _unknown_key(key: str, overrides: Sequence[str]) -> str:
    groups = (*AXES, "experiment", "cluster")
    try:
        chosen = [override for override in overrides if key_of(override) in groups]
        node: Any = OmegaConf.to_container(_compose(chosen))
    except HydraException:
        node = OmegaConf.to_container(_compose([]))
    node.setdefault("experiment", None)
    parts = key.split(".")
    for depth, part in enumerate(parts):
        known = [name for name in node if name != "_target_"] if isinstance(node, dict) else []
        if part not in known:
            if depth == 1 and parts[0] in AXES and parts[-1] in ("_target_", "like"):
                return f"{parts[0]}.{part} is a new entry, so its keys start with +, as in +{key}=."
            if depth == 1 and parts[0] in AXES:
                return f"{not_chosen(parts[0], part, node)} A new entry's keys start with +."
            return f"{'.'.join(parts[: depth + 1])}: unknown key. {suggestion(part, known)}"
        node = node[part]
    return f"{key} cannot be set like that."
