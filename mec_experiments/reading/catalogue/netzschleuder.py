"""Networks by name from the Netzschleuder catalogue (Peixoto 2020), or from a mirror of it."""

import io
import logging
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field

from mec_experiments.data.network import Network, WeightIs, from_links
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Positive, Text
from mec_experiments.reading.building import build
from mec_experiments.reading.catalogue import records
from mec_experiments.reading.catalogue.records import CachedEntry, Part, Record
from mec_experiments.reading.formats.netzschleuder_zip import read_zip
from mec_experiments.reading.links import Component, Links, Options
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.places import Place, kept, place
from mec_experiments.storage.redaction import redact

SITE = "https://networks.skewed.de"
LARGE_BYTES = 2**20
MANY_PARTS = 100
_records_read: ContextVar[dict[tuple[str, str], Record]] = ContextVar("records_read")
log = logging.getLogger(__name__)


@contextmanager
def reading_records_once() -> Iterator[None]:
    """Within the block, a record is fetched once for all the networks of its entry."""
    token = _records_read.set({})
    try:
        yield
    finally:
        _records_read.reset(token)


@dataclass(frozen=True, kw_only=True)
class Mirror:
    """Where networks come from: a URL or a folder with the site's layout."""

    mirror: Text = SITE
    timeout: Positive = 30.0
    retries: Annotated[int, Field(ge=0, le=8)] = 3
    refresh: bool = False
    cache_dir: Text

    @property
    def is_server(self) -> bool:
        return "://" in self.mirror

    @property
    def cache(self) -> Place:
        folder = sha256(redact(self.mirror.rstrip("/")).encode()).hexdigest()[:12]
        return place(self.cache_dir) / "netzschleuder" / folder

    def fetch(self, name: str) -> tuple[Part, bytes]:
        """What the record says of a network, and the file that goes with it."""
        entry = name.partition("/")[0]
        if not self.is_server:
            part = records.choose(self._record(name), name)
            return part, self._zip(name, part)
        with kept(self.cache, f"net/{entry}", f"api/net/{entry}") as folder:
            cached = CachedEntry(folder, entry)
            found = None
            if not self.refresh:
                found = cached.find(name) or self._download_without_record(name, cached)
            part = found or self._download(name, cached)
        return part, (folder / part.location).read_bytes()

    def read(self, location: str, expected: Callable[[Any], bool]) -> Any:
        """The JSON at a location, with its records cut down. None if there is no such file."""
        path = Path(self.mirror, location)
        if self.is_server or not path.is_file() or path.stat().st_size < LARGE_BYTES:
            return self._parse(location, expected)
        # A folder's large file is slow to parse, so what we need of it is kept until it changes.
        version = f"{location} {path.stat().st_size} {path.stat().st_mtime_ns}"
        name = f"{sha256(version.encode()).hexdigest()[:20]}.json"
        with kept(self.cache, name) as folder:
            if not expected(content := records.load(folder / name)):
                content = self._parse(location, expected)
                with suppress(StorageError):
                    records.save(content, folder / name)
        return content

    def _parse(self, location: str, expected: Callable[[Any], bool]) -> Any:
        if (data := self._get(location)) is None:
            return None
        if not expected(content := records.parse(data)):
            raise InputError(f"{location} at {redact(self.mirror)} is damaged.")
        return content

    def _download(self, name: str, cached: CachedEntry) -> Part:
        """Fetch the record and the file. If either fails, the cache stays as it is."""
        record = self._record(name)
        part = records.choose(record, name)
        data = self._zip(name, part)
        if (cached.folder / part.location).exists():
            read_zip(data, name, Options())  # only a readable file may replace another
        cached.save_part(part, data)
        cached.save_record(record)
        return part

    def _download_without_record(self, name: str, cached: CachedEntry) -> Part | None:
        """A large record from an earlier run still serves a file that has the size it states."""
        record = cached.record()
        has_newer = (self.mirror, cached.entry) in _records_read.get({})
        if has_newer or record is None or len(record["nets"]) < MANY_PARTS:
            return None
        with suppress(InputError):  # the site's record will tell what is wrong, or has changed
            part = records.choose(record, name)
            links = read_zip(data := self._zip(name, part), name, Options())
            if (len(links.labels), len(links.sources)) == (part.nodes, part.links):
                cached.save_part(part, data)
                return part
        return None

    def _record(self, name: str) -> Record:
        entry = name.partition("/")[0]
        known = _records_read.get({})
        if (self.mirror, entry) not in known:
            if not (record := self.read(f"api/net/{entry}", records.is_record)):
                raise self._not_found(name, f"api/net/{entry}")
            known[self.mirror, entry] = record
        return known[self.mirror, entry]

    def _zip(self, name: str, part: Part) -> bytes:
        if (data := self._get(part.location)) is None:
            raise self._not_found(name, part.location)
        if not zipfile.is_zipfile(io.BytesIO(data)):
            raise InputError(f"{part.location} at {redact(self.mirror)} is damaged.")
        return data

    def _get(self, location: str) -> bytes | None:
        if not self.is_server:
            path = Path(self.mirror, location)
            return path.read_bytes() if path.is_file() else None
        from mec_experiments.reading.catalogue.download import download

        return download(f"{self.mirror.rstrip('/')}/{location}", self.timeout, self.retries)

    def _not_found(self, name: str, location: str) -> InputError:
        mirror = redact(self.mirror)
        return InputError(f"The network {name} was not found at {mirror}: it lacks {location}.")


