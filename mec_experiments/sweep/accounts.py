"""What a sweep's stages cost, which code they ran, and which of them gave no result."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import fsum
from typing import Any

from mec_experiments.config.entries import Entry
from mec_experiments.engine.keys import hash_of
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import examples
from mec_experiments.provenance.fingerprints import Trace, fingerprint
from mec_experiments.results.contests.series import Contest
from mec_experiments.sweep.cells import Plan

Row = dict[str, Any]
log = logging.getLogger(__name__)


def failures_of(ledger: Ledger, networks: list[Entry]) -> list[Row]:
    """The stages that failed by themselves. Those that needed them have no row."""
    places: dict[str | None, int] = {entry.name: place for place, entry in enumerate(networks)}
    failed = sorted(ledger.stages_with("failed"), key=lambda stage: places.get(stage.network, -1))
    return [
        {"network": stage.network, "stage": stage.label, "message": ledger.states[stage].error}
        for stage in failed
    ]


def repeated_failures(ledger: Ledger) -> Iterator[str]:
    """A failure is logged for the first network only. These lines name the others."""
    causes: dict[str, dict[str, Stage]] = defaultdict(dict)
    for stage in ledger.stages_with("failed"):
        causes[ledger.cause(stage)].setdefault(stage.network or "several", stage)
    for stages in causes.values():
        if len(stages) > 1:
            label = next(iter(stages.values())).label
            yield f"{label} failed that way on {len(stages):,} networks: {examples([*stages])}."


def left_out(plan: Plan, ledger: Ledger) -> list[tuple[Stage, Row]]:
    """Each network, setting and scenario that an undefined stage left without result."""
    found: dict[tuple[str, ...], tuple[Stage, Row]] = {}
    undefined = {stage for stage in plan.stages if ledger.states[stage].outcome == "undefined"}
    for keys, (judge,) in plan.rows.get("curves", []) if undefined else ():
        if "process" in keys and not ledger.has_result(judge):
            place = {key: keys[key] for key in ("network", "process", "setting", "scenario")}
            for cause in undefined & ledger.behind(judge):
                if cause.network == judge.network:  # a trained ranking rests on others too
                    found[*place.values()] = cause, place | {"message": ledger.states[cause].error}
    return list(found.values())


def costs_of(plan: Plan, ledger: Ledger) -> Iterator[Row]:
    """Each ranking's CPU seconds when it was computed: alone, and with its flow and modules.

    For a trained one they are those of scoring, and `training` has those of the model's `fit`.
    """
    read = cache(lambda stage: replace(ledger.value(stage), scores={}))
    for keys, (scores, *folds) in plan.rows.get("costs", []):
        if ledger.has_result(scores) and folds:
            fold = read(*folds)
            scoring = dict.fromkeys(
                ("seconds", "with_inputs"), fold.scoring_seconds[scores.network]
            )
            yield keys | scoring | {"training": fold.training_seconds}
        elif ledger.has_result(scores):
            spent = {
                stage: entry.seconds
                for stage in ledger.behind(scores)
                if not stage.traits.on_driver
                and stage.kind != "scenario"
                and (entry := ledger.states[stage].entry)
            }
            alone = fsum(seconds for stage, seconds in spent.items() if stage.kind == "scores")
            yield keys | {"seconds": alone, "with_inputs": fsum(spent.values())}


def warn_of_untuned(plan: Plan, ledger: Ledger) -> None:
    """Name the contests in which a tuned ranking had no other family to be tuned on."""
    for (ranking, scenario), tuning in plan.tunings.items():
        if ledger.has_result(tuning.choices):
            for question in ledger.value(tuning.choices).on_one_family:
                log.warning(
                    "%s is not tuned for %s, and has its first value: only one family has results.",
                    ranking,
                    Contest(*question)._replace(scenario=scenario),
                )


def code_by_entry(ledger: Ledger) -> dict[str, str]:
    """A hash of the code behind each entry of the config, for telling two sweeps apart.

    A file that plug-ins loaded without an import statement is listed under its own name, since it
    is not known which of them used it.
    """
    digests: dict[str, set[str]] = defaultdict(set)
    imported: set[str] = set()
    traced: dict[str, tuple[Trace, str]] = {}
    for stage, state in ledger.states.items():
        if not (stage.entry and state.entry):
            continue
        digests[stage.entry].add(stage.code.digest)
        if stage.plugin:
            digests[stage.entry] |= {held.digest for held in [stage.arguments.get("held")] if held}
            imported.update(stage.code.sources)
            for trace in state.traces:
                if trace.paths and trace.use == "code":
                    traced[trace.name or trace.paths[0]] = trace, stage.plugin
    for name in sorted(traced.keys() - imported):
        if hashes := set(filter(None, fingerprint(*traced[name]))):
            digests[name] |= hashes
    return {name: hash_of(sorted(hashes))[:12] for name, hashes in digests.items()}
