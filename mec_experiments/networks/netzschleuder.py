"""Networks by name from the Netzschleuder catalogue (Peixoto 2020), or from a mirror of it."""

import json
import logging
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from mec_experiments.errors import InputError, suggestion
from mec_experiments.methods import method
from mec_experiments.networks.formats.links import Component, Options, build
from mec_experiments.networks.formats.netzschleuder_zip import read_zip
from mec_experiments.networks.network import Network
from mec_experiments.parameters import AnyPath, Positive, Text
from mec_experiments.redaction import redact

SITE = "https://networks.skewed.de"
log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Mirror:
    """Where networks come from: a URL or a folder with the site's layout."""

    mirror: Text = SITE
    timeout: Positive = 30.0
    retries: Annotated[int, Field(ge=0, le=8)] = 3
    cache_dir: AnyPath

    def fetch(self, location: str, whole: Callable[[Path], bool]) -> Path | None:
        """A local path to a file of the site, or None if the mirror lacks it."""
        if "://" not in self.mirror:
            path = Path(self.mirror, location)
            if path.is_file() and not whole(path):
                raise InputError(f"{path} is damaged.")
            return path if path.is_file() else None
        from mec_experiments.networks.download import download

        base = self.mirror.rstrip("/")
        folder = sha256(redact(base).encode()).hexdigest()[:12]
        path = Path(self.cache_dir, "netzschleuder", folder, location)
        found = path.is_file() and whole(path)
        found = found or download(f"{base}/{location}", path, whole, self.timeout, self.retries)
        return path if found else None


def _name(name: str) -> str:
    if not re.fullmatch(r"\w[^/\\?#%]*(/[^./\\?#%][^/\\?#%]*)?", name):
        raise InputError(f"{name!r} is not a name such as power or copenhagen/fb_friends.")
    return name


def _label(key: str, name: str, **_: Any) -> dict[str, dict[str, Any]]:
    return {name.replace("/", "_") if key == "netzschleuder" else key: {}}


@method(on_driver=True, expand=_label)
def netzschleuder(
    *,
    name: Annotated[Text, AfterValidator(_name)],
    component: Component = "all",
    weighted: bool = False,
    weight_column: Text | None = None,
    mirror: dict[str, Any],
) -> Network:
    """Load `name` or `name/part`. Labels are the site's node numbers, and it sets the direction."""
    source = Mirror(**mirror)
    entry, _, part = name.partition("/")
    missing = InputError(f"The network {name} was not found at {redact(source.mirror)}.")
    record_path = source.fetch(f"api/net/{entry}", _is_record)
    if record_path is None:
        raise missing
    part, directed = _choose(json.loads(record_path.read_bytes()), entry, part)
    path = source.fetch(f"net/{entry}/files/{part}.csv.zip", _is_zip)
    if path is None:
        raise missing
    columns = ["source", "target", weight_column] if weight_column else None
    options = Options(weighted=weighted, component=component, columns=columns)
    links = replace(read_zip(path.read_bytes(), name, options), directed=directed, notes=[])
    network, summary = build(links, options, name)
    log.info(summary)
    return network


def _choose(record: dict[str, Any], entry: str, part: str) -> tuple[str, bool]:
    parts = [str(net) for net in record["nets"]]
    if record.get("restricted"):
        raise InputError(f"{entry} is restricted. Get its file, then use networks=file.")
    part = part or (parts[0] if len(parts) == 1 else "")
    if part not in parts:
        choices = suggestion(f"{entry}/{part}" if part else "", [f"{entry}/{p}" for p in parts])
        raise InputError(f"Name one of the networks of {entry}. {choices}"[:500])
    analysis = record["analyses"].get(part, record["analyses"])
    if not isinstance(analysis, dict) or "is_directed" not in analysis:
        raise InputError(f"The record of {entry} does not say whether {part} is directed.")
    return part, bool(analysis["is_directed"])


def _is_record(path: Path) -> bool:
    try:
        record = json.loads(path.read_bytes())
        return isinstance(record["nets"], list) and isinstance(record["analyses"], dict)
    except (ValueError, KeyError, TypeError):
        return False


def _is_zip(path: Path) -> bool:
    return zipfile.is_zipfile(path)
