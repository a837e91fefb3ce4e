"""Contacts with their times: reading them, and spreading on them."""

import logging
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Unpack

import numpy as np
from pydantic import Field

from mec_experiments.api.conversion import by_node, given_for_spreading
from mec_experiments.api.docstrings import with_shared_parameters
from mec_experiments.api.given import (
    Given,
    NetworkLike,
    Node,
    ReadingAndWeighted,
    Weight,
)
from mec_experiments.data.convert import ROLES, WEIGHT
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.parameters import Count, Seed, Share, check
from mec_experiments.methods.threads import in_pieces, using_threads
from mec_experiments.reading.building import build, oriented
from mec_experiments.reading.file import checked_options, links_in

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)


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


@with_shared_parameters
def temporal_spreading_power(
    contacts: NetworkLike,
    *,
    probability: float | None = None,
    infectious_period: float | str,
    start: float | str | date | None = None,
    directed: bool | None = None,
    weight: Weight = ...,
    samples: int = 1000,
    seed: int = 42,
    threads: int | None = None,
    **reading: Unpack[ReadingAndWeighted],
) -> dict[Node, float]:
    """The mean size of an SIR outbreak on contacts that starts at a node, the node included.

    Parameters
    ----------
    contacts : DataFrame or path
        A row per contact, with the columns `time`, `source` and `target`, in any order.
    probability : float, optional
        The chance that a contact between an infectious and a susceptible node transmits. By default
        it is the weight if that is a probability, and else one that gives a quarter of the
        infections that a probability of 1 would.
    infectious_period : float or str
        The mean of an exponential period: in the unit of the times, as "2d" where that is known,
        or as "50%" of the duration. With `math.inf`, nobody recovers.
    start : float or date, optional
        When the source turns infectious. By default it is uniform between the first contact and
        the last. A date without a time zone is in that of a DataFrame's dates, or else in UTC.
    directed : bool, optional
        Whether only the source can infect the target. By default, as the contacts say.
    weight : str or None, optional
        The column with the weights, or None for none. By default, any that is named as a weight.
        A contact of twice the mean weight counts as two tries.
    samples : int
        The number of outbreaks from each node.

    Returns
    -------
    dict
        {node: mean number of nodes ever infected}

    Notes
    -----
    A node passes the infection on only at strictly later times, so simultaneous contacts form no
    chain. The source can use a contact at the start itself. Equal contacts count once, and the
    sequence does not loop.

    Examples
    --------
    >>> import math
    >>> import pandas as pd
    >>> contacts = pd.DataFrame({"time": [1, 2], "source": ["a", "b"], "target": ["b", "c"]})
    >>> temporal_spreading_power(contacts, probability=1, infectious_period=math.inf, start=0)
    {'a': 3.0, 'b': 3.0, 'c': 2.0}

    References
    ----------
    P. Holme (2021). Fast and principled simulations of the SIR model on temporal networks. PLoS ONE
    16, e0246961.
    """
    probability = check(probability, Share | None, "probability")
    keys = {
        "infectious_period": check(infectious_period, Period, "infectious_period"),
        "samples": check(samples, Count, "samples"),
        "seed": check(seed, Seed, "seed"),
    }
    if not (own := given_for_spreading(contacts, weight, directed, reading, needs_times=True)):
        return {}
    keys["start"] = _start(start, own.network, _time_zone(contacts))
    return power_on_contacts(own, probability, threads, **keys)


def power_on_contacts(
    own: Given, probability: float | None, threads: int | None, **keys: Any
) -> dict[Node, float]:
    """`keys` are those of `temporal_power`. Without a probability, the usual severity sets it."""
    from mec_experiments.problems.spreaders.on_contacts import temporal_power
    from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
    from mec_experiments.spreading.temporal.severity import contact_probability

    period = keys.setdefault("infectious_period", USUAL_PERIOD)
    disease = {"infectious_period": period, "probability": probability}
    with using_threads(threads):
        chance = interruptibly(contact_probability, own.network, **disease)
        inputs = {"network": own.network, "probability": chance}
        return by_node(own, interruptibly(in_pieces, temporal_power, inputs, keys).mean)


def _time_zone(contacts: Any) -> Any:
    """That of a DataFrame's dates, if they have one."""
    kinds = getattr(contacts, "dtypes", ())
    return next((kind.tz for kind in kinds if getattr(kind, "tz", None)), None)


def _start(start: Any, network: Network, zone: Any) -> float | None:
    import pandas as pd

    from mec_experiments.reading.tables.times import seconds_since_1970

    if not isinstance(start, str | date | np.datetime64):
        finite = Annotated[float, Field(allow_inf_nan=False)]
        return check(start, finite | None, "start")  # type: ignore[no-any-return]
    if (unit := contacts_in(network).unit) is None:
        raise InputError("start is a date, but the times are plain numbers. Pass one of those.")
    try:
        dates = pd.to_datetime(pd.Series([start]), format="ISO8601")
        if dates.dt.tz is None:
            dates = dates.dt.tz_localize(zone or "UTC")
    except ValueError:
        raise InputError(
            f"start must be a number or a date such as 2019-06-13: {start!r}"
        ) from None
    return float(seconds_since_1970(dates)[0]) / unit
