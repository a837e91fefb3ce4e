import pyarrow as pa
import pytest

import mec_experiments as mec
from mec_experiments.results import tables
from mec_experiments.results.schemas import SCHEMAS, from_rows
from mec_experiments.results.tables import write_tables
from mec_experiments.storage.redaction import redact
from tests.commands import ROOT

ABOUT = {"id": "a", "config": {}}


def test_a_table_or_column_that_comes_later_leaves_stored_results_readable(tmp_path, monkeypatch):
    networks = [from_rows("networks", [{"network": "a", "family": "b"}])]
    write_tables(tmp_path, dict.fromkeys(SCHEMAS, ()) | {"networks": networks}, ABOUT)
    monkeypatch.setitem(SCHEMAS, "later", pa.schema([("x", pa.int64())]))
    monkeypatch.setitem(SCHEMAS, "networks", SCHEMAS["networks"].append(pa.field("y", pa.int64())))
    monkeypatch.setattr(tables, "FILES", ("later.parquet", *tables.FILES))
    for folder, family in ((tmp_path, "b"), (ROOT / "tests" / "results" / "format_2", "files")):
        results = mec.load_results(folder)
        assert results["later"].shape == (0, 1)
        assert results["networks"]["family"].tolist()[-1] == family
    (tmp_path / "curves.parquet").unlink()
    with pytest.raises(mec.InputError, match=r"curves\.parquet is missing"):
        mec.load_results(tmp_path)


def test_results_of_format_1_get_the_later_columns_and_a_word_on_their_verdicts():
    results = mec.load_results(ROOT / "tests" / "results" / "format_1")
    with pytest.warns(UserWarning, match="mec-report writes new ones"):
        assert results["leaderboard"]["families"].isna().all()
    curves = results["curves"].query("metric == 'imprecision'")
    assert (curves["low"] == 0).all()
    assert (curves["high"] >= curves["value"]).all()
    assert results["networks"]["family"].tolist() == ["toy"]


def test_results_of_a_newer_format_are_refused(tmp_path):
    write_tables(tmp_path, dict.fromkeys(SCHEMAS, ()), ABOUT | {"format_version": 99})
    with pytest.raises(mec.InputError, match="newer mec-experiments"):
        mec.load_results(tmp_path)


def test_a_failure_while_writing_leaves_the_earlier_tables(tmp_path):
    def failing():
        yield from_rows("curves", [{"network": "new"}])
        raise RuntimeError

    write_tables(tmp_path, dict.fromkeys(SCHEMAS, ()), ABOUT)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(RuntimeError):
        write_tables(
            tmp_path, dict.fromkeys(SCHEMAS, ()) | {"curves": failing()}, ABOUT | {"id": "b"}
        )
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "uri",
    [
        "postgresql://me:se%40cret@host/db",
        "https://me:se@cret@host",
        "postgresql://host/db?password=secret&a=1",
    ],
)
def test_passwords_are_taken_out_of_any_text(uri):
    assert "cret" not in redact(f"at {uri} now")
    assert "host" in redact(uri)
