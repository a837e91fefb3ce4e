"""From a file to a networkx graph, or to a table of contacts."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from mec_experiments.data.convert import ROLES, SUMMED, WEIGHT, Graph, to_networkx_as_read
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.reading.building import build, oriented
from mec_experiments.reading.file import checked_options, links_in, read_file

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)


def read_network(
    path: str | Path,
    *,
    directed: bool | None = None,
    weighted: bool | None = None,
    reverse: bool | None = None,
    component: Literal["all", "largest"] = "all",
    **options: Any,
) -> Graph:
    """Read a network file in any format that `mec-rank` reads.

    How it was read is logged at the level INFO. A file that can be read in two ways raises an
    `InputError` that names the option to set.

    Parameters
    ----------
    path : str or Path
        The file, which may be compressed.
    directed : bool, optional
        Whether links point from source to target. By default, as the file says.
    weighted : bool, optional
        Whether to read weights. By default, if a column is named as such.
    reverse : bool, optional
        Turn every link round. That is for a directed network in which things spread against the
        links, as from the followed to the follower.
    component : "all" or "largest"
        Which nodes to keep. Components of a directed network are weak ones.
    **options
        Other reading options, such as `weight_is`, `columns` or `format`.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Its nodes are the labels, as text. Any weights are in the attribute "weight".

    Notes
    -----
    Repeated links are merged, and their weights add up. The parts stay in the attribute
    "repeated_weights". The graph sums any contacts, so whatever spreads refuses it unless
    `temporal` is False. `read_contacts` keeps their times. docs/reference.md lists the formats.

    `G.graph` holds what else the file said: `weight_is`, `unsettled_roles` if you have yet to say
    which way things spread, `summed_contacts` if it had times, and any `link_of_weight_0`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "calls.csv")
    ...     _ = path.write_text("source,target\\nInes,Kofi\\nKofi,Mei")
    ...     G = read_network(path, directed=True)
    >>> list(G.edges)
    [('Ines', 'Kofi'), ('Kofi', 'Mei')]
    """
    given = {"directed": directed, "weighted": weighted, "reverse": reverse, "component": component}
    reading = interruptibly(read_file, *checked_options(path, given | options))
    graph = to_networkx_as_read(reading.network)
    if reading.has_times:
        graph.graph[SUMMED] = Path(path).name
    return graph


def read_contacts(path: str | Path, **options: Any) -> "pd.DataFrame":
    """Read a table of who met whom and when.

    How it was read is logged at the level INFO. A file that can be read in two ways raises an
    `InputError` that names the option to set.

    Parameters
    ----------
    path : str or Path
        Text, xlsx or Parquet, with a contact per row. It may be compressed.
    **options
        `time` names the column of times, `time_format` says how dates are written, and `time_unit`
        what numbers count. Those of `read_network` hold too, such as `columns` and `directed`.

    Returns
    -------
    pandas.DataFrame
        The columns `time`, `source` and `target`, and any weights, sorted by time. Nodes are text,
        and dates become seconds since 1970. Every function takes it in place of a graph.

    Notes
    -----
    Rows without a partner, and contacts of a node with itself, are left out. Repeated rows stay,
    and count once wherever the table is used. Its `attrs` hold `directed`, and `time_unit` if that
    is known.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "calls.csv")
    ...     _ = path.write_text("time,source,target\\n9,Kofi,Mei\\n5,Ines,Kofi")
    ...     contacts = read_contacts(path)
    >>> contacts.values.tolist()
    [[5.0, 'Ines', 'Kofi'], [9.0, 'Kofi', 'Mei']]
    """
    import pandas as pd

    if isinstance(path, pd.DataFrame):
        raise InputError("read_contacts reads a file. The other functions take a table as it is.")
    file, chosen = checked_options(path, options | {"temporal": True})
    name, listed = Path(file).name, interruptibly(links_in, file, chosen)
    if chosen.weighted and listed.weights is None:
        raise InputError('To weigh links by their contacts, pass weight="weight" with the table.')
    network, summary = build(listed, chosen, name)
    log.info(summary)
    links = oriented(listed, chosen, name)
    assert links.read_times is not None
    times, labels = links.read_times(), np.array(links.labels.to_pylist(), dtype=object)
    ends = {"source": labels[links.sources], "target": labels[links.targets]}
    table = pd.DataFrame({"time": times.values, **ends})
    is_kept = table["source"].isin(network.labels.to_pylist()) & (links.sources != links.targets)
    if links.weights is not None:
        is_kept &= links.weights != 0
    if links.weights is not None and network.weights is not None:
        table[network.weight_is or WEIGHT] = links.weights
    table = table[is_kept].sort_values("time", kind="stable", ignore_index=True)
    table.attrs["directed"] = network.directed
    if network.unsettled_roles:
        table.attrs[ROLES] = links.ends
    if times.unit is not None:
        table.attrs["time_unit"] = f"{times.unit!r}s"
    return table
