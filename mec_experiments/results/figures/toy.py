"""The paper's example network, with a panel per ranking."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.data.builtin import toy
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import scored_by
from mec_experiments.results.figures.network import network_figure
from mec_experiments.results.presentation.markup import file_name, printable


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    for network, rows in findings.toy_scores.items():
        points = defaultdict(list)
        for row in rows:
            points[scored_by(row)].append((row["score"], (row["module"] or 1) - 1))
        panels = {}
        for ranking, scores_and_modules in points.items():
            scores, modules = np.array(scores_and_modules).T
            panels[printable(str(ranking)).replace(" (", "\n(")] = scores, modules.astype(np.int64)
        yield file_name(network), network_figure(toy(), panels)
