"""An assessment in plain sentences."""

import math

import numpy as np

from mec_experiments.errors import counted
from mec_experiments.tasks.assessment import NOTHING, Assessment, Interval, Option
from mec_experiments.tasks.task import percent

SINGULARS = {
    "{} pairs of nodes stay": "{} pair of nodes stays",
    "{} nodes are": "{} node is",
    "{} nodes": "{} node",
}


def in_words(assessment: Assessment) -> list[str]:
    """The results, and what they assume."""
    assumptions = assessment.task.assumptions(assessment.network)
    return [*results(assessment), *held_out_results(assessment), *filter(None, [assumptions])]


def held_out_results(assessment: Assessment) -> list[str]:
    """The test on later contacts, if there is one."""
    if assessment.held_out is None:
        return []
    held_out = assessment.held_out
    first, *rivals = results(held_out)
    rivals = [line.replace("These picks", "The first half's picks") for line in rivals]
    is_beaten = any(held_out.lead_over(rival).high < 0 for rival in held_out.rivals.values())
    advice = "So the search's lead did not carry over to later contacts. Do not count on it."
    return [
        "Those values flatter the picks, which were chosen on the same contacts. As a test, picks "
        "were chosen from the first half of the contacts alone, and judged on the second half. "
        "That is shorter than the whole, so compare the values below with each other only.",
        f"On the second half: w{first[1:]}",
        *(f"On the second half: {line[0].lower()}{line[1:]}" for line in rivals),
        *([advice] if is_beaten else []),
    ]


def results(assessment: Assessment) -> list[str]:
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
        label = name if is_alike else f"{name}, with {_picks(rival, item)}"
        if barred := int(np.isin(rival.picks, constraints.excluded).sum()):
            label += f" ({barred:,} of them not allowed here)"
        if (rival.cost or 0) > constraints.cap:
            label += " (over the cap)"
        value = span(rival.value) + ("" if name == NOTHING else _noticed(rival))
        lines.append(f"{label}: {value}. {verdict(assessment, rival)}.")
    all_picks = np.append(constraints.already, answer.picks)
    aftermath = task.aftermath(assessment.network, all_picks, constraints.on_links)
    return [*lines, *filter(None, [aftermath])]


def verdict(assessment: Assessment, rival: Option) -> str:
    """Whether the answer is clearly better or worse, by the paired interval of the difference."""
    lead = assessment.lead_over(rival)
    if lead.low > 0:
        return f"These picks are better by {span(lead)}"
    if lead.high < 0:
        return f"These picks are worse by {span(Interval(-lead.value, -lead.high, -lead.low))}"
    is_exact = len(rival.outcomes.values) == 1
    return "The result is the same" if is_exact else "No clear difference"


def span(number: Interval) -> str:
    """As in "10.4 (10.1 to 10.7)", with as many digits as the interval is worth."""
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


def _with_number(clause: str, number: Interval) -> str:
    if span(number) == "1":
        for plural, singular in SINGULARS.items():
            clause = clause.replace(plural, singular)
    return clause.format(span(number))


def _picks(option: Option, item: str) -> str:
    picks = counted(len(option.picks), f"picked {item}")
    if option.cost is None or math.isnan(option.cost):
        return picks
    cost = plain(option.cost) if math.isfinite(option.cost) else "over 1e+308"
    return f"{picks} for a cost of {cost} in all"


def _noticed(option: Option) -> str:
    return (
        ""
        if option.noticed is None
        else f", and {percent(option.noticed)} of outbreaks are noticed"
    )
