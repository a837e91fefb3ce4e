"""A task's picks, and how they compare with other lists, as a document."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.choosing.assessment import (
    BY_DEGREE,
    BY_DEGREE_AND_COST,
    BY_RECENT_CONTACTS,
    BY_SEARCH,
    NOTHING,
    OWN_LIST,
    Assessment,
)
from mec_experiments.choosing.wording import (
    THESE_PICKS,
    THIS_METHOD,
    background,
    headline,
    plain,
    verdict,
)
from mec_experiments.data.matching import names_of
from mec_experiments.errors import counted
from mec_experiments.handover.document import (
    ANSWER,
    HEADINGS,
    Document,
    Marks,
    Source,
    listing_of,
    table_of,
)
from mec_experiments.results.presentation.table import Table
from mec_experiments.storage.spreadsheets import PICKS_SHEET

HELD_OUT = (
    "Each method knew only the first half of the contacts here, so its picks may be others than "
    "those listed. The outbreaks ran on the second half. The first row's method made the picks."
)
FLATTERING = "These values are for all contacts, on which the picks were chosen, and flatter them."
SEARCHED = "The picks are the best that a search found. Better ones may exist."
INTERVALS = (
    "Values come from simulations. A range is a 95 % interval for the mean that endless "
    "simulations would give, and single cases vary far more. All lists are tried in the same "
    "simulations, none of which was used for choosing."
)
# Each is explained where a task's assumptions use it.
TERMS = {
    "epidemic threshold": "The epidemic threshold is about the least probability at which "
    "something can spread through much of this network.",
    "component": "A component is a part of the network in which links connect all nodes, directly "
    "or through others.",
}


def of_assessment(
    source: Source, assessment: Assessment, rows: pa.Table, names: dict[int, str]
) -> Document:
    """`rows` has the picks, or only the first of them."""
    task, constraints, answer = assessment.task, assessment.constraints, assessment.answer
    item = "link" if constraints.on_links else "node"
    is_exact = len(answer.outcomes.values) == 1
    unshown = ("score", "low", "high") if is_exact else ("score",)
    rows = rows.select([name for name in rows.column_names if name not in unshown])
    caption = (
        f"The value is: {task.wording.value.lower()}. A pick's gain is how much it improves that, "
        "given those above it. The picks are chosen to work together, so one may gain little or "
        "nothing until later ones join it."
    )
    if len(rows) < len(answer.picks):
        caption += f" Only the first {len(rows):,} of the {len(answer.picks):,} are listed."
    options = {ANSWER: answer} | assessment.rivals
    verb = "remove" if constraints.on_links else task.wording.verb
    goal, assumption = task.wording.goal, task.assumptions(source.network)
    better = "Lower" if task.lower_is_better else "Higher"
    comparison = _comparison(assessment, is_exact, ANSWER, THESE_PICKS)
    if (test := assessment.held_out) is None:
        tables = [listing_of(PICKS_SHEET, caption, rows), comparison]
    else:
        methods = _comparison(test, is_exact, str(test.method), THIS_METHOD)
        tables = [
            listing_of(PICKS_SHEET, f"{caption} {FLATTERING}", rows),
            methods._replace(
                title="Judged on the second half", caption=f"{HELD_OUT} {methods.caption}"
            ),
            comparison._replace(title="Judged on all contacts", caption=FLATTERING),
        ]
    if OWN_LIST in assessment.rivals:
        tables.append(_own_list(assessment, names))
    return Document(
        source,
        question=f"Which {item}s of the network “{source.name}” should we {verb}, to {goal}?",
        conditions=[*source.conditions, *_conditions(assessment, item)],
        answer=headline(assessment),
        key=_key(assessment, is_exact, assumption),
        tables=tables,
        marks=Marks(answer.picks, constraints.already, constraints.on_links, constraints.excluded),
        assumptions=[
            assumption,
            *(meaning for term, meaning in TERMS.items() if term in assumption.lower()),
            "Values are exact." if is_exact else INTERVALS,
            SEARCHED if assessment.method in (BY_SEARCH, None) else "Better picks may exist.",
        ],
        value=f"{task.wording.value}{', on all contacts' if test else ''}. {better} is better",
        curves={name: option.curve for name, option in options.items()},
    )


def _key(assessment: Assessment, is_exact: bool, assumption: str) -> list[str]:
    """Narrow intervals suggest certainty, so the model of a simulation stands right beside them."""
    lines = [assessment.task.wording.remark, _baselines(assessment.held_out or assessment)]
    lines.append(" ".join(background(assessment)))
    if not is_exact:
        brackets = "Brackets hold 95 % intervals for the noise of the simulations."
        lines.append(f"{brackets} They are only as good as the model: {assumption}")
    return [*filter(None, lines)]


def _baselines(assessment: Assessment) -> str:
    best = "nodes with most links"
    if assessment.constraints.on_links:
        best = f"links between the {best}"
    text = f"“{BY_DEGREE}” takes the {best}, under the same conditions."
    text += " Where some tie, another choice among them could give another value."
    methods = {assessment.method, *assessment.rivals}
    if BY_DEGREE_AND_COST in methods:
        text += f" “{BY_DEGREE_AND_COST}” prefers cheaper ones: by links per cost, "
        text += "or the best that cost no more than an equal share of the money."
    if BY_RECENT_CONTACTS in methods:
        text += f" “{BY_RECENT_CONTACTS}” counts partners too, but recent and frequent ones more."
    return text


def _own_list(assessment: Assessment, names: dict[int, str]) -> Table:
    """Who is on the user's list, and what would change."""
    network, constraints = assessment.network, assessment.constraints
    listed = assessment.rivals[OWN_LIST].picks
    labels = names_of(network, listed, constraints.on_links)
    is_kept = np.isin(listed, assessment.answer.picks)
    is_allowed = np.isfinite(constraints.prices(network)[listed])
    headings = ["Name"] if names else []
    headings += ["Source", "Target"] if constraints.on_links else ["Node"]
    rows = []
    for item, label, kept, allowed in zip(
        listed.tolist(), labels, is_kept, is_allowed, strict=True
    ):
        name = [names.get(item, "")] if names else []
        status = "yes" if kept else "no" if allowed else "no, not allowed"
        rows.append((*name, *(label if constraints.on_links else [label]), status))
    caption = f"The picks keep {is_kept.sum():,} of these {len(listed):,}."
    if len(constraints.already):
        caption += " Any that are in place already are left out here."
    return table_of(OWN_LIST, caption, [*headings, "Among the picks"], rows)


