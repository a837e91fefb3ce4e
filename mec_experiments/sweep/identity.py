"""The digest by which stored results know a network.

It tells copies apart from other networks, within a sweep and between sweeps of any release. So its
form must never change, whatever becomes of the classes that hold a network.
"""

from dataclasses import dataclass, field

from mec_experiments.data.contacts import Contacts
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.labels import Labels
from mec_experiments.data.structure import Structure
from mec_experiments.engine.records import digest_of, flattened
from mec_experiments.methods import Floats, Ints

_HASHED_NAMES = {
    f"{__name__}:_Essentials": "mec_experiments.networks.network:Network",
    f"{Structure.__module__}:Structure": "mec_experiments.networks.structure:Structure",
    f"{Contacts.__module__}:Contacts": "mec_experiments.networks.contacts:Contacts",
}


@dataclass(frozen=True, eq=False)
class _Essentials:
    labels: Labels
    offsets: Ints
    targets: Ints
    directed: bool
    weights: Floats | None
    planted: Ints | None
    structure: Structure | None = field(default=None, metadata={"optional": True})
    contacts: Contacts | None = field(default=None, metadata={"optional": True})
    adoptions: tuple[Ints, Ints, Floats] | None = field(default=None, metadata={"optional": True})


def identity_of(dataset: Dataset) -> str:
    """A network is the same one however its file numbered the nodes or split up the weights."""
    network, structure = dataset.network, dataset.network.structure
    planted = None if dataset.planted is None else dataset.planted.modules
    if structure and structure.steps is None and structure.second is None:
        structure = None
    links = network.labels, network.offsets, network.targets, network.directed, network.weights
    log = dataset.cascades
    adoptions = None if log is None else (log.numbers, log.nodes, log.times)
    layout, arrays = flattened(_Essentials(*links, planted, structure, network.contacts, adoptions))
    for name, hashed_name in _HASHED_NAMES.items():
        layout = layout.replace(name, hashed_name)
    return digest_of(layout, arrays)
