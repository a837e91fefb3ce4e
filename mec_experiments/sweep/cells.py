"""The cells of one network: their stages, and the rows that the tables get from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice, pairwise, product
from typing import Any, NamedTuple

from mec_experiments.config.entries import Entry
from mec_experiments.config.settings import Settings
from mec_experiments.data.rewiring import rewired
from mec_experiments.data.scenarios.scenario import COMPLETE, Case
from mec_experiments.engine.stages import Stage
from mec_experiments.evaluation import descriptions
from mec_experiments.evaluation.agreement import agreement
from mec_experiments.evaluation.measures import MEASURES
from mec_experiments.methods import derive_seed
from mec_experiments.plugins.training import scores_in
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.sweep.rankers import Ranker, flows_for
from mec_experiments.sweep.tuning import Trial, Tuning
from mec_experiments.sweep.wiring import Inputs, Wiring, uses_flow

Tunings = dict[tuple[RankingKey, str], Tuning]  # by ranking and scenario


class Rows(NamedTuple):
    """The rows that a table gets from some stages, and the key columns that they share."""

    keys: dict[str, Any]
    stages: tuple[Stage, ...]


@dataclass
class Plan:
    """The stages, and by table the rows that their results become."""

    stages: list[Stage] = field(default_factory=list)
    rows: dict[str, list[Rows]] = field(default_factory=dict)
    tunings: Tunings = field(default_factory=dict)
    folds: dict[tuple[Any, ...], Stage] = field(default_factory=dict)  # by `Planner.cell`
    cells: int = 0

    def add_rows(self, table: str, keys: dict[str, Any], *stages: Stage) -> None:
        self.rows.setdefault(table, []).append(Rows(keys, stages))


class _Ranked(NamedTuple):
    """The stages of one ranking. `curves` are by process and setting."""

    partition: Stage | None
    scores: Stage
    ranking: Stage
    curves: dict[tuple[str, str], Stage]


@dataclass(frozen=True)
class Planner:
    """Adds the cells of one network, repeat and scenario."""

    plan: Plan
    settings: Settings
    rankers: list[Ranker]
    wiring: Wiring
    repeat: int = 0
    scenario: str = COMPLETE

    def repeats(self) -> Iterator["Planner"]:
        yield self
        for repeat in range(1, self.settings.repeats):
            seed = derive_seed(self.settings.seed, repeat)
            yield replace(self, wiring=replace(self.wiring, seed=seed), repeat=repeat)

    def under(self, scenario: Entry, name: str, case: Case) -> "Planner":
        return replace(self, wiring=self.wiring.under(name, case, scenario.key), scenario=name)

    def add_description(self, keys: dict[str, Any]) -> None:
        inputs: Inputs = {"dataset": self.wiring.truth}
        described = self.wiring.stage("network", "", descriptions.describe_network, inputs)
        self.plan.add_rows("networks", keys, described)

    def add_repeat(self) -> None:
        if self.settings.rewired:
            self.add_rewiring()
            if not self.settings.processes:
                return
        truth_is_tabled = False
        for scenario, name, case in self.settings.cases():
            planner = self.under(scenario, name, case)
            planner.add_partitions()
            if case.truth:
                planner.add_node_tables()
            elif not truth_is_tabled:
                # The cases that leave the truth as it is share these rows, which read `complete`.
                self.add_node_tables()
                truth_is_tabled = True
            planner.add_rankings()

    def add_node_tables(self) -> None:
        """What the processes work out for each node, such as its spreading power."""
        for entry in self.settings.processes:
            for setting, judge in entry.process.settings.items():
                keys = {"process": entry.name, "setting": setting}
                for call in judge.inputs.values():
                    if call.table:
                        stage = self.wiring.shared(f"{entry.name} {setting}", call, entry)
                        self.output(call.table, keys, self.wiring.true_network, stage)

    def add_partitions(self) -> None:
        wiring = self.wiring
        for detector in self.settings.detectors:
            for flow in self.settings.flows:
                partition = wiring.partition(flow, detector)
                inputs: Inputs = {"dataset": wiring.known, "partition": partition}
                inputs["codebooks"] = wiring.codebooks(flow, partition)
                detail = f"{flow.name}/{detector.name}"
                stage = wiring.stage("measures", detail, descriptions.describe_partition, inputs)
                self.output("partitions", {"flow": flow.name, "detector": detector.name}, stage)

    def add_rankings(self) -> None:
        """A cell is one ranking, judged in one setting of one process."""
        rankings = []
        for ranker in self.rankers:
            is_tuned = bool(ranker.centrality.variants)
            ranked = self.tuned(ranker) if is_tuned else self.ranked(ranker)
            modules = [ranked.partition] if ranked.partition else []
            stages = self.wiring.true_network, ranked.scores, ranked.ranking, *modules
            self.output("scores", ranker.keys, *stages)
            self.output("costs", ranker.keys, ranked.scores)
            for (process, setting), curves in ranked.curves.items():
                self.output(
                    "curves", ranker.keys | {"process": process, "setting": setting}, curves
                )
            self.count_cells(len(ranked.curves) * (len(ranker.variants) if is_tuned else 1))
            self.add_measures(ranker, ranked.ranking)
            rankings.append(ranked.ranking)
        for centrality in self.settings.centralities:
            if (role := centrality.traits.role).per_setting:
                add = self.add_trained if role.trained else self.add_optimisers
                for entry in self.settings.processes:
                    add(centrality, entry)
        if len(rankings) > 1:
            self.add_agreement(rankings)

    def ranked(self, ranker: Ranker) -> _Ranked:
        wiring = self.wiring
        partition = ranker.partition(wiring)
        scores = ranker.scores(wiring, partition)
        ranking = wiring.ranking(scores)
        curves = {
            (entry.name, setting): self.judged(ranker, ranking, entry, setting)
            for entry in self.settings.processes
            for setting in entry.process.settings
        }
        return _Ranked(partition, scores, ranking, curves)

    def judged(self, ranker: Ranker, ranking: Stage, entry: Entry, setting: str) -> Stage:
        """A cell's curves. Metrics that need scores get the ranking's form that has them."""
        wiring, metrics = self.wiring, entry.process.metrics
        judge = partial(wiring.curves, f"{entry.name} {setting}", entry.process.settings[setting])
        curves, for_scores = judge(entry, ranking), ranker.centrality.for_scores
        if not (for_scores and any(metric.needs_scores for metric in metrics)):
            return curves
        scores = ranker._replace(centrality=for_scores).scores(wiring, ranker.partition(wiring))
        by_scores = judge(entry, wiring.ranking(scores))
        return wiring.metric_by_metric(
            {metric.name: by_scores if metric.needs_scores else curves for metric in metrics}
        )

    def trials(self, ranker: Ranker, scenario: Entry, name: str, case: Case) -> Iterator[Trial]:
        """The curves of a tuned ranking's values in one case of a scenario, in all repeats."""
        for repeat in self.repeats():
            planner = repeat.under(scenario, name, case)
            for value, variant in ranker.variants.items():
                for (process, setting), curves in planner.ranked(variant).curves.items():
                    yield Trial(process, setting, value, curves)

    def tuned(self, ranker: Ranker) -> _Ranked:
        """Each metric comes from the value that was chosen for it, and all else from the main."""
        wiring = self.wiring
        chosen = partial(self.plan.tunings[ranker.key, self.scenario].chosen, wiring)
        variants = {value: self.ranked(variant) for value, variant in ranker.variants.items()}
        curves = {}
        for entry in self.settings.processes:
            for setting in entry.process.settings:
                cell = entry.name, setting
                by_value = {value: each.curves[cell] for value, each in variants.items()}
                sources = {
                    metric.name: chosen(by_value, (*cell, metric.name))
                    for metric in entry.process.metrics
                }
                curves[cell] = wiring.metric_by_metric(sources)
        partitions = {value: each.partition for value, each in variants.items() if each.partition}
        return _Ranked(
            chosen(partitions) if partitions else None,
            chosen({value: each.scores for value, each in variants.items()}),
            chosen({value: each.ranking for value, each in variants.items()}),
            curves,
        )

    def add_optimisers(self, centrality: Entry, entry: Entry) -> None:
        """Each is judged in its own setting alone. `scores` holds one ranking per setting.

        An optimiser that is `only` for one metric supplies that metric, and the main one the rest.
        """
        wiring, process = self.wiring.seen_as(centrality.view), entry.process
        with_own_optimiser = {optimiser.only for optimiser in process.optimisers if optimiser.only}
        other_metrics = [
            each.name for each in process.metrics if each.name not in with_own_optimiser
        ]
        for setting, call, only in process.optimisers:
            keys = Ranker(None, None, centrality).keys
            keys |= {"process": entry.name, "setting": setting}
            detail = f"{entry.name} {setting}"
            scores = wiring.optimised(only or detail, call, entry, centrality)
            ranking = wiring.ranking(scores)
            curves = wiring.curves(detail, process.settings[setting], entry, ranking)
            if only:
                curves = wiring.metric_by_metric({only: curves})
            elif with_own_optimiser:
                curves = wiring.metric_by_metric(dict.fromkeys(other_metrics, curves))
            self.output("curves", keys, curves)
            self.output("costs", keys | {"metric": only}, scores)
            if not only:
                self.output("scores", keys, wiring.true_network, scores, ranking)
                self.count_cells(1)

    def network_for(self, centrality: Entry) -> Stage:
        """The known network, in the centrality's view."""
        return self.wiring.field(self.wiring.seen_as(centrality.view).known, "network")

    def targets(self, process: int, setting: str) -> Stage:
        """The process goes by its place, since each network has a version of its own."""
        entry = self.settings.processes[process]
        return self.wiring.targets(f"{entry.name} {setting}", entry.process.truths[setting], entry)

    def cell(self, centrality: Entry, process: Entry, setting: str) -> tuple[Any, ...]:
        place = self.wiring.truth.network, self.repeat, self.scenario
        return *place, centrality.name, process.name, setting

    def add_trained(self, centrality: Entry, entry: Entry) -> None:
        """Each model is judged in the setting whose truth it has learnt on other networks."""
        wiring = self.wiring
        for setting in entry.process.truths:
            keys = Ranker(None, None, centrality).keys | {"process": entry.name, "setting": setting}
            fold = self.plan.folds[self.cell(centrality, entry, setting)]
            inputs: Inputs = {"dataset": wiring.known, "fold": fold}
            detail, judge = f"{entry.name} {setting}", entry.process.settings[setting]
            scores = wiring.stage("scores", f"{centrality.name} {detail}", scores_in, inputs)
            ranking = wiring.ranking(scores)
            self.output("curves", keys, wiring.curves(detail, judge, entry, ranking))
            self.output("scores", keys, wiring.true_network, scores, ranking)
            self.output("costs", keys, scores, fold)
            self.count_cells(1)

    def add_measures(self, ranker: Ranker, ranking: Stage) -> None:
        """Their modules are those of the network as it is, so that twins can be compared."""
        for metric, measure in MEASURES.items():
            for against in self.partitions_for(ranker) if metric.per_partition else [ranker]:
                flow, detector, _ = against
                partition = self.wiring.partition(flow, detector) if detector else None
                inputs: Inputs = {"ranking": ranking, "partition": partition}
                stage = self.wiring.stage("measures", f"{metric.name} {against}", measure, inputs)
                self.output("curves", against.keys, stage)

    def partitions_for(self, ranker: Ranker) -> Iterator[Ranker]:
        """The partitions that go with a ranking's own flow and detector."""
        for detector in [ranker.detector] if ranker.detector else self.settings.detectors:
            flows = flows_for(self.settings, uses_flow(detector))
            for flow in [ranker.flow] if ranker.flow else flows:
                yield Ranker(flow, detector, ranker.centrality)

    def add_agreement(self, rankings: list[Stage]) -> None:
        """Each plug-in begins a new stage, so that adding or editing one repeats little."""
        rankers, stages = self.rankers, []
        plugins = [i for i, ranker in enumerate(rankers) if i > 1 and ranker.centrality.is_plugin]
        for first, count in pairwise([0, *plugins, len(rankers)]):
            inputs: Inputs = {str(i): ranking for i, ranking in islice(enumerate(rankings), count)}
            arguments = {"count": count, "first": first}
            stages.append(self.wiring.stage("measures", "agreement", agreement, inputs, arguments))
        keys = {"rankings": [ranker.keys for ranker in rankers]}
        self.output("agreement", keys, *rankings, *stages)

    def add_rewiring(self) -> None:
        """Rewiring changes the known network. Its scores are compared, and no process runs."""
        for ranker, fraction in product(self.rankers, self.settings.rewired):
            keys = ranker.keys | {"rewired": fraction}
            self.output("rewiring", keys, self.rewiring(ranker, fraction))
            self.count_cells(1)

    def rewiring(self, ranker: Ranker, fraction: float) -> Stage:
        """The modules before are the planted ones if there are any, and else the detected ones."""
        wiring, source = self.wiring, self.wiring.truth.traits.on_driver
        has_planted = source is not None and source.plants_modules
        before = self.planted() if ranker.detector and has_planted else ranker.partition(wiring)
        # Modules that are read or given would agree with themselves at every r.
        fixed = ranker.detector is not None and ranker.detector.traits.on_driver
        detail, arguments = f"r={fraction:g}", {"fraction": fraction}
        known = wiring.stage("rewiring", detail, rewired, {"dataset": wiring.truth}, arguments)
        changed = replace(wiring, known=known)
        after = ranker.partition(changed)
        inputs: Inputs = {
            "dataset": known,
            "network_before": wiring.true_network,
            "scores": ranker.scores(changed, after),
            "scores_before": ranker.scores(wiring, before),
            "partition": after,
            "partition_before": None if fixed else before,
        }
        describe = descriptions.describe_rewiring
        return wiring.stage("measures", f"{detail} {ranker}", describe, inputs)

    def planted(self) -> Stage:
        inputs: Inputs = {"dataset": self.wiring.truth}
        return self.wiring.stage("partition", "planted", descriptions.planted_partition, inputs)

    def count_cells(self, cells: int) -> None:
        if self.repeat == 0:
            self.plan.cells += cells

    def output(self, table: str, keys: dict[str, Any], *stages: Stage) -> None:
        place = {"network": self.wiring.truth.network, "repeat": self.repeat}
        self.plan.add_rows(table, place | {"scenario": self.scenario} | keys, *stages)
