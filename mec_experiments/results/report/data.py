"""What the report's script draws. Rankings and networks are named once, and then by number."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from mec_experiments.methods import Floats, Ints
from mec_experiments.results.contests.agreement import Agreement, means
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.leaderboard import CEILING, FLOOR
from mec_experiments.results.contests.omissions import Reasons
from mec_experiments.results.contests.series import (
    Contest,
    RankingKey,
    Series,
    group_by,
    ranking_of,
)
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation import style
from mec_experiments.results.tables import Stored

COMPRESSION = 4  # three times as quick as zlib's default, and 7 % larger
LARGEST = 1e308  # JSON has no infinity
# Past this many bytes for all networks, the later ones are left to `mec-report --curves`.
MOST_PACKED = 9_000_000
Row = dict[str, Any]
Pair = tuple[int, int, float]


def page_data(findings: Findings) -> Row:
    """With many networks, each one's part is packed, and the script opens it when it is chosen."""
    stored, series, verdicts = findings.stored, findings.series, findings.verdicts
    if stored.is_large:  # one legend serves all panels, and these would list rankings twice
        series = [line for line in series if not line.metric.per_partition]
    shown = chain(findings.top_nodes.rankings, (line.ranking for line in series))
    keys = dict.fromkeys(chain(verdicts.mean_ranks, shown))
    rankings = {key: number for number, key in enumerate(keys)}
    grouped = group_by((line for line in series if line.fractions), "contest").values()
    contests = sorted(grouped, key=lambda lines: not lines[0].contest.process)
    networks = [row["network"] for row in stored.networks]
    parts = _parts(findings, rankings, contests)
    several_cases, reasons = len(stored.cases) > 1, Reasons(stored)
    return {
        "networks": networks,
        "rankings": _rankings(stored, [*rankings], verdicts),
        "contests": [
            {
                "name": verdicts.title(lines[0].contest),
                "sense": lines[0].sense,
                "fractions": lines[0].fractions,
                "missing": _missing(lines, networks, reasons),
            }
            for lines in contests
        ],
        "agreement": _mean_agreement(findings.agreement, [*rankings]),
        "agreementCase": stored.nearest_to_truth if several_cases else None,
        "large": stored.is_large,
        "parts": _packed(parts, len(networks)) if stored.is_large else [*map(json.loads, parts)],
    }


def _missing(lines: list[Series], networks: list[str], reasons: Reasons) -> dict[int, str]:
    """By number, the networks that have none of one contest's lines, and why."""
    drawn = {line.network for line in lines}
    return {
        number: reasons.of(network, lines[0].contest)
        for number, network in enumerate(networks)
        if network not in drawn
    }


def _rankings(stored: Stored, keys: list[RankingKey], verdicts: Verdicts) -> list[Row]:
    """With many networks, the leaders, random, tailored and the user's own begin switched on."""
    looks = style.looks(key.centrality for key in keys)
    dashes = style.dashes(key.flow for key in keys)
    several_detectors = len({key.detector for key in keys} - {None}) > 1
    plugins = stored.plugins
    leaders = {ranking_of(field[0]) for field in verdicts.fields.values() if field}
    show_all = not stored.is_large or len(keys) < 13
    return [
        {
            "name": str(key if several_detectors else key._replace(detector=None)),
            "look": looks[key.centrality],
            "dashes": dashes[key.flow],
            "yardstick": key.centrality in stored.yardsticks,
            "on": show_all or key in (FLOOR, CEILING, *leaders) or key.centrality in plugins,
        }
        for key in keys
    ]


def _parts(
    findings: Findings, rankings: dict[RankingKey, int], contests: list[list[Series]]
) -> Iterator[str]:
    """Each network's lines, agreement and top nodes, as JSON."""
    agreement, top_nodes = findings.agreement, findings.top_nodes
    places, scored = agreement.places_of(rankings), [rankings[key] for key in top_nodes.rankings]
    contest_numbers = {lines[0].contest: number for number, lines in enumerate(contests)}
    lines = group_by(chain(*contests), "network")
    for network in (row["network"] for row in findings.stored.networks):
        taus = agreement.by_network.get(network)
        pairs = [] if taus is None else _pairs(taus, places)
        top = [(scored[ranking], rank, node) for ranking, rank, node in top_nodes.on(network)]
        curves = _lines(lines.get(network, []), contest_numbers, rankings)
        yield f'{{"lines":{curves},"agreement":{_json(pairs)},"top":{_json(top)}}}'


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _mean_agreement(agreement: Agreement, rankings: list[RankingKey]) -> list[Pair]:
    """Each network counts once, however many repeats it has."""
    sums, counts = np.zeros((2, *agreement.overall.shape))
    for taus in agreement.by_network.values():
        sums += np.nan_to_num(taus)
        counts += ~np.isnan(taus)
    return _pairs(means(sums, counts), agreement.places_of(rankings))


def _pairs(taus: Floats, places: Ints) -> list[Pair]:
    """Each two rankings once, by their numbers. `places` has their rows in `taus`."""
    taus = taus[np.ix_(places, places)]
    first, second = np.nonzero(np.triu(~np.isnan(taus), 1))
    rounded = (round(tau, 3) for tau in taus[first, second].tolist())
    return list(zip(first.tolist(), second.tolist(), rounded, strict=True))


def _lines(
    lines: list[Series], contests: dict[Contest, int], rankings: dict[RankingKey, int]
) -> str:
    """As JSON with four digits. One template is filled, since `json` is slow to write numbers."""
    templates, numbers = [], [np.zeros(0)]
    for line in lines:
        curve = f"[{','.join(['%.4g'] * len(line.fractions))}]"
        names = f'"contest":{contests[line.contest]},"ranking":{rankings[line.ranking]}'
        band = f"[{curve},{curve}]" if line.has_band else "null"
        templates.append(f'{{{names},"values":{curve},"band":{band}}}')
        numbers += (line.values, line.low, line.high) if line.has_band else (line.values,)
    finite = np.nan_to_num(np.concatenate(numbers), posinf=LARGEST, neginf=-LARGEST)
    return f"[{','.join(templates)}]" % tuple(finite.tolist())


def _packed(parts: Iterator[str], count: int) -> list[str | None]:
    packed: list[str | None] = []
    size = 0
    for part in parts:
        text = b64encode(zlib.compress(part.encode(), COMPRESSION)).decode()
        size += len(text)
        if size > MOST_PACKED:
            break
        packed.append(text)
    return packed + [None] * (count - len(packed))
