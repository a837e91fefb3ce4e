"""Directed and weighted networks: their tables in docs/data/."""

import mec_experiments as mec
from tests.benchmarks.contests import HIGHER_IS_BETTER, Contests, quoted, run_benchmark
from tests.benchmarks.measuring import heading, measured_sweep, reference, row

FLOWS = "link", "node"
REVERSED_PAIRS = [
    *((f"map_equation_reversed ({flow})", f"map_equation ({flow})") for flow in FLOWS),
    *((f"{name}_reversed", name) for name in ("pagerank", "katz")),
    *(
        (f"map_equation_reversed ({flow})", rival)
        for flow in FLOWS
        for rival in ("out_degree", "pagerank_reversed")
    ),
]
WEIGHTED_PAIRS = [
    *((f"map_equation_reversed ({f})", f"map_equation_reversed_unweighted ({f})") for f in FLOWS),
    *(
        (name, f"{name}_unweighted")
        for name in ("pagerank_reversed", "katz_reversed", "out_degree", "vote_rank", "k_core")
    ),
]


def directed_weighted(folder):
    run_benchmark(folder, "directed_weighted", {"whole": ()})
    print_tables(folder / "whole")


def print_tables(folder):
    contests = Contests(folder)
    kinds = {
        "Directed": "directed",
        "Weighted": "weighted",
        "Directed, unweighted": "directed and not weighted",
        "Directed and weighted": "directed and weighted",
        "Undirected, weighted": "weighted and not directed",
    }
    groups = {label: contests.networks.query(query).index for label, query in kinds.items()}
    print()
    heading("Kind", "Networks", "Families", *contests.merits)
    for label, networks in groups.items():
        leaders = (", ".join(map(quoted, contests.leaders(t, networks))) for t in contests.merits)
        row(label, len(networks), contests.networks["family"][networks].nunique(), *leaders)
    contests.print_duels(REVERSED_PAIRS, {"directed": groups["Directed"]})
    contests.print_duels(WEIGHTED_PAIRS, {"weighted": groups["Weighted"]})
    contests.print_gaps()
    print_optimisers(contests)


def print_optimisers(contests):
    print()
    heading("Contest", "Networks", "tailored's mean", "Next best", "Its mean", "Best mean rank")
    for title, rows in contests.board.groupby("title", sort=False):
        means = rows.set_index("name")["mean"].sort_values(ascending=title not in HIGHER_IS_BETTER)
        rival = means.drop("tailored").index[0]
        cells = f"{means['tailored']:.4f}", quoted(rival), f"{means[rival]:.4f}"
        row(title, rows["networks"].max(), *cells, quoted(rows["name"].iloc[0]))


def both_ways(folder):
    """The paper's directed networks, with the modules of `anneal`."""
    measured_sweep(
        folder,
        *(
            "networks=[polblogs,google,pgp]",
            f"netzschleuder.mirror={reference() / 'netzschleuder'}",
        ),
        *("centralities=[map_equation,pagerank,degree,out_degree]", "detectors=anneal"),
        *(f"centralities.{name}.twins=[reversed]" for name in ("map_equation", "pagerank")),
        *("processes.sir.samples=10000", "output_dir=out", "tracking.enabled=false"),
    )
    curves = mec.load_results(folder / "out")["curves"].query(
        "metric in ('activation', 'imprecision')"
    )
    flow = " (" + curves["flow"].str.removesuffix("_teleportation") + ")"
    curves = curves.assign(name=curves["centrality"] + flow.fillna(""))
    means = curves.pivot_table("value", "name", ["metric", "network"], sort=False)
    means = means.sort_index(axis=1, level="metric", sort_remaining=False)
    heading("Ranking", *(f"{metric}: {network}" for metric, network in means))
    for name, values in means.iterrows():
        row(quoted(name), *(f"{value:.2f}" for value in values))
