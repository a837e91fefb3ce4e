"""The rankings of a sweep: each centrality with each flow and detector that it depends on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from mec_experiments.config.entries import Entry
from mec_experiments.config.fixed_inputs import ignores_view
from mec_experiments.config.settings import Settings
from mec_experiments.engine.stages import Stage
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.sweep.wiring import Wiring, uses_flow


class Ranker(NamedTuple):
    """A centrality, with the flow and detector that it depends on."""

    flow: Entry | None
    detector: Entry | None
    centrality: Entry

    @property
    def key(self) -> RankingKey:
        flow, detector = (entry.name if entry else None for entry in (self.flow, self.detector))
        return RankingKey(flow, detector, self.centrality.name)

    @property
    def keys(self) -> dict[str, Any]:
        return self.key._asdict()

    @property
    def variants(self) -> dict[str, "Ranker"]:
        """By value, those of a tuned centrality that go with the flow. Another has just itself."""
        name, flow = self.centrality.name, self.flow
        return {
            variant.tried or "": self._replace(centrality=replace(variant, name=name))
            for variant in self.centrality.variants or [self.centrality]
            if not (flow and ignores_view(flow, variant.view))
        }

    def partition(self, wiring: Wiring) -> Stage | None:
        """The modules that the centrality is given, which follow its view."""
        if self.detector is None:
            return None
        return wiring.seen_as(self.centrality.view).partition(self.flow, self.detector)

    def scores(self, wiring: Wiring, partition: Stage | None) -> Stage:
        seen = wiring.seen_as(self.centrality.view)
        return seen.scores(str(self), self.flow, partition, self.centrality)

    def __str__(self) -> str:
        entries = self.centrality, self.flow, self.detector
        names = [entry.name for entry in entries if entry]
        return "/".join(filter(None, (*names, self.centrality.tried)))


def flows_for(settings: Settings, needed: bool) -> list[Entry | None]:
    return [*settings.flows] if needed else [None]


def rankers_of(settings: Settings) -> Iterator[Ranker]:
    """Each centrality once for each flow and detector that can change its scores."""
    for centrality in settings.centralities:
        if centrality.traits.role.per_setting:
            continue
        needs_flow = bool({"codebooks", "visit_rates"} & centrality.wants)
        for detector in settings.detectors if centrality.uses_modules else [None]:
            for flow in flows_for(settings, needs_flow or uses_flow(detector)):
                if (ranker := Ranker(flow, detector, centrality)).variants:
                    yield ranker
