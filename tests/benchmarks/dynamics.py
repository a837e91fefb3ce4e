"""SI, SIS and SIR in continuous time against EoN and NDlib: the same powers, and the time."""

import numpy as np

from mec_experiments.problems.spreaders.model import spreading_power
from mec_experiments.spreading.probability import infection_probability, infection_rate
from tests.benchmarks.kernels import as_graph
from tests.benchmarks.measuring import heading, load, once, row, seconds, timed, times

SAMPLES, STEPS, SAMPLED_NODES = 1000, 10, 50


def ndlib_si(graph, probability):
    from ndlib.models import ModelConfig
    from ndlib.models.epidemics import SIModel

    model, config = SIModel(graph, seed=1), ModelConfig.Configuration()
    config.add_model_parameter("beta", probability)
    config.add_model_initial_configuration("Infected", [0])
    model.set_initial_status(config)

    def outbreak(node):
        model.reset([node])
        return model.iteration_bunch(1 + STEPS, node_status=False)[-1]["node_count"][1]

    return outbreak


def eon_sis(graph, probability):
    """EoN's nodes recover after one step."""
    from EoN import basic_discrete_SIS

    keys = {"tmax": STEPS, "rng": np.random.default_rng(1)}
    return lambda node: basic_discrete_SIS(graph, probability, [node], **keys)[2][-1]


def eon_continuous_sir(graph, rate):
    from EoN import fast_SIR

    generator = np.random.default_rng(1)
    return lambda node: fast_SIR(graph, rate, 1.0, [node], rng=generator)[3][-1]


# With the number of outbreaks that the peer runs from each sampled node.
PEERS = {
    "si": (ndlib_si, 2),
    "sis": (eon_sis, 100),
    "continuous_sir": (eon_continuous_sir, 100),
}


def dynamics(_):
    heading("Network", "Model", "Our mean", "Theirs", "Our time", "Theirs", "Ratio")
    for name in ("copenhagen", "ego_facebook", "power"):
        network = load(name)
        for model, (peer, runs) in PEERS.items():
            critical = infection_rate if model == "continuous_sir" else infection_probability
            chance, keys = critical(network), {"model": model, "steps": STEPS, "samples": SAMPLES}
            power, ours = timed(spreading_power, network, chance, seed=1, **keys)
            # Even steps through the nodes by power give the right share of costly ones.
            places = (np.arange(SAMPLED_NODES) + 0.5) * network.nodes / SAMPLED_NODES
            nodes = np.argsort(power.mean)[places.astype(int)]
            outbreaks = map(peer(as_graph(network), chance), np.repeat(nodes, runs).tolist())
            sizes, spent = once(list, outbreaks)
            theirs = spent / len(sizes) * SAMPLES * network.nodes
            # Other samples than those that picked the nodes, and an error of both sides together.
            again = spreading_power(network, chance, seed=2, **keys)
            batches = again.batches[:, nodes].mean(axis=1) * len(again.batches) / SAMPLES
            error = np.hypot(*(np.std(x, ddof=1) / len(x) ** 0.5 for x in (batches, sizes)))
            assert abs(np.mean(sizes) - batches.mean()) < 4 * error
            means = f"{batches.mean():.2f}", f"{np.mean(sizes):.2f} ± {error:.2f}"
            row(name, model, *means, seconds(ours), seconds(theirs, True), times(theirs / ours))
