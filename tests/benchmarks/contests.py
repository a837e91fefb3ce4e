"""A benchmark's contests as the manual's tables give them."""

import mec_experiments as mec
from mec_experiments.evaluation.standings import shown_ahead, wins_between
from tests.benchmarks.measuring import heading, measured_sweep, reference, row, seconds

TITLES = {
    ("linear_threshold", "activation"): "Activation",
    ("sir", "imprecision"): "Single spreaders",
    ("independent_cascade", "outbreak"): "Cascade",
    ("immunisation", "outbreak"): "Immunised: outbreak",
    ("immunisation", "largest_component"): "Immunised: largest component",
    ("sentinels", "infected"): "Sentinels",
    ("temporal_sir", "imprecision"): "Single spreaders",
    ("temporal_immunisation", "outbreak"): "Immunised: outbreak",
    ("observed", "imprecision"): "Observed spreaders",
    ("observed", "reach"): "Observed reach",
}
HIGHER_IS_BETTER = {"Activation", "Cascade", "Observed reach"}
# The findings on plain networks have these samples, and those on contacts the shared seed too.
SHARED_SEED, SIR_SAMPLES = "shared_seed=true", 1000


def run_benchmark(folder, collection, runs, experiment="benchmark"):
    """`runs` has further overrides by the name of the output folder. All share one cache."""
    overrides = f"experiment={experiment}", "networks=collection", "cluster.cpus=2"
    overrides += (f"networks.collection.path={reference() / 'benchmarks' / collection}",)
    heading("Run", "Wall time", "The driver's peak", "report.html")
    for name, more in runs.items():
        seen = measured_sweep(folder, *overrides, *more, f"output_dir={name}")
        size = (folder / name / "report.html").stat().st_size / 1e6
        row(name, seconds(seen["wall"]), f"{seen['peak']:,.0f} MB", f"{size:.1f} MB")


def quoted(name):
    """As in `map_equation` (node)."""
    centrality, space, flow = name.partition(" ")
    return f"`{centrality}`{space}{flow}"


class Contests:
    """One scenario of a sweep. `results` has, by title, a row per network and a column per ranking.

    `merits` has the same without the yardsticks, and with the sign that makes higher better.
    """

    def __init__(self, folder, scenario="complete"):
        stored = mec.load_results(folder)
        self.networks = stored["networks"].set_index("network")
        self.modularity = stored["partitions"].groupby("network")["modularity"].mean()
        self.board, curves = (_named(stored[name], scenario) for name in ("leaderboard", "curves"))
        self.results = {
            title: own.groupby(["network", "name"])["value"].mean().unstack()
            for title, own in curves.groupby("title", sort=False)
        }
        yardsticks = self.board.query("yardstick")["name"].unique()
        self.merits = {
            title: table.drop(columns=yardsticks) * (1 if title in HIGHER_IS_BETTER else -1)
            for title, table in self.results.items()
        }

    def among(self, title, networks):
        """The merits on some networks. Of rankings that are equal on all, the plainest stays."""
        table = self.merits[title]
        table = table.loc[table.index.intersection(networks), sorted(table, key=len)]
        return table.T.drop_duplicates().T

    def leaders(self, title, networks):
        """The best by mean rank, and after it those that are not shown to differ from it."""
        table = self.among(title, networks)
        verdicts = mec.compare(table, families=self.networks["family"][table.index])
        return verdicts.query("not differs_from_best").sort_values("mean_rank").index.tolist()

    def duel(self, title, networks, first, second):
        """Families won and lost. An arrow shows who is ahead by the leaderboard's test."""
        table = self.merits[title]
        table = table.loc[table.index.intersection(networks)]
        results, families = table.to_numpy(), self.networks["family"][table.index].tolist()
        wins, ahead = wins_between(results, families), shown_ahead(results, families)
        i, j = table.columns.get_indexer([first, second])
        mark = " ↑" if ahead[i, j] else " ↓" if ahead[j, i] else ""
        return f"{wins[i, j]}–{wins[j, i]}{mark}"

    def print_duels(self, pairs, groups):
        print()
        heading("Ranking", "Against", "Networks", *self.merits)
        for first, second in pairs:
            for label, networks in groups.items():
                cells = (self.duel(title, networks, first, second) for title in self.merits)
                row(quoted(first), quoted(second), label, *cells)

    def print_gaps(self):
        """Bold has the best mean rank among the centralities, and † is not shown to differ."""
        print()
        heading("Ranking", *self.merits)
        rows = self.board.set_index(["name", "title"])
        best = self.board.groupby("title")["centrality_rank"].min()
        for name in self.board.groupby("name")["gap_closed"].mean().sort_values().index[::-1]:
            cells = []
            for title in self.merits:
                own = rows.loc[name, title]
                text = f"{100 * own['gap_closed']:.0f}".replace("-", "−")
                close = " †" * (own["differs_from_best_centrality"] in (False,))
                cells.append(
                    f"**{text}**" if own["centrality_rank"] == best[title] else text + close
                )
            row(f"*{quoted(name)}*" if own["yardstick"] else quoted(name), *cells)


def _named(table, scenario):
    table = table[table["scenario"] == scenario]
    flow = " (" + table["flow"].str.removesuffix("_teleportation") + ")"
    titles = [*map(TITLES.get, zip(table["process"], table["metric"], strict=True))]
    return table.assign(name=table["centrality"] + flow.fillna(""), title=titles).dropna(
        subset="title"
    )
