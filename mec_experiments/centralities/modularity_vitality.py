"""Modularity vitality (Magelinski, Bartulovic and Carley 2021)."""

import numpy as np

from mec_experiments.communities.partition import Partition
from mec_experiments.communities.quality import modularity_weights, module_totals
from mec_experiments.data.network import Network
from mec_experiments.methods import Floats, Ints, Role, kernel, method


@method(Role(uses_weights=True, faces="both"))
def modularity_vitality(network: Network, partition: Partition, *, signed: bool = False) -> Floats:
    """How much modularity changes when u is deleted: |Q(G, M) - Q(G - u, M - u)|.

    Q is networkx's, in its directed form on directed networks, and 0 without links. Uses weights.
    """
    totals = module_totals(network, partition.modules)
    reverse, weights = network.reverse.rescaled(0), modularity_weights(network.rescaled(0))
    changes = _changes(
        (network.offsets, network.targets, weights),
        (reverse.offsets, reverse.targets, reverse.arc_weights if network.directed else weights),
        partition.modules,
        totals.total,
        totals.inside,
        totals.leaving,
        totals.entering,
    )
    for u in np.flatnonzero(np.isnan(changes)):
        rest = network.keep_arcs((network.sources != u) & (network.targets != u))
        changes[u] = totals.modularity - module_totals(rest, partition.modules).modularity
    return changes if signed else np.abs(changes)


@kernel
def _changes(
    outward: tuple[Ints, Ints, Floats],
    inward: tuple[Ints, Ints, Floats],
    modules: Ints,
    total: float,
    inside: float,
    leaving: Floats,
    entering: Floats,
) -> Floats:
    """Q = inside / total - expected / total², where expected = Σ leaving · entering by module.

    Deleting an arc changes one term of each sum, so deleting a node takes O(degree). The
    difference of the two Q is expanded first, since subtracting them would lose most digits. A
    node whose links hold over three quarters of the weight would lose digits all the same. There
    are two such nodes at most. They get NaN, and the caller computes Q anew without each.
    """
    expected = (leaving * entering).sum()
    changes = np.zeros(len(modules))
    fewer_leaving, fewer_entering = np.zeros(len(leaving)), np.zeros(len(leaving))
    for u, module in enumerate(modules):
        lost, lost_inside, lost_expected = 0.0, 0.0, 0.0
        for side, (offsets, ends, weights) in enumerate((outward, inward)):
            for arc in range(offsets[u], offsets[u + 1]):
                if side == 1 and ends[arc] == u:
                    continue
                weight, other = weights[arc], modules[ends[arc]]
                tail, head = (module, other) if side == 0 else (other, module)
                lost += weight
                lost_inside += weight if module == other else 0.0
                lost_expected += weight * (entering[tail] - fewer_entering[tail])
                fewer_leaving[tail] += weight
                lost_expected += weight * (leaving[head] - fewer_leaving[head])
                fewer_entering[head] += weight
        fewer_leaving[module] = fewer_entering[module] = 0.0
        for offsets, ends, _ in (outward, inward):
            for arc in range(offsets[u], offsets[u + 1]):
                fewer_leaving[modules[ends[arc]]] = fewer_entering[modules[ends[arc]]] = 0.0
        left = total - lost
        if left < total / 4:
            changes[u] = np.nan
        elif lost:
            coverage = (lost_inside * total - inside * lost) * total * left
            chance = lost_expected * total**2 - expected * lost * (total + left)
            changes[u] = (coverage - chance) / (total * left) ** 2
    return changes
