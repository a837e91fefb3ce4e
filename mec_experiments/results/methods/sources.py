"""What a paper calls each method, and whom it cites for it."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

HERE = Path(__file__).parent


class Source(NamedTuple):
    name: str
    cite: list[str]


def source_of(target: str) -> Source | None:
    """That of the function behind a config entry. A plug-in has none."""
    known = _sources()["methods"].get(target)
    return Source(**known) if known else None


def cited_for_network(name: str) -> list[str]:
    """By its name in Netzschleuder. We know those of the paper's networks, and a few more."""
    return list(_sources()["catalogue"].get(name.partition("/")[0], []))


def cited_for(topic: str) -> list[str]:
    return list(_sources()["general"][topic])


def bibliography(keys: Iterable[str]) -> str:
    """The BibTeX entries with these keys."""
    text = (HERE / "references.bib").read_text(encoding="utf-8")
    entries = {match[1]: match[0] for match in re.finditer(r"(?ms)^@\w+\{(\w+),.*?^\}\n", text)}
    return "\n".join(entries[key] for key in sorted(set(keys)))


@cache
def _sources() -> Any:
    return yaml.safe_load((HERE / "sources.yaml").read_text(encoding="utf-8"))
