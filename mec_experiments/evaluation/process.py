"""What a process says about itself. The plan, the tables and the figures know nothing else."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mec_experiments.data.dataset import Dataset
from mec_experiments.methods.calls import Call


class Metric(NamedTuple):
    """What is measured. `headline` metrics order the rankings, unless `main_metrics` is set.

    One that is measured `per_partition` carries that partition's flow and detector in its keys.
    One that is undefined for a ranking that ties all nodes counts as `if_all_tied` in a contest.

    `question` names its contest for a reader, and `meaning` defines it. One that is measured
    `against` something, such as the step, is a line and no contest. Unless it is `sampled`, more
    samples do not narrow its interval. One that `needs_scores` compares all nodes, and so is unfair
    to a ranking that is only an order of picks.
    """

    name: str
    label: str
    lower_is_better: bool = False
    headline: bool = True
    per_partition: bool = False
    if_all_tied: float | None = None
    question: str | None = None
    meaning: str | None = None
    against: str | None = None
    sampled: bool = True
    needs_scores: bool = False


AGREEMENT = Metric(
    "kendall_tau",
    "Kendall's τ-b",
    if_all_tied=0.0,
    needs_scores=True,
    meaning="how well two orders of all nodes agree, from 1 if alike to -1 if reversed",
)
ORDER_OF_SPREADERS = AGREEMENT._replace(headline=False, question="Ordering all spreaders")
IMPRECISION = Metric(
    "imprecision",
    "imprecision",
    lower_is_better=True,
    question="Finding single spreaders",
    meaning="by what share the top nodes spread less than as many of the best spreaders",
)


class Optimiser(NamedTuple):
    """The call that gives the best scores that we know for a setting. It also gets `effort`.

    One that is `only` for one metric stands in for the setting's own there.
    """

    setting: str
    call: Call
    only: str | None = None


class Process(NamedTuple):
    """`settings` names each setting, alike on every network, with the call that judges a ranking.

    That call, the setting's *judge*, gets `ranking` and returns `Curves`. `setting_keys` are the
    config keys whose values show in the settings' names. One that `spreads` follows the links.

    `doubt` looks at a dataset, with its name and a seed, before any work. It may return a warning,
    which can follow "On this network,".
    """

    settings: dict[str, Call]
    metrics: list[Metric]
    setting_keys: tuple[str, ...] = ()
    optimisers: Sequence[Optimiser] = ()
    spreads: bool = True
    doubt: Callable[[Dataset, str, int], str | None] | None = None

    @property
    def truths(self) -> dict[str, Call]:
        """By setting, the call that gives each node's true value, where the judge has one."""
        return {name: judge.truth for name, judge in self.settings.items() if judge.truth}
