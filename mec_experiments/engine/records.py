"""Stage results as plain arrays and JSON: the form that is sent, hashed and cached."""

import json
import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from hashlib import sha256
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mec_experiments.data.labels import label_bytes

Arrays = dict[str, NDArray[Any]]
CONTAINERS: dict[str, Any] = {"list": list, "tuple": tuple, "dict": dict}


@dataclass(frozen=True, eq=False)
class Record:
    """`layout` is JSON that says how to put the flat `arrays` together again.

    `seconds` is the CPU time that the result took, and no part of its digest.
    """

    layout: str
    arrays: Arrays
    digest: str
    seconds: float = 0.0

    @property
    def size(self) -> int:
        return sum(array.nbytes for array in self.arrays.values())


def digest_of(layout: str, arrays: Arrays) -> str:
    """A hash of a record's whole content."""
    digest = sha256(layout.encode())
    for name, array in arrays.items():
        digest.update(f"{name} {array.dtype} {len(array)}".encode())
        digest.update(array.data)
    return digest.hexdigest()[:40]


def encode(value: Any) -> Record:
    """Take apart arrays and plain data, in any nesting of lists, dicts and our dataclasses."""
    arrays: Arrays = {}
    layout = json.dumps(_flatten(value, ("value",), arrays))
    return Record(layout, arrays, digest_of(layout, arrays))


def decode(record: Record) -> Any:
    """The value that was encoded."""
    return _assemble(json.loads(record.layout), "value", record.arrays)


def record_of_field(record: Record, name: str, digest: str = "") -> Record:
    """That of one field of a dataclass, which shares its arrays. Pass its `digest` if known."""
    layout = json.loads(record.layout)["fields"][name]
    arrays = {key: record.arrays[key] for key in _array_names(layout, name)}
    text = json.dumps(layout)
    return Record(text, arrays, digest or digest_of(text, arrays))


def _array_names(layout: dict[str, Any], name: str) -> Iterator[str]:
    name = layout.get("name", name)
    for key, part in [*enumerate(layout.get("items", [])), *layout.get("fields", {}).items()]:
        yield from _array_names(part, str(key))
    if "texts" in layout:
        yield f"{name}.offsets"
    if "texts" in layout or "shape" in layout:
        yield name


def _flatten(value: Any, path: tuple[str, ...], arrays: Arrays) -> dict[str, Any]:
    """Add a value's arrays to `arrays`, and return its layout. `path` leads to it from the top."""
    if is_dataclass(value):
        parts = {
            name: _flatten(getattr(value, name), (*path, name), arrays)
            for name in _stored_fields(value)
        }
        return {"class": f"{type(value).__module__}:{type(value).__name__}", "fields": parts}
    if isinstance(value, np.ndarray | pa.Array):
        return _add_array(value, path, arrays)
    if _is_plain(value):
        return {"plain": value}
    if isinstance(value, np.generic):
        return {"plain": value.item()}
    for name, container in CONTAINERS.items():
        if isinstance(value, container):
            items = enumerate(value.items() if isinstance(value, dict) else value)
            layouts = [_flatten(item, (*path, str(place)), arrays) for place, item in items]
            return {"container": name, "items": layouts}
    raise TypeError(f"A result cannot hold a {type(value).__name__}, as {'/'.join(path)} is.")


def _stored_fields(value: Any) -> list[str]:
    """An optional field that is unset leaves a network's digest as earlier releases stored it."""
    return [
        field.name
        for field in fields(value)
        if not (field.metadata and getattr(value, field.name) is field.default)
    ]


def _is_plain(value: Any) -> bool:
    """Whether JSON gives it back unchanged."""
    if isinstance(value, dict):
        return all(isinstance(key, str) and _is_plain(item) for key, item in value.items())
    if isinstance(value, list):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, str | int | float)


def _add_array(array: Any, path: tuple[str, ...], arrays: Arrays) -> dict[str, Any]:
    """An array is named by its field, and by its whole path if another has that name.

    The short names keep the digests of networks as earlier releases stored them.
    """
    name = path[-1]
    layout: dict[str, Any] = {}
    if name in arrays:
        name = layout["name"] = "/".join(path)
    if isinstance(array, np.ndarray):
        arrays[name] = np.ascontiguousarray(array).ravel()
        return layout | {"shape": array.shape}
    arrays[f"{name}.offsets"], arrays[name] = label_bytes(array)
    return layout | {"texts": len(array)}


def _assemble(layout: dict[str, Any], name: str, arrays: Arrays) -> Any:
    name = layout.get("name", name)
    if "container" in layout:
        items = (_assemble(item, str(place), arrays) for place, item in enumerate(layout["items"]))
        return CONTAINERS[layout["container"]](items)
    if "class" in layout:
        ours = layout["class"].startswith("mec_experiments.")
        kind: Any = pkgutil.resolve_name(layout["class"]) if ours else None
        if not (isinstance(kind, type) and is_dataclass(kind)):
            raise ValueError(f"A record names {layout['class']}, which is not a result type.")
        return kind(**{key: _assemble(part, key, arrays) for key, part in layout["fields"].items()})
    if "shape" in layout:
        # A copy is aligned and writable wherever it came from, so a kernel compiles only once.
        return arrays[name].reshape(layout["shape"]).copy()
    if "texts" in layout:
        buffers = (pa.py_buffer(arrays[key].copy()) for key in (f"{name}.offsets", name))
        return pa.LargeStringArray.from_buffers(layout["texts"], *buffers)
    return layout["plain"]
