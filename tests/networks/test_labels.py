import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mec_experiments.networks import labels, many_labels
from mec_experiments.networks.labels import as_labels, natural_order, number_labels


@given(st.lists(st.text("019ab", min_size=1, max_size=12), min_size=1, unique=True))
def test_runs_of_digits_sort_as_numbers_and_then_by_code_point(texts):
    def key(text):
        return re.sub(r"\d+", lambda run: str(int(run[0])).zfill(20), text), text

    assert [texts[i] for i in natural_order(as_labels(texts))] == sorted(texts, key=key)


@pytest.mark.parametrize("way", ["numbers", "arrow", "hashes", "colliding hashes"])
def test_every_way_to_number_labels_gives_them_back(monkeypatch, way):
    if "hashes" in way:
        monkeypatch.setattr(labels, "MANY", 0)
    if "colliding" in way:
        monkeypatch.setattr(
            many_labels, "_hashes", lambda offsets, _: np.diff(offsets).astype(np.uint64)
        )
    numbers = np.random.default_rng(1).integers(20_000, size=(2, 15_000))
    columns = [[f"{'' if way == 'numbers' else 'é'}{number}" for number in row] for row in numbers]
    distinct, places = number_labels(*map(as_labels, columns))
    assert len(distinct) == len(np.unique(numbers))
    assert [distinct.take(own).to_pylist() for own in places] == columns
