"""Rankings against logs of what really spread, and how well a log tells its probability.

The comparisons of `benchmark_observed` were fixed before the benchmark was first run.
"""

import itertools
import time
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd

import mec_experiments as mec
from mec_experiments.api.given import given
from mec_experiments.api.logs import cascades_on
from mec_experiments.problems.observed.credit import causes_in
from mec_experiments.problems.observed.shuffles import shuffle_test
from tests.benchmarks.contests import SIR_SAMPLES, Contests, quoted, run_benchmark
from tests.benchmarks.measuring import heading, reference, row, seconds
from tests.observed.logs import DELAYS, ignoring_links, spread

SINGLE, TOGETHER = "Observed spreaders", "Observed reach"
# The forecast and its search were shaped on these families, and on no others.
SHAPING = ["brazil_farmers", "ciao", "foursquare", "lastfm", "spid", "stackexchange"]
USE_THE_LOG = ["activity", "past_credit"]
MAP_EQUATION = ["map_equation_reversed (link)", "map_equation_reversed (node)"]
SIMULATIONS = "[linear_threshold,sir,independent_cascade,immunisation,sentinels]"


def benchmark_observed(folder):
    """The simulations judge the same rankings in their default settings."""
    simulated = f"processes={SIMULATIONS}", f"processes.sir.samples={SIR_SAMPLES}"
    runs = {"observed": (), "simulated": (*simulated, "~centralities.tailored")}
    run_benchmark(folder, "cascades", runs, "benchmark_observed")
    print_tables(folder)


def print_tables(folder):
    life = Contests(folder / "observed", "past=0.5")
    print_means(life)
    print_verdicts(life)
    print_likeness(life, Contests(folder / "simulated", "past=0.5"))


def print_means(life):
    """Over families. Logs differ in size, so reach is a multiple of out-degree's."""
    families, reach = life.networks["family"], life.results[TOGETHER]
    tables = life.results[SINGLE], reach.div(reach["out_degree"], axis=0)
    imprecision, reach = (table.groupby(families).mean() for table in tables)
    print()
    heading("Ranking", "Imprecision", "Reach", "Imprecision on the other families", "Their reach")
    for name in imprecision.mean().sort_values().index:
        columns = imprecision, reach, imprecision.drop(SHAPING), reach.drop(SHAPING)
        row(quoted(name), *(f"{table[name].mean():.3f}" for table in columns))


def print_verdicts(life):
    families = life.networks["family"]
    print()
    heading("Contest", "Among", "The best", "Level with it")
    for title in (SINGLE, TOGETHER):
        merits = life.among(title, life.networks.index)
        fields = {
            "all": merits,
            "those without the log": merits.drop(columns=USE_THE_LOG),
            "map equation and out-degree": merits[[*MAP_EQUATION, "out_degree"]],
        }
        for among, table in fields.items():
            verdicts = mec.compare(table, families=families[table.index]).sort_values("mean_rank")
            best, *level = verdicts.query("not differs_from_best").index
            row(title, among, quoted(best), f"{len(level)} of {table.shape[1] - 1}: {level}")
    life.print_duels([(name, "out_degree") for name in MAP_EQUATION], {"all": families.index})


def print_likeness(life, simulated):
    """By network, Kendall's τ between the orders in which life and a model put the rankings."""
    print()
    heading("Life's contest", "Simulation", "Families", "Mean τ", "Mean rank", "Behind the best")
    for title in (SINGLE, TOGETHER):
        truth = life.merits[title].drop(columns=USE_THE_LOG)
        taus = {model: _likeness(truth, merits) for model, merits in simulated.merits.items()}
        taus = pd.DataFrame(taus).dropna()
        families = life.networks["family"][taus.index]
        means, verdicts = taus.groupby(families).mean().mean(), mec.compare(taus, families=families)
        for model, verdict in verdicts.sort_values("mean_rank").iterrows():
            behind = "yes" if verdict["differs_from_best"] else "no"
            figures = f"{means[model]:.2f}", f"{verdict['mean_rank']:.1f}"
            row(title, model, families.nunique(), *figures, behind)


def _likeness(truth, merits):
    """Twins that are equal on a network count once."""
    taus = {}
    for network in merits.index:
        both = pd.concat([truth.loc[network], merits.loc[network]], axis=1, join="inner")
        taus[network] = both.drop_duplicates().corr("kendall").iloc[0, 1]
    return pd.Series(taus)


def fitted_probability(_):
    """Each row has 40 logs: two for each of four networks and five kinds of delay."""
    graphs = [
        nx.barabasi_albert_graph(500, 3, 2),
        nx.gnm_random_graph(500, 1500, 2),
        nx.gnm_random_graph(500, 2500, 2, directed=True),
        nx.powerlaw_cluster_graph(500, 4, 0.6, 2),
    ]
    heading("Probability", "Cascades", "Mean ratio", "Lowest", "Highest", "Covered")
    for probability, cascades in ((0.05, 1000), (0.1, 400), (0.2, 100), (0.4, 30)):
        cases = itertools.product(graphs, DELAYS, ((2, 0), (5, 4)))
        fits = [
            mec.fit_probability(graph, spread(graph, probability, cascades, seed, delay, *sources))
            for seed, (graph, delay, sources) in enumerate(cases, 100)
        ]
        ratios = np.array([fit.value for fit in fits]) / probability
        covered = sum(fit.low <= probability <= fit.high for fit in fits)
        figures = (f"{x:.3f}" for x in (ratios.mean(), ratios.min(), ratios.max()))
        row(probability, cascades, *figures, f"{covered} of {len(fits)}")


def false_alarms(_):
    """The share of 500 logs that ignore the links in which the shuffle test finds an effect."""
    graph = nx.powerlaw_cluster_graph(300, 3, 0.4, 3)
    own = given(graph, None, None, {})
    heading("Activity", "Effect found")
    for by_degree in (False, True):
        logs = (cascades_on(own, ignoring_links(graph, 40, seed, by_degree)) for seed in range(500))
        found = [shuffle_test(own.network, log, seed).shows_effect for seed, log in enumerate(logs)]
        row("follows degree" if by_degree else "is random", f"{np.mean(found):.1%}")


def observed_scale(_):
    """epinions' log, repeated with new items. The memory is what numpy and Python allocate."""
    home = reference() / "benchmarks" / "cascades"
    graph = nx.from_pandas_edgelist(pd.read_csv(home / "epinions.csv.gz"), create_using=nx.DiGraph)
    once, own = pd.read_csv(home / "logs" / "epinions.csv.gz"), given(graph, None, None, {})
    calls = {
        "observed_influence": lambda log: mec.observed_influence(graph, log),
        "fit_probability": lambda log: mec.fit_probability(graph, log),
        "choose": lambda log: mec.choose(graph, "influence", 50, cascades=log),
    }
    for call in calls.values():
        call(once[:: len(once) // 20_000])
    heading("Function", "Adoptions", "Possible causes", "CPU time", "Peak memory")
    for copies in (1, 10):
        items = once["cascade"].max() + 1
        log = pd.concat([once.assign(cascade=once["cascade"] + n * items) for n in range(copies)])
        causes = len(causes_in(own.network, cascades_on(own, log)).adoptions)
        for name, call in calls.items():
            start = time.process_time()
            call(log)
            spent = seconds(time.process_time() - start)
            tracemalloc.start()
            call(log)
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            row(f"`{name}`", f"{len(log):,}", f"{causes:,}", spent, f"{peak:,.0f} MB")
