"""What the leaderboard leaves out or only estimates."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pyarrow.compute as pc

from mec_experiments.errors import counted, examples
from mec_experiments.evaluation.process import Metric
from mec_experiments.results.contests.leaderboard import left_out_of
from mec_experiments.results.contests.series import (
    Contest,
    contest_of,
    ranking_of,
    undefined_rows,
)
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.grouping import numbered
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import Stored

Row = dict[str, Any]


class LeftOut(NamedTuple):
    network: str
    where: str
    reason: str


def left_out_networks(verdicts: Verdicts) -> list[LeftOut]:
    """Every network that is missing from a contest, with its own reason."""
    stored, reasons = verdicts.stored, {}
    for failure in reversed(stored.rows("failures")):  # a network's first failure is its reason
        reasons[failure["network"]] = failure["message"].partition("\n")[0]
    unknown = "It has no result. The sweep was interrupted, or the metric is undefined there."
    found = [LeftOut(name, "all contests", reasons.get(name, unknown)) for name in _unread(stored)]
    for where, causes in _undefined_settings(stored):
        found += [LeftOut(name, where, cause) for name, cause in causes]
    for contest, names in _without_results(verdicts).items():
        title = verdicts.title(contest)
        found += [LeftOut(name, title, reasons.get(name, unknown)) for name in names]
    return found


def omissions(verdicts: Verdicts) -> Iterator[str]:
    """In sentences, each cause once."""
    stored = verdicts.stored
    networks = len(stored.networks)
    if unread := _unread(stored):
        yield f"Left out of all contests, as they could not be read: {_all_of(unread)}."
    for where, causes in _undefined_settings(stored):
        first, message = causes[0]
        yield (
            f"Left out of {where}, which is undefined on {len(causes):,} of {networks:,} "
            f"networks: {_all_of([network for network, _ in causes])}. On {first}: {message}"
        )
    if verdicts.contests and all(case["share"] for case in stored.cases.values()):
        yield "To see what each ranking loses, add complete to the scenarios."
    for contest, names in _without_results(verdicts).items():
        share = f"{len(names):,} of {networks:,} networks"
        yield f"No ranking has a result for {verdicts.title(contest)} on {share}."
    yield from _unranked(verdicts)
    yield from _failed(verdicts)
    yield from _all_tied(verdicts)
    yield from _unused_weights(stored)
    yield from _equal_twins(verdicts)
    for name, (sources, count) in verdicts.sampled.items():
        yield f"{name} is estimated from {sources:,} sources on the {count:,} larger networks."


def _all_of(names: list[str]) -> str:
    return examples(names, len(names))


def _unread(stored: Stored) -> list[str]:
    read = {row["network"] for row in stored.networks}
    return [name for name in stored.entries("networks") if name not in read]


def _undefined_settings(stored: Stored) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each setting that is undefined on some networks, with those networks and the causes.

    Scenarios in which the networks and causes are the same share one item.
    """
    scenarios: dict[tuple[Any, ...], list[str]] = {}
    for (process, setting, scenario), causes in left_out_of(stored.about).items():
        scenarios.setdefault((process, setting, *causes.items()), []).append(scenario)
    for (process, setting, *reasons), names in scenarios.items():
        everywhere = len(names) == len(stored.cases)
        yield f"{process} {setting}" + ("" if everywhere else f" under {', '.join(names)}"), reasons


def _without_results(verdicts: Verdicts) -> dict[Contest, list[str]]:
    """By contest, the networks on which no ranking has a result, though the setting is defined."""
    stored, found = verdicts.stored, {}
    read, undefined = [row["network"] for row in stored.networks], left_out_of(stored.about)
    lacking = [
        contest
        for contest, rows in verdicts.contests.items()
        if max(row["networks"] for row in rows) + rows[0]["left_out"] < len(read)
    ]
    valued = _with_values(stored, lacking) if lacking else set()
    for contest in lacking:
        left_out = undefined.get((contest.process, contest.setting, contest.scenario), ())
        if names := [x for x in read if (x, contest) not in valued and x not in left_out]:
            found[contest] = names
    return found


def _with_values(stored: Stored, contests: list[Contest]) -> set[tuple[str, Contest]]:
    """The networks on which some ranking has a value, in the contests with these ones' metrics."""
    keys, metrics = ["network", *Contest._fields], [contest.metric for contest in contests]
    valued = pc.field("metric").isin(metrics) & pc.field("value").is_valid()
    parts = stored.parts("curves", valued, [*keys, "value"])
    return {(row["network"], contest_of(row)) for part in parts for row in numbered(part, keys)[1]}


def _unranked(verdicts: Verdicts) -> Iterator[str]:
    unranked: dict[tuple[str, ...], list[str]] = {}
    for contest, rows in verdicts.contests.items():
        if names := tuple(verdicts.name(ranking_of(row)) for row in rows if not row["mean_rank"]):
            unranked.setdefault(names, []).append(verdicts.title(contest))
    for names, titles in unranked.items():
        where = "any contest" if len(titles) == len(verdicts.contests) else "; ".join(titles)
        yield (
            f"Not ranked in {where}, as a result is missing or undefined on some network or "
            f"repeat: {examples(names, 8)}."
        )


def _judged(verdicts: Verdicts) -> set[str]:
    return {row["centrality"] for rows in verdicts.contests.values() for row in rows}


def _failed(verdicts: Verdicts) -> Iterator[str]:
    failed = {row["stage"].partition("/")[0] for row in verdicts.stored.rows("failures")}
    judged = _judged(verdicts)
    unjudged = [name for name in verdicts.stored.entries("centralities") if name not in judged]
    absent = [name for name in unjudged if f"scores {name}" in failed]
    if judged and absent:
        yield f"Without any result, as they failed: {examples(absent)}."


def _all_tied(verdicts: Verdicts) -> Iterator[str]:
    concerned = [each.name for each in verdicts.metrics.values() if each.if_all_tied is not None]
    if not concerned:
        return
    stored, columns = verdicts.stored, ["network", *RANKING, *Contest._fields, "repeat", "value"]
    by_metric: dict[Metric, list[Row]] = {}
    for part in stored.parts("curves", pc.field("metric").isin(concerned), columns):
        for row in undefined_rows(part, stored.about).values():
            if (contest := contest_of(row)) in verdicts.contests:
                by_metric.setdefault(verdicts.metric(contest), []).append(row)
    for metric, rows in by_metric.items():
        names = list(dict.fromkeys(verdicts.name(ranking_of(row)) for row in rows))
        networks = list(dict.fromkeys(row["network"] for row in rows))
        yield (
            f"{metric.label} is undefined where a ranking ties all nodes, and counts as "
            f"{metric.if_all_tied:g} there: for {examples(names, 8)}, on {examples(networks)}."
        )


def _unused_weights(stored: Stored) -> Iterator[str]:
    weighted = sum(row["weighted"] for row in stored.networks)
    lists = (about.get("ignore_weights", ()) for about in stored.about)
    if weighted and (names := dict.fromkeys(name for names in lists for name in names)):
        where = counted(weighted, "weighted network")
        yield f"These ignore the weights of the {where}: {'; '.join(names)}."


def _equal_twins(verdicts: Verdicts) -> Iterator[str]:
    shown = _judged(verdicts)
    twins = (twin for about in verdicts.stored.about for twin in about.get("equal_twins", ()))
    if names := [twin for twin in dict.fromkeys(twins) if twin not in shown]:
        yield (
            "Not shown, as each equals another ranking on all these networks: "
            f"{examples(names, 3)}. Twins differ only where a network is read as directed or "
            "weighted."
        )
