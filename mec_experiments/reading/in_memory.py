"""A network that a program hands to a sweep, and the Parquet file in which a bundle keeps it."""

import io
import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mec_experiments.data.cascades import Cascades
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.labels import number_labels
from mec_experiments.data.network import Network, from_links
from mec_experiments.data.structure import Structure
from mec_experiments.data.timed import from_contacts
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import InputPath
from mec_experiments.reading.logs import read_log

METADATA_KEY = b"mec_network"
FACTS = "directed", "zero_link", "weight_is", "weights_asked", "unsettled_roles"


@dataclass(frozen=True, eq=False)
class NetworkObject:
    network: Network
    cascades: Cascades | None = None


@method(OnDriver())
def in_memory(*, held: Any) -> Dataset:
    assert isinstance(held, NetworkObject)
    return Dataset(held.network, cascades=held.cascades)


def as_parquet(network: Network) -> bytes:
    """A row per link or contact, and one without a target for each node, with its mode."""
    contacts, values = network.contacts, {}
    if contacts is not None:
        sources, targets, weights = contacts.sources, contacts.targets, contacts.weights
        values["time"] = contacts.times
    else:
        counts, weights = network.listed_weights(np.arange(network.links))
        sources, targets = (np.repeat(end, counts) for end in network.link_list()[:2])
    values |= {} if weights is None else {"weight": weights}
    links = {"source": network.labels.take(sources), "target": network.labels.take(targets)}
    nodes = {"source": network.labels}
    nodes |= {} if network.second_mode is None else {"second_mode": network.second_mode}
    table = pa.concat_tables([pa.table(links | values), pa.table(nodes)], promote_options="default")
    about = {fact: getattr(network, fact) for fact in FACTS}
    about |= {"weighted": network.weights is not None, "unit": contacts and contacts.unit}
    content = io.BytesIO()
    pq.write_table(table.replace_schema_metadata({METADATA_KEY: json.dumps(about)}), content)
    return content.getvalue()


@method(OnDriver())
def stored(*, path: InputPath, cascades: InputPath | None = None) -> Dataset:
    """The network that `as_parquet` wrote, and any log."""
    table = pq.read_table(path)
    about = json.loads(table.schema.metadata[METADATA_KEY])
    links = table.filter(table["target"].is_valid())
    ends = (column.combine_chunks() for column in (table["source"], links["target"]))
    labels, (sources, targets) = number_labels(*ends)
    sources, kind = sources[: len(links)], {"directed": about["directed"]}
    kind["weights"] = links["weight"].to_numpy() if "weight" in links.column_names else None
    if "time" in links.column_names:
        kind |= {"weighted": about["weighted"], "unit": about["unit"]}
        network = from_contacts(labels, links["time"].to_numpy(), sources, targets, **kind)
    else:
        network = from_links(labels, sources, targets, **kind)
    if "second_mode" in table.column_names:
        second = table["second_mode"].drop_null().to_numpy(zero_copy_only=False)
        network = replace(network, structure=Structure(second=second))
    network = network.weighed(about.get("weight_is"), about.get("weights_asked", False))
    roles = about.get("unsettled_roles")
    network = replace(network, zero_link=about["zero_link"], unsettled_roles=roles)
    log = read_log(network, cascades, None, "number") if cascades else None
    return Dataset(network, cascades=log)
