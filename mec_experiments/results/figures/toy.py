"""The paper's example network, with a panel per ranking."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.data.builtin import toy
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.figures.network import network_figure
from mec_experiments.results.presentation.markup import file_name, printable


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    for network, by_ranking in findings.toy_scores.items():
        panels = {}
        for ranking, rows in by_ranking.items():
            scores = np.array([row["score"] for row in rows])
            modules = np.array([(row["module"] or 1) - 1 for row in rows])
            panels[printable(str(ranking)).replace(" (", "\n(")] = scores, modules
        yield file_name(network), network_figure(toy(), panels)
