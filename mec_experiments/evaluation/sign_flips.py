"""Which pairs of methods differ in mean rank. It is the one test behind every verdict.

Between two equal methods, a family's difference in rank could as well have had the other sign. So
we flip the signs of whole families at random, and see how large the most extreme pair comes out.
Flipping whole families keeps near twins close and erratic methods erratic, which shuffling the
ranks within a family would not.
"""

import numpy as np

from mec_experiments.methods import Bools, Floats, Ints, kernel

FLIPS, FLIPS_AT_ONCE = 10_000, 500
ENOUGH = 500  # once chance has matched every pair this often, none can be significant
ROUNDING = 1e-9


def pair_p_values(places: Floats, tuned: Bools | None = None) -> Floats:
    """The p-value of each two columns, corrected for all pairs. `places` has a row per family.

    A pair's statistic is the sum of its differences over the root of their sum of squares. Each
    pair is set against the largest statistic, after a flip, among itself and the less extreme
    pairs (Westfall and Young 1993; Romano and Wolf 2005). So poor methods do not hide the gaps
    between good ones.

    A `tuned` column's result on each family was chosen by the others. So every two families meet
    twice in its sum, once each way, which can double that sum's variance. Flips do not show that,
    and the statistics of its pairs are shrunk to allow for it.
    """
    places, methods = _in_standard_order(places), places.shape[1]
    first, second = np.triu_indices(methods, 1)
    spreads = np.array([np.linalg.norm(places.T - column, axis=1) for column in places.T])
    scales = 1 / np.maximum(spreads[first, second], 1e3 * ROUNDING)
    sums = places.sum(axis=0)
    statistics = np.abs(sums[first] - sums[second]) * scales
    if tuned is not None:
        statistics[tuned[first] | tuned[second]] /= np.sqrt(2)
    rising = np.argsort(statistics, kind="stable")
    first, second = first[rising], second[rising]
    shares = _shares_matched(places, (first, second, scales[rising], statistics[rising]))
    p_values = np.ones((methods, methods))
    # A pair is never more significant than a more extreme one.
    p_values[first, second] = p_values[second, first] = np.maximum.accumulate(shares[::-1])[::-1]
    return p_values


def _in_standard_order(places: Floats) -> Floats:
    """The rows sorted by their content, so that a table's own order changes no verdict."""
    column_marks = np.sqrt(places).sum(axis=0)
    return places[np.argsort((places**2 @ column_marks).round(4), kind="stable")]


def _shares_matched(places: Floats, pairs: tuple[Ints, Ints, Floats, Floats]) -> Floats:
    """For each pair, the share of flips that reach its statistic. Few families get every flip."""
    families = len(places)
    if 2 ** (families - 1) <= FLIPS:
        # Flipping all signs changes no statistic, so the last family keeps its own.
        flipped = np.arange(2 ** (families - 1))[:, None] >> np.arange(families) & 1
        return np.asarray(_count_matches((1.0 - 2 * flipped) @ places, *pairs) / len(flipped))
    generator, matches, done = np.random.default_rng(0), np.zeros(len(pairs[0])), 0
    by_method = places.T.copy()
    # Stopping early follows Besag and Clifford (1991).
    while done < FLIPS and matches.min(initial=ENOUGH) < ENOUGH:
        signs = np.copysign(1.0, generator.random((FLIPS_AT_ONCE, families)) - 0.5)
        # `@` would start threads, which take many times as long on a busy machine.
        matches += _count_matches(np.einsum("kf,mf->km", signs, by_method, order="C"), *pairs)
        done += FLIPS_AT_ONCE
    # All tables of one length meet the same flips, whose luck must not raise the level.
    shares = (matches + 1) / (done + 1)
    return np.asarray(np.minimum(shares + 3 * np.sqrt(shares * (1 - shares) / FLIPS), 1.0))


@kernel
def _count_matches(
    flipped_sums: Floats, first: Ints, second: Ints, scales: Floats, statistics: Floats
) -> Ints:
    """`flipped_sums` has a row per flip, a column per method. The least extreme pair is first."""
    sums = flipped_sums.T.copy()  # so that the inner loop can take several flips at once
    matches, largest = np.zeros(len(first), dtype=np.int64), np.zeros(len(flipped_sums))
    for pair in range(len(first)):
        one, other, scale = sums[first[pair]], sums[second[pair]], scales[pair]
        needed, count = statistics[pair] - ROUNDING, 0
        for flip in range(len(largest)):
            largest[flip] = max(largest[flip], abs(one[flip] - other[flip]) * scale)
            count += largest[flip] >= needed
        matches[pair] = count
    return matches
