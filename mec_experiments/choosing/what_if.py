"""What the same picks and their rivals achieve if the assumptions are a little off."""

from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple, TypeVar

import numpy as np

from mec_experiments.choosing.assessment import Assessment, Option, options_of
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.rivals import BY_SEARCH, NOTHING
from mec_experiments.choosing.task import Outcomes, Task
from mec_experiments.data.matching import link_places
from mec_experiments.data.network import Network
from mec_experiments.data.scenarios.false_links import add_false_links, false_link_count
from mec_experiments.errors import InputError
from mec_experiments.methods import Bools, Floats, Ints, derive_seed

Pick = TypeVar("Pick")
MORE_LINKS = "there are a tenth more links"
# The further links are drawn several times, unless that would take long.
MOST_DRAWS, MOST_DRAWS_IF_SAMPLED, LINKS_IN_ALL_DRAWS = 20, 4, 400_000
EFFORT_AT_ENDS = 0.1  # of the task's own, for the search at each end of a range
STAYS = {
    (True, True): "at both ends",
    (True, False): "at the lower end",
    (False, True): "at the upper end",
    (False, False): "at neither end",
}


class WhatIf(NamedTuple):
    """`changed` has an assessment for each clause that can follow "if".

    Over a range its first two are at the ends, and `picked_at_ends` has a row for each, which marks
    the picks that a search for that end takes too.
    """

    changed: dict[str, Assessment]
    picked_at_ends: Bools | None = None

    def staying(self, picks: list[Pick]) -> list[Pick] | None:
        """Those of the picks, in whatever form, that are picked at both ends."""
        if self.picked_at_ends is None:
            return None
        return [*compress(picks, np.logical_and(*self.picked_at_ends))]

    def stays(self) -> list[str]:
        """A phrase for each pick, or none at all."""
        if self.picked_at_ends is None:
            return []
        return [STAYS[lower, upper] for lower, upper in self.picked_at_ends.T.tolist()]


def what_if_of(assessment: Assessment, seed: int) -> WhatIf:
    """On contacts, the values are for the later ones if the method was tested on those."""
    return WhatIf(
        changed_assumptions(assessment.held_out or assessment, seed),
        picked_at_ends(assessment, seed),
    )


def changed_assumptions(assessment: Assessment, seed: int) -> dict[str, Assessment]:
    """The setting lower and higher, and more links."""
    task, network = replace(assessment.task, is_rough=True), assessment.network
    changed = {}
    for clause, other in task.what_if(network).items():
        values = _final_values(assessment, other, network, seed)
        changed[clause] = _with_values(assessment, values)
    # A complete network has no room, and chances into a node may have to add up to 1 at most.
    with suppress(InputError):
        changed[MORE_LINKS] = _with_values(assessment, _with_more_links(assessment, task, seed))
    return changed


def picked_at_ends(assessment: Assessment, seed: int) -> Bools | None:
    """Simple methods know no setting, so this is for a search over a range alone."""
    task, network, picks = assessment.task, assessment.network, assessment.answer.picks
    if not (task.is_over_range and assessment.method == BY_SEARCH and len(picks)):
        return None
    ends = (
        replace(task, effort=task.effort * EFFORT_AT_ENDS, is_rough=True).what_if(network).values()
    )
    searched = (end.best_set(network, assessment.constraints, seed) for end in ends)
    return np.array([np.isin(picks, others) for others in searched])


def _lists(assessment: Assessment) -> list[Option]:
    rivals = (rival for name, rival in assessment.rivals.items() if name != NOTHING)
    return [assessment.answer, *rivals]


def _final_values(assessment: Assessment, task: Task, network: Network, seed: int) -> Floats:
    """For doing nothing, the answer and each other rival, its value in each batch."""
    on_links = assessment.constraints.on_links

    def renumbered(items: Ints) -> Ints:
        if not on_links or network is assessment.network:
            return items
        places = link_places(network, np.array(assessment.network.link_list()[:2])[:, items])
        return places[places >= 0]  # on later contacts, a link that has none is gone

    in_place = Constraints(0, already=renumbered(assessment.constraints.already), on_links=on_links)
    lists = [renumbered(option.picks) for option in _lists(assessment)]
    outcomes = [option.outcomes for option in options_of(task, network, in_place, lists, seed)]
    return np.array([outcomes[0].values[:, 0], *(own.values[:, -1] for own in outcomes)])


def _with_more_links(assessment: Assessment, task: Task, seed: int) -> Floats:
    """The mean over some draws of links between random nodes."""
    network = assessment.network
    count = false_link_count(network, share=max(0.1, 1 / max(1, network.links)))
    most = MOST_DRAWS if assessment.is_exact else MOST_DRAWS_IF_SAMPLED
    draws = []
    for draw in range(np.clip(LINKS_IN_ALL_DRAWS // (network.links + 1), 1, most)):
        denser = add_false_links(network, count, seed=derive_seed(seed, "more links", draw))
        draws.append(_final_values(assessment, task, denser, derive_seed(seed, draw)))
    return np.asarray(np.mean(draws, axis=0))


def _with_values(assessment: Assessment, values: Floats) -> Assessment:
    options = [assessment.rivals[NOTHING], *_lists(assessment)]
    nothing, answer, *others = (
        replace(option, outcomes=Outcomes(own[:, None]))
        for option, own in zip(options, values, strict=True)
    )
    rivals = dict(zip(assessment.rivals, [nothing, *others], strict=True))
    return replace(assessment, answer=answer, rivals=rivals, held_out=None)
