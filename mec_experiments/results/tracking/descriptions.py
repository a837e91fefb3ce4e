"""The runs' names, and their descriptions in MLflow's Markdown."""

import re
from collections.abc import Iterator, Mapping

from mec_experiments.results.contests.answers import answer_of
from mec_experiments.results.contests.omissions import omissions
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.tracking.client import TAG

DESCRIPTION = "mlflow.note.content"
CUT = "The report has the rest."
# What would start markup, a link, a mention or an emoji. An underscore inside a word does not.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~#@$]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.", re.I)


def run_names(verdicts: Verdicts) -> dict[RankingKey, str]:
    """Each starts with the ranking's place, since the UI cuts off the ends of names."""
    yardsticks, digits = verdicts.stored.yardsticks, len(str(len(verdicts.mean_ranks)))
    names = {}
    for ranking, place in verdicts.places.items():
        kind = "yardstick " if ranking.centrality in yardsticks else ""
        names[ranking] = f"{place:0{digits}} {kind}{verdicts.name(ranking)}"
    return names


def linked(links: Mapping[str, str]) -> str:
    return " · ".join(f"[{words}]({address})" for words, address in links.items())


def meaning_of_steps(steps_per_unit: int) -> str:
    return f"Step {steps_per_unit // 20} is 5 percent"


def sweep_description(verdicts: Verdicts, links: Mapping[str, str], steps_per_unit: int) -> str:
    """The links, a line per question, and as many of the notes as fit in a tag."""
    kept = [linked(links)] if links else []
    for paragraph in _paragraphs(verdicts, steps_per_unit):
        if len("\n\n".join([*kept, paragraph, CUT])) > TAG:
            kept.append(CUT)
            break
        kept.append(paragraph)
    return "\n\n".join(kept)


def _paragraphs(verdicts: Verdicts, steps_per_unit: int) -> Iterator[str]:
    if answer := answer_of(verdicts):
        yield f"**{_text(answer.overall)}** {meaning_of_steps(steps_per_unit)} of the nodes."
        for question in answer.questions:
            aside = "" if question.is_main else ", a side question"
            yield f"**{_text(question.title)}{aside}:** {_text(question.in_words)}"
        if verdicts.tested:
            yield "Level means that the test finds no difference from the leader."
    yield from map(_text, omissions(verdicts))


def _text(text: str) -> str:
    """A user's names stay text."""
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", printable(text))
