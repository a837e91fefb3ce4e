import sys

import pytest

from mec_experiments.reading.tables.table import MOST_BYTES_TO_COPY, arrow_input


@pytest.mark.parametrize("start", [0, 2])
def test_arrow_keeps_no_hold_on_a_small_files_bytes(start):
    """One of its threads could otherwise ask for the GIL while Python exits, which aborts."""
    data = bytes(range(100))
    references = sys.getrefcount(data)
    stream = arrow_input(data, start)
    assert sys.getrefcount(data) == references
    assert stream.read() == bytes(range(start, 100))


def test_a_large_file_is_read_from_its_start_too():
    assert arrow_input(b"skip, read" + bytes(MOST_BYTES_TO_COPY), 6).read(4) == b"read"
