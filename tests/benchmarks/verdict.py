"""The benchmark on the plain corpus: what it costs, and its tables in docs/data/."""

import numpy as np
from scipy.stats import kendalltau

import mec_experiments as mec
from tests.benchmarks.contests import (
    HIGHER_IS_BETTER,
    SHARED_SEED,
    SIR_SAMPLES,
    Contests,
    quoted,
    run_benchmark,
)
from tests.benchmarks.measuring import heading, measured_sweep, reference, row

METHOD = (f"processes.sir.samples={SIR_SAMPLES}",)
SPLITS, TESTED_SPLITS = 1000, 10
# No other ranking has its order, so none of its curves is cached.
PLUGIN = """
def score(graph):
    return {v: graph.degree(v) + 0.1 * sum(graph.degree(u) for u in graph[v]) for v in graph}
"""
PAIRS = [
    (f"map_equation ({flow})", rival)
    for flow in ("link", "node")
    for rival in ("degree", "pagerank")
]
GREEDY_PAIRS = [("map_equation_greedy (node)", rival) for rival in ("pagerank", "vote_rank")]


def benchmark(folder):
    (folder / "mine.py").write_text(PLUGIN)
    plugin = "+centralities.mine._target_=mine.score"
    run_benchmark(folder, "corpus", {"whole": METHOD, "plug-in": (*METHOD, plugin)})
    print_tables(folder / "whole")


def print_tables(folder):
    contests = Contests(folder)
    is_modular = contests.modularity >= 0.6
    contests.print_gaps()
    contests.print_duels(PAIRS, {"all": contests.networks.index})
    groups = {"Q < 0.6": is_modular.index[~is_modular], "Q ≥ 0.6": is_modular.index[is_modular]}
    contests.print_duels(GREEDY_PAIRS, groups)
    print_halves(contests.merits, contests.networks["family"])


def missing_links(folder):
    scenarios = "scenarios=[complete,missing_links]", "scenarios.missing_links.shares=[0.3]"
    processes = "processes=[linear_threshold,sir,independent_cascade,immunisation]"
    run_benchmark(folder, "corpus", {"missing": (*METHOD, processes, *scenarios)})
    print_survivors(folder / "missing")


def print_survivors(folder):
    """Each ranking that leads in either scenario. 100 is tailored with all links known."""
    whole, partial = Contests(folder), Contests(folder, "missing=0.3")
    networks, family = whole.networks.index, whole.networks["family"]
    print()
    heading("Contest", "Ranking", "All links known", "30 % missing")
    for title, results in whole.results.items():
        leaders = [contests.leaders(title, networks) for contests in (whole, partial)]
        width = results["tailored"] - results["random"]
        width = width[width > 0 if title in HIGHER_IS_BETTER else width < 0]
        for name in dict.fromkeys(["tailored", *leaders[0], *leaders[1], "degree"]):
            cells = []
            for contests, leading in zip((whole, partial), leaders, strict=True):
                gaps = (contests.results[title][name] - results["random"]) / width
                text = f"{100 * gaps.groupby(family).mean().mean():.0f}"
                cells.append(
                    f"**{text}**" if name == leading[0] else text + " †" * (name in leading)
                )
            row(title, quoted(name), *cells)


def print_halves(merits, family):
    """Mean ranks on many random splits of the families, and the whole test on a few."""
    print()
    heading("Contest", "τ-b of the mean ranks", "Same leader", "Leader not refuted by the other")
    for contest, table in merits.items():
        generator, taus, same, upheld = np.random.default_rng(1), [], [], []
        places = table.round(12).rank(axis=1, ascending=False).groupby(family).mean()
        for split in range(SPLITS):
            halves = np.array_split(generator.permutation(places.index), 2)
            ranks = [places.loc[half].mean() for half in halves]
            taus.append(kendalltau(*ranks).statistic)
            same.append(ranks[0].idxmin() == ranks[1].idxmin())
            for half, other in (
                zip(halves, ranks[::-1], strict=True) if split < TESTED_SPLITS else ()
            ):
                own = table[family[table.index].isin(half)]
                verdicts = mec.compare(own, families=family[own.index])
                upheld.append(not verdicts["differs_from_best"][other.idxmin()])
        spread = "{1:.2f} ({0:.2f} to {2:.2f})".format(*np.quantile(taus, [0.025, 0.5, 0.975]))
        row(
            contest,
            spread,
            f"{100 * np.mean(same):.0f} %",
            f"{sum(upheld)} of {len(upheld)}",
        )


def essential_proteins(folder):
    """Which rankings find them. The last two columns are means over the three networks."""
    home = reference() / "benchmarks" / "essential"
    measured_sweep(
        folder,
        *("experiment=leaderboard", "~processes.sir_slow_recovery", "repeats=1", SHARED_SEED),
        *("networks=file", f"networks.file.path={home}/*_links.csv.gz"),
        *("processes=ground_truth", f"processes.ground_truth.path={home}/*_essential.csv"),
        *("flows=link_teleportation", "output_dir=out", "figures=false", "tracking.enabled=false"),
    )
    curves = mec.load_results(folder / "out")["curves"]
    means = curves.pivot_table("value", "centrality", ["metric", "network"])
    results = means["roc_auc"].assign(
        average_precision=means["average_precision"].mean(axis=1),
        precision=means["precision"].mean(axis=1),
    )
    heading("Ranking", *results)
    for name in means["roc_auc"].mean(axis=1).sort_values(ascending=False).index:
        row(quoted(name), *(f"{value:.3f}" for value in results.loc[name]))
