"""Which of several methods is best over many networks, and which are shown to be worse.

One statistic orders and tests them: the mean rank (Demšar 2006), where a family of related
networks counts once.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from mec_experiments.evaluation.curves import LEVEL, mean_interval
from mec_experiments.evaluation.ranking import TIE
from mec_experiments.methods import Bools, Floats, Ints

# A win in each of n families has the chance 2 / 2**n between two equal methods.
FAMILIES_NEEDED = 1 + int(np.ceil(-np.log2(LEVEL)))
TUNING_FOLDS = 5
MEAN = "mean", "low", "high"
Row = dict[str, Any]


def standings(
    results: Floats, families: Sequence[Hashable], lower_is_better: bool, tuned: Bools | None = None
) -> dict[int, Row]:
    """A row of the leaderboard for each column of `results`, by its number and best first.

    `results` has a row per network. A method with a NaN comes last and gets no rank, because its
    mean is not comparable. The test is stricter with the columns that are `tuned`.
    """
    sign = -1 if lower_is_better else 1
    present = ~np.isnan(results)
    family, complete = _numbered(families), np.flatnonzero(present.all(axis=0))
    # Column by column in memory, so that each is summed as it would be alone.
    by_family = np.asfortranarray(_by_family(results[:, complete], family))
    whole = dict(zip(complete.tolist(), _intervals(by_family, *MEAN), strict=True))
    rows = {}
    for column, there in enumerate(present.T):
        rows[column] = {"networks": int(there.sum()), "families": len(set(family[there].tolist()))}
        rows[column] |= whole.get(column) or family_mean(results[:, column], families, *MEAN)
    places = family_places(sign * results[:, complete], families)
    means = np.array([rows[column]["mean"] for column in complete.tolist()])
    order = np.lexsort((-sign * means, places.mean(axis=0).round(9)))
    verdicts = _verdicts(
        places[:, order],
        len(places) < len(results),
        None if tuned is None else tuned[complete[order]],
    )
    ranked = dict(zip(complete[order].tolist(), verdicts, strict=True))
    rest = {c: {"verdict": "not compared: results are missing"} for c in rows if c not in ranked}
    return {column: rows[column] | row for column, row in (ranked | rest).items()}


def family_mean(values: Floats, families: Sequence[Hashable], *names: str) -> Row:
    """The mean over families of what is not NaN, and its 95 % interval, under these names."""
    there = ~np.isnan(values)
    means = _by_family(values[there, None], _numbered(families)[there])
    return _intervals(means, *names)[0] if len(means) else {}


def mean_over_families(values: Floats, families: Sequence[Hashable]) -> Floats:
    """The mean of the rows, in which each family counts once."""
    return np.asarray(_by_family(values, _numbered(families)).mean(axis=0))


def family_places(results: Floats, families: Sequence[Hashable]) -> Floats:
    """A row per family, with each column's mean place there, 1 for the highest result."""
    return _by_family(_places(results), _numbered(families))


def chosen_on_others(
    results: Floats, families: Sequence[Hashable], folds: int | None = TUNING_FOLDS
) -> list[int]:
    """For each row, the first column with the best mean place in the other folds of families.

    Families are dealt to the folds in the order of their names. Without `folds`, each is alone. If
    two columns then nearly tie, leaving a family out tips the choice to the one that is worse for
    it, and that happens to all families at once.
    """
    places, names = family_places(results, families), [*map(str, dict.fromkeys(families))]
    fold = np.argsort(np.argsort(names)) % (folds or len(names))
    on_others = np.array([places[fold != own].sum(axis=0) for own in range(fold.max() + 1)])
    return list(on_others.round(9).argmin(axis=1)[fold[_numbered(families)]].tolist())


def wins_between(results: Floats, families: Sequence[Hashable]) -> Ints:
    """In how many families each column is above each other one, on more of the networks."""
    family = _numbered(families)
    wins = [(_by_family(signs, family) > 1e-9).sum(axis=0) for signs in _signs(results)]
    return np.array(wins, np.int64).reshape(results.shape[1], results.shape[1])


def shown_ahead(results: Floats, families: Sequence[Hashable], tuned: Bools | None = None) -> Bools:
    """Whether each column has a significantly better mean rank than each other one."""
    from mec_experiments.evaluation.sign_flips import pair_p_values

    places = family_places(results, families)
    mean_ranks = places.mean(axis=0)
    return np.asarray((pair_p_values(places, tuned) <= LEVEL) & (mean_ranks[:, None] < mean_ranks))


def _numbered(families: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in families])


def _signs(results: Floats) -> Iterator[Floats]:
    """For each column, where it is above (1) or below (-1) a result in its row, or tied (0)."""
    sizes = np.abs(results)
    for column in range(results.shape[1]):
        differences = results[:, [column]] - results
        apart = np.abs(differences) > TIE * np.maximum(sizes[:, [column]], sizes)
        yield np.where(apart, np.sign(differences), 0.0)


def _places(results: Floats) -> Floats:
    """Each result's place in its row, 1 for the highest. Ties share their mean place."""
    above_less_below = sum(_signs(results), np.zeros(results.shape))
    return np.asarray((results.shape[1] + 1 + above_less_below) / 2)


def _by_family(values: Floats, family: Any) -> Floats:
    _, member, sizes = np.unique(family, return_inverse=True, return_counts=True)
    sums = np.zeros((len(sizes), values.shape[1]))
    np.add.at(sums, member, values)
    return np.asarray(sums / sizes[:, None])


def _verdicts(places: Floats, related: bool, tuned: Bools | None) -> list[Row]:
    rows = _intervals(places, "mean_rank", "rank_low", "rank_high")
    for row in rows:
        if row["rank_low"] is not None:
            row["rank_low"] = max(1.0, row["rank_low"])
            row["rank_high"] = min(float(len(rows)), row["rank_high"])
    if len(rows) < 2:
        return [row | {"verdict": "nothing to compare with"} for row in rows]
    if len(places) < FAMILIES_NEEDED:
        verdict = (
            f"too few {'families' if related else 'networks'} to tell (needs {FAMILIES_NEEDED})"
        )
        return [row | {"verdict": verdict} for row in rows]
    from mec_experiments.evaluation.sign_flips import pair_p_values

    overall = _friedman(places)
    for row, p_value in zip(rows, pair_p_values(places, tuned)[0].tolist(), strict=True):
        differs = p_value <= LEVEL
        verdict = "worse than the best" if differs else "not shown to differ from the best"
        row.update(p_value=p_value, friedman_p=overall, differs_from_best=differs, verdict=verdict)
    for row in rows:
        if row["mean_rank"] <= rows[0]["mean_rank"] + 1e-9:
            row["verdict"] = "best"
    return rows


def _friedman(places: Floats) -> float:
    """The p-value that no two columns differ, with ties corrected for. No verdict rests on it."""
    from scipy.special import chdtrc

    centred, freedom = places - (places.shape[1] + 1) / 2, places.shape[1] - 1
    if not centred.any():
        return 1.0
    return float(chdtrc(freedom, freedom * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()))


def _intervals(samples: Floats, *names: str) -> list[Row]:
    columns = np.column_stack(mean_interval(samples)).tolist()
    return [
        {name: None if math.isnan(x) else x for name, x in zip(names, column, strict=True)}
        for column in columns
    ]
