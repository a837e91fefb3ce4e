"""SIR step by step, from the top nodes together."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from mec_experiments.data.network import Network
from mec_experiments.errors import UndefinedError
from mec_experiments.evaluation.curves import Curves, curves, mean_share
from mec_experiments.evaluation.process import Metric, Process
from mec_experiments.evaluation.ranking import Ranking
from mec_experiments.methods import Cost, Floats, Ints, OnDriver, derive_seed, kernel, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import Count, Positive, Several, Share
from mec_experiments.methods.random_draws import STEP, stream, uniform
from mec_experiments.spreading.probability import Degrees
from mec_experiments.spreading.settings import (
    BY_TRANSMISSION,
    SETTING_KEYS,
    probability_settings,
)
from mec_experiments.spreading.transmission import Transmission, all_chances

METRICS = [
    Metric(
        "outbreak",
        "outbreak",
        question="Spreading from the top nodes",
        meaning="the share of nodes that an outbreak from all top nodes together reaches",
    ),
    Metric(
        "seed_distance",
        "mean distance between seeds",
        headline=False,
        question="Seeds that lie apart",
        meaning="the mean number of links on a shortest path between two of the top nodes",
    ),
    Metric("ever_infected", "share ever infected", against="step"),
]


@method(BY_TRANSMISSION)
def infected_over_time(
    *,
    seeds: Several[Count] = [10],  # noqa: B006 - it is never changed
    steps: Annotated[int, Field(ge=1, le=10_000)] = 20,
    samples: Count = 1000,
    probabilities: Several[Share] | None = None,
    multiples: Several[Positive] | None = None,
    degrees: Degrees = "in_and_out",
    recovery: Annotated[float, Field(ge=0.001, le=1)] = 1.0,
    transmission: Transmission | None = None,
) -> Process:
    """As `sir`, but all seeds start infected. Each number of `seeds` is a setting."""
    chances = probability_settings(
        "infected_over_time",
        probabilities,
        multiples,
        transmission,
        degrees=degrees,
        recovery=recovery,
    )
    keys = {"steps": steps, "samples": samples, "recovery": recovery, "transmission": transmission}
    settings = {
        f"k={k} {name}": Call(judge_course, keys, {"p": p, "seeds": Call(fitting, {"seeds": k})})
        for k in seeds
        for name, p in chances.items()
    }
    return Process(settings, METRICS, ("seeds", *SETTING_KEYS))


@method(OnDriver())
def fitting(network: Network, *, seeds: int) -> int:
    if seeds > network.nodes:
        raise UndefinedError(
            f"{seeds:,} seeds are more than the network's {network.nodes:,} nodes."
        )
    return seeds


@method(Cost(lambda size, samples, **_: 5e-3 + 2e-8 * samples * size.links, cheaper="samples"))
def judge_course(
    network: Network,
    ranking: Ranking,
    p: float,
    seeds: int,
    *,
    steps: int,
    recovery: float,
    samples: int,
    transmission: Transmission,
    seed: int,
) -> Curves:
    """The share ever infected after each step and in the end, and how far apart the seeds lie."""
    top, chances = ranking.order[:seeds], all_chances(network, p, transmission)
    arcs = network.offsets, network.targets, chances
    sums = _course(*arcs, top, float(recovery), steps, samples, derive_seed(seed, "course"))
    share = mean_share(sums[0], sums[1], samples, network.nodes)
    return curves(
        {},
        p,
        lines={"ever_infected": (np.arange(steps + 1.0), share.at(slice(-1)))},
        outbreak=share.at(slice(-1, None)),
        seed_distance=mean_distance(network, top),
    )


def mean_distance(network: Network, nodes: Ints) -> float | None:
    """In links, over the pairs that some path joins. Directions are ignored."""
    from scipy.sparse.csgraph import shortest_path

    matrix, total, pairs = network.undirected().matrix(), 0.0, 0
    for place, node in enumerate(nodes[:-1].tolist()):
        distances = shortest_path(matrix, "D", unweighted=True, indices=node)[nodes[place + 1 :]]
        joined = distances[np.isfinite(distances)]
        total, pairs = total + joined.sum(), pairs + len(joined)
    return float(total / pairs) if pairs else None


@kernel
def _course(
    offsets: Ints,
    targets: Ints,
    chances: Floats,
    seeds: Ints,
    recovery: float,
    steps: int,
    samples: int,
    seed: int,
) -> Floats:
    """The sums of the number ever infected, and of its square: by step, and last at the end.

    A node's draws follow from the sample and the node, so all rankings meet the same.
    """
    nodes, sums = len(offsets) - 1, np.zeros((2, steps + 2))
    infected_in, states = np.full(nodes, -1), np.empty(nodes, dtype=np.uint64)
    infectious, later = np.empty((2, nodes), dtype=np.int64)
    for sample in range(samples):
        sample_seed: Any = stream(seed, sample)
        count = ever = len(seeds)
        for place, u in enumerate(seeds):
            infectious[place], infected_in[u], states[u] = u, sample, stream(sample_seed, u)
        step = 0
        while count or step <= steps:
            if step <= steps:
                sums[0, step] += ever
                sums[1, step] += float(ever) ** 2
            later_count = 0
            for u in infectious[:count]:
                state = states[u]
                for arc in range(offsets[u], offsets[u + 1]):
                    state += STEP
                    v = targets[arc]
                    if infected_in[v] != sample and uniform(state) < chances[arc]:
                        infected_in[v], states[v] = sample, stream(sample_seed, v)
                        later[later_count] = v
                        later_count, ever = later_count + 1, ever + 1
                states[u] = state + STEP
                if uniform(~states[u]) > recovery:
                    later[later_count] = u
                    later_count += 1
            infectious, later, count, step = later, infectious, later_count, step + 1
        sums[0, -1] += ever
        sums[1, -1] += float(ever) ** 2
    return sums
