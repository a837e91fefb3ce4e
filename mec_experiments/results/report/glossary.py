"""What a report's terms, metrics and rankings mean."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import Any

import yaml

from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.storage.shipped import shipped

_NUMBER = r"\d[\d.]*(?:e[+-]\d+)?"
# How each term is found in a text, and its definition. {} stands for what was found.
TERMS = {
    r"\bmean ranks?\b": "Mean rank: a ranking's place on each network, 1 for the best, on average.",
    r"\bfamil(?:y|ies)\b": "Family: related networks, which count as one.",
    r"\btailored\b": "tailored: the best nodes that our optimiser finds for that very question.",
    r"\byardsticks?\b": "Yardstick: it knows the process, so it shows what is possible and is "
    "no rival of the centralities.",
    r"\bgap\b": "Gap: picking at random is 0 %, and tailored is 100 %.",
    r"\b[Ll]evel\b|\bnot shown to differ\b": "Level, not shown to differ: the test finds no "
    "difference at the 5 % level. That is no proof that there is none.",
    r"\b(?:main|side) questions?\b": "Main question: it counts for the order of the rankings, "
    "which a side question does not. The key main_metrics chooses them.",
    rf"(?<![\w.=]){_NUMBER}x\b": "{}: a link infects with that multiple of the epidemic "
    "threshold, the probability above which outbreaks become large.",
    rf"\bp={_NUMBER}": "{}: the probability that a link or a contact infects.",
    rf"\bt={_NUMBER}": "{}: a node adopts once that share of its neighbours has.",
    r"\bk=\d+": "{}: the number of seeds.",
    rf"\bseverity={_NUMBER}": "{}: contacts infect so often that outbreaks have that share of "
    "the size that they have if all do.",
    rf"\bmissing={_NUMBER}": "{}: the rankings do not know that share of the links.",
    rf"\bfalse={_NUMBER}": "{}: the rankings also see false links, that many per true one.",
    rf"\bpast={_NUMBER}": "{}: the rankings know only that first share of the events, and are "
    "judged on the rest.",
    r"\(link\b|\blink_teleportation\b": "(link), link_teleportation: the random walk behind the "
    "modules follows links, and any jump goes to a link and is not recorded.",
    r"\(node\b|\bnode_teleportation\b": "(node), node_teleportation: the random walk behind the "
    "modules now and then jumps to any node, as in PageRank.",
    r"_reversed(?:\b|_)": "_reversed: computed with every link turned round.",
    r"_unweighted\b": "_unweighted: computed without the weights.",
    r"\bsampled\b": "Sampled: on large networks, estimated from the paths of some nodes.",
}


class Glossary:
    """`terms` and `rankings` have the definitions that one sweep's report needs, by term."""

    def __init__(self, verdicts: Verdicts) -> None:
        entries, rankings = verdicts.stored.entries("centralities"), verdicts.mean_ranks
        names = sorted({ranking.centrality for ranking in rankings} & entries.keys())
        self.rankings = {name: _described(name, entries[name]) for name in names}
        meanings: dict[str, dict[str, None]] = {}  # several processes may have a metric of one name
        for metric in map(verdicts.metric, verdicts.contests):
            if metric.meaning:
                meanings.setdefault(metric.label, {})[metric.meaning] = None
        self.terms = {label: f"{'; or '.join(each)}." for label, each in meanings.items()}
        self._patterns = {rf"(?<!\w){re.escape(label)}(?!\w)": label for label in self.terms}
        words = ["mean rank, family, level, main question", *map(verdicts.title, verdicts.contests)]
        words += [*map(str, rankings), *map(verdicts.name, rankings)]
        words += ["yardstick"] if verdicts.stored.yardsticks else []
        words += ["gap"] if verdicts.has_gaps else []
        for pattern, definition in TERMS.items():
            for found in re.findall(pattern, " ".join(words)):
                term, _, meaning = definition.format(found).partition(": ")
                if term not in self.rankings:
                    self.terms[term] = meaning
                    exact = rf"(?<![\w.=]){re.escape(found)}(?![\w.])"
                    self._patterns[exact if "{}" in definition else pattern] = term

    def term_id(self, term: str) -> str:
        return f"term-{[*self.terms].index(term) + 1}"

    def ranking_id(self, centrality: str) -> str:
        """Stored results may hold a ranking that their config does not list."""
        if centrality not in self.rankings:
            return "glossary"
        return f"ranking-{[*self.rankings].index(centrality) + 1}"

    def pieces(self, text: str) -> Iterator[tuple[str, str | None]]:
        """The text in pieces, each with the id of its definition if it is a term."""
        terms, end = [*self._patterns.values()], 0
        for found in re.finditer("|".join(f"({each})" for each in self._patterns), text):
            assert found.lastindex is not None
            yield text[end : found.start()], None
            yield found[0], self.term_id(terms[found.lastindex - 1])
            end = found.end()
        yield text[end:], None


def _described(name: str, keys: dict[str, Any]) -> str:
    """Of several files that name one function, the one whose name fits best."""
    comments = _comments().get(keys["_target_"])
    if not comments:
        return f"Your own, from {keys['_target_']}."
    return comments[max(comments, key=lambda stem: len(stem) * name.startswith(stem))]


@cache
def _comments() -> dict[str, dict[str, str]]:
    """By function and file, the comment with which each centrality's config begins."""
    found: dict[str, dict[str, str]] = {}
    for file in sorted((shipped("conf") / "centralities").glob("*.yaml")):
        text = file.read_text(encoding="utf-8")
        lines = takewhile(lambda line: line.startswith("#"), text.splitlines())
        if target := yaml.safe_load(text)[file.stem].get("_target_"):
            found.setdefault(target, {})[file.stem] = " ".join(line[2:] for line in lines)
    return found
