"""A figure per metric and setting, with a panel per network."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.series import Series, group_by, lines_of
from mec_experiments.results.figures.panels import Labels, Looks, Trace, panel_figures


def figures(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """Against the fraction of nodes, or whatever else the metric says."""
    if not findings.each_network:
        return
    stored, verdicts, looks = findings.stored, findings.verdicts, Looks(findings)
    series = [*findings.series, *lines_of(stored.table("lines"), stored.about)]
    contests = group_by((line for line in series if line.fractions), "contest")
    for contest, lines in contests.items():
        metric, detectors = lines[0].metric, by_detector(lines)
        for detector, shown in detectors.items():
            panels = {
                network: [Trace(x.ranking, x.fractions, x.values, x.low, x.high) for x in own]
                for network, own in group_by(shown, "network").items()
            }
            title = _title(verdicts.title(contest), lines, detector)
            labels = Labels(title, metric.against or "fraction of nodes", metric.label)
            variant = detector if len(detectors) > 1 else None
            yield from panel_figures((*contest.name_parts, variant), panels, labels, looks)


def by_detector(lines: list[Series]) -> dict[str | None, list[Series]]:
    """Each detector gets a figure of its own, so that lines stay distinct."""
    named = (line.ranking.detector for line in lines)
    detectors: list[str | None] = [*dict.fromkeys(filter(None, named))]
    return {
        detector: [line for line in lines if line.ranking.detector in (detector, None)]
        for detector in detectors or [None]
    }


def _title(contest: str, lines: list[Series], detector: str | None) -> str:
    parts = [contest]
    if detector:
        parts.append(f"modules by {detector}")
    if lines[0].sense:
        parts.append(f"{lines[0].sense} is better")
    if any(line.has_band for line in lines):
        parts.append("95 % bands")
    return "; ".join(parts)
