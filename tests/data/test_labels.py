import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mec_experiments.data import labels, many_labels
from mec_experiments.data.labels import as_labels, natural_order, number_labels


@pytest.mark.parametrize("many", [0, 10**6])
@given(
    st.sampled_from(["", "x0", "x" * 45]),
    st.lists(st.text("019a/é", min_size=1, max_size=14), min_size=1, unique=True),
)
def test_runs_of_digits_sort_as_numbers_and_then_by_code_point(monkeypatch, many, start, texts):
    def key(text):
        return re.sub(r"\d+", lambda run: str(int(run[0])).zfill(20), text), text

    monkeypatch.setattr(labels, "MANY", many)
    texts = [start + text for text in texts]
    assert [texts[i] for i in natural_order(as_labels(texts))] == sorted(texts, key=key)


@pytest.mark.parametrize("many", [0, 10**6])
@pytest.mark.parametrize("form", ["{}", "é{}", "{:08}", "{:\0<9}", "{0}{0}" + "x" * 30 + "{0}"])
def test_every_way_to_number_labels_gives_them_back(monkeypatch, many, form):
    monkeypatch.setattr(labels, "MANY", many)
    numbers = np.random.default_rng(1).integers(20_000, size=(2, 15_000))
    columns = [[*map(form.format, row)] for row in numbers]
    distinct, places = number_labels(*(as_labels(["cut", *column])[1:] for column in columns))
    assert len(distinct) == len(np.unique(numbers))
    assert [distinct.take(own).to_pylist() for own in places] == columns


def test_long_labels_that_share_a_hash_stay_apart(monkeypatch):
    def head(text):
        return int(many_labels._mixed(np.frombuffer(text[:8], "<u8")[0], many_labels.ODD))

    monkeypatch.setattr(labels, "MANY", 0)

    # The first 16 bytes are hashed to one number, to which the next eight are added.
    def hashed(text):
        middle = np.uint64((head(text) + int.from_bytes(text[8:16], "little")) % 2**64)
        return int(many_labels._mixed(middle, many_labels.ODD))

    first = b"00000000 middle " + b"@" * 8
    for number in range(1, 10**5):
        start = b"%08d middle " % number
        end = ((hashed(first) - hashed(start) + int.from_bytes(b"@" * 8)) % 2**64).to_bytes(
            8, "little"
        )
        if end.isascii():
            break
    texts = as_labels([first.decode(), (start + end).decode()])
    assert labels._by_hash_table([texts]) is None
    assert number_labels(texts)[0].equals(texts)
