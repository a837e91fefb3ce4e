"""JSON with nodes and links: D3's and networkx's node-link form, Cytoscape's, and their kin."""

import json
from typing import Any

from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Evidence, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing

Record = dict[str, Any]


def read_json(file: Evidence) -> Links:
    """Names replace ids where those are mere numbers. D3's links may give places in the list."""
    try:
        document = json.loads(file.text, parse_float=str, parse_int=_Whole, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.place(error.lineno)}: not well-formed JSON ({error.msg})."
        ) from None
    except RecursionError:
        raise InputError(f"{file.name} is nested too deeply.") from None
    if _is_matrix(document):
        raise InputError(f"{file.name} is a matrix in JSON, which is not read. Save it as CSV.")
    nodes, links, directed = _parts(document, file.name)
    listing = Listing(file.name, directed, unit="entry")
    for place, node in enumerate(nodes):
        name = _text(_first(node, "name", "label"))
        listing.add_node(_text(_first(node, "id", "key")) or name or str(place), name, place + 1)
    ends = [(_first(link, "source", "from"), _first(link, "target", "to")) for link in links]
    ends = [tuple(end.get("id") if isinstance(end, dict) else end for end in pair) for pair in ends]
    flat = [end for pair in ends for end in pair]
    ids = list(listing.nodes)
    anonymous = all(_first(node, "id", "key") is None for node in nodes)
    are_numbers = all(isinstance(end, _Whole) for end in flat)
    if nodes and are_numbers and (anonymous or not {*flat} <= {*ids}):
        places = {str(place): identity for place, identity in enumerate(ids)}
        ends = [(places.get(u, u), places.get(v, v)) for u, v in ends]
    for number, (link, pair) in enumerate(zip(links, ends, strict=True), 1):
        source, target = (_text(end) or "" for end in pair)
        if not source or not target:
            raise InputError(f"{file.name}, entry {number}: a link needs a source and a target.")
        if not nodes:
            listing.nodes |= dict.fromkeys((source, target))
        one_way = link.get("directed") if isinstance(link.get("directed"), bool) else None
        attributes = {key: value for key, value in link.items() if isinstance(value, str)}
        listing.links.append(Link(number, source, target, one_way, attributes))
    return listing.to_links(file.options, use_names=listing.numbered)


class _Whole(str):
    """A whole number, as it was typed."""


def _is_matrix(document: Any) -> bool:
    """A square of lists with zeros on its diagonal, whose rows would pass for links."""
    if not isinstance(document, list) or len(document) < 3:
        return False
    return all(
        isinstance(row, list) and len(row) == len(document) and row[place] in ("0", "0.0")
        for place, row in enumerate(document)
    )


def _parts(document: Any, name: str) -> tuple[list[Record], list[Record], bool | None]:
    outer = document if isinstance(document, dict) else {}
    inner = outer.get("elements", document)
    if isinstance(outer.get("graph"), dict) and "edges" in outer["graph"]:
        outer = inner = outer["graph"]
    if isinstance(inner, list):  # links alone, or Cytoscape's nodes and links in one list
        records = _records(inner)
        inner = {"nodes": [], "links": []}
        for record in records:
            is_link = _first(record, "source", "from") is not None
            inner["links" if is_link else "nodes"].append(record)
    inner = inner if isinstance(inner, dict) else {}
    nodes = _records(inner.get("nodes"))
    links = _records(_first(inner, "links", "edges"))
    if isinstance(lists := inner.get("adjacency"), list):  # networkx lists each link from both ends
        links = [
            neighbour | {"source": node.get("id"), "target": neighbour.get("id")}
            for node, neighbours in zip(nodes, lists, strict=False)
            for neighbour in _records(neighbours)
        ]
        if not outer.get("directed"):
            links = [link for link in links if str(link["source"]) <= str(link["target"])]
    if not links:
        raise InputError(
            f"{name} is JSON, but has no list of links or edges with source and target."
        )
    directed = outer.get("directed")
    if isinstance(outer.get("options"), dict):  # graphology's
        directed = directed or outer["options"].get("type") == "directed" or None
    return nodes, links, directed if isinstance(directed, bool) else None


def _records(items: Any) -> list[Record]:
    """Each item with its nested attributes lifted up. A bare value is an id, and a pair a link."""
    if isinstance(items, dict):
        items = [
            {"id": key} | (item if isinstance(item, dict) else {}) for key, item in items.items()
        ]
    records = []
    for item in items if isinstance(items, list) else ():
        if isinstance(item, list):
            item = dict(zip(("source", "target", "weight"), item, strict=False))
        record = item if isinstance(item, dict) else {"id": item}
        for key in ("data", "attributes", "metadata"):
            record = record[key] | record if isinstance(record.get(key), dict) else record
        records.append(record)
    return records


def _first(record: Record, *keys: str) -> Any:
    return next((record[key] for key in keys if record.get(key) is not None), None)


def _text(value: Any) -> str | None:
    """networkx writes a tuple as a list. Half of a surrogate pair could not be stored."""
    if isinstance(value, list):
        value = f"({', '.join(item if isinstance(item, str) else '?' for item in value)})"
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else None


_START = rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*"|\[\s*["\d]))'
FORMAT = Format("json", "JSON", lambda file: file.begins(_START), read_json)
