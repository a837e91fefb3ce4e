"""The visit rates of a Markov chain, by removing states (Grassmann, Taksar and Heyman 1985).

A removed state's steps are handed on to the states that lead to it. Nothing is ever subtracted, so
each rate keeps its digits however slowly the chain mixes.
"""

from typing import Any

import numpy as np

from mec_experiments.methods import Bools, Floats

MOST_DENSE_STATES = 8_000  # 0.5 GB
MOST_STEPS = 5_000_000
BLOCK = 128


def stationary_rates(chain: Any) -> Floats | None:
    """The rates relative to that of the last state, which every state must be able to reach.

    It is None if the states that cannot be removed cheaply are too many for a dense matrix.
    """
    from scipy.sparse import diags_array

    rounds, most = [], max(MOST_STEPS, chain.nnz)
    while (states := chain.shape[0]) > BLOCK and chain.nnz < states**2 / 30:
        if chain.nnz > most:
            break
        chain = chain - diags_array(chain.diagonal())
        gone = _cheap_to_remove(chain)
        onward, kept = chain[gone][:, ~gone], chain[~gone]
        visits = kept[:, gone] @ diags_array(1 / onward.sum(axis=1))
        chain = kept[:, ~gone] + visits @ onward
        rounds.append((gone, visits))
    if states > MOST_DENSE_STATES:
        return None
    rates = _dense_rates(chain.astype(np.float64).toarray())
    for gone, visits in reversed(rounds):
        known, rates = rates, np.empty(len(gone))
        rates[~gone], rates[gone] = known, known @ visits
    return rates


def _cheap_to_remove(chain: Any) -> Bools:
    """States with no step between them, whose removal adds few steps."""
    states, (sources, targets) = chain.shape[0], chain.nonzero()
    added = np.bincount(sources, minlength=states) * np.bincount(targets, minlength=states)
    added[-1] = states**2
    # Ties in the order of the states would free only one state of a path per round.
    places = np.argsort(np.lexsort((np.random.default_rng(0).random(states), added)))
    gone = places < states // 2
    gone[np.where(places[sources] > places[targets], sources, targets)] = False
    return np.asarray(gone)


def _dense_rates(chain: Floats) -> Floats:
    """Remove the states in their order, and update those beyond a block once per block."""
    last = len(chain) - 1
    for first in range(0, last, BLOCK):
        end = min(first + BLOCK, last)
        for state in range(first, end):
            done, later = slice(first, state), slice(state + 1, None)
            chain[state, later] += chain[state, done] @ chain[done, later]
            chain[later, state] += chain[later, done] @ chain[done, state]
            chain[later, state] /= chain[state, later].sum()
        for row in range(end, last + 1, 4 * BLOCK):
            rows = slice(row, row + 4 * BLOCK)
            chain[rows, end:] += chain[rows, first:end] @ chain[first:end, end:]
    rates = np.ones(len(chain))
    for state in reversed(range(last)):
        rates[state] = rates[state + 1 :] @ chain[state + 1 :, state]
    return rates
