"""From a file to a networkx graph."""

from pathlib import Path
from typing import Any, Literal

from mec_experiments.data.convert import SUMMED, Graph, to_networkx_as_read
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.reading.file import checked_options, read_file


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
