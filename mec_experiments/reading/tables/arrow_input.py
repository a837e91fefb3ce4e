"""Hand a file's bytes to one of Arrow's readers."""

from typing import Any

import pyarrow as pa

MOST_BYTES_TO_COPY = 2**25


def arrow_input(data: bytes, start: int = 0) -> Any:
    """A stream of the bytes from `start` on, in memory that Arrow owns unless they are many.

    Arrow's threads may let go of their input after the reader has returned. For memory that Python
    owns they need the GIL, and asking for that while Python exits aborts the process. After a large
    file they have long enough, and a copy would add to the peak of memory.
    """
    if len(data) - start > MOST_BYTES_TO_COPY:
        return pa.BufferReader(pa.py_buffer(data)[start:])
    copy = pa.BufferOutputStream()
    copy.write(data[start:])
    return pa.BufferReader(copy.getvalue())
