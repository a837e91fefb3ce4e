"""A task's picks, and how they compare with other lists, as a document."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.choosing.assessment import Assessment, Option, options_of
from mec_experiments.choosing.rivals import (
    BY_ACTIVITY,
    BY_DEGREE,
    BY_DEGREE_AND_COST,
    BY_RECENT_CONTACTS,
    BY_SEARCH,
    BY_VALUE,
    CENTRALITIES,
    NOTHING,
    OWN_LIST,
)
from mec_experiments.choosing.task import Task
from mec_experiments.choosing.what_if import WhatIf
from mec_experiments.choosing.wording import (
    MOST_NAMED,
    THESE_PICKS,
    THIS_METHOD,
    background,
    headline,
    how_sure,
    in_full,
    list_name,
    picks_by_name,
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
from mec_experiments.handover.nouns import Noun
from mec_experiments.results.presentation.table import Table
from mec_experiments.storage.spreadsheets import PICKS_SHEET

HELD_OUT = (
    "The first row's method made the picks. Here it knew only the first half of the {}, so "
    "it may have chosen others than those listed."
)
FLATTERING = "These values are for all {}, on which the picks were chosen, and flatter them."
OTHERS = "Other picks may achieve more."
SEARCHED = f"These are the picks that a search found. {OTHERS}"
# Leaving out each pick takes a pass over the network. These bound the passes, and their steps.
MOST_LEFT_OUT, MOST_STEPS = 1000, 50_000_000
# Each is explained where a task's assumptions use it.
TERMS = {
    "epidemic threshold": "The epidemic threshold is about the least probability at which "
    "something can spread through much of this network.",
    "component": "A component is a part of the network in which links connect all nodes, directly "
    "or through others.",
}


def of_assessment(
    source: Source, assessment: Assessment, what_if: WhatIf, rows: pa.Table, seed: int
) -> Document:
    """`rows` has the picks, or only the first of them."""
    task, constraints, answer = assessment.task, assessment.constraints, assessment.answer
    put_in, test = source.noun.put_in, assessment.held_out
    is_exact, events = assessment.is_exact, task.wording.events
    tables = [_picks(assessment, rows, source.noun, is_exact, seed)]
    comparison = _comparison(assessment, is_exact, ANSWER, THESE_PICKS)
    if test is None:
        tables.append(comparison)
    else:
        methods = _comparison(test, is_exact, str(test.method), THIS_METHOD)
        tables += [
            methods._replace(title="Judged on the second half", caption=HELD_OUT.format(events)),
            comparison._replace(title=f"Judged on all {events}"),
        ]
    if what_if.changed:
        tables.append(_what_if(assessment, what_if, source.noun))
    if OWN_LIST in assessment.rivals:
        tables.append(_own_list(assessment, source.names, source.noun))
    picks = picks_by_name(assessment, source.names)
    sureness = how_sure(what_if, picks)
    if len(picks) > MOST_NAMED:
        picks[MOST_NAMED:] = [f"and {len(picks) - MOST_NAMED:,} more"]
    judged = _options(test, str(test.method)) if test else _options(assessment, ANSWER)
    item = "link" if constraints.on_links else "node"
    return Document(
        source,
        question=_question(source, assessment),
        conditions=[*source.conditions, *map(put_in, _conditions(assessment, item))],
        answer=[*map(put_in, headline(assessment, what_if)), *sureness],
        key=[put_in(_baselines(test or assessment))],
        picks=picks,
        tables=tables,
        marks=Marks(answer.picks, constraints.already, constraints.on_links, constraints.excluded),
        assumptions=[*map(put_in, _assumptions(assessment, is_exact))],
        value=put_in(_axis(task, "later" if test else "")),
        bars={name: option.value for name, option in judged.items()},
        curve_value=put_in(_axis(task, "all" if test else "")),
        curves={name: option.curve for name, option in _options(assessment, ANSWER).items()},
    )


def _question(source: Source, assessment: Assessment) -> str:
    wording, on_links = assessment.task.wording, assessment.constraints.on_links
    which = f"Which {'links' if on_links else source.noun.plural} of the network “{source.name}”"
    if wording.is_damage:
        return f"{which} would do most damage if they were lost together?"
    verb = "remove" if on_links else wording.verb
    return f"{which} should we {verb}, to {source.noun.put_in(wording.goal)}?"


def _axis(task: Task, which_events: str) -> str:
    when = which_events and f", on {which_events} {task.wording.events}"
    direction = "Lower" if task.lower_is_better else "Higher"
    meaning = "means more damage" if task.wording.is_damage else "is better"
    return f"{task.wording.value}{when}. {direction} {meaning}"


def _options(assessment: Assessment, answer: str) -> dict[str, Option]:
    rivals = {list_name(assessment, name): rival for name, rival in assessment.rivals.items()}
    return {answer: assessment.answer} | rivals


def _assumptions(assessment: Assessment, is_exact: bool) -> list[str]:
    """What limits the answer's value."""
    assumption = assessment.task.assumptions(assessment.network)
    wording = assessment.task.wording
    terms = [meaning for term, meaning in TERMS.items() if term in assumption.lower()]
    lines = [
        *background(assessment)[:1],
        " ".join(
            filter(
                None, ["Values are exact." if is_exact else wording.intervals, assumption, *terms]
            )
        ),
        wording.remark,
        SEARCHED if assessment.method in (BY_SEARCH, None) else OTHERS,
    ]
    return [*filter(None, lines)]