def is_name(name: str) -> bool:
    return bool(re.fullmatch(r"\w[^/\\?#%]*(/[^./\\?#%][^/\\?#%]*)?", name))


def _name(name: str) -> str:
    if not is_name(name):
        raise InputError(f"{name!r} is not a name such as power or copenhagen/fb_friends.")
    return name


def _label(key: str, name: str, **_: Any) -> dict[str, dict[str, Any]]:
    return {name.replace("/", "_") if key == "netzschleuder" else key: {}}


@method(OnDriver(expand=_label))
def netzschleuder(
    *,
    name: Annotated[Text, AfterValidator(_name)],
    component: Component = "all",
    directed: bool | None = None,
    weighted: bool | None = None,
    weight_column: Text | None = None,
    weight_is: WeightIs | None = None,
    reverse: bool = False,
    mirror: dict[str, Any],
) -> Network:
    """Load `name` or `name/part`. Labels are the site's node numbers.

    `directed` overrides the record. If true, each row is one link from its source to its target.
    """
    columns = ["source", "target", weight_column] if weight_column else None
    options = Options(
        weighted=weighted,
        weight_is=weight_is,
        reverse=reverse,
        component=component,
        columns=columns,
    )
    network, part = load_network(name, Mirror(**mirror), options, directed)
    if part.signed:
        log.warning("%s is signed. Its negative links count like the positive ones.", name)
    if part.two_mode:
        log.warning("%s is two-mode (bipartite). Its two kinds of node are ranked together.", name)
    return network


def load_network(
    name: str, mirror: Mirror, options: Options, directed: bool | None = None
) -> tuple[Network, Part]:
    """A network, and what its record says of it."""
    part, data = mirror.fetch(name)
    if directed is not None:
        part = part._replace(directed=directed)
    if part.directed is None:
        raise InputError(
            f"The record of {part.entry} does not say whether {part.name} is directed. Set "
            f"{spelled('directed', True)} or {spelled('directed', False)}."
        )
    links = replace(read_zip(data, name, options), directed=part.directed)
    network, summary = build(links, options, name)
    log.info(summary)
    _warn_of_changes(part, links, overridden=directed is not None)
    return network, part


def _warn_of_changes(part: Part, links: Links, overridden: bool) -> None:
    """Clean the rows as the paper did, so that the user's own choices raise no alarm."""
    name = part.catalogue_name
    nodes = len(links.labels)
    if pin := PINS.get(name):
        directed = pin.directed if overridden else bool(part.directed)
        whole = from_links(links.labels, links.sources, links.targets, directed=directed)
        if not pin.admits(found := pin_of(whole.largest_component())):
            log.warning(
                f"{name} is not the paper's network, so results may differ. In its largest "
                f"component, expected {pin}; got {found}."
            )
            return
    if part.nodes not in (None, nodes):
        log.warning(f"{name} has {part.nodes} nodes by its record, but {nodes} in its file.")


class Pin(NamedTuple):
    """A largest component, unweighted, with repeats merged and self-loops kept."""

    nodes: int
    links: int
    directed: bool
    digest: str | None = None

    def __str__(self) -> str:
        direction = "directed" if self.directed else "undirected"
        digest = f", digest {self.digest}" if self.digest else ""
        return f"{self.nodes:,} nodes, {self.links:,} links, {direction}{digest}"

    def admits(self, found: "Pin") -> bool:
        return self in (found, found._replace(digest=None))


# What the paper's networks hold. Netzschleuder rebuilds its entries under the same names.
PINS = {
    "facebook_friends": Pin(329, 1_954, False, "db06ee041495e919"),
    "copenhagen/fb_friends": Pin(800, 6_429, False, "c953c948d8df3a6d"),
    "uni_email": Pin(1_133, 10_903, True, "51cadfcb22c77cfa"),
    "polblogs": Pin(1_222, 19_024, True, "908f6d7856db93c9"),
    "interactome_yeast": Pin(1_458, 1_993, False, "08272efbf86fbd05"),
    "ego_social/facebook_combined": Pin(4_039, 88_234, False, "295124e408fd68c5"),
    "power": Pin(4_941, 6_594, False, "2d298a06a1ddeef7"),
    "facebook_organizations/L2": Pin(5_524, 94_219, False, "f8fcdcef8441affc"),
    "physics_collab/arXiv": Pin(8_798, 27_416, False, "b4b0cccfa5bc2250"),
    "google": Pin(15_763, 171_206, True, "bdf694fe375451fa"),
    "pgp_strong": Pin(39_796, 301_498, True, "4d2b70ae262f882d"),
    # Only the counts in the paper's table are known.
    "facebook_wall/wall": Pin(43_953, 271_375, True),
}


def pin_of(network: Network) -> Pin:
    """The digest is of the labels in natural order, then the sorted links as pairs of positions."""
    digest = sha256("".join(f"{label}\n" for label in network.labels.to_pylist()).encode())
    digest.update(np.column_stack(network.link_list()[:2]).astype("<i8").tobytes())
    return Pin(network.nodes, network.links, network.directed, digest.hexdigest()[:16])
