"""What `choose` and `evaluate` return."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from mec_experiments.api.questions import Question
from mec_experiments.choosing.assessment import Assessment
from mec_experiments.choosing.what_if import WhatIf, changed_assumptions, picked_at_ends
from mec_experiments.choosing.wording import in_words
from mec_experiments.methods import Bools
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.threads import using_threads

if TYPE_CHECKING:
    import pandas as pd

Result = TypeVar("Result")


class _Basis(NamedTuple):
    """What it takes to try other assumptions later, so that only those who ask wait for that."""

    assessment: Assessment
    seed: int
    threads: int | None

    def work_out(self, function: Callable[[Assessment, int], Result]) -> Result:
        with using_threads(self.threads):
            return interruptibly(function, self.assessment, self.seed)


@dataclass(frozen=True, eq=False)
class Answer:
    """Some picks, and what they achieve. Printing it compares them with their rivals.

    Attributes
    ----------
    picks : list
        Nodes, or pairs of nodes for links. Those that were in place already are left out.
    value : float
        What the task counts, with those in place already.
    low, high : float
        The value's 95 % interval, from samples that the search never saw. Both equal an exact
        value.
    table : pandas.DataFrame
        A row per pick: `node` (or `source` and `target`), its `gain` over the picks before it, and
        the `value`, `low` and `high` up to it. With costs it has `cost`, and for sentinels
        `noticed`, the share of outbreaks that reach a pick.
    method : str or None
        What made the picks of `choose`: "search", or a rival that clearly beat it, such as
        "degree", "degree and cost" or "recent contacts".
    held_out : Answer or None
        On contacts or a log, the figure to go by: that method's picks from the first half, with
        their value on the second. `value` is for both halves, and flatters the picks.
    what_if : pandas.DataFrame
        The value of the `picks` and of each rival, with a row for the stated assumptions, for the
        setting lower and higher, and for a tenth more links. It is worked out when first used.
    staying : list or None
        Where the search was for a range, the picks that searches for both its ends take too.

    Examples
    --------
    >>> import networkx as nx
    >>> answer = choose(nx.path_graph(5), "dismantling", 1)
    >>> answer.picks, answer.value
    ([2], 2.0)
    """

    picks: list[Any]
    value: float
    low: float
    high: float
    table: "pd.DataFrame" = field(repr=False)
    method: str | None
    held_out: "Answer | None"
    _basis: _Basis = field(repr=False)

    @cached_property
    def what_if(self) -> "pd.DataFrame":
        import pandas as pd

        rows = {
            assumption: {"picks": case.answer.value.value}
            | {_plain_name(name): rival.value.value for name, rival in case.rivals.items()}
            for assumption, case in ({"as stated": self._basis.assessment} | self._changed).items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("assumption")

    @property
    def staying(self) -> list[Any] | None:
        return WhatIf({}, self._picked_at_ends).staying(self.picks)

    def __str__(self) -> str:
        what_if = WhatIf((self.held_out or self)._changed, self._picked_at_ends)
        return "\n".join(in_words(self._basis.assessment, what_if))

    @cached_property
    def _changed(self) -> dict[str, Assessment]:
        return self._basis.work_out(changed_assumptions)

    @cached_property
    def _picked_at_ends(self) -> Bools | None:
        return self._basis.work_out(picked_at_ends)


def answer_to(question: Question, assessment: Assessment, threads: int | None) -> Answer:
    import pandas as pd

    picks = question.named(assessment.answer.picks)
    names = {"node": picks}
    if question.on_links:
        names = {"source": [link[0] for link in picks], "target": [link[1] for link in picks]}
    table = pd.DataFrame(names | assessment.columns())
    held_out = answer_to(question, assessment.held_out, threads) if assessment.held_out else None
    method = assessment.method and _plain_name(assessment.method)
    basis = _Basis(assessment, question.seed, threads)
    return Answer(picks, *assessment.answer.value, table, method, held_out, basis)


def _plain_name(rival: str) -> str:
    return rival.removeprefix("By ").lower()
