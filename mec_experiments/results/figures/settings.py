"""A metric against the setting, such as the infection rate, wherever a process has several."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from mec_experiments.evaluation.standings import mean_over_families
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import Series, group_by
from mec_experiments.results.figures.curves import by_detector
from mec_experiments.results.figures.panels import Labels, Looks, Trace, panel_figures

# A word of a setting's name that holds a number, such as p=0.1 or 2x.
_WORD = re.compile(r"(?P<key>\w+=)?(?P<number>\d[\d.]*(?:e[+-]\d+)?)(?P<times>x)?")
AXIS_LABELS = {
    "x": "\N{MULTIPLICATION SIGN} epidemic threshold",
    "p": "infection probability",
    "t": "threshold",
    "k": "number of seeds",
}


class Axis(NamedTuple):
    """Settings that differ in the number `varied`, and share the words `fixed`.

    Settings that are no such series stand side by side, and `varied` is None.
    """

    varied: str | None
    fixed: str
    positions: dict[str, float]


def axes_of(settings: list[str]) -> list[Axis]:
    found: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for setting in settings:
        words = setting.split()
        for word in words:
            if (match := _WORD.fullmatch(word)) and (match["key"] or match["times"]):
                varied = match["times"] or match["key"].removesuffix("=")
                fixed = " ".join(other for other in words if other != word)
                found[varied, fixed][setting] = float(match["number"])
    axes = [
        Axis(*key, dict(sorted(positions.items(), key=lambda item: item[1])))
        for key, positions in found.items()
        if len(positions) > 1
    ]
    if len(settings) > 1 and {*settings} != {name for axis in axes for name in axis.positions}:
        axes.append(Axis(None, "", {name: place for place, name in enumerate(settings)}))
    return axes


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """The first panel is the mean over families."""
    verdicts, looks = findings.verdicts, Looks(findings)
    families = families_of(findings.stored.networks)
    groups = defaultdict(list)
    for line in findings.series:
        if line.contest.process:
            groups[line.contest._replace(setting=None)].append(line)
    for contest, lines in groups.items():
        settings = list(dict.fromkeys(str(line.contest.setting) for line in lines))
        detectors = by_detector(lines)
        for axis in axes_of(settings):
            title = verdicts.title(contest._replace(setting=axis.fixed or None))
            labels = Labels(
                f"{title}; {lines[0].sense} is better",
                AXIS_LABELS.get(axis.varied, axis.varied) if axis.varied else "setting",
                lines[0].metric.label,
                () if axis.varied else [*axis.positions],
            )
            for detector, shown in detectors.items():
                networks = {
                    network: traces
                    for network, own in group_by(shown, "network").items()
                    if (traces := _traces(own, axis))
                }
                means = _mean_panel(networks, families, axis)
                panels = means | networks if findings.each_network else means
                name = ["by_setting", contest.metric, contest.process, axis.varied]
                name += [*axis.fixed.split(), contest.special_case]
                variant = detector if len(detectors) > 1 else None
                yield from panel_figures([*name, variant], panels, labels, looks)


def _traces(lines: list[Series], axis: Axis) -> list[Trace]:
    traces = []
    for ranking, own in group_by(lines, "ranking").items():
        means = {line.contest.setting: line.mean for line in own}
        if present := [setting for setting in axis.positions if setting in means]:
            values = np.array([means[setting] for setting in present])
            traces.append(Trace(ranking, [axis.positions[name] for name in present], values))
    return traces


def _mean_panel(
    networks: dict[str, list[Trace]], families: dict[str, str], axis: Axis
) -> dict[str, list[Trace]]:
    """Only networks with every setting count, or the points would be means of different things."""
    whole = {
        network: values
        for network, traces in networks.items()
        if (values := {x.ranking: x.values for x in traces if len(x.values) == len(axis.positions)})
    }
    if len(networks) < 2 or not whole:
        return {}
    own_families = [families[network] for network in whole]
    traces = [
        Trace(
            ranking,
            [*axis.positions.values()],
            mean_over_families(np.array([row[ranking] for row in whole.values()]), own_families),
        )
        for ranking in next(iter(whole.values()))
        if all(ranking in row for row in whole.values())
    ]
    return {f"mean of {len(set(own_families))} families": traces} if traces else {}
