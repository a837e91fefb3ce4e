"""The start of a sweep: read the networks, plan for them, and see what is left to compute."""

import logging
from dataclasses import replace
from typing import NamedTuple

from mec_experiments.config.settings import Settings
from mec_experiments.config.weights import those_ignoring_weights
from mec_experiments.data.views import Kind, kind_of
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.estimates import warn_of_long_stages
from mec_experiments.engine.ledger import Ledger, Piece
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import spelling
from mec_experiments.provenance.edited_plugins import look_anew
from mec_experiments.reading.catalogue.netzschleuder import reading_records_once
from mec_experiments.spreading.premises import check_direction
from mec_experiments.sweep.identity import identity_of
from mec_experiments.sweep.plan import Plan, make_plan, network_stages
from mec_experiments.sweep.reading_notes import ReadingNotes
from mec_experiments.sweep.tuning import check_families
from mec_experiments.sweep.twins import direction_warning, equal_twins

log = logging.getLogger(__name__)


class Prepared(NamedTuple):
    """A sweep whose inputs have been read. `pieces` are those that can start at once.

    The plan leaves out the `equal_twins`. A `warning` has been logged, and goes into the report.
    """

    plan: Plan
    ledger: Ledger
    pieces: list[Piece]
    notes: ReadingNotes
    equal_twins: dict[str, str]
    warning: str | None
    ignoring_weights: list[str]


def prepare(settings: Settings, cache: Cache) -> Prepared:
    look_anew()
    networks, notes = network_stages(settings), ReadingNotes(settings.networks)
    ledger = Ledger(
        [*networks.values()],
        cache,
        dry_run=settings.dry_run,
        reading=notes.holding,
        spelling_of=lambda stage: settings.spelling_on(stage.network, stage.entry),
    )
    with reading_records_once():
        pieces = list(ledger.advance())
    kinds, digests = _examine(settings, ledger, networks)
    equal = equal_twins(settings.centralities, set(kinds.values()))
    distinct = [entry for entry in settings.centralities if entry.name not in equal]
    settings = replace(settings, centralities=distinct)
    plan = make_plan(settings, networks, kinds, digests)
    check_families(settings, (rows.keys["family"] for rows in plan.rows["networks"]))
    ledger.take_on(plan.stages)
    pieces += ledger.advance()
    notes.tell(ledger.sizes)
    if warning := direction_warning(settings, kinds.values()):
        log.warning("%s", warning)
    ledger.fail_if_never_defined()
    warn_of_long_stages(ledger)
    ignoring = those_ignoring_weights([*distinct, *settings.processes], set(kinds.values()))
    return Prepared(plan, ledger, pieces, notes, equal, warning, ignoring)


def _examine(
    settings: Settings, ledger: Ledger, networks: dict[str, Stage]
) -> tuple[dict[str, Kind], dict[str, str]]:
    """The kind and the digest of each network that could be read."""
    spreads, kinds, digests = any(entry.process.spreads for entry in settings.processes), {}, {}
    for name, stage in networks.items():
        if ledger.digest(stage):
            dataset = ledger.value(stage)
            kinds[name], digests[name] = kind_of(dataset.network), identity_of(dataset)
            if spreads:
                with spelling(settings.spelling_on(name)):
                    check_direction(dataset.network, f"The links of {name}")
    if settings.rewired or any(case.known for _, _, case in settings.cases()):
        # Changing links can break a symmetry.
        kinds = {name: kind._replace(symmetric=False) for name, kind in kinds.items()}
    return kinds, digests
