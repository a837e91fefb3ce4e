"""A made-up contact sequence, so that examples need no download."""

from typing import Annotated

import numpy as np
from pydantic import Field

from mec_experiments.data.labels import as_labels
from mec_experiments.data.network import Network
from mec_experiments.data.periods import DAY
from mec_experiments.data.timed import from_contacts
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Seed

ROOM = 10  # people per room, with its own staff
TICK, DAYTIME = 20, 12 * 3600
MEETINGS_PER_PERSON_AND_DAY, IN_OWN_ROOM, STEADY = 6, 0.8, 0.8


@method(OnDriver(generates=True))
def ward(
    *,
    people: Annotated[int, Field(ge=2, le=10**5)] = 80,
    days: Annotated[int, Field(ge=1, le=1000)] = 6,
    weighted: bool = False,
    seed: Seed = 42,
) -> Network:
    """People meet by day, mostly within their room, and sensors record them every 20 seconds.

    Some are far more active than others, and who is changes a little from day to day.
    """
    random, count = np.random.default_rng(seed), MEETINGS_PER_PERSON_AND_DAY * people
    activity, meetings = random.normal(size=people), []
    for day in range(days):
        activity = STEADY * activity + np.sqrt(1 - STEADY**2) * random.normal(size=people)
        chances = np.exp(activity) / np.exp(activity).sum()
        hosts, strangers = random.choice(people, (2, count), p=chances)
        neighbours = np.minimum(
            hosts // ROOM * ROOM + random.integers(ROOM, size=count), people - 1
        )
        guests = np.where(random.random(count) < IN_OWN_ROOM, neighbours, strangers)
        starts = day * DAY + TICK * random.integers(DAYTIME // TICK, size=count)
        meetings.append((starts, hosts, guests))
    starts, hosts, guests = map(np.concatenate, zip(*meetings, strict=True))
    ticks = random.geometric(0.3, len(starts))
    within = np.arange(ticks.sum()) - np.repeat(np.cumsum(ticks) - ticks, ticks)
    return from_contacts(
        as_labels(np.arange(1, people + 1)),
        np.repeat(starts, ticks) + TICK * within,
        np.repeat(hosts, ticks),
        np.repeat(guests, ticks),
        directed=False,
        weighted=weighted,
        unit=1.0,
    )
