"""The runs' names, and their descriptions in MLflow's Markdown."""

import re
from collections.abc import Iterator, Mapping

from mec_experiments.results.contests.answers import answer_of
from mec_experiments.results.contests.omissions import omissions
from mec_experiments.results.contests.series import RankingKey
from mec_experiments.results.contests.verdicts import ORDER, Verdicts
from mec_experiments.results.contests.wording import Glossary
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
    for place, ranking in enumerate(verdicts.mean_ranks, 1):
        kind = "yardstick " if ranking.centrality in yardsticks else ""
        names[ranking] = f"{place:0{digits}} {kind}{verdicts.name(ranking)}"
    return names


def linked(links: Mapping[str, str]) -> str:
    return " · ".join(f"[{words}]({address})" for words, address in links.items())


def sweep_description(verdicts: Verdicts, links: Mapping[str, str]) -> str:
    """The links, and as much of the answer as fits in a tag."""
    kept = [linked(links)] if links else []
    for paragraph in _paragraphs(verdicts):
        if len("\n\n".join([*kept, paragraph, CUT])) > TAG:
            kept.append(CUT)
            break
        kept.append(paragraph)
    return "\n\n".join(kept)


def _paragraphs(verdicts: Verdicts) -> Iterator[str]:
    if answer := answer_of(verdicts, Glossary()):
        yield f"**{_text(answer.overall)}** {_text(' '.join(answer.definitions))}"
        for heading, lines in answer.parts.items():
            yield f"#### {_text(heading)}"
            for line in lines:
                yield f"**{_text(line.title)}:** {_text(' '.join([line.text, *line.definitions]))}"
        yield f"{ORDER} {_text(', '.join(run_names(verdicts).values()))}."
    yield from map(_text, omissions(verdicts))


def _text(text: str) -> str:
    """A user's names stay text."""
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", printable(text))
