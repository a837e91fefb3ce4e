"""What the paper's networks hold. Netzschleuder rebuilds its entries under the same names."""

from hashlib import sha256
from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network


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
