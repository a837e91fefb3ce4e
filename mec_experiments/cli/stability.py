"""How much of a ranking is the luck of the search, or of which links were observed."""

import logging
from dataclasses import replace

import numpy as np

from mec_experiments.api.analysis import Analysis
from mec_experiments.config.entries import Entry
from mec_experiments.data.scenarios.missing_links import missing_links
from mec_experiments.errors import InputError
from mec_experiments.evaluation.ranking import rank
from mec_experiments.methods import Bools, Ints, derive_seed

log = logging.getLogger(__name__)


def rank_ranges(
    analysis: Analysis,
    centrality: Entry,
    qualifies: Bools,
    runs: int,
    top: int,
    missing: float | None,
) -> dict[str, Ints]:
    """Each node's best and worst rank among those that qualify, over this run and others.

    Each of the others has its own seed, and lacks its own random share of `missing` links. Ties
    keep one order in all.
    """
    hidden = round((missing or 0) * analysis.network.links)
    if missing and not hidden:
        links = f"{analysis.network.links:,} links"
        raise InputError(f"--missing-links {missing:g} hides none of the {links}. Give more.")
    seed = analysis.wiring.seed
    finds_modules = centrality.uses_modules and analysis.searches
    sampled = (centrality.arguments.get("sources") or np.inf) < analysis.network.nodes
    ranks = [_ranks(analysis, centrality, qualifies, seed)]
    if not (missing or finds_modules or sampled or "seed" in centrality.wants):
        log.info(
            "%s involves no search and no chance here, so --stability has nothing to vary. To see "
            "what errors in the data would do, add --missing-links 0.1.",
            centrality.name,
        )
        return {"best_rank": ranks[0], "worst_rank": ranks[0]}
    (case,) = missing_links(shares=[missing]).cases.values() if missing else [None]
    # Codelengths of different networks cannot be compared.
    compares_codelengths = finds_modules and not missing
    codelengths = [analysis.value(analysis.codebooks).codelength] if compares_codelengths else []
    for run in range(1, runs):
        again = analysis.again(derive_seed(seed, run), case)
        if sampled:
            arguments = centrality.arguments | {"sources_seed": again.wiring.seed}
            centrality = replace(centrality, arguments=arguments)
        ranks.append(_ranks(again, centrality, qualifies, seed))
        if compares_codelengths:
            codelengths.append(again.value(again.codebooks).codelength)
    best, worst = np.min(ranks, axis=0), np.max(ranks, axis=0)
    top = min(top, max(1, int(qualifies.sum()) // 2))
    stay = f"{np.count_nonzero(worst[qualifies] <= top)} of the top {top} nodes stay there in all"
    if missing:
        lack = f"{100 * missing:g} % of the links ({hidden:,})"
        log.info("%s %d runs that each lack %s.", stay, runs - 1, lack)
    elif compares_codelengths:
        log.info("%s %d searches, ties aside. Codelength: %s.", stay, runs, _in_words(codelengths))
    else:
        log.info("%s %d runs with different seeds, ties aside.", stay, runs)
    return {"best_rank": best, "worst_rank": worst}


def _ranks(analysis: Analysis, centrality: Entry, qualifies: Bools, seed: int) -> Ints:
    scores = analysis.value(analysis.scores(centrality))
    return rank(analysis.network, scores, seed=seed).ranks_among(qualifies)


def _in_words(codelengths: list[float]) -> str:
    first, low, high = (f"{x:.5f}" for x in (codelengths[0], min(codelengths), max(codelengths)))
    return f"{first} bits in each" if low == high else f"{first} bits, and {low} to {high} over all"
