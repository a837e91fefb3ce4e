"""Immunisation: how small outbreaks and components are once the top nodes are removed."""

from mec_experiments.choosing.tailored import search_of
from mec_experiments.data.network import Network
from mec_experiments.data.periods import Period
from mec_experiments.evaluation.curves import Curves, curves, share_of_batches
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, PositiveShare, Several, Share
from mec_experiments.problems.fragmentation.dismantling import Dismantling
from mec_experiments.problems.fragmentation.model import fragments, levels_of
from mec_experiments.problems.immunisation.task import Immunisation
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    ON_CONTACTS,
    SETTING_KEYS,
    SEVERITY_KEYS,
    on_contacts,
    probability_settings,
    severity_settings,
)
from mec_experiments.spreading.temporal.epidemic import USUAL_PERIOD
from mec_experiments.spreading.transmission import Transmission

OUTBREAK = Metric(
    "outbreak",
    "outbreak",
    lower_is_better=True,
    question="Immunising",
    meaning="the share of nodes that an outbreak reaches once the top nodes are immune",
)
METRICS = [
    OUTBREAK,
    Metric(
        "largest_component",
        "largest component",
        lower_is_better=True,
        question="Breaking the network apart",
        meaning="the share of nodes in the largest piece that is left without the top nodes",
    ),
]


@method(BY_TRANSMISSION)
def immunisation(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """By default at twice the threshold, since at the threshold little spreads anyway."""
    chances = probability_settings(
        "immunisation", probabilities, multiples, transmission, 2.0, degrees=degrees
    )
    rule, settings, optimisers = {"transmission": transmission}, {}, []
    for name, p in chances.items():
        settings[name] = Call(judge_removal, rule | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, search_of(Immunisation(transmission=transmission), p)))
        optimisers.append(Optimiser(name, search_of(Dismantling()), only="largest_component"))
    return Process(settings, METRICS, SETTING_KEYS, optimisers)


@method(ON_CONTACTS)
def temporal_immunisation(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    severities: Several[PositiveShare] | None = None,
    infectious_period: Period = USUAL_PERIOD,
) -> Process:
    """A severity is that on the whole sequence, before anybody is removed."""
    period, settings, optimisers = {"infectious_period": infectious_period}, {}, []
    task = Immunisation(infectious_period=infectious_period)
    for name, p in severity_settings(probabilities, severities, infectious_period).items():
        settings[name] = Call(judge_temporal_removal, period | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, search_of(task, p)))
    return Process(settings, on_contacts([OUTBREAK]), SEVERITY_KEYS, optimisers)


@method(Cost(lambda size, samples, **_: 3e-3 + 2e-8 * samples * size.nodes, cheaper="samples"))
def judge_removal(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    samples: int,
    transmission: Transmission = "uniform",
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected SIR outbreak from a random node that is left, and the largest weak component.

    Both are shares of all nodes. The links' chances are those in the whole network.
    """
    task = Immunisation(transmission=transmission).in_setting(network, p)
    sizes = selection_sizes(network.nodes, fractions)
    top = ranking.order[: sizes.max()]
    outbreak = share_of_batches(
        task.outbreaks_at(network, top, sizes, samples, seed), network.nodes
    )
    _, largest = fragments(network, levels_of(network, top, False, sizes))
    return curves({"outbreak": outbreak, "largest_component": largest / network.nodes}, p)


@method(Cost(lambda size, samples, **_: 2e-3 + 5e-9 * samples * size.contacts, cheaper="samples"))
def judge_temporal_removal(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    infectious_period: float | str,
    samples: int,
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected outbreak from a random node that is left, as a share of all nodes."""
    task = Immunisation(infectious_period=infectious_period).in_setting(network, p)
    sizes = selection_sizes(network.nodes, fractions)
    batches = task.outbreaks_at(network, ranking.order[: sizes.max()], sizes, samples, seed)
    return curves({"outbreak": share_of_batches(batches, network.nodes)}, p)
