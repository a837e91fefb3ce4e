"""What the leaderboard leaves out or only estimates."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyarrow.compute as pc

from mec_experiments.errors import counted, examples, listed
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


class Reasons:
    """Why a network has no result."""

    def __init__(self, stored: Stored) -> None:
        self._undefined = left_out_of(stored.about)
        self._first_failures = {
            failure["network"]: failure["message"].partition("\n")[0]
            for failure in reversed(stored.rows("failures"))
        }

    def of(self, network: str, contest: Contest | None = None) -> str:
        if contest:
            causes = self._undefined.get((contest.process, contest.setting, contest.scenario), {})
            if network in causes:
                return causes[network]
        unknown = "It has no result. The sweep was interrupted, or the metric is undefined there."
        return str(self._first_failures.get(network, unknown))


def left_out_networks(verdicts: Verdicts) -> list[LeftOut]:
    """Every network that is missing from a contest, with its own reason."""
    reasons = Reasons(verdicts.stored)
    found = [LeftOut(name, "all questions", reasons.of(name)) for name in _unread(verdicts.stored)]
    for where, causes in _undefined_settings(verdicts):
        found += [LeftOut(name, where, cause) for name, cause in causes]
    for contest, names in _without_results(verdicts).items():
        found += [LeftOut(name, verdicts.title(contest), reasons.of(name)) for name in names]
    return found


def omissions(verdicts: Verdicts) -> Iterator[str]:
    """In sentences, each cause once."""
    stored = verdicts.stored
    networks = len(stored.networks)
    if unread := _unread(stored):
        yield f"Left out of all questions, as they could not be read: {_all_of(unread)}."
    for where, causes in _undefined_settings(verdicts):
        first, message = causes[0]
        yield (
            f"Left out of {where}, as the setting is undefined on {len(causes):,} of {networks:,} "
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
    yield from _orders(verdicts)
    yield from _unused_weights(stored)
    yield from _equal_twins(verdicts)
    yield from _estimated(verdicts)


def _estimated(verdicts: Verdicts) -> Iterator[str]:
    alike: dict[tuple[int, int], list[str]] = {}
    judged = _judged(verdicts)
    for name, sampling in verdicts.sampled.items():
        if name in judged or not judged:
            alike.setdefault(sampling, []).append(name)
    for (sources, count), names in alike.items():
        which = f"{listed(names)} {'is' if len(names) == 1 else 'are'}"
        yield f"{which} estimated from {sources:,} sources on the {count:,} larger networks."


def _all_of(names: Sequence[str]) -> str:
    return examples(names, len(names))


def _unread(stored: Stored) -> list[str]:
    read = {row["network"] for row in stored.networks}
    return [name for name in stored.entries("networks") if name not in read]


def _undefined_settings(verdicts: Verdicts) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """The questions of each setting that is undefined on some networks, and each one's cause.

    Scenarios in which the networks and causes are the same share one item.
    """
    stored = verdicts.stored
    scenarios: dict[tuple[Any, ...], list[str]] = {}
    for (process, setting, scenario), causes in left_out_of(stored.about).items():
        scenarios.setdefault((process, setting, *causes.items()), []).append(scenario)
    for (process, setting, *reasons), names in scenarios.items():
        where = " and ".join(map(verdicts.title, _contests_in(verdicts, process, setting)))
        everywhere = len(names) == len(stored.cases)
        yield where + ("" if everywhere else f" under {', '.join(names)}"), reasons


def _contests_in(verdicts: Verdicts, process: str, setting: str) -> list[Contest]:
    """A setting that is undefined on all networks held none, and gets those that it would have."""
    possible = [
        Contest(process, setting, name)
        for (owner, name), metric in verdicts.metrics.items()
        if owner == process and not metric.against
    ]
    held = {contest.without_scenario() for contest in verdicts.contests}
    return [contest for contest in possible if contest in held] or possible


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
        where = "any question" if len(titles) == len(verdicts.contests) else "; ".join(titles)
        yield (
            f"Not ranked in {where}, as a result is missing or undefined on some network or "
            f"repeat: {_all_of(names)}."
        )


def _judged(verdicts: Verdicts) -> set[str]:
    return {row["centrality"] for rows in verdicts.contests.values() for row in rows}


def _failed(verdicts: Verdicts) -> Iterator[str]:
    failed = {row["stage"].partition("/")[0] for row in verdicts.stored.rows("failures")}
    judged = _judged(verdicts)
    unjudged = [name for name in verdicts.stored.entries("centralities") if name not in judged]
    absent = [name for name in unjudged if f"scores {name}" in failed]
    if judged and absent:
        yield f"Without any result, as they failed: {_all_of(absent)}."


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
            f"{metric.if_all_tied:g} there: for {_all_of(names)}, on {_all_of(networks)}."
        )


def _orders(verdicts: Verdicts) -> Iterator[str]:
    if names := sorted(verdicts.orders):
        metrics = map(verdicts.metric, verdicts.contests)
        labels = dict.fromkeys(metric.label for metric in metrics if metric.needs_scores)
        yield (
            "These are only an order of picks, without scores, which counts against them in "
            f"{' and '.join(labels)}: {_all_of(names)}."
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
            f"{_all_of(names)}. Twins differ only where a network is read as directed or "
            "weighted."
        )
