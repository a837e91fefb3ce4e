"""The plan: every cell of the grid, as a graph of stages with the duplicates removed."""

from dataclasses import asdict, replace
from itertools import product
from typing import Any

from mec_experiments.config.centrality_keys import TUNE_FOLDS
from mec_experiments.config.entries import LABELS, Entry, spelling_among
from mec_experiments.config.settings import Settings
from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.data.views import Kind
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import spelling
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.spreading.transmission import default_transmission
from mec_experiments.sweep.cells import Plan, Planner
from mec_experiments.sweep.rankers import rankers_of
from mec_experiments.sweep.training import fold_of, splits_of
from mec_experiments.sweep.tuning import Tuning, check_families, results_on
from mec_experiments.sweep.wiring import Wiring


def network_stages(settings: Settings) -> dict[str, Stage]:
    """By name, the stage that reads or makes each network's dataset."""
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
    digests: dict[str, str] | None = None,
) -> Plan:
    """Lay out the work on some `networks`, or on all. This reads no network and no cache.

    If the stages of the `networks` have run already, their `kinds` spare the needless views, and
    their `digests` tell which are copies of each other.
    """
    networks, kinds, digests = networks or network_stages(settings), kinds or {}, digests or {}
    plan, context = Plan(), {"fractions": settings.fractions, "shared_seed": settings.shared_seed}
    rankers, planners, described = list(rankers_of(settings)), {}, []
    for_training = set(settings.training_networks())
    for entry in (entry for entry in settings.networks if entry.name in networks):
        network, kind = networks[entry.name], kinds.get(entry.name, Kind())
        wiring = Wiring(
            network,
            network,
            settings.seed,
            context,
            separates_detectors=True,
            log_judges=any(process.uses_log for process in settings.processes),
            kind=kind,
        )
        processes = [_process_on(process, kind) for process in settings.processes]
        planner = Planner(plan, replace(settings, processes=processes), rankers, wiring)
        described.append(_description(entry, settings.networks, digests.get(entry.name)))
        if entry.name not in for_training:
            planner.add_description(described[-1])
        planners[entry.name] = planner
    # What all networks share comes first, since each network's rankings may depend on it.
    _add_tunings(plan, settings, [p for name, p in planners.items() if name not in for_training])
    _add_folds(plan, settings, planners, _families(described))
    for name, network in networks.items():
        planner = planners.pop(name)  # its index of stages is large, and is not needed again
        for repeat in () if name in for_training else planner.repeats():
            repeat.add_repeat()
        plan.stages += [network, *planner.wiring.stages.values()]
    return plan


def portions_of(settings: Settings) -> list[tuple[str, ...]]:
    """The networks that must be planned together: each alone, unless some stages span them all."""
    names = [entry.name for entry in settings.networks]
    if settings.trained or any(entry.variants for entry in settings.centralities):
        return [tuple(names)]
    return [(name,) for name in names]


def _add_tunings(plan: Plan, settings: Settings, planners: list[Planner]) -> None:
    """For each tuned ranking and scenario, the stages that choose its values on all networks."""
    tuned = [ranker for ranker in rankers_of(settings) if ranker.centrality.variants]
    if not tuned:
        return
    listed = [rows.keys for rows in plan.rows["networks"]]
    check_families(settings, (row["family"] for row in listed))
    families = _families(listed)
    metrics = {
        entry.name: {metric.name: metric for metric in entry.process.metrics}
        for entry in settings.processes
    }
    for (entry, scenario, case), ranker in product(settings.cases(), tuned):
        name = str(ranker) if scenario == COMPLETE else f"{ranker}/{scenario}"
        results = [
            results_on(
                planner.wiring, name, [*planner.trials(ranker, entry, scenario, case)], metrics
            )
            for planner in planners
        ]
        plan.tunings[ranker.key, scenario] = tuning = Tuning.across(
            name, results, families, ranker.centrality.described[TUNE_FOLDS], metrics
        )
        plan.stages += [tuning.choices, tuning.table]
        plan.add_rows("tuning", ranker.keys | {"scenario": scenario}, tuning.table)


def _add_folds(
    plan: Plan, settings: Settings, planners: dict[str, Planner], families: dict[str, str]
) -> None:
    """For each trained ranking, the stages that train its models and score with them."""
    for centrality, case in product(settings.trained, settings.cases()):
        for repeat in zip(*(planner.repeats() for planner in planners.values()), strict=True):
            under = {name: each.under(*case) for name, each in zip(planners, repeat, strict=True)}
            _add_folds_of(centrality, plan, settings, under, families)


def _add_folds_of(
    centrality: Entry,
    plan: Plan,
    settings: Settings,
    planners: dict[str, Planner],
    families: dict[str, str],
) -> None:
    """Those of one scenario and repeat."""
    training, unjudged = settings.training_networks(centrality), settings.training_networks()
    judged = [name for name in planners if name not in unjudged]
    scenario, seed = planners[judged[0]].scenario, planners[judged[0]].wiring.seed
    splits = [*splits_of(centrality, training, judged, families, seed)]
    seen = {name: planners[name].network_for(centrality) for name in (*training, *judged)}
    for number, entry in enumerate(settings.processes):
        for setting in entry.process.truths:
            targets = {name: planners[name].targets(number, setting) for name in training or judged}
            detail = f"{centrality.name} {entry.name} {setting}"
            detail += "" if scenario == COMPLETE else f"/{scenario}"
            for split in splits:
                plan.stages.append(fold := fold_of(centrality, detail, split, seen, targets, seed))
                for name in split.scored:
                    plan.folds[planners[name].cell(centrality, entry, setting)] = fold


def _description(entry: Entry, networks: list[Entry], digest: str | None) -> dict[str, Any]:
    """What is known of a network without any stage."""
    keys = {"network": entry.name, "digest": digest}
    keys |= {key: entry.described.get(key) for key in LABELS}
    return keys | {"family": keys["family"] or _relatives(entry, networks)}


def _families(described: list[dict[str, Any]]) -> dict[str, str]:
    """A network that has not been read is a copy of no other."""
    return families_of([row | {"digest": row["digest"] or row["network"]} for row in described])


def _process_on(process: Entry, kind: Kind) -> Entry:
    """The process with the transmission that such a network's weights call for, if none is set."""
    keys = process.arguments
    if not {"transmission", "multiples"} <= keys.keys() or keys["transmission"]:
        return process
    with spelling(spelling_among([process])):
        has_probability = bool(keys.get("probabilities") or keys["multiples"])
        transmission = default_transmission(kind, has_probability)
    return replace(process, arguments=keys | {"transmission": transmission})


def _relatives(network: Entry, networks: list[Entry]) -> str:
    """The parts of one entry of the catalogue are a family, and so are readings of one file."""
    if "member" in network.wants:
        return str(network.arguments["member"])
    if "mirror" in network.wants:
        return str(network.arguments["name"]).partition("/")[0]
    path = network.arguments.get("path")
    same = (other.name for other in networks if path and other.arguments.get("path") == path)
    return next(same, network.name)
