"""Which stage feeds which. A sweep, `mec-rank` and the functions all get their stages here.

             ┌► known ─► view ─► partition ─► scores ─► ranking ─┐
dataset ─► scenario                                              ├► curves
             └► truth ─► what a process shares ──────────────────┘
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mec_experiments.communities.codebooks import codebooks, visit_rates
from mec_experiments.config.entries import Entry
from mec_experiments.data.dataset import FIELDS, field_of
from mec_experiments.data.network import Network
from mec_experiments.data.scenarios.scenario import (
    Case,
    as_known,
    as_true,
    without_judging_adoptions,
)
from mec_experiments.data.views import Kind, View, viewed
from mec_experiments.engine.stages import Stage, as_json
from mec_experiments.evaluation.curves import metric_by_metric
from mec_experiments.evaluation.ranking import own_seed, rank
from mec_experiments.methods import OnDriver, derive_seed, method
from mec_experiments.methods.calls import Call
from mec_experiments.methods.parameters import parameters_of
from mec_experiments.methods.traits import traits_of

Inputs = dict[str, Stage | None]


class _Seed(NamedTuple):
    """A seed, and the role that `seed_on` derives a network's own seed for."""

    seed: int
    role: str | None = None


@method(OnDriver())
def seed_on(network: Network, *, seed: int, role: str | None, shared_seed: bool = False) -> int:
    """Each network draws numbers of its own, unless the seed is shared. Rankings have no `role`."""
    if not shared_seed:
        seed = own_seed(network, seed)
    return role_seed(seed, role) if role else seed


def role_seed(seed: int, role: str) -> int:
    """The seed of a role that must not draw the rankings' numbers.

    It lies above every default seed and every repeat's, and is never the rankings' own.
    """
    derived = 2**30 + derive_seed(seed, role) % (2**30 - 2) + 1
    return derived + 1 if derived == seed else derived


def uses_flow(detector: Entry | None) -> bool:
    return detector is not None and bool({"flow", "flow_name"} & detector.wants)


