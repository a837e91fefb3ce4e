"""The plan: every cell of the grid, as a graph of stages with the duplicates removed."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import islice, pairwise
from typing import Any, NamedTuple

from mec_experiments.config.entries import LABELS, Entry, spelling_among
from mec_experiments.config.fixed_inputs import ignores_view
from mec_experiments.config.settings import Settings
from mec_experiments.data.rewiring import rewire
from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.data.views import Kind
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import spelling
from mec_experiments.evaluation import descriptions
from mec_experiments.evaluation.agreement import agreement
from mec_experiments.evaluation.measures import MEASURES
from mec_experiments.methods import derive_seed
from mec_experiments.spreading.transmission import default_transmission
from mec_experiments.sweep.wiring import Inputs, Wiring, uses_flow

TRIED = "tried"  # the key that tells the variants of a tuned centrality apart


class Rows(NamedTuple):
    """The rows that a table gets from some stages, and the key columns that they share.

    Of curves, those of the metrics `without` are left to another stage.
    """

    keys: dict[str, Any]
    stages: tuple[Stage, ...]
    without: frozenset[str] = frozenset()


@dataclass
class Plan:
    """Stages, each after its inputs, and by table the rows that their results become."""

    stages: list[Stage] = field(default_factory=list)
    rows: dict[str, list[Rows]] = field(default_factory=dict)
    cells: int = 0


class _Choice(NamedTuple):
    """A centrality, with the flow and detector that it depends on."""

    flow: Entry | None
    detector: Entry | None
    centrality: Entry

    @property
    def keys(self) -> dict[str, Any]:
        keys = {axis: entry.name if entry else None for axis, entry in self._asdict().items()}
        return keys | ({TRIED: self.centrality.tried} if self.centrality.tried else {})

    def __str__(self) -> str:
        entries = self.centrality, self.flow, self.detector
        names = [entry.name for entry in entries if entry]
        return "/".join(filter(None, (*names, self.centrality.tried)))


def network_stages(settings: Settings) -> dict[str, Stage]:
    """By name, the stage that reads or makes each network."""
    stages = {}
    for entry in settings.networks:
        mirror = {"mirror": asdict(settings.netzschleuder)} if "mirror" in entry.wants else {}
        arguments = entry.arguments | mirror
        stages[entry.name] = Stage(
            "network", "", entry.name, entry.function, arguments, entry=entry.key
        )
    return stages


def make_plan(
    settings: Settings,
    networks: dict[str, Stage] | None = None,
    kinds: dict[str, Kind] | None = None,
) -> Plan:
    """Lay out the work. This reads no network and no cache.

    If the stages of the `networks` have run already, their `kinds` spare the needless views.
    """
    networks, kinds = networks or network_stages(settings), kinds or {}
    plan, context = Plan(), {"fractions": settings.fractions, "shared_seed": settings.shared_seed}
    for entry in settings.networks:
        network, kind = networks[entry.name], kinds.get(entry.name, Kind())
        wiring = Wiring(
            network, network, settings.seed, context, separates_detectors=True, kind=kind
        )
        described = wiring.stage("network", "", descriptions.describe_network, {"network": network})
        keys = {"network": entry.name} | {key: entry.described.get(key) for key in LABELS}
        keys["family"] = keys["family"] or _relatives(entry, settings.networks)
        plan.rows.setdefault("networks", []).append(Rows(keys, (described, network)))
        settled = replace(
            settings, processes=[_process_on(each, kind) for each in settings.processes]
        )
        for repeat in range(settings.repeats):
            seed = derive_seed(settings.seed, repeat) if repeat else settings.seed
            _add_repeat(_Planner(plan, settled, replace(wiring, seed=seed), repeat))
        plan.stages += [network, *wiring.stages.values()]
    return plan


def _process_on(process: Entry, kind: Kind) -> Entry:
    """The process with the transmission that such a network's weights call for, if none is set."""
    keys = process.arguments
    if "transmission" not in keys or keys["transmission"]:
        return process
    with spelling(spelling_among([process])):
        transmission = default_transmission(kind, bool(keys["probabilities"] or keys["multiples"]))
    return replace(process, arguments=keys | {"transmission": transmission})


def _add_repeat(planner: "_Planner") -> None:
    settings = planner.settings
    if settings.rewired:
        planner.add_rewiring()
        if not settings.processes:
            return
    truth_is_tabled = False
    for entry, name, case in settings.cases():
        wiring = planner.wiring.under(name, case, entry.key)
        case_planner = replace(planner, wiring=wiring, scenario=name)
        case_planner.add_partitions()
        if case.truth:
            case_planner.add_node_tables()
        elif not truth_is_tabled:
            # The cases that leave the truth as it is share these rows, which read `complete`.
            planner.add_node_tables()
            truth_is_tabled = True
        case_planner.add_rankings()


