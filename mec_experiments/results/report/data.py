"""What the report's script draws. Rankings and networks are named once, and then by number."""

import json
import zlib
from base64 import b64encode
from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow.compute as pc

from mec_experiments.evaluation.process import AGREEMENT
from mec_experiments.methods import Floats
from mec_experiments.results.contests.leaderboard import CEILING, FLOOR
from mec_experiments.results.contests.series import (
    RankingKey,
    Series,
    group_by,
    ranking_of,
    scored_by,
)
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation import style
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import Stored

TOP_NODES = 10
# Past this many bytes for all networks, the later ones are left to `mec-report --curves`.
MOST_PACKED = 9_000_000
Row = dict[str, Any]


def page_data(stored: Stored, series: list[Series], verdicts: Verdicts) -> Row:
    """With many networks, each one's part is packed, and the script opens it when it is chosen."""
    top = stored.rows("scores", [("rank", "<=", TOP_NODES), ("repeat", "=", 0)])
    if stored.is_large:  # one legend serves all panels, and these would list rankings twice
        series = [line for line in series if not line.metric.per_partition]
    shown = [*map(scored_by, top), *(line.ranking for line in series)]
    keys = dict.fromkeys([*verdicts.mean_ranks, *shown])
    rankings = {key: number for number, key in enumerate(keys)}
    parts: dict[str, Row] = {
        row["network"]: {"lines": [], "agreement": [], "top": []} for row in stored.networks
    }
    grouped = group_by((line for line in series if line.fractions), "contest").values()
    contests = sorted(grouped, key=lambda lines: not lines[0].contest.process)
    for number, lines in enumerate(contests):
        for line in lines:
            parts[line.network]["lines"].append(_line(line, number, rankings[line.ranking]))
    for row in top:
        parts[row["network"]]["top"].append([rankings[scored_by(row)], row["rank"], row["node"]])
    overall = _add_agreement(stored, rankings, parts)
    several_cases = len(stored.cases) > 1
    return {
        "networks": [*parts],
        "rankings": _rankings(stored, [*rankings], verdicts),
        "contests": [
            {
                "name": verdicts.title(lines[0].contest),
                "sense": lines[0].sense,
                "fractions": lines[0].fractions,
            }
            for lines in contests
        ],
        "agreement": overall,
        "agreementCase": stored.nearest_to_truth if several_cases else None,
        "large": stored.is_large,
        "parts": _packed([*parts.values()]) if stored.is_large else [*parts.values()],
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


def _add_agreement(stored: Stored, rankings: dict[RankingKey, int], parts: Row) -> list[Any]:
    """Give each network its pairs, each once, and return their means over the networks."""
    names = ["network", *RANKING, *(f"other_{axis}" for axis in RANKING)]
    table = stored.table("agreement")
    table = table.filter(pc.field("scenario") == stored.nearest_to_truth)
    table = table.group_by(names, use_threads=False)
    means = table.aggregate([(AGREEMENT.name, "mean")])
    overall = defaultdict(list)
    for batch in means.select([*names, f"{AGREEMENT.name}_mean"]).to_batches(2**14):
        for network, *both, tau in zip(*batch.to_pydict().values(), strict=True):
            pair = [rankings.get(RankingKey(*axes), -1) for axes in (both[:3], both[3:])]
            if tau is not None and 0 <= pair[0] < pair[1]:
                parts[network]["agreement"].append([*pair, round(tau, 3)])
                overall[*pair].append(tau)
    return [[*pair, round(sum(taus) / len(taus), 3)] for pair, taus in overall.items()]


def _line(line: Series, contest: int, ranking: int) -> Row:
    def short(values: Floats) -> list[float]:
        return [float(f"{value:.4g}") for value in values.tolist()]

    band = [short(line.low), short(line.high)] if np.isfinite(line.low).all() else None
    return {"contest": contest, "ranking": ranking, "values": short(line.values), "band": band}


def _packed(parts: list[Row]) -> list[str | None]:
    texts = [
        b64encode(zlib.compress(json.dumps(part, separators=(",", ":")).encode())) for part in parts
    ]
    sizes = np.cumsum([len(text) for text in texts])
    return [
        text.decode() if size <= MOST_PACKED else None
        for text, size in zip(texts, sizes, strict=True)
    ]