def _conditions(assessment: Assessment, item: str) -> list[str]:
    constraints, network = assessment.constraints, assessment.network
    is_open = np.isfinite(constraints.prices(network))
    size = f"{counted(network.nodes, 'node')} and {counted(network.links, 'link')}"
    conditions = [f"The network has {size}."]
    if constraints.most < is_open.sum():
        conditions.append(f"At most {counted(constraints.most, item)} may be picked.")
    if math.isfinite(constraints.max_cost):
        conditions.append(f"Together they may cost {plain(constraints.max_cost)} at most.")
    if constraints.candidates is not None:
        count = int(constraints.candidates.sum())
        conditions.append(f"Of the {counted(len(is_open), item)}, {count:,} are candidates.")
    if len(constraints.already):
        in_place = counted(len(constraints.already), item)
        conditions.append(f"In place already, and part of every value here: {in_place}.")
    return conditions


def _comparison(assessment: Assessment, is_exact: bool, picks: str, subject: str) -> Table:
    rows = []
    for name, option in ({picks: assessment.answer} | assessment.rivals).items():
        row: dict[str, Any] = {"List": name, "Picks": len(option.picks)}
        if assessment.constraints.costs is not None:
            cost = option.cost or 0.0
            row["Cost"] = None if math.isnan(cost) else cost
        row["Value"] = option.value.value
        if not is_exact:
            row |= {HEADINGS["low"]: option.value.low, HEADINGS["high"]: option.value.high}
        if option.noticed is not None:
            row[HEADINGS["noticed"]] = option.noticed
        row["Verdict"] = "" if name == picks else verdict(assessment, option, subject)
        rows.append(row)
    caption = _baselines(assessment)
    if len(assessment.constraints.already):
        caption += f" “{NOTHING}” keeps those that are in place."
    if OWN_LIST in assessment.rivals:
        caption += f" “{OWN_LIST}” is judged as it was given, whether or not it meets them."
    return table_of(
        "Compared with other lists", caption, [*rows[0]], [(*row.values(),) for row in rows]
    )
