"""The figures of each contest that has enough families for a verdict."""

from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import ranking_of
from mec_experiments.results.costs import Costs
from mec_experiments.results.figures.standings import Entrant, cost_figure, difference_figure
from mec_experiments.results.presentation.file_names import figure_name

Row = dict[str, Any]


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    stored, verdicts = findings.stored, findings.verdicts
    costs = Costs(stored)
    plugins = stored.plugins

    def entrant(row: Row, value: float, seconds: float = 0.0) -> Entrant:
        return Entrant(
            name=verdicts.name(ranking_of(row)),
            value=value,
            leads=row["differs_from_best_centrality"] is False,
            is_plugin=row["centrality"] in plugins,
            yardstick=row["yardstick"],
            seconds=seconds,
        )

    for breakdown in findings.breakdowns:
        contest = breakdown.grid.contest
        field = verdicts.fields[contest]
        title = f"{verdicts.title(contest)}, on {field[0]['families']:,} families"
        ranks = [entrant(row, row["centrality_rank"]) for row in field]
        figure = difference_figure(title, ranks, breakdown.ahead | breakdown.ahead.T)
        yield figure_name("critical_difference", contest), figure
        has_gaps = field[0]["gap_closed"] is not None
        ranked = (row for row in verdicts.contests[contest] if row["mean_rank"])
        timed = [
            entrant(row, 100 * row["gap_closed"] if has_gaps else row["mean_rank"], seconds)
            for row in ranked
            if (seconds := costs.of(ranking_of(row), contest))
        ]
        if timed:
            label = (
                "% of the gap from random to tailored" if has_gaps else "mean rank; lower is better"
            )
            timed.sort(key=lambda point: -point.value if has_gaps else point.value)
            yield figure_name("cost", contest), cost_figure(title, timed, label)
