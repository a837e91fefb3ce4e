"""All figures of some results, as the files that they become."""

from collections import defaultdict
from itertools import chain
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.data.builtin import toy
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import lines_of, scored_by
from mec_experiments.results.figures.canvas import drawing, rendered
from mec_experiments.results.figures.contests import contest_figures
from mec_experiments.results.figures.correlations import correlation_figure
from mec_experiments.results.figures.curves import curve_figures
from mec_experiments.results.figures.losses import loss_figures
from mec_experiments.results.figures.network import network_figure
from mec_experiments.results.figures.panels import Looks
from mec_experiments.results.figures.rewiring import rewiring_figures
from mec_experiments.results.figures.settings import setting_figures
from mec_experiments.results.figures.tuning import tuning_figures
from mec_experiments.results.presentation.markup import printable


def draw(
    findings: Findings, toys: dict[str, list[dict[str, Any]]], each_network: bool
) -> dict[str, bytes]:
    """Each figure as PDF and PNG, by file name."""
    series, verdicts = findings.series, findings.verdicts
    stored, correlations = verdicts.stored, findings.correlations
    looks = Looks((line.ranking for line in series), stored.yardsticks)
    curves = [*series, *lines_of(stored.table("lines"), stored.about)] if each_network else []
    with drawing():  # a text takes its settings when it is made
        figures = chain(
            curve_figures(curves, verdicts, looks),
            setting_figures(series, verdicts, looks, each_network),
            tuning_figures(findings.tuning, verdicts),
            contest_figures(stored, verdicts, findings.breakdowns),
            loss_figures(findings.losses, verdicts),
            [("correlations", correlation_figure(correlations))] if correlations else [],
            rewiring_figures(stored.rows("rewiring")),
            ((name, _toy_figure(rows)) for name, rows in toys.items()),
        )
        return {
            f"{name}.{kind}": rendered(figure, kind)
            for name, figure in figures
            for kind in ("pdf", "png")
        }


def _toy_figure(rows: list[dict[str, Any]]) -> Figure:
    points = defaultdict(list)
    for row in rows:
        points[scored_by(row)].append((row["score"], (row["module"] or 1) - 1))
    panels = {}
    for ranking, scores_and_modules in points.items():
        scores, modules = np.array(scores_and_modules).T
        panels[printable(str(ranking)).replace(" (", "\n(")] = scores, modules.astype(np.int64)
    return network_figure(toy(), panels)
