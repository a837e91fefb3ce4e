"""What must be known of a network before anything spreads on it."""

from datetime import date
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.data.timed import contacts_in
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods.parameters import check


def check_direction(network: Network, name: str = "The links") -> None:
    """News goes from the followed to the follower, and mail from the sender to the receiver."""
    if network.unsettled_roles:
        raise InputError(
            f"{name} run {network.unsettled_roles}, and things may spread either way. Set "
            f"{spelled('reverse', True)} if they spread against the links, and "
            f"{spelled('reverse', False)} if along them."
        )


def refuse_times(network: Network, name: str) -> None:
    """On the summed network, things would also spread backwards in time."""
    if network.contacts is not None:
        raise InputError(
            f"The links have times, which {name} cannot follow. Set {spelled('temporal', False)} "
            "to run it on the summed network."
        )


def moment_of(start: Any, network: Network, zone: Any = None) -> float | None:
    """A start in the times' own unit. A date without a time zone is in this `zone`, or in UTC."""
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
