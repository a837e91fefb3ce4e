"""What our terms mean."""

import re

from mec_experiments.evaluation.process import Metric

_NUMBER = r"\d[\d.]*(?:e[+-]\d+)?"
# How each term is found in a text, and its definition. {} stands for what was found.
TERMS = {
    r"\bmean ranks?\b": "Mean rank: a ranking's place on each network, 1 for the best, on average.",
    r"\bfamil(?:y|ies)\b": "Family: related networks, which count as one.",
    r"\btailored\b": "tailored: the best nodes that our optimiser finds for that very question.",
    r"\byardsticks?\b": "Yardstick: it knows the process, so it shows what is possible and is "
    "no rival of the centralities.",
    r"\bgap\b": "Gap: picking at random is 0 %, and tailored is 100 %.",
    r"(?i)\bnot shown to differ\b": "Not shown to differ: the test finds no difference at the 5 % "
    "level. That is no proof that there is none.",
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
    """Gives each definition once, for the first text that needs it."""

    def __init__(self) -> None:
        self._given: set[str] = set()

    def new_in(self, text: str, *metrics: Metric) -> list[str]:
        """The definitions of these metrics and of the text's terms that were not given yet."""
        meanings = [
            f"{metric.label[0].upper()}{metric.label[1:]}: {metric.meaning}."
            for metric in metrics
            if metric.meaning
        ]
        definitions = [meaning for meaning in meanings if self._is_new(meaning)]
        for pattern, definition in TERMS.items():
            # A definition may bring up a term of its own.
            found = re.search(pattern, " ".join([text, *definitions]))
            if found and self._is_new(pattern):
                definitions.append(definition.format(found[0]))
        return definitions

    def _is_new(self, key: str) -> bool:
        is_new = key not in self._given
        self._given.add(key)
        return is_new
