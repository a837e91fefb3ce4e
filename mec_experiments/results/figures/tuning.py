"""A tuned ranking's results against its parameter, with a panel per contest."""

from collections.abc import Iterator
from math import ceil
from textwrap import fill
from typing import Any

from matplotlib.figure import Figure

from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.tuned import Tuned, tuned_results
from mec_experiments.results.figures.canvas import WIDTH, shorten
from mec_experiments.results.presentation.markup import file_name

PANEL_HEIGHT, MOST_COLUMNS, MOST_TICKS = 2.2, 3, 12
COLOUR = "#0072B2"


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    verdicts = findings.verdicts
    for ranking, contests in tuned_results(findings.stored).items():
        columns = min(MOST_COLUMNS, len(contests))
        rows = ceil(len(contests) / columns)
        figure = Figure(figsize=(WIDTH, 0.65 + rows * PANEL_HEIGHT), layout="constrained")
        for index, (contest, tuned) in enumerate(contests.items(), 1):
            axes = figure.add_subplot(rows, columns, index)
            metric = verdicts.metric(contest)
            axes.set_title(fill(shorten(verdicts.title(contest), 90), 100 // columns), size=7.5)
            axes.set_ylabel(f"{shorten(metric.label, 30)} {'↓' if metric.lower_is_better else '↑'}")
            _draw(axes, tuned)
        figure.suptitle(
            f"{shorten(verdicts.name(ranking), 60)}: the mean over all families for each value.\n"
            "A number says how many families were scored with it, as it did best on others.\n"
            "The dashed line is the result of those choices.",
            size=9,
        )
        yield file_name("tuning", ranking.centrality, ranking.flow, ranking.detector), figure


def _draw(axes: Any, tuned: Tuned) -> None:
    tried = tuned.tried
    axes.axhline(tuned.mean, color="0.3", linestyle="dashed", linewidth=1)
    key = tried[0].name.partition("=")[0]
    try:
        positions = [float(each.name.removeprefix(f"{key}=")) for each in tried]
    except ValueError:  # words, or several keys
        positions, line = [*range(len(tried))], "none"
        step = ceil(len(tried) / MOST_TICKS)
        names = [shorten(each.name, 24) for each in tried]
        axes.set_xticks(positions[::step], names[::step], rotation=40, ha="right")
    else:
        line = "solid"
        axes.set_xlabel(shorten(key, 30))
    points = sorted(zip(positions, tried, strict=True))
    means = [each.mean for _, each in points]
    axes.plot([x for x, _ in points], means, color=COLOUR, marker="o", linestyle=line)
    for x, each in points:
        if each.chosen_for:
            place = {"xytext": (0, 4), "textcoords": "offset points", "ha": "center"}
            axes.annotate(str(each.chosen_for), (x, each.mean), size=7, **place)
    axes.margins(0.08, 0.18)
