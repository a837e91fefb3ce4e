"""What a sweep's stages cost, which code they ran, and which of them gave no result."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from math import fsum
from typing import Any

from mec_experiments.engine.keys import hash_of
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import examples
from mec_experiments.provenance.fingerprints import Trace, fingerprint
from mec_experiments.results.contests.series import Contest
from mec_experiments.sweep.plan import Plan

Row = dict[str, Any]
log = logging.getLogger(__name__)


def failures_of(ledger: Ledger) -> list[Row]:
    """The stages that failed by themselves. Those that needed them have no row."""
    failed = {stage: ledger.states[stage].error for stage in ledger.stages_with("failed")}
    return [{"network": s.network, "stage": s.label, "message": why} for s, why in failed.items()]


def repeated_failures(ledger: Ledger) -> Iterator[str]:
    """A failure is logged for the first network only. These lines name the others."""
    causes: dict[str, dict[str, Stage]] = defaultdict(dict)
    for stage in ledger.stages_with("failed"):
        causes[ledger.cause(stage)].setdefault(stage.network or "several", stage)
    for stages in causes.values():
        if len(stages) > 1:
            label = next(iter(stages.values())).label
            yield f"{label} failed that way on {len(stages):,} networks: {examples([*stages])}."


def left_out(plan: Plan, ledger: Ledger) -> list[Row]:
    """Each network, setting and scenario that has no result because it is undefined there."""
    found: dict[tuple[str, ...], Row] = {}
    if not ledger.stages_with("undefined"):
        return []
    for keys, (judge,) in plan.rows.get("curves", []):
        if "process" in keys and not ledger.digest(judge):
            for state in (ledger.states[stage] for stage in ledger.behind(judge)):
                if state.outcome == "undefined":
                    place = {
                        key: keys[key] for key in ("network", "process", "setting", "scenario")
                    }
                    found[*place.values()] = place | {"message": state.error}
    return list(found.values())


def costs_of(plan: Plan, ledger: Ledger) -> Iterator[Row]:
    """Each ranking's CPU seconds when it was computed: alone, and with its flow and modules."""
    for keys, (scores,) in plan.rows.get("costs", []):
        if ledger.digest(scores):
            spent = {
                stage: ledger.states[stage].seconds
                for stage in ledger.behind(scores)
                if not stage.traits.on_driver and stage.kind != "scenario"
            }
            alone = fsum(seconds for stage, seconds in spent.items() if stage.kind == "scores")
            yield keys | {"seconds": alone, "with_inputs": fsum(spent.values())}


def warn_of_untuned(plan: Plan, ledger: Ledger) -> None:
    """Name the contests in which a tuned ranking had no other family to be tuned on."""
    for (ranking, scenario), tuning in plan.tunings.items():
        if ledger.digest(tuning.choices):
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
        if not (stage.entry and state.digest):
            continue
        digests[stage.entry].add(ledger.code(stage).digest)
        if stage.plugin:
            digests[stage.entry] |= {held.digest for held in [stage.arguments.get("held")] if held}
            imported.update(ledger.code(stage).sources)
            for trace in state.traces:
                if trace.paths and trace.use == "code":
                    traced[trace.name or trace.paths[0]] = trace, stage.plugin
    for name in sorted(traced.keys() - imported):
        if hashes := set(filter(None, fingerprint(*traced[name]))):
            digests[name] |= hashes
    return {name: hash_of(sorted(hashes))[:12] for name, hashes in digests.items()}
