"""Many networks of the catalogue, chosen by their records."""

import logging
from collections import Counter, defaultdict
from typing import Annotated, Any

from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.errors import InputError, examples, shortened, suggestion
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Count, Text
from mec_experiments.reading.catalogue import records
from mec_experiments.reading.catalogue.kinship import domain_of, families_of
from mec_experiments.reading.catalogue.netzschleuder import Mirror, is_name, load_network
from mec_experiments.reading.links import Component, Options
from mec_experiments.storage.places import kept
from mec_experiments.storage.redaction import redact

LISTING = "api/nets?full=True"
NAMES = "api/nets"
CACHED = "listing-2.json"  # an earlier release's listing.json lacks the families and the kinds
KINDS = ("signed", "two_mode")
Entries = dict[str, dict[str, Any]]
log = logging.getLogger(__name__)


def _selected(
    key: str,
    tags: list[str],
    min_links: int,
    max_links: int,
    per_family: int | None,
    signed: bool,
    two_mode: bool,
    mirror: dict[str, Any],
    **_: Any,
) -> Entries:
    entries = _with_tags(_listing(Mirror(**mirror)), tags, key)
    wanted = {tag.casefold() for tag in tags}
    allowed = {
        "signed": signed or "signed" in wanted,
        "two_mode": two_mode or "bipartite" in wanted,
    }
    prefix = "" if key == "catalogue" else f"{key}_"
    members: Entries = {}
    family_sizes: Counter[str] = Counter()
    left_out: dict[str, list[str]] = defaultdict(list)
    unusual: dict[str, list[str]] = defaultdict(list)
    for name, entry in sorted(entries.items()):
        parts = [part for part, links in entry["links"].items() if min_links <= links <= max_links]
        if parts and entry["restricted"]:
            left_out["restricted"].append(name)
            continue
        for part in parts:
            if family_sizes[entry["family"]] == per_family:
                break
            member = name if part == name and len(entry["links"]) == 1 else f"{name}/{part}"
            kinds = entry["kinds"].get(part, [])
            if refused := [kind for kind in kinds if not allowed[kind]]:
                left_out[refused[0]].append(member)
                continue
            for kind in kinds:
                unusual[kind].append(member)
            family_sizes[entry["family"]] += 1
            label = prefix + member.replace("/", "_")
            labels = {"member": member, "family": entry["family"], "domain": entry["domain"]}
            members[prefix + member if label in members else label] = labels
    _report(key, left_out, unusual)
    if not members:
        raise InputError(
            f"networks.{key} selects no network. Widen its tags or its range of links."
        )
    return members


def _with_tags(entries: Entries, tags: list[str], key: str) -> Entries:
    """The entries with any of the tags, or all if none is given."""
    known = {tag.casefold(): tag for entry in entries.values() for tag in entry["tags"]}
    if unknown := [tag for tag in tags if tag.casefold() not in known]:
        near = suggestion(unknown[0], known.values())
        raise InputError(
            f"networks.{key}.tags: no entry has {unknown[0]!r}. {shortened(near, 600)}"
        )
    wanted = {tag.casefold() for tag in tags}
    return {
        name: entry
        for name, entry in entries.items()
        if not wanted or any(tag.casefold() in wanted for tag in entry["tags"])
    }


def _report(key: str, left_out: dict[str, list[str]], unusual: dict[str, list[str]]) -> None:
    """Name, by kind, the networks that were left out and those that are no ordinary ones."""
    for kind, names in left_out.items():
        advice = "" if kind == "restricted" else f" networks.{key}.{kind}=true takes them in."
        log.info("Left out as %s: %s.%s", kind.replace("_", "-"), examples(names), advice)
    for kind, names in unusual.items():
        log.info(
            "Read as ordinary networks, though %s: %s.", kind.replace("_", "-"), examples(names)
        )


@method(OnDriver(expand=_selected))
def catalogue(
    *,
    tags: list[Text],
    min_links: Annotated[int, Field(ge=0)] = 200,
    max_links: Count = 100_000,
    per_family: Count | None = 2,
    signed: bool = False,
    two_mode: bool = False,
    component: Component = "largest",
    member: str,
    mirror: dict[str, Any],
) -> Network:
    """One of the first `per_family` networks of each family, from entries with any of the `tags`.

    Signed and two-mode networks are taken only if their key or their tag asks for them.
    """
    if not is_name(member):
        raise InputError(f"The catalogue lists {member!r}, which is no name that we can fetch.")
    options = Options(weighted=False, component=component)
    return load_network(member, Mirror(**mirror), options)[0]


def _listing(mirror: Mirror) -> Entries:
    """What the selection needs of each record. The site's listing is large, so that is cached."""
    if not mirror.is_server:
        return _read_listing(mirror)
    with kept(mirror.cache, CACHED) as folder:
        entries = None if mirror.refresh else records.load(folder / CACHED)
        if not isinstance(entries, dict):
            entries = _read_listing(mirror)
            records.save(entries, folder / CACHED)
    return entries


def _read_listing(mirror: Mirror) -> Entries:
    def read(location: str) -> Any:
        return mirror.read(location, lambda content: isinstance(content, dict | list))

    listed = read(LISTING) or read(NAMES)
    if not listed:
        raise InputError(f"{redact(mirror.mirror)} has no listing: it lacks {NAMES}.")
    if isinstance(listed, list):  # a mirror of plain files knows no query
        listed = {name: read(f"api/net/{name}") for name in listed if is_name(str(name))}
    listed = {name: record for name, record in listed.items() if isinstance(record, dict)}
    families = families_of(listed)
    return {name: _summary(name, record, families[name]) for name, record in listed.items()}


def _summary(name: str, record: records.Record, family: str) -> dict[str, Any]:
    """A network whose record gives no size cannot be selected."""
    parts = records.parts_of(name, record).values()
    kinds = {part.name: [kind for kind in KINDS if getattr(part, kind)] for part in parts}
    return {
        "tags": records.tags_of(record),
        "restricted": bool(record.get("restricted")),
        "family": family,
        "domain": domain_of(record),
        "links": {part.name: part.links for part in parts if isinstance(part.links, int | float)},
        "kinds": kinds,
    }