def _picks(assessment: Assessment, rows: pa.Table, noun: Noun, is_exact: bool, seed: int) -> Table:
    picks, network = assessment.answer.picks, assessment.network
    value = assessment.task.wording.value
    unshown = ("score", "low", "high") if is_exact else ("score",)
    rows = rows.select([name for name in rows.column_names if name not in unshown])
    caption = (
        f"The value is: {value[0].lower()}{value[1:]}. A pick's gain is how much it "
        "changes that, given those above it. The picks are chosen to work together, so one may "
        "gain little or nothing until later ones join it."
    )
    is_quick = len(rows) <= min(MOST_LEFT_OUT, MOST_STEPS / (network.nodes + network.links))
    if is_exact and is_quick and len(picks) > 1:
        lost = [_lost_without(assessment, place, seed) for place in range(len(rows))]
        rows = rows.add_column(rows.column_names.index("gain"), "lost", pa.array(lost))
        caption += (
            f" “{HEADINGS['lost']}” is how much of their joint effect goes if that pick alone is "
            "left out. These figures overlap, so do not add them up."
        )
    if "stays" in rows.column_names:
        caption += f" “{HEADINGS['stays']}” says where in the range a new search picks it too."
    if len(rows) < len(picks):
        caption += f" Only the first {len(rows):,} of the {len(picks):,} are listed."
    if assessment.held_out:
        caption += f" {FLATTERING.format(assessment.task.wording.events)}"
    return listing_of(PICKS_SHEET, noun.put_in(caption), rows, noun)


def _lost_without(assessment: Assessment, place: int, seed: int) -> float:
    others = np.delete(assessment.answer.picks, place)
    (option,) = options_of(
        assessment.task, assessment.network, assessment.constraints, [others], seed
    )
    return assessment.lead_over(option).value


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
    for name, centrality in CENTRALITIES.items():
        if f"By {name}" in methods:
            text += f" “By {name}” {centrality.meaning}."
    if BY_ACTIVITY in methods:
        text += f" “{BY_ACTIVITY}” takes those that have adopted most."
    if BY_VALUE in methods:
        text += f" “{BY_VALUE}” takes those that count most themselves."
    return text


def _what_if(assessment: Assessment, what_if: WhatIf, noun: Noun) -> Table:
    """A row for each assumption, and a column for each list."""
    test = assessment.held_out
    stated, answer = (test, str(test.method)) if test else (assessment, ANSWER)
    cases = {"All is as assumed": stated} | {
        clause[0].upper() + clause[1:]: changed for clause, changed in what_if.changed.items()
    }
    rows = [
        (name, *(option.value.value for option in _options(case, answer).values()))
        for name, case in cases.items()
    ]
    caption = (
        f"{_axis(assessment.task, 'later' if test else '')}. The lists stay the "
        "same, and the assumptions change. The further links join random nodes."
    )
    return table_of("What if", noun.put_in(caption), ["If", *_options(stated, answer)], rows)


def _own_list(assessment: Assessment, names: dict[int, str], noun: Noun) -> Table:
    """Who is on the user's list, and what would change."""
    network, constraints = assessment.network, assessment.constraints
    listed = assessment.rivals[OWN_LIST].picks
    labels = names_of(network, listed, constraints.on_links)
    is_kept = np.isin(listed, assessment.answer.picks)
    is_allowed = np.isfinite(constraints.prices(network)[listed])
    headings = ["Name"] if names else []
    headings += ["Source", "Target"] if constraints.on_links else [noun.singular.capitalize()]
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
        conditions.append(f"Together they may cost {in_full(constraints.max_cost)} at most.")
    if constraints.candidates is not None:
        count = int(constraints.candidates.sum())
        conditions.append(f"Of the {counted(len(is_open), item)}, {count:,} are candidates.")
    if len(constraints.already):
        in_place = counted(len(constraints.already), item)
        conditions.append(f"In place already, and part of every value here: {in_place}.")
    return conditions


def _comparison(assessment: Assessment, is_exact: bool, picks: str, subject: str) -> Table:
    rows = []
    for name, option in _options(assessment, picks).items():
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
    caption = f"All lists are judged {'in the same way' if is_exact else 'on the same cases'}."
    if len(assessment.constraints.already):
        caption += f" “{list_name(assessment, NOTHING)}” keeps those that are in place."
    if OWN_LIST in assessment.rivals:
        caption += (
            f" “{OWN_LIST}” is judged as it was given, whether or not it meets the conditions."
        )
    return table_of(
        "Compared with other lists", caption, [*rows[0]], [(*row.values(),) for row in rows]
    )
