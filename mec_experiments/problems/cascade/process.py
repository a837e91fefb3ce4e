"""The independent cascade: how far the top nodes reach together."""

from mec_experiments.choosing.tailored import search_of
from mec_experiments.data.network import Network
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.process import Metric, Optimiser, Process
from mec_experiments.evaluation.ranking import Ranking, selection_sizes
from mec_experiments.methods import Cost, derive_seed, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.problems.cascade.model import cascade_sums
from mec_experiments.problems.cascade.task import Influence
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.transmission import Transmission, arc_chances

OUTBREAK = Metric(
    "outbreak",
    "outbreak",
    question="Seeding a cascade",
    meaning="the share of nodes that a cascade from the top nodes reaches",
)


@method(BY_TRANSMISSION)
def independent_cascade(
    *,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    transmission: Transmission | None = None,
) -> Process:
    """All selected nodes start infected, and each infected node tries each out-neighbour once."""
    chances = probability_settings(
        "independent_cascade", probabilities, multiples, transmission, degrees=degrees
    )
    rule, settings, optimisers = {"transmission": transmission}, {}, []
    for name, p in chances.items():
        settings[name] = Call(judge_cascade, rule | {"samples": samples}, {"p": p})
        optimisers.append(Optimiser(name, search_of(Influence(transmission=transmission), p)))
    return Process(settings, [OUTBREAK], SETTING_KEYS, optimisers)


@method(Cost(lambda size, samples, **_: 1e-3 + 2e-8 * samples * size.nodes, cheaper="samples"))
def judge_cascade(
    network: Network,
    ranking: Ranking,
    p: float,
    *,
    samples: int,
    transmission: Transmission = "uniform",
    fractions: list[float],
    seed: int,
) -> Curves:
    """The expected share of nodes reached, seeds included."""
    sizes, seed = selection_sizes(network.nodes, fractions), derive_seed(seed, "cascade")
    arcs = network.offsets, network.targets, arc_chances(network, p, transmission)
    total, squares = cascade_sums(*arcs, ranking.order, sizes, float(p), seed, 0, samples)
    return curves({"outbreak": mean_share(total, squares, samples, network.nodes)}, p)
