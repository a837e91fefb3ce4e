"""An assessment in plain sentences."""

import math
from dataclasses import replace

import numpy as np

from mec_experiments.choosing.assessment import Assessment, Interval, Option
from mec_experiments.choosing.rivals import BY_SEARCH, NOTHING, OWN_LIST
from mec_experiments.choosing.task import percent
from mec_experiments.choosing.what_if import WhatIf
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


def in_words(
    assessment: Assessment, what_if: WhatIf, names: dict[int, str] | None = None
) -> list[str]:
    """The results, what they assume, and the picks, unless those were given."""
    picks = picks_by_name(assessment, names or {})
    lines = headline(assessment, what_if)
    lines += [*how_sure(what_if, picks), *background(assessment)]
    lines.append(assessment.task.assumptions(assessment.network))
    if assessment.method and picks:
        lines.append(f"Picked: {examples(picks, MOST_NAMED)}.")
    return [*filter(None, lines)]


def how_sure(what_if: WhatIf, picks: list[str]) -> list[str]:
    """How far the value moves, where a rival would be better, and which picks stay."""
    if not what_if.changed:
        return []
    beaten = [
        f"If {clause}, {_chosen(better[0])} would {_do_better(changed)}."
        for clause, changed in what_if.changed.items()
        if (better := changed.clearly_better())
    ]
    lines = [_if_changed(clause, changed) for clause, changed in what_if.changed.items()]
    lines += beaten or ["Under such a change, no other list clearly beats the picks."]
    if (staying := what_if.staying(picks)) is not None:
        at_ends = "Searches for each end of the range"
        if len(staying) == len(picks):
            lines.append(f"{at_ends} keep every pick.")
        elif staying:
            which = f"{len(staying):,} of the {len(picks):,} picks"
            lines.append(f"{at_ends} both keep {which}: {examples(staying, MOST_NAMED)}.")
        else:
            lines.append(f"{at_ends} agree on none of the picks.")
    return lines


def _if_changed(clause: str, changed: Assessment) -> str:
    rivals = (
        f"{_lower(list_name(changed, name))} {_rough(rival)}"
        for name, rival in changed.rivals.items()
    )
    return f"If {clause}: {_rough(changed.answer)} ({'; '.join(rivals)})."


def _chosen(method: str) -> str:
    return _lower(method) if method == OWN_LIST else f"picking {_lower(method)}"


def _do_better(assessment: Assessment) -> str:
    return "do more damage" if assessment.task.wording.is_damage else "be better"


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


def headline(assessment: Assessment, what_if: WhatIf) -> list[str]:
    """The figures to go by. On contacts they are from those that no method saw."""
    test = assessment.held_out
    first, *rivals = results(test, THIS_METHOD) if test else results(assessment)
    evidence, events = [*filter(None, [assessment.task.evidence])], assessment.task.wording.events
    if assessment.task.is_over_range:
        lower, upper, *_ = (_rough(end.answer) for end in what_if.changed.values())
        first += (
            f" That is a mean over a range of {assessment.task.settings_are}: it is {lower} at the "
            f"lowest, and {upper} at the highest."
        )
    if test is None:
        if assessment.method not in (None, BY_SEARCH):
            first += f" The picks come from {_chosen(assessment.method)}, which beat the search."
        return [first, *evidence, *rivals]
    standing = "no other method clearly beat" if test.method == BY_SEARCH else "did best"
    if test.clearly_better():  # the search was asked for
        standing = "another method beat"
    made = "your list" if test.method == OWN_LIST else f"chosen {_lower(str(test.method))}"
    lines = [
        f"The picks are {made}, which {standing} on later {events} that it never saw. There, "
        f"{_lower(first)}",
    ]
    values = test.task.node_values(test.network)
    for_free = values[test.answer.picks].sum() if test.task.counts_picks else 0
    if test.lead_over(test.rivals[NOTHING]).low <= for_free:
        lines[0] += f" The earlier {events} did not clearly tell which picks would help later."
    if test.task.removes and test.lead_over(test.rivals[NOTHING]).high < 0:
        lines[0] += " Taking out those who meet nobody later raises the mean over the others."
    return [*lines, *evidence, *rivals]


def background(assessment: Assessment) -> list[str]:
    """How the test on later contacts was made, and the picks' value on all contacts."""
    if assessment.held_out is None:
        return []
    methods = 1 + len(assessment.held_out.rivals.keys() - {NOTHING, OWN_LIST})
    shown = {
        name: rival for name, rival in assessment.rivals.items() if name in (NOTHING, OWN_LIST)
    }
    events = assessment.task.wording.events
    return [
        f"In that test, {methods} methods chose from the first half of the {events}, and were "
        "judged on the second half. Choosing the method there flatters its figure a little.",
        f"The listed picks are that method's from all {events}. Their values are for that longer "
        "time, and flatter them more, as they were chosen on it.",
        *(
            f"On all {events}: {_lower(line)}"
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
    return "The result is the same" if assessment.is_exact else "No clear difference"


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


def _rough(option: Option) -> str:
    """A value under a changed assumption: three digits, or all that stand before the point."""
    value = option.value.value
    return rounded(value) if abs(value) >= 999.5 else f"{value:.3g}"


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
