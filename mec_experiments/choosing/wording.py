"""An assessment in plain sentences."""

import math
from dataclasses import replace

import numpy as np

from mec_experiments.choosing.assessment import (
    BY_SEARCH,
    NOTHING,
    OWN_LIST,
    Assessment,
    Interval,
    Option,
)
from mec_experiments.choosing.task import percent
from mec_experiments.data.matching import names_of
from mec_experiments.errors import counted, examples

THESE_PICKS, THIS_METHOD = "These picks are", "This method is"
NO_LOSS = "Without this loss"
MOST_NAMED = 20
SINGULARS = {
    "{} pairs of nodes stay": "{} pair of nodes stays",
    "{} nodes are": "{} node is",
    "{} nodes": "{} node",
}


def in_words(assessment: Assessment, names: dict[int, str] | None = None) -> list[str]:
    """The results, what they assume, and the picks, unless those were given."""
    assumptions = assessment.task.assumptions(assessment.network)
    lines = [*headline(assessment), *background(assessment), *filter(None, [assumptions])]
    if assessment.method and (picks := picks_by_name(assessment, names or {})):
        lines.append(f"Picked: {examples(picks, MOST_NAMED)}.")
    return lines


def picks_by_name(assessment: Assessment, names: dict[int, str]) -> list[str]:
    """One without a name goes by its label, or by those of its ends."""
    picks = assessment.answer.picks
    labels = names_of(assessment.network, picks, assessment.constraints.on_links)
    return [
        names.get(pick) or (label if isinstance(label, str) else " – ".join(label))
        for pick, label in zip(picks.tolist(), labels, strict=True)
    ]


def list_name(assessment: Assessment, name: str) -> str:
    """To someone who fears a loss, doing nothing would mean suffering it."""
    return NO_LOSS if name == NOTHING and assessment.task.wording.is_damage else name


def headline(assessment: Assessment) -> list[str]:
    """The figures to go by. On contacts they are from those that no method saw."""
    test = assessment.held_out
    if test is None:
        return results(assessment)
    first, *rivals = results(test, THIS_METHOD)
    standing = "no other method clearly beat" if test.method == BY_SEARCH else "did best"
    if test.is_beaten:  # the search was asked for
        standing = "another method beat"
    lines = [
        f"The picks are chosen {_lower(str(test.method))}, which {standing} on later contacts that "
        f"it never saw. There, {_lower(first)}",
        *rivals,
    ]
    # A seed counts itself, whether or not it reaches anybody.
    for_free = 0 if test.task.lower_is_better else len(test.answer.picks)
    if test.lead_over(test.rivals[NOTHING]).low <= for_free:
        lines.append("So the earlier contacts did not tell which picks would help later.")
    if test.task.removes and test.lead_over(test.rivals[NOTHING]).high < 0:
        lines[-1] += " Taking out those who meet nobody later raises the mean over the others."
    return lines


def background(assessment: Assessment) -> list[str]:
    """How the test on later contacts was made, and the picks' value on all contacts."""
    if assessment.held_out is None:
        return []
    methods = 1 + len(assessment.held_out.rivals.keys() - {NOTHING, OWN_LIST})
    shown = {
        name: rival for name, rival in assessment.rivals.items() if name in (NOTHING, OWN_LIST)
    }
    return [
        f"In that test, {methods} methods chose from the first half of the contacts, and outbreaks "
        "ran on the second half. Choosing the method there flatters its figure a little.",
        "The listed picks are that method's from all contacts. Their values are for that longer "
        "time, and flatter them more, as they were chosen on it.",
        *(
            f"On all contacts: {_lower(line)}"
            for line in results(replace(assessment, rivals=shown))
        ),
    ]


