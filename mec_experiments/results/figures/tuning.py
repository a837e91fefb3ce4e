"""A tuned ranking's results against its parameter, with a panel per contest."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.evaluation.standings import mean_over_families
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import Contest, RankingKey, contest_of, ranking_of
from mec_experiments.results.figures.canvas import WIDTH, shorten
from mec_experiments.results.presentation.markup import file_name
from mec_experiments.results.tables import Stored

PANEL_HEIGHT, MOST_COLUMNS, MOST_TICKS = 2.2, 3, 12
COLOUR = "#0072B2"


class Tried(NamedTuple):
    """A value such as `alpha=0.5`, its mean over all families, and how many were scored with it."""

    name: str
    mean: float
    chosen_for: int


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    verdicts = findings.verdicts
    for ranking, contests in _tuning(findings.stored).items():
        columns = min(MOST_COLUMNS, len(contests))
        rows = ceil(len(contests) / columns)
        figure = Figure(figsize=(WIDTH, 0.5 + rows * PANEL_HEIGHT), layout="constrained")
        for index, (contest, tried) in enumerate(contests.items(), 1):
            axes = figure.add_subplot(rows, columns, index)
            metric = verdicts.metric(contest)
            axes.set_title(fill(shorten(verdicts.title(contest), 90), 100 // columns), size=7.5)
            axes.set_ylabel(f"{shorten(metric.label, 30)} {'↓' if metric.lower_is_better else '↑'}")
            _draw(axes, tried)
        figure.suptitle(
            f"{shorten(verdicts.name(ranking), 60)}: the mean over all families for each value.\n"
            "A number says how many families were scored with it, as it did best on the others.",
            size=9,
        )
        yield file_name("tuning", ranking.centrality, ranking.flow, ranking.detector), figure


def _tuning(stored: Stored) -> dict[RankingKey, dict[Contest, list[Tried]]]:
    """A value that failed on some network has no mean that could be compared, and is left out."""
    families = families_of(stored.networks)
    groups: dict[Any, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for row in stored.rows("tuning"):
        groups[ranking_of(row), contest_of(row)][row["tried"]].append(row)
    found: dict[RankingKey, dict[Contest, list[Tried]]] = defaultdict(dict)
    for (ranking, contest), by_value in groups.items():
        networks = max(map(len, by_value.values()))
        found[ranking][contest] = [
            _tried(name, rows, families) for name, rows in by_value.items() if len(rows) == networks
        ]
    return dict(found)


def _tried(name: str, rows: list[dict[str, Any]], families: dict[str, str]) -> Tried:
    values = np.array([[row["value"]] for row in rows])
    (mean,) = mean_over_families(values, [families[row["network"]] for row in rows])
    return Tried(name, float(mean), len({families[r["network"]] for r in rows if r["chosen"]}))


def _draw(axes: Any, tried: list[Tried]) -> None:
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
