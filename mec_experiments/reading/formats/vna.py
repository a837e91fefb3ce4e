"""NetDraw's VNA: sections of node data, node properties and tie data, each with a header."""

import re

from mec_experiments.errors import InputError
from mec_experiments.reading.evidence import Evidence, Format
from mec_experiments.reading.links import Links
from mec_experiments.reading.listing import Link, Listing
from mec_experiments.reading.tables.headings import weight_name
from mec_experiments.reading.tables.rows import is_number, split_words


def read_vna(file: Evidence) -> Links:
    """Ties are directed. Each further column is a relation, and a tie that is 0 in all is none."""
    listing = Listing(file.name, True)
    section = ""
    header = None
    for line, text in file.lines():
        words = split_words(text)
        if text.lstrip().startswith("*"):
            section = " ".join(text.lower().strip("* \t\r").split())
            header = None
        elif words and header is None:
            header = words
        elif words and section.startswith("node") and words[0]:
            listing.nodes.setdefault(words[0], None)
        elif words and section == "tie data" and header:
            if len(words) < 2 or not all(words[:2]):
                raise InputError(f"{file.place(line)}: a tie needs two nodes.")
            listing.nodes |= dict.fromkeys(words[:2])
            values = dict(zip(header[2:], words[2:], strict=False))
            if (
                len(header) == 3
                and not weight_name(header[2])
                and all(map(is_number, values.values()))
            ):
                values["weight"] = values.get(header[2], "1")
            if not values or not all(
                re.fullmatch(r"0+(\.0*)?", value) for value in values.values()
            ):
                listing.links.append(Link(line, words[0], words[1], None, values))
    return listing.to_links(file.options)


FORMAT = Format(
    "vna", "VNA", lambda file: file.begins(rb"\s*\*\s*(node (data|properties)|tie data)"), read_vna
)