def results(assessment: Assessment, subject: str = THESE_PICKS) -> list[str]:
    """The answer's value, and a line for each rival."""
    task, answer, constraints = assessment.task, assessment.answer, assessment.constraints
    item, prices = (
        "link" if constraints.on_links else "node",
        constraints.prices(assessment.network),
    )
    in_place = len(constraints.already)
    picks = _picks(answer, item) + (f", beside {in_place:,} in place already" if in_place else "")
    lines = [f"With {picks}, {_with_number(task.wording.result, answer.value)}{_noticed(answer)}."]
    if len(constraints.filled(answer.picks, np.argsort(prices), prices)) > len(answer.picks):
        lines[0] += " More picks are allowed, but none was found to improve on that."
    elif len(answer.picks) < constraints.most < np.isfinite(prices).sum():
        lines[0] += " The cap on costs leaves no room for more."
    for name, rival in assessment.rivals.items():
        is_alike = name == NOTHING or (len(rival.picks) == len(answer.picks) and rival.cost is None)
        label = list_name(assessment, name) if is_alike else f"{name}, with {_picks(rival, item)}"
        if barred := int(np.isin(rival.picks, constraints.excluded).sum()):
            label += f" ({barred:,} of them not allowed here)"
        if (rival.cost or 0) > constraints.cap:
            label += " (over the cap)"
        value = span(rival.value) + ("" if name == NOTHING else _noticed(rival))
        lines.append(f"{label}: {value}. {verdict(assessment, rival, subject)}.")
    for clause, (ours, by_degree) in assessment.what_if.items():
        result = _with_number(task.wording.result, ours.value)
        lines.append(f"If {clause}, {result}, and {span(by_degree.value)} by degree.")
    all_picks = np.append(constraints.already, answer.picks)
    aftermath = task.aftermath(assessment.network, all_picks, constraints.on_links)
    return [*lines, *filter(None, [aftermath])]


def verdict(assessment: Assessment, rival: Option, subject: str) -> str:
    """Whether the answer is clearly better or worse, by the paired interval of the difference."""
    lead = assessment.lead_over(rival)
    more, less = f"{subject} better", f"{subject} worse"
    if assessment.task.wording.is_damage:
        more, less = "These picks do more damage,", "These picks do less damage,"
    if lead.low > 0:
        return f"{more} by {span(lead)}"
    if lead.high < 0:
        return f"{less} by {span(Interval(-lead.value, -lead.high, -lead.low))}"
    is_exact = len(rival.outcomes.values) == 1
    return "The result is the same" if is_exact else "No clear difference"


def span(number: Interval) -> str:
    """As in "10.4 (10.1 to 10.7)", with digits that suit the width of the interval."""
    if number.low == number.high:
        return plain(number.value)
    decimals = min(6, max(0, -math.floor(math.log10((number.high - number.low) / 3))))
    value, low, high = (f"{x:,.{decimals}f}" for x in number)
    return f"{value} ({low} to {high})"


def rounded(number: float) -> str:
    """For a table: four digits, or all that stand before the point."""
    return f"{number:,.0f}" if 1000 <= abs(number) < 1e15 else f"{number:.4g}"


def plain(number: float) -> str:
    is_whole = float(number).is_integer() and abs(number) < 1e15
    return f"{number:,.0f}" if is_whole else f"{number:,.10g}"


def in_full(number: float) -> str:
    """For a user's own number, such as a price. A sum of those may be infinite."""
    return f"{number:,.15g}" if math.isfinite(number) else "over 1e+308"


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _with_number(clause: str, number: Interval) -> str:
    if span(number) == "1":
        for plural, singular in SINGULARS.items():
            clause = clause.replace(plural, singular)
    return clause.replace("{}", span(number), 1)


def _picks(option: Option, item: str) -> str:
    picks = counted(len(option.picks), f"picked {item}")
    if option.cost is None or math.isnan(option.cost):
        return picks
    return f"{picks} for a cost of {in_full(option.cost)} in all"


def _noticed(option: Option) -> str:
    return (
        ""
        if option.noticed is None
        else f", and {percent(option.noticed)} of outbreaks are noticed"
    )
