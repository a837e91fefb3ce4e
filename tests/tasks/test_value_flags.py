"""`--value`, `--origins` and ranges as flags of `mec-rank`."""

import io

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec

# A plant in the middle of a line. Its shorter side has the larger load.
GRAPH = nx.path_graph(["a", "b", "plant", "c", "d", "e"])
LINES = pd.DataFrame(GRAPH.edges, columns=["from", "to"]).assign(price=[1, 9, 1, 1, 1])
STATIONS = pd.DataFrame(
    {
        "id": list(GRAPH),
        "name": ["Ash", "Birch", "Works", "Cedar", "Dale", "Elm"],
        "load": [1200.5, 30, None, 1, 2, 3],
        "kind": ["town", "town", "plant", "farm", "farm", "town"],
        "vital": ["no", "", "no", "no", "Yes", "yes"],
    }
)
CUT = "--task=critical_nodes", "--remove=links", "--seeds=1", "--origins=plants.txt"


@pytest.fixture
def run(rank, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINES.to_csv(index=False), "lines.csv")
    write(STATIONS.to_csv(index=False), "stations.csv")
    write("Works\n", "plants.txt")

    def call(*flags, nodes="stations.csv"):
        out, err = rank("lines.csv", f"--nodes={nodes}", *flags)
        return pd.read_csv(io.StringIO(out)), err

    return call


@pytest.mark.parametrize(
    ("value", "name", "left"),
    [
        ("load", "Birch – Works", 6),
        ("kind=farm", "Cedar – Works", 0),
        ("vital", "Cedar – Works", 0),
    ],
)
def test_values_come_from_numbers_a_condition_or_marks(run, value, name, left):
    rows, _ = run(*CUT, f"--value={value}")
    assert rows["value"].tolist() == [left]
    assert rows["name"][0] in ({name, "Cedar – Dale"} if value == "vital" else {name})


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("t.csv", lambda path: STATIONS.to_csv(path, index=False, sep=";", decimal=",")),
        ("t.txt", lambda path: STATIONS[::-1].to_csv(path, sep="\t", encoding="utf-16")),
        ("t.xlsx", lambda path: STATIONS.to_excel(path, index=False)),
        ("t.parquet", lambda path: STATIONS.to_parquet(path)),
    ],
)
def test_values_are_the_same_however_the_table_was_saved(run, tmp_path, name, save):
    save(tmp_path / name)
    rows, _ = run(*CUT, "--value=load", nodes=name)
    assert rows[["gain", "value"]].values.tolist() == [[1230.5, 6]]


def test_the_costs_of_links_then_stand_in_the_networks_file(run):
    rows, _ = run(*CUT, "--value=load", "--cost=price", "--max-cost=2")
    assert rows[["name", "value", "cost"]].values.tolist() == [["Ash – Birch", 36, 1]]


def test_the_flags_give_what_the_function_gives(run):
    flags = "--task=immunisation", "--seeds=1", "--probability=0.2..0.8", "--origins=plants.txt"
    rows, err = run(*flags, "--value=load")
    values = STATIONS.set_index("id")["load"]
    keys = {"probability": (0.2, 0.8), "origins": ["plant"], "values": values}
    answer = mec.choose(GRAPH, "immunisation", 1, **keys)
    assert rows["node"].tolist() == answer.picks == ["b"]
    assert rows["value"][0] == pytest.approx(answer.value)
    assert rows["stays"].tolist() == ["at both ends"]
    assert "If the probability is 0.8: " in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--value=load"], "--value is for --task"),
        (["--task=dismantling", "--value=load"], "needs --seeds"),
        (["--task=influence", "--origins=plants.txt"], "influence does not"),
        (["--task=influence", "--value=kind"], "town"),
        (["--task=influence", "--value=lode"], "load"),
        (["--task=influence", "--probability=0.1-0.2"], "a range as in"),
    ],
)
def test_flags_without_a_meaning_are_refused(run, capfd, flags, message):
    with pytest.raises(SystemExit):
        run(*flags)
    assert message in capfd.readouterr().err