def _flows_for(settings: Settings, needed: bool) -> list[Entry | None]:
    return [*settings.flows] if needed else [None]


def _choices(settings: Settings) -> Iterator[_Choice]:
    """Each centrality once for each flow and detector that can change its scores."""
    for centrality in _with_variants(settings.centralities):
        if centrality.traits.role.per_setting:
            continue
        needs_modules = bool({"partition", "codebooks"} & centrality.wants)
        needs_flow = bool({"codebooks", "visit_rates"} & centrality.wants)
        for detector in settings.detectors if needs_modules else [None]:
            for flow in _flows_for(settings, needs_flow or uses_flow(detector)):
                if not (flow and ignores_view(flow, centrality.view)):
                    yield _Choice(flow, detector, centrality)


def _with_variants(centralities: list[Entry]) -> Iterator[Entry]:
    for entry in centralities:
        yield from (replace(variant, name=entry.name) for variant in entry.variants or [entry])


def _relatives(network: Entry, networks: list[Entry]) -> str:
    """The parts of one entry of the catalogue are a family, and so are readings of one file."""
    if "member" in network.wants:
        return str(network.arguments["member"])
    if "mirror" in network.wants:
        return str(network.arguments["name"]).partition("/")[0]
    path = network.arguments.get("path")
    same = (other.name for other in networks if path and other.arguments.get("path") == path)
    return next(same, network.name)


def _partition(wiring: Wiring, choice: _Choice) -> Stage | None:
    """The modules that the centrality is given, which follow its view."""
    if choice.detector is None:
        return None
    return wiring.seen_as(choice.centrality.view).partition(choice.flow, choice.detector)


def _scores(wiring: Wiring, choice: _Choice, partition: Stage | None) -> Stage:
    seen = wiring.seen_as(choice.centrality.view)
    return seen.scores(str(choice), choice.flow, partition, choice.centrality)


