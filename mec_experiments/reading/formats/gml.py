"""GML. networkx's reader refuses files that lack labels or repeat a link, which many do.

igraph's passes over a second graph, rounds long numbers, and gives NaN and no weight alike.
"""

import html
import re
from collections.abc import Iterator

from mec_experiments.errors import InputError
from mec_experiments.reading import limits
from mec_experiments.reading.evidence import Evidence, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing

_TOKEN = re.compile(r'#[^\n]*|"[^"]*+"?|[\[\]]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,8};")


def read_gml(file: Evidence) -> Links:
    """The nodes and edges of the one graph in the file."""
    name = file.name
    listing = Listing(name)
    graphs = 0
    for path, line, values in _lists(file.text.decode(), name):
        if path == ("graph", "node"):
            listing.add_node(values.get("id"), values.get("label", values.get("name")), line)
        elif path == ("graph", "edge"):
            ends = values.pop("source", ""), values.pop("target", "")
            directed = values["directed"] == "1" if "directed" in values else None
            listing.links.append(Link(line, *ends, directed, values))
        elif path == ("graph",):
            listing.directed = values.get("directed") == "1"
            graphs += 1
            if graphs > 1:
                raise InputError(f"{name}, line {line}: a second graph. Give each its own file.")
    return listing.to_links(file.options)


def _lists(text: str, name: str) -> Iterator[tuple[tuple[str, ...], int, dict[str, str]]]:
    """Each list as it closes: the keys that lead to it, its line, and its plain values."""
    stack: list[tuple[tuple[str, ...], int, dict[str, str]]] = [((), 1, {})]
    key = None
    line = 1
    position = 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line += text.count("\n", position, match.start())
        position = match.start()
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            yield stack.pop()
        elif key is None and token[0] not in '[]"':
            key = token
        elif key is None or token == "]" or (token[0] == '"' and token.count('"') < 2):
            raise InputError(f"{name}, line {line}: {token[:30]!r} is out of place in GML.")
        elif token == "[":
            limits.check_nesting(len(stack), f"{name}, line {line}")
            stack.append(((*stack[-1][0], key.lower()), line, {}))
            key = None
        else:
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            _, _, values = stack[-1]
            values[key.lower()] = value
            key = None
    if len(stack) > 1 or key is not None:
        raise InputError(f"{name} is cut off: the list on line {stack[-1][1]} is not closed.")


_START = rb'(?>\s*+(?:#[^\n]*+|\w+[ \t]+(?:"[^"]*+"|[\d.]+)))*+\s*graph\s*\['
FORMAT = Format("gml", "GML", lambda file: file.begins(_START), read_gml)
