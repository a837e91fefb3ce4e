"""What goes into a record comes out again, also by way of the cache."""

from contextlib import closing

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mec_experiments.communities.flow import Flow
from mec_experiments.data.builtin import karate, les_miserables
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.records import decode, encode

LEAVES = st.one_of(
    st.none(),
    st.integers(),
    st.text(max_size=3),
    arrays(st.sampled_from(["i4", "i8", "u1", "?"]), st.sampled_from([(), (0,), (9,), (2, 3)])),
    st.lists(st.text(max_size=3), max_size=3).map(lambda texts: pa.array(texts, pa.large_string())),
)
VALUES = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.lists(inner, max_size=3),
        st.tuples(inner, inner),
        st.dictionaries(st.sampled_from(["value", "links", "0", 0, (1, 2)]), inner),
        st.builds(Flow, inner, inner, inner),
    ),
)


def spelled_out(value):
    if isinstance(value, Flow):
        return "flow", spelled_out(vars(value))
    if isinstance(value, dict):
        return {key: spelled_out(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(spelled_out, value))
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tolist()
    return value.to_pylist() if isinstance(value, pa.Array) else value


@given(value=VALUES)
def test_any_nesting_comes_back_from_the_disk(tmp_path, value):
    with closing(Cache(tmp_path)) as cache:
        cache.group("a").put(key := "f" * 40, encode(value))
    with closing(Cache(tmp_path)) as cache:
        assert spelled_out(decode(cache.read(cache.group("a").find(key)))) == spelled_out(value)


def test_two_networks_in_one_result_stay_apart():
    """The counts are Zachary's and Knuth's."""
    pair = decode(encode(Flow({}, karate(), les_miserables())))
    assert (pair.links.nodes, pair.links.links) == (34, 78)
    assert (pair.physical.nodes, pair.physical.links) == (77, 254)
    assert "Valjean" in pair.physical.labels.to_pylist()
    assert "Valjean" not in pair.links.labels.to_pylist()


def test_what_cannot_be_stored_is_named_by_its_place():
    with pytest.raises(TypeError, match="set, as value/links/1 is"):
        encode(Flow({}, [1, {2}]))
