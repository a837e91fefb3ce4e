"""The best guess at who spreads most on contacts, be they the known ones or those yet to come.

How fast a sequence forgets differs widely: a school repeats itself daily, and a gallery's visitors
are gone within an hour. So a forecast learns that from the known contacts, by how their first half
would have predicted their second.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mec_experiments.centralities.recent_contacts import infected_directly, recency
from mec_experiments.data.network import Network
from mec_experiments.data.timed import contacts_in, split_in_time
from mec_experiments.errors import UndefinedError
from mec_experiments.methods import Cost, Floats, Size, method
from mec_experiments.problems.spreaders.model import FIRST_SAMPLES
from mec_experiments.problems.spreaders.on_contacts import sampling_seconds, temporal_power
from mec_experiments.problems.spreaders.search import own_cap, own_power
from mec_experiments.spreading.temporal.epidemic import epidemic_on

# The shares of the contacts over which a contact's weight halves, from no ageing to very quick.
HALVING_SHARES = (math.inf, 0.15, 0.04, 0.01)
# Today's partners are only some of tomorrow's, so a link saturates sooner than its chance says.
SATURATION, MOST_SATURATED = 5.0, 0.9
WORK, MOST_SAMPLES = 2e9, 200_000  # in transmissions times passes


def _seconds(size: Size, samples: int | None, effort: float, **_: Any) -> float:
    return effort * (2 + 3 * sampling_seconds(size, samples or FIRST_SAMPLES))


@method(Cost(_seconds))
def tailored_spreaders(
    network: Network,
    probability: float,
    *,
    infectious_period: float | str,
    samples: int | None,
    effort: float,
    seed: int,
) -> Floats:
    """Spreading power from samples that the judge never sees, or its forecast."""
    is_forecast, judged = contacts_in(network).before_future, samples or FIRST_SAMPLES

    def simulated(part: Network) -> Floats:
        """The infections beyond the source. Chance matters less to a forecast than change does."""
        work = epidemic_on(part, probability, infectious_period).work_per_sample
        affordable = min(WORK / (work * (20 + part.nodes / 64)), MOST_SAMPLES)
        least = max(judged, affordable / 10) if is_forecast else max(3 * judged, affordable)
        most = None
        if samples is None and not is_forecast:
            most = own_cap(sampling_seconds(part.size, 1, probability), effort)
        draw = partial(temporal_power, part, probability, infectious_period=infectious_period)
        return own_power(draw, math.ceil(effort * least), most, seed) - 1

    if not is_forecast or not network.links:
        return 1 + simulated(network)
    predictors = _predictors(network, simulated(network), probability)
    try:
        earlier, later = split_in_time(network, 0.5)
    except UndefinedError:
        return np.asarray(predictors[:, :-1].mean(axis=1))
    weights = _fitted(_predictors(earlier, simulated(earlier), probability), simulated(later))
    return np.asarray((predictors * weights).sum(axis=1))


def _predictors(network: Network, simulated: Floats, probability: float) -> Floats:
    """A column for each predictor. The last marks the nodes that have had no contact yet.

    Those all get one score: what such nodes went on to do before, whether or not they turned up.
    """
    contacts, p = contacts_in(network), min(MOST_SATURATED, SATURATION * probability)
    direct = (infected_directly(network, recency(contacts, share), p) for share in HALVING_SHARES)
    columns = [column / (column.mean() or 1.0) for column in (simulated, *direct)]
    return np.column_stack((*columns, network.degrees() == 0))


def _fitted(predictors: Floats, outcome: Floats) -> Floats:
    """Least squares without negative weights. One past is little, so half of each is the mean."""
    from scipy.optimize import nnls

    weights = np.round(nnls(predictors, outcome / (outcome.mean() or 1.0))[0], 6)
    # If the past predicted nothing, it still orders the nodes that it knows.
    weights[:-1] = (weights[:-1] + (weights[:-1].mean() or 1e-6)) / 2
    return np.asarray(weights)


def possible_future(network: Network, random: np.random.Generator) -> Network:
    """The same times, each with a contact that is drawn anew. Recent ones are drawn more often."""
    contacts = contacts_in(network)
    weights = (recency(contacts, share) for share in HALVING_SHARES)
    bounds = np.cumsum(sum(each / each.sum() for each in weights))
    evenly_spaced = (np.arange(len(contacts)) + random.random()) / len(contacts) * bounds[-1]
    drawn = random.permutation(np.searchsorted(bounds[:-1], evenly_spaced))
    again = contacts.only(drawn)
    again = again.replaced(contacts.times, again.sources, again.targets, network.directed)
    return replace(network, contacts=again)
