"""The user's word for nodes, where a heading such as `station_id` or `gene1` gives one."""

import re
from collections.abc import Iterable
from typing import NamedTuple

REGULAR = (
    *("account", "airport", "animal", "author", "bank", "computer", "customer", "device"),
    *("employee", "farm", "firm", "gene", "hospital", "junction", "member", "neuron", "patient"),
    *("port", "protein", "pupil", "router", "school", "server", "site", "station", "stop"),
    *("student", "substation", "supplier", "town", "user", "village", "ward"),
)
PLURALS = {word: f"{word}s" for word in REGULAR} | {
    "bus": "buses",
    "city": "cities",
    "company": "companies",
    "country": "countries",
    "person": "people",
}


class Noun(NamedTuple):
    singular: str = "node"
    plural: str = "nodes"

    def put_in(self, sentence: str) -> str:
        """For our own sentences. A file's name in one, such as nodes.csv, stays as it is."""

        def replaced(found: re.Match[str]) -> str:
            word = self.plural if found[0].endswith("s") else self.singular
            return word.capitalize() if found[0][0] == "N" else word

        if self.singular[0] in "aeio":
            sentence = re.sub(r"\b([Aa]) (?=node\b)", r"\1n ", sentence)
        return re.sub(r"(?<![\w'-])[Nn]odes?\b(?![.-]\w)", replaced, sentence)


def noun_in(headings: Iterable[str]) -> Noun:
    """Headings that name two kinds, such as `patient,ward`, give none."""
    words = {word for heading in headings for word in re.findall("[a-z]+", heading.lower())}
    nouns = [Noun(*forms) for forms in PLURALS.items() if words.intersection(forms)]
    others = words - {"id", "no", "name", "code", "from", "to", "source", "target", "a", "b"}
    return nouns[0] if len(nouns) == len(others) == 1 else Noun()
