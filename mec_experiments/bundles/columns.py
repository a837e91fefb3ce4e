"""A file as its columns, and how to write it without some. A graph's attributes count as such."""

import bz2
import gzip
import io
import json
import lzma
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mec_experiments.reading.collection import INDEX
from mec_experiments.reading.detection import MARKED
from mec_experiments.reading.evidence import Evidence, Fit
from mec_experiments.reading.links import Options
from mec_experiments.reading.tables.stored_tables import read_sheets
from mec_experiments.reading.tables.table import Table

BLANK = "-"
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.compress,
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}
_GML_VALUE = re.compile(r'"[^"]*"|(\w+)\s+("[^"]*"|[^\s\[\]"]+)')


class Columns(NamedTuple):
    """`write` takes those of the `keys` to drop, and those to keep in their place but blank."""

    keys: list[Any]
    write: Callable[[Collection[Any], Collection[Any]], bytes]


def columns_of(path: Path, separator: str | None, encoding: str | None) -> Columns | None:
    """None for a format that we cannot write, and for a table too narrow to have spare columns."""
    file = Evidence.of(path, Options(separator=separator, encoding=encoding))
    marked = next((form.name for form in MARKED if form.fit(file) == Fit.SURE), None)
    if file.container == "xlsx":
        return _of_workbook(read_sheets(file.data, file.name))
    if file.container == "parquet":
        return _of_parquet(pq.read_table(io.BytesIO(file.data)))
    if marked in _GRAPH_FORMATS:
        columns = _GRAPH_FORMATS[marked](file.text.decode())
    elif marked or file.container or (len(file.table.columns) < 3 and file.name != INDEX):
        return None
    else:
        columns = _of_text(file.table)
    compress = _COMPRESSORS.get(path.suffix.lower(), bytes)

    def write(dropped: Collection[Any], blanked: Collection[Any]) -> bytes:
        return compress(columns.write(dropped, blanked).decode().encode(encoding or "utf-8"))

    return Columns(columns.keys, write)


def _cells(table: Table, column: int, is_blank: bool) -> Any:
    return pa.array([BLANK] * table.length, pa.large_string()) if is_blank else table.text(column)


def _of_text(table: Table) -> Columns:
    separator = table.separator or ","
    sign, quote, nothing = (pa.scalar(text, pa.large_string()) for text in (separator, '"', ""))

    def quoted(cells: Any) -> Any:
        inner = pc.replace_substring(cells, '"', '""')
        needs_quotes = pc.match_substring_regex(cells, rf'["\n\r]|\Q{separator}\E')
        in_quotes = pc.binary_join_element_wise(quote, inner, quote, nothing)
        return pc.if_else(needs_quotes, in_quotes, cells)

    def write(dropped: Collection[int], blanked: Collection[int]) -> bytes:
        kept = [quoted(_cells(table, key, key in blanked)) for key in keys if key not in dropped]
        rows = pc.binary_join_element_wise(*kept, sign).to_pylist() if kept else []
        header = [table.header[key] for key in keys if table.header and key not in dropped]
        lines = [*table.comments, *([separator.join(header)] if header else []), *rows]
        return "\n".join([*lines, ""]).encode()

    keys = [*range(len(table.columns))]
    return Columns(keys, write)


def _of_parquet(table: pa.Table) -> Columns:
    def write(dropped: Collection[int], blanked: Collection[int]) -> bytes:
        kept = [key for key in range(table.num_columns) if key not in dropped]
        columns = [pa.array([BLANK] * len(table)) if key in blanked else table[key] for key in kept]
        content = io.BytesIO()
        pq.write_table(pa.table(columns, [table.column_names[key] for key in kept]), content)
        return content.getvalue()

    return Columns([*range(table.num_columns)], write)


def _of_workbook(sheets: dict[str, Table]) -> Columns:
    import openpyxl

    def write(dropped: Collection[Any], blanked: Collection[Any]) -> bytes:
        book, content = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for title, table in sheets.items():
            kept = [key for key in keys if key[0] == title and key not in dropped]
            page = book.create_sheet(title) if kept else None
            for column, key in enumerate(kept, 1):
                for row, text in enumerate(_cells(table, key[1], key in blanked).to_pylist(), 1):
                    if page and text:
                        page.cell(row, column, text).data_type = "s"  # never a formula
        if book.worksheets:
            book.save(content)
        return content.getvalue()

    keys = [(title, key) for title, table in sheets.items() for key in range(len(table.columns))]
    return Columns(keys, write)


def _of_xml(text: str) -> Columns:
    """GraphML declares an attribute as a `key` for its `data`, and GEXF for its `attvalue`s."""
    naming = {"key": "id", "data": "key", "attribute": "id", "attvalue": "for"}

    def key_of(element: ElementTree.Element) -> str | None:
        return element.get(naming.get(element.tag.rpartition("}")[2], ""))

    def write(dropped: Collection[str], blanked: Collection[str]) -> bytes:
        root = ElementTree.fromstring(text)
        for parent in [*root.iter()]:
            parent[:] = [child for child in parent if key_of(child) not in {*dropped, *blanked}]
        if namespace := root.tag.rpartition("}")[0][1:]:
            root.set("xmlns", namespace)
            for element in root.iter():
                element.tag = element.tag.removeprefix(f"{{{namespace}}}")
        return ElementTree.tostring(root, "unicode").encode()

    return Columns(sorted({*filter(None, map(key_of, ElementTree.fromstring(text).iter()))}), write)


def _of_gml(text: str) -> Columns:
    def write(dropped: Collection[str], blanked: Collection[str]) -> bytes:
        gone = {*dropped, *blanked}
        return _GML_VALUE.sub(lambda found: "" if found[1] in gone else found[0], text).encode()

    return Columns(sorted({found[1] for found in _GML_VALUE.finditer(text) if found[1]}), write)


def _of_json(text: str) -> Columns:
    def write(dropped: Collection[str], blanked: Collection[str]) -> bytes:
        gone = {*dropped, *blanked}
        kept = json.loads(text, object_hook=lambda own: {k: own[k] for k in own if k not in gone})
        return json.dumps(kept, ensure_ascii=False).encode()

    keys: set[str] = set()
    json.loads(text, object_hook=keys.update)
    layout = {"nodes", "links", "edges", "directed", "multigraph"}  # other programs expect these
    return Columns(sorted(keys - layout), write)


_GRAPH_FORMATS = {"graphml": _of_xml, "gexf": _of_xml, "gml": _of_gml, "json": _of_json}