@dataclass(frozen=True)
class Wiring:
    """One dataset's stages, under one seed and one scenario.

    All that leads to a ranking is offered the dataset `known`, and a process the dataset `truth`. A
    function gets the fields of it that it names, such as `network`, or the whole as `dataset`.

    Asking twice for the same call gives the same stage: `stages` holds them all, and copies of a
    wiring share it. The network's `kind` tells which views would change nothing.

    `context` holds the values that any function may ask for by name, such as `fractions`.

    Rankings, plug-ins, scenarios and processes get the own seed of the network that they see. Our
    searches for modules and for picks take the seed as it is, as their functions do. Our detectors
    derive their random numbers apart from the rankings'. In a sweep, which `separates_detectors`,
    a plug-in detector gets a seed of its own for the same reason.
    """

    known: Stage
    truth: Stage
    seed: int
    context: dict[str, Any] = field(default_factory=dict)
    separates_detectors: bool = False
    log_judges: bool = False  # if so, the adoptions that count are kept from the rankings
    kind: Kind = Kind()  # noqa: RUF009 - a named tuple cannot be changed
    stages: dict[tuple[Any, ...], Stage] = field(default_factory=dict)

    def under(self, name: str, case: Case, key: str = "") -> "Wiring":
        """The wiring of one case of a scenario. `key` is that scenario's place in the config."""
        dataset, seed = self.truth, _Seed(self.seed, "scenario")

        def made_by(call: Call, finish: Callable[..., Any]) -> Stage:
            altered = self._call("scenario", name, call, dataset, seed, key)
            return self.stage("scenario", name, finish, {"dataset": dataset, "altered": altered})

        known = made_by(case.known, as_known) if case.known else dataset
        truth = made_by(case.truth, as_true) if case.truth else dataset
        if self.log_judges:
            both: Inputs = {"dataset": known, "truth": truth}
            known = self.stage("scenario", name, without_judging_adoptions, both)
        return replace(self, known=known, truth=truth)

    def seen_as(self, view: View) -> "Wiring":
        """The wiring of the rankings that have this view. One that changes nothing has no stage."""
        view = view.on(self.kind)
        if view == View():
            return self
        known = self.stage("view", str(view), viewed, {"dataset": self.known}, view._asdict())
        return replace(self, known=known)

    # What a ranking is made from.

    def flow(self, flow: Entry) -> Stage:
        return self._entry("flow", flow.name, flow, {"dataset": self.known})

    def partition(self, flow: Entry | None, detector: Entry) -> Stage:
        inputs: Inputs = {"dataset": self.known}
        detail, arguments = detector.name, {}
        if flow is not None and uses_flow(detector):
            inputs["flow"], detail = self.flow(flow), f"{flow.name}/{detector.name}"
            if "flow_name" in detector.wants:
                arguments["flow_name"] = flow.name
        role = "detector" if self.separates_detectors and detector.is_plugin else None
        return self._entry("partition", detail, detector, inputs, arguments, role)

    def codebooks(self, flow: Entry, partition: Stage) -> Stage:
        inputs: Inputs = {"dataset": self.known, "flow": self.flow(flow), "partition": partition}
        return self.stage("codebooks", flow.name, codebooks, inputs)

    def scores(
        self, detail: str, flow: Entry | None, partition: Stage | None, centrality: Entry
    ) -> Stage:
        wanted = set(centrality.wants)
        if centrality.is_plugin and {"partition", "visit_rates"} <= wanted:
            # The partition's codebooks hold the visit rates already.
            wanted.remove("visit_rates")
            wanted.add("codebooks")
        inputs: Inputs = {"dataset": self.known}
        if "partition" in wanted:
            inputs["partition"] = partition
        if flow and partition and "codebooks" in wanted:
            inputs["codebooks"] = self.codebooks(flow, partition)
        if flow and "visit_rates" in wanted:
            walk: Inputs = {"dataset": self.known, "flow": self.flow(flow)}
            inputs["visit_rates"] = self.stage("codebooks", flow.name, visit_rates, walk)
        return self._entry("scores", detail, centrality, inputs)

    def optimised(self, detail: str, call: Call, process: Entry, centrality: Entry) -> Stage:
        """The scores of a process's optimiser. It has a ranking's seed, and never the judge's."""
        inputs: Inputs = {"dataset": self.known}
        seed = _Seed(self.seed)
        for name, needed in call.inputs.items():
            inputs[name] = self._call("process", detail, needed, self.known, seed, process.key)
        detail, arguments = f"{centrality.name} {detail}", call.arguments | centrality.arguments
        return self.stage("scores", detail, call.function, inputs, arguments, centrality.key)

    def ranking(self, scores: Stage) -> Stage:
        """Scores become an order, in which the known network breaks the ties."""
        inputs: Inputs = {"dataset": self.known, "scores": scores}
        return self.stage("ranking", scores.detail, rank, inputs)

    # What judges a ranking.

    def shared(self, detail: str, call: Call, process: Entry) -> Stage:
        """What a process works out once for all rankings, such as spreading power."""
        seed = _Seed(self._seed_of(process), "judge")
        return self._call("process", detail, call, self.truth, seed, process.key)

    def targets(self, detail: str, truth: Call, process: Entry) -> Stage:
        """What a trained ranking learns. They come from other samples than any judge's."""
        seed = _Seed(self._seed_of(process), "training")
        return self._call("process", detail, truth, self.truth, seed, process.key)

    def curves(self, detail: str, judge: Call, process: Entry, ranking: Stage) -> Stage:
        inputs: Inputs = {"dataset": self.truth, "ranking": ranking}
        inputs |= {name: self.shared(detail, call, process) for name, call in judge.inputs.items()}
        inputs |= self._seed_for(judge.function, self.truth, _Seed(self._seed_of(process), "judge"))
        detail = f"{detail} {ranking.detail}"
        return self.stage("curves", detail, judge.function, inputs, judge.arguments, process.key)

    def metric_by_metric(self, sources: dict[str, Stage]) -> Stage:
        """Curves that take each of these metrics from other curves, and have no more."""
        return self.stage(
            "curves", next(iter(sources.values())).detail, metric_by_metric, {**sources}
        )

    # From calls to stages.

    def stage(
        self,
        kind: str,
        detail: str,
        function: Callable[..., Any],
        offered: Inputs,
        arguments: dict[str, Any] | None = None,
        key: str = "",
    ) -> Stage:
        """The stage for a call. It gets only what its function names, so more cells share it.

        `kind` and `detail` are for people to read. `key` is the config entry that sets it.
        """
        network, arguments = self.truth.network, arguments or {}
        given = {name: stage for name, stage in offered.items() if stage is not None}
        inputs = given if traits_of(function).role.tolerant else _if_named(function, **given)
        sources = [*inputs.values()]
        if dataset := given.get("dataset"):
            wanted = [name for name in FIELDS if name in parameters_of(function)]
            inputs = {name: self.field(dataset, name) for name in wanted} | inputs
            sources = [dataset, *sources] if wanted else sources
        context = _if_named(function, **self.context, seed=self.seed, network_name=network)
        arguments = {name: x for name, x in context.items() if name not in given} | arguments
        changes = [source.detail for source in sources if source.kind in ("scenario", "view")]
        if changes and kind != "scenario":
            detail = f"{detail}/{changes[0]}"
        identity = (function, as_json(arguments), *inputs.items())
        stage = Stage(kind, detail, network, function, arguments, inputs, key)
        return self.stages.setdefault(identity, stage)

    def field(self, dataset: Stage, name: str) -> Stage:
        """One field of a dataset. A stage that takes it is neither sent nor keyed by the others."""
        if (dataset, name) not in self.stages:
            arguments, inputs = {"name": name}, {"dataset": dataset}
            stage = Stage("field", name, dataset.network, field_of, arguments, inputs)
            self.stages[dataset, name] = stage
        return self.stages[dataset, name]

    @property
    def true_network(self) -> Stage:
        return self.field(self.truth, "network")

    def _call(
        self, kind: str, detail: str, call: Call, dataset: Stage, seed: _Seed, key: str
    ) -> Stage:
        """A call on a dataset, after those that it needs."""
        inputs: Inputs = {"dataset": dataset}
        for name, needed in call.inputs.items():
            inputs[name] = self._call(kind, detail, needed, dataset, seed, key)
        inputs |= self._seed_for(call.function, dataset, seed)
        return self.stage(kind, detail, call.function, inputs, call.arguments, key)

    def _entry(
        self,
        kind: str,
        detail: str,
        entry: Entry,
        inputs: Inputs,
        more_arguments: dict[str, Any] | None = None,
        role: str | None = None,
    ) -> Stage:
        """The stage of a flow, detector or centrality, with the step that finishes it, if any."""
        arguments = entry.arguments | (more_arguments or {})
        is_ranking = kind == "scores" and not entry.traits.role.yardstick
        if is_ranking or entry.is_plugin:
            seed = _Seed(self._seed_of(entry), role)
            inputs = inputs | self._seed_for(entry.function, self.known, seed)
        stage = self.stage(kind, detail, entry.function, inputs, arguments, entry.key)
        if entry.traits.shards and (finish := entry.traits.shards.finish):
            return self.stage(
                kind, detail, finish, {"parts": stage, **inputs}, arguments, entry.key
            )
        return stage

    def _seed_for(self, function: Callable[..., Any], dataset: Stage, seed: _Seed) -> Inputs:
        """The input that gives a function this network's own seed, if it takes a seed."""
        if "seed" not in parameters_of(function):
            return {}
        return {"seed": self.stage("seed", "", seed_on, {"dataset": dataset}, seed._asdict())}

    def _seed_of(self, entry: Entry) -> int:
        """A plug-in that takes no seed is run once for all repeats."""
        return 0 if entry.is_plugin and "seed" not in entry.wants else self.seed


def _if_named(function: Callable[..., Any], /, **values: Any) -> dict[str, Any]:
    """Those values that the function has a parameter for."""
    return {name: value for name, value in values.items() if name in parameters_of(function)}
