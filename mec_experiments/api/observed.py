"""Logs of what really spread."""

import logging
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mec_experiments.api.conversion import by_node
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import NetworkLike, Node, given
from mec_experiments.api.logs import Log, cascades_on
from mec_experiments.data.labels import number_labels
from mec_experiments.errors import InputError, counted
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import unknown_key
from mec_experiments.problems.observed.credit import influence_of
from mec_experiments.problems.observed.probability import FittedProbability, fitted_probability
from mec_experiments.reading.file import checked_options
from mec_experiments.reading.logs import LOG_OPTIONS, rows_in_file
from mec_experiments.spreading.premises import check_direction

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)


def read_cascades(path: str | Path, **options: Any) -> "pd.DataFrame":
    """Read a log of who adopted what, and when.

    How it was read is logged at the level INFO. A file that can be read in two ways raises an
    `InputError` that names the option to set.

    Parameters
    ----------
    path : str or Path
        Text, xlsx or Parquet, with an item, a node and a time in each row. Without headings they
        come in that order. A list of one outbreak's cases needs no item.
    **options
        `columns` names those of the item, the node and the time. `time`, `time_format`, `header`,
        `separator`, `decimal`, `encoding` and `sheet` are as for `read_contacts`.

    Returns
    -------
    pandas.DataFrame
        The columns `cascade`, `node` and `time`, sorted by time, with each node's earliest row in
        each cascade. The first two are text, and dates become seconds since 1970.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sales.csv")
    ...     _ = path.write_text("customer,product,day\\nMei,kite,9\\nInes,kite,5")
    ...     cascades = read_cascades(path)
    >>> cascades.values.tolist()
    [['kite', 'Ines', 5.0], ['kite', 'Mei', 9.0]]
    """
    import pandas as pd

    if not isinstance(path, str | PathLike):
        raise InputError("read_cascades reads a file. The other functions take a table as it is.")
    if unknown := sorted(options.keys() - LOG_OPTIONS):
        raise unknown_key(unknown[0], LOG_OPTIONS, "")
    rows = interruptibly(rows_in_file, *checked_options(path, options))
    log.info("%s: %s; %s", rows.name, counted(len(rows.times), "row"), "; ".join(rows.notes))
    columns = {"cascade": rows.items, "node": rows.nodes}
    table = pd.DataFrame({name: _as_objects(labels) for name, labels in columns.items()})
    table = table.assign(time=rows.times).sort_values(["time", "cascade", "node"])
    return table.drop_duplicates(["cascade", "node"], ignore_index=True)


@with_shared_parameters
def observed_influence(
    G: NetworkLike, cascades: Log, *, directed: bool | None = None, **reading: Any
) -> dict[Node, float]:
    """How many adoptions in a log trace back to each node.

    An adoption's cause is a random one of the in-neighbours that adopted the same item strictly
    earlier. A node's influence is the expected number of adoptions whose chain of causes passes it.

    Returns
    -------
    dict
        {node: adoptions credited to it}.

    Notes
    -----
    Things spread along the direction of links. Weights and the links' own times are ignored.

    Examples
    --------
    >>> import networkx as nx, pandas as pd
    >>> cascades = pd.DataFrame({"node": [0, 1, 2], "time": [1, 2, 3]})
    >>> observed_influence(nx.path_graph(3), cascades)
    {0: 2.0, 1: 1.0, 2: 0.0}

    References
    ----------
    A. Goyal, F. Bonchi and L. Lakshmanan (2011). A data-based approach to social influence
    maximization. Proceedings of the VLDB Endowment 5, 73.
    """
    if not (own := given(G, None, directed, reading)):
        return {}
    check_direction(own.network)
    return by_node(own, interruptibly(influence_of, own.network, cascades_on(own, cascades)))


@with_shared_parameters
def fit_probability(
    G: NetworkLike, cascades: Log, *, directed: bool | None = None, **reading: Any
) -> FittedProbability:
    """The probability that a link transmits, as a log tells it.

    A node adopts with the chance 1 - (1 - b)(1 - p)^k, if k in-neighbours do. b is the chance from
    outside the network. The fit allows for any delays, and for b to vary with the item and in time.

    Returns
    -------
    object
        Its `value` is p, and `low` and `high` are the ends of a 95 % interval.

    Notes
    -----
    Things spread along the direction of links. Weights and the links' own times are ignored.
    Cascades are taken to have ended, so those that still run make p too low.

    Examples
    --------
    >>> import networkx as nx, pandas as pd
    >>> cascades = pd.DataFrame({"node": range(31), "time": [0] + [1] * 30})
    >>> round(fit_probability(nx.star_graph(100), cascades).value, 2)
    0.3
    """
    own = given(G, None, directed, reading)
    check_direction(own.network)
    return interruptibly(fitted_probability, own.network, cascades_on(own, cascades))


def _as_objects(labels: Any) -> Any:
    """Equal labels share one string, which saves most of a long log's memory."""
    distinct, (places,) = number_labels(labels)
    return np.array(distinct.to_pylist(), dtype=object)[places]
