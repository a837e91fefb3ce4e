"""The start of a sweep: read the networks, and see which rankings their kinds call for."""

import logging
from dataclasses import replace
from typing import NamedTuple

from mec_experiments.config.settings import Settings
from mec_experiments.config.weights import those_ignoring_weights
from mec_experiments.data.views import Kind, kind_of
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import listed, spelling
from mec_experiments.provenance.edited_plugins import look_anew
from mec_experiments.reading.catalogue.netzschleuder import reading_records_once
from mec_experiments.spreading.premises import check_direction
from mec_experiments.sweep.agenda import Agenda, Networks
from mec_experiments.sweep.cells import Plan
from mec_experiments.sweep.identity import identity_of
from mec_experiments.sweep.plan import make_plan, network_stages, portions_of
from mec_experiments.sweep.reading_notes import ReadingNotes
from mec_experiments.sweep.twins import direction_warning, equal_twins

log = logging.getLogger(__name__)


class Prepared(NamedTuple):
    """A sweep whose networks have been read.

    The plans leave out the `equal_twins`. A `warning` has been logged, and goes into the report.
    """

    agenda: Agenda
    ledger: Ledger
    notes: ReadingNotes
    equal_twins: dict[str, str]
    warning: str | None
    ignoring_weights: list[str]


def prepare(settings: Settings, cache: Cache) -> Prepared:
    """All networks are read before any work, since a question about the last may end the sweep."""
    look_anew()
    networks, notes = network_stages(settings), ReadingNotes(settings.networks)
    ledger = Ledger(
        [*networks.values()],
        cache,
        dry_run=settings.dry_run,
        reading=notes.holding,
        spelling_of=settings.spelling_on,
    )
    with reading_records_once():
        pieces = list(ledger.advance())
    assert not pieces
    kinds, digests, doubts = _examine(settings, ledger, networks)
    equal = equal_twins(settings.centralities, set(kinds.values()))
    distinct = [entry for entry in settings.centralities if entry.name not in equal]
    settings = replace(settings, centralities=distinct)

    def plan_for(names: Networks) -> Plan:
        return make_plan(settings, {name: networks[name] for name in names}, kinds, digests)

    agenda = Agenda(portions_of(settings), plan_for, ledger, cache)
    notes.tell(ledger.sizes)
    warnings = direction_warning(settings, kinds.values()), *doubts
    if warning := " ".join(filter(None, warnings)) or None:
        log.warning("%s", warning)
    ignoring = those_ignoring_weights([*distinct, *settings.processes], set(kinds.values()))
    return Prepared(agenda, ledger, notes, equal, warning, ignoring)


def _examine(
    settings: Settings, ledger: Ledger, networks: dict[str, Stage]
) -> tuple[dict[str, Kind], dict[str, str], list[str]]:
    """The kind and the digest of each network that could be read, and what the processes doubt."""
    doubts: dict[str, list[str]] = {}
    spreads, kinds, digests = any(entry.process.spreads for entry in settings.processes), {}, {}
    for name, stage in networks.items():
        if ledger.has_result(stage):
            dataset = ledger.value(stage)
            kinds[name], digests[name] = kind_of(dataset.network), identity_of(dataset)
            if spreads:
                with spelling(settings.spelling_on(name)):
                    check_direction(dataset.network, f"The links of {name}")
            for process in (entry.process for entry in settings.processes):
                if process.doubt and (doubt := process.doubt(dataset, name, settings.seed)):
                    doubts.setdefault(doubt, []).append(name)
    if settings.rewired or any(case.known for _, _, case in settings.cases()):
        # Changing links can break a symmetry.
        kinds = {name: kind._replace(symmetric=False) for name, kind in kinds.items()}
    return kinds, digests, [f"On {listed(names)}, {doubt}" for doubt, names in doubts.items()]
