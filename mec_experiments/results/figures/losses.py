"""Each ranking's loss against the share of links that are missing or false."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.figures.canvas import WIDTH, legend_label, shorten
from mec_experiments.results.figures.panels import Looks
from mec_experiments.results.presentation.markup import file_name

LINE = 0.15


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    verdicts, looks = findings.verdicts, Looks(findings)
    for losses in findings.losses:
        height = max(3.2, 0.6 + LINE * len(losses.by_ranking))
        figure = Figure(figsize=(WIDTH, height))
        axes = figure.add_axes((0.1, 0.5 / height, 0.54, 1 - 0.85 / height))
        axes.axhline(0, color="#999999", lw=0.6)
        # The legend stands in the order in which the lines end.
        last = {ranking: [*row.values()][-1].mean for ranking, row in losses.by_ranking.items()}
        for ranking in sorted(last, key=lambda ranking: -last[ranking]):
            row = losses.by_ranking[ranking]
            colour, marker = looks.marks[ranking.centrality]
            axes.plot(
                [0, *(losses.cases[name] for name in row)],
                [0, *(loss.mean for loss in row.values())],
                color=colour,
                marker=marker,
                linestyle=(0, looks.dashes[ranking.flow]),
                label=legend_label(verdicts.name(ranking)),
            )
            for name, loss in row.items():
                if loss.low is not None and loss.high is not None:
                    axes.vlines(losses.cases[name], loss.low, loss.high, color=colour, alpha=0.35)
        axes.set_xlabel(shorten(losses.share_label, 70))
        axes.set_ylabel(shorten(f"loss in {losses.metric.label}", 55))
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.25, fontsize=7)
        question = verdicts.title(losses.contest.without_scenario())
        title = f"{question}: loss against the complete network"
        figure.suptitle(shorten(title, 100), y=1 - 0.08 / height, size=9)
        yield file_name("loss", *losses.name_parts), figure
