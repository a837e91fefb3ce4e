"""The stages of a trained ranking. `plugins/training.py` has the functions that they call.

    each training network, and its targets ─┐        ┌► one network's scores
                                            ├► fold ─┤
    the networks that it is to score ───────┘        └► another's

Each setting of a process, scenario and repeat has folds of its own.
"""

from collections.abc import Iterator
from typing import NamedTuple

from mec_experiments.config.entries import Entry
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import InputError
from mec_experiments.methods import derive_seed
from mec_experiments.plugins.training import LEARNT, SCORED, TARGETS
from mec_experiments.sweep.wiring import role_seed

KIND = "training"


class Split(NamedTuple):
    """The networks that one model learns from, and those that it scores."""

    learnt: list[str]
    scored: list[str]


def splits_of(
    centrality: Entry, training: list[str], judged: list[str], families: dict[str, str], seed: int
) -> Iterator[Split]:
    """No family is on both sides. Without networks for `training`, families are dealt to folds."""
    if training:
        seen = {families[name]: name for name in training}
        for name in (name for name in judged if families[name] in seen):
            raise InputError(
                f"{centrality.key}.train has {seen[families[name]]}, which is of one family with "
                f"{name} or a copy of it. No model may score a family that it has seen. Drop one."
            )
        yield Split(training, judged)
        return
    members: dict[str, list[str]] = {}
    for name in judged:
        members.setdefault(families[name], []).append(name)
    if len(members) < 2:
        raise InputError(
            f"{centrality.key} needs two families of networks or more, since each is scored by a "
            f"model that learnt from others. Add some, or set {centrality.key}.train."
        )
    shuffled = sorted(members.values(), key=lambda names: derive_seed(seed, "folds", min(names)))
    folds = min(centrality.training.folds, len(shuffled))
    for fold in range(folds):
        scored = {name for names in shuffled[fold::folds] for name in names}
        yield Split([name for name in judged if name not in scored], sorted(scored))


def fold_of(
    centrality: Entry,
    detail: str,
    split: Split,
    networks: dict[str, Stage],
    targets: dict[str, Stage],
    seed: int,
) -> Stage:
    """The stage that trains a model and scores with it. It gets no targets of what it scores."""
    inputs = {LEARNT + name: networks[name] for name in split.learnt}
    inputs |= {TARGETS + name: targets[name] for name in split.learnt}
    inputs |= {SCORED + name: networks[name] for name in split.scored}
    arguments = centrality.arguments | {"seed": role_seed(seed, f"fold of {min(split.scored)}")}
    return Stage(KIND, detail, None, centrality.function, arguments, inputs, centrality.key)