@dataclass(frozen=True)
class _Planner:
    """Adds the cells of one network, repeat and scenario."""

    plan: Plan
    settings: Settings
    wiring: Wiring
    repeat: int
    scenario: str = COMPLETE

    def add_node_tables(self) -> None:
        """What the processes work out for each node, such as its spreading power."""
        for entry in self.settings.processes:
            for setting, judge in entry.process.settings.items():
                keys = {"process": entry.name, "setting": setting}
                for call in judge.inputs.values():
                    if call.table:
                        stage = self.wiring.shared(f"{entry.name} {setting}", call, entry)
                        self.output(call.table, keys, self.wiring.truth, stage)

    def add_partitions(self) -> None:
        wiring = self.wiring
        for detector in self.settings.detectors:
            for flow in self.settings.flows:
                partition = wiring.partition(flow, detector)
                inputs: Inputs = {"network": wiring.known, "partition": partition}
                inputs["codebooks"] = wiring.codebooks(flow, partition)
                detail = f"{flow.name}/{detector.name}"
                stage = wiring.stage("measures", detail, descriptions.describe_partition, inputs)
                self.output("partitions", {"flow": flow.name, "detector": detector.name}, stage)

    def add_rankings(self) -> None:
        choices, rankings = list(_choices(self.settings)), []
        for choice in choices:
            partition = _partition(self.wiring, choice)
            scores = _scores(self.wiring, choice, partition)
            rankings.append(ranking := self.wiring.ranking(scores))
            modules = [partition] if partition else []
            self.output("scores", choice.keys, self.wiring.truth, scores, ranking, *modules)
            self.output("costs", choice.keys, scores)
            self.add_processes(choice, ranking)
            self.add_measures(choice, ranking)
        for centrality in self.settings.centralities:
            if centrality.traits.role.per_setting:
                for process in self.settings.processes:
                    self.add_optimisers(centrality, process)
        if len(choices) > 1:
            self.add_agreement(choices, rankings)

    def add_processes(self, choice: _Choice, ranking: Stage) -> None:
        """A cell is one ranking, judged in one setting of one process."""
        for entry in self.settings.processes:
            for setting, judge in entry.process.settings.items():
                curves = self.wiring.curves(f"{entry.name} {setting}", judge, entry, ranking)
                keys = choice.keys | {"process": entry.name, "setting": setting}
                self.output("curves", keys, curves)
                self.count_cell()

    def add_optimisers(self, centrality: Entry, entry: Entry) -> None:
        """Each is judged in its own setting alone. `scores` holds one ranking per setting.

        An optimiser that is `only` for one metric supplies that metric, and the main one the rest.
        """
        wiring, process = self.wiring.seen_as(centrality.view), entry.process
        metrics = frozenset(metric.name for metric in process.metrics)
        special = frozenset(optimiser.only for optimiser in process.optimisers if optimiser.only)
        for setting, call, only in process.optimisers:
            keys = _Choice(None, None, centrality).keys
            keys |= {"process": entry.name, "setting": setting}
            detail = f"{entry.name} {setting}"
            scores = wiring.optimised(only or detail, call, entry, centrality)
            ranking = wiring.ranking(scores)
            curves = wiring.curves(detail, process.settings[setting], entry, ranking)
            self.output("curves", keys, curves, without=metrics - {only} if only else special)
            self.output("costs", keys | {"metric": only}, scores)
            if not only:
                self.output("scores", keys, wiring.truth, scores, ranking)
                self.count_cell()

    def add_measures(self, choice: _Choice, ranking: Stage) -> None:
        """Their modules are those of the network as it is, so that twins can be compared."""
        for metric, measure in MEASURES.items():
            for against in self.partitions_for(choice) if metric.per_partition else [choice]:
                flow, detector, _ = against
                partition = self.wiring.partition(flow, detector) if detector else None
                inputs: Inputs = {"ranking": ranking, "partition": partition}
                stage = self.wiring.stage("measures", f"{metric.name} {against}", measure, inputs)
                self.output("curves", against.keys, stage)

    def partitions_for(self, choice: _Choice) -> Iterator[_Choice]:
        """The partitions that go with a ranking's own choices."""
        for detector in [choice.detector] if choice.detector else self.settings.detectors:
            flows = _flows_for(self.settings, uses_flow(detector))
            for flow in [choice.flow] if choice.flow else flows:
                yield _Choice(flow, detector, choice.centrality)

    def add_agreement(self, choices: list[_Choice], rankings: list[Stage]) -> None:
        """Each plug-in begins a new stage, so that adding or editing one repeats little."""
        plugins = [i for i, choice in enumerate(choices) if i > 1 and choice.centrality.is_plugin]
        stages = []
        for first, count in pairwise([0, *plugins, len(choices)]):
            inputs: Inputs = {str(i): ranking for i, ranking in islice(enumerate(rankings), count)}
            arguments = {"count": count, "first": first}
            stages.append(self.wiring.stage("measures", "agreement", agreement, inputs, arguments))
        self.output("agreement", {"rankings": [choice.keys for choice in choices]}, *stages)

    def add_rewiring(self) -> None:
        """Rewiring changes the known network. Its scores are compared, and no process runs.

        The modules before are the planted ones if there are any, and else the detected ones.
        """
        wiring, network = self.wiring, self.wiring.truth
        has_planted = network.traits.on_driver and network.traits.on_driver.plants_modules
        for choice in _choices(self.settings):
            before = (
                self.planted() if choice.detector and has_planted else _partition(wiring, choice)
            )
            # Modules that are read or given would agree with themselves at every r.
            fixed = choice.detector is not None and choice.detector.traits.on_driver
            for fraction in self.settings.rewired:
                detail, arguments = f"r={fraction:g}", {"fraction": fraction}
                known = wiring.stage("rewiring", detail, rewire, {"network": network}, arguments)
                rewired = replace(wiring, known=known)
                after = _partition(rewired, choice)
                inputs: Inputs = {
                    "network": known,
                    "network_before": network,
                    "scores": _scores(rewired, choice, after),
                    "scores_before": _scores(wiring, choice, before),
                    "partition": after,
                    "partition_before": None if fixed else before,
                }
                describe = descriptions.describe_rewiring
                stage = wiring.stage("measures", f"{detail} {choice}", describe, inputs)
                self.output("rewiring", choice.keys | {"rewired": fraction}, stage)
                self.count_cell()

    def planted(self) -> Stage:
        inputs: Inputs = {"network": self.wiring.truth}
        return self.wiring.stage("partition", "planted", descriptions.planted, inputs)

    def count_cell(self) -> None:
        if self.repeat == 0:
            self.plan.cells += 1

    def output(
        self,
        table: str,
        keys: dict[str, Any],
        *stages: Stage,
        without: frozenset[str] = frozenset(),
    ) -> None:
        network = self.wiring.truth.network
        keys = {"network": network, "repeat": self.repeat, "scenario": self.scenario, **keys}
        self.plan.rows.setdefault(table, []).append(Rows(keys, stages, without))
