"""SIR on a directed network: the outbreak from every node, sample by sample.

An outbreak from u infects exactly the nodes that u reaches along the *live* arcs, those that would
transmit if they were tried. So each sample draws the live arcs once, and counts every node's
*reach*, itself included. There are three ways to count, and all are exact:

1. If no head of a node's live arcs has live arcs itself, its reach is its out-degree plus one.
2. Other nodes get a plain search each, while outbreaks stay small (`small_outbreaks`).
3. The rest are counted together, by strong components (`large_outbreaks`).
"""

from typing import NamedTuple

import numpy as np

from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, kernel
from mec_experiments.methods.random_draws import stream
from mec_experiments.problems.spreaders.reach.large_outbreaks import reach_by_components
from mec_experiments.problems.spreaders.reach.live_arcs import (
    LiveArcs,
    gap_table,
    keep_arcs_at_rates,
    keep_arcs_until_recovery,
    keep_by_table,
    lay_out,
    room_for_live_arcs,
)
from mec_experiments.problems.spreaders.reach.small_outbreaks import (
    Search,
    list_deep_spreaders,
    room_for_search,
    search_each,
)
from mec_experiments.problems.spreaders.reach.strong_components import (
    Components,
    room_for_components,
)
from mec_experiments.spreading.percolation import (
    DRAW_EACH_ABOVE,
    keep_links,
)

SEARCH_EFFORT = 6  # arcs that plain searches may read, per live arc
# Plain searches gain a point for each sample that they finish, and lose two for each that they
# give up. Without points they are no longer tried.
PATIENCE = 5
# As steps get ever shorter, this is what becomes of the chance to recover in one.
IN_CONTINUOUS_TIME = 0.0


class Workspace(NamedTuple):
    """A network's arcs, and the arrays that its samples reuse."""

    offsets: Ints
    ends: Ints  # a row of tail and head for each arc
    kept: Ints  # the numbers of the live arcs
    live: LiveArcs
    deep_spreaders: Ints
    search: Search
    components: Components
    reach: Ints


def workspace_for(network: Network) -> Workspace:
    nodes, arcs = network.nodes, len(network.targets)
    return Workspace(
        offsets=network.offsets,
        ends=np.column_stack((network.sources, network.targets)).astype(np.uint32),
        kept=np.empty(arcs + 1, dtype=np.uint32),
        live=room_for_live_arcs(nodes, arcs),
        deep_spreaders=np.empty(arcs + 1, dtype=np.uint32),
        search=room_for_search(nodes, arcs),
        components=room_for_components(nodes, arcs),
        reach=np.zeros(nodes, dtype=np.uint32),
    )


@kernel
def directed_outbreaks(
    space: Workspace,
    probability: float,
    recovery: float,
    seed: int,
    first: int,
    last: int,
    total: Floats,
    squares: Floats,
    chances: Floats | None = None,
) -> None:
    """Add up each node's reach, and its square, over samples first to last - 1.

    Arcs that have their own `chances` ignore the `probability`. Both are rates if the `recovery`
    is `IN_CONTINUOUS_TIME`.
    """
    live, kept, reach = space.live, space.kept, space.reach
    gaps, patience = gap_table(probability), PATIENCE
    for sample in range(first, last):
        state = stream(seed, sample)
        if recovery == IN_CONTINUOUS_TIME:
            arcs = keep_arcs_at_rates(space.offsets, probability, state, kept, chances)
        elif recovery < 1:
            arcs = keep_arcs_until_recovery(
                space.offsets, probability, recovery, state, kept, chances
            )
        elif chances is None and probability <= DRAW_EACH_ABOVE:
            arcs = keep_by_table(len(space.ends), probability, gaps, state, kept)
        else:
            arcs = keep_links(len(space.ends), probability, state, kept, chances)
        spreaders = live.spreaders[: lay_out(live, space.ends, kept[:arcs])]

        for u in spreaders:
            reach[u] = live.out_degree[u] + 1
        deep = space.deep_spreaders[: list_deep_spreaders(live, arcs, space.deep_spreaders)]
        searched = 0
        if patience > 0:
            searched = search_each(live, deep, space.search, SEARCH_EFFORT * arcs, reach)
            patience += 1 if searched == len(deep) else -2
        if searched < len(deep):
            reach_by_components(live, deep[searched:], space.components, reach)

        # Every node reaches itself. That 1 is added for all samples at once, below.
        for u in spreaders:
            size = np.float64(reach[u])
            total[u] += size - 1
            squares[u] += size * size - 1
            live.out_degree[u] = 0
    total += last - first
    squares += last - first
