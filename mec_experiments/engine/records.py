"""Stage results as plain arrays and JSON: the form that is sent, hashed and cached."""

import json
import pkgutil
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mec_experiments.data.labels import label_bytes

Arrays = dict[str, NDArray[Any]]
CONTAINERS: dict[str, Any] = {"list": list, "tuple": tuple, "dict": dict}


class Record(NamedTuple):
    """`content` is a line of JSON that says how to put the arrays together, and then their bytes.

    So the driver stores a result and passes it on without looking into it. `seconds` is the CPU
    time that it took, and no part of its digest. With a `field`, the record stands for that field
    of the content, and has that field's digest.
    """

    content: bytes
    digest: str
    seconds: float = 0.0
    field: str = ""


def flattened(value: Any) -> tuple[str, Arrays]:
    """Take apart arrays and plain data, in any nesting of lists, dicts and our dataclasses."""
    arrays: Arrays = {}
    return json.dumps(_flatten(value, ("value",), arrays)), arrays


def digest_of(layout: str, arrays: Arrays) -> str:
    """A hash of a value's whole content."""
    digest = sha256(layout.encode())
    for name, array in arrays.items():
        digest.update(f"{name} {array.dtype} {len(array)}".encode())
        digest.update(array.data)
    return digest.hexdigest()[:40]


def encode(value: Any) -> Record:
    layout, arrays = flattened(value)
    shapes = [(name, array.dtype.str, len(array)) for name, array in arrays.items()]
    line = f"[{layout}, {json.dumps(shapes)}]\n".encode()
    content = b"".join([line, *(array.data for array in arrays.values())])
    return Record(content, digest_of(layout, arrays))


def decode(record: Record) -> Any:
    """The value that was encoded."""
    start = record.content.index(b"\n") + 1
    layout, shapes = json.loads(record.content[:start])
    arrays = {}
    for name, dtype, length in shapes:
        arrays[name] = np.frombuffer(record.content, dtype, length, start)
        start += arrays[name].nbytes
    if record.field:
        return _assemble(layout["fields"][record.field], record.field, arrays)
    return _assemble(layout, "value", arrays)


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
        kind = _result_type(layout["class"])
        return kind(**{key: _assemble(part, key, arrays) for key, part in layout["fields"].items()})
    if "shape" in layout:
        # A copy is aligned and writable wherever it came from, so a kernel compiles only once.
        return arrays[name].reshape(layout["shape"]).copy()
    if "texts" in layout:
        buffers = (pa.py_buffer(arrays[key].copy()) for key in (f"{name}.offsets", name))
        return pa.LargeStringArray.from_buffers(layout["texts"], *buffers)
    return layout["plain"]


@cache
def _result_type(name: str) -> Any:
    kind = pkgutil.resolve_name(name) if name.startswith("mec_experiments.") else None
    if not (isinstance(kind, type) and is_dataclass(kind)):
        raise ValueError(f"A record names {name}, which is not a result type.")
    return kind
