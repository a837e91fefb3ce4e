"""Logs as people save them."""

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from mec_experiments.errors import InputError

GRAPH = nx.path_graph(["Ines", "Kofi", "Zoë", "007"])
ROWS = [("kite", "Ines", 1), ("kite", "Kofi", 2), ("kite", "Zoë", 3), ("drum", "007", 1)]
ROWS += [("drum", "Zoë", 4), ("drum", "Zoë", 9), ("drum", "Kofi", 4)]
LOG = pd.DataFrame(ROWS, columns=["cascade", "node", "time"])
DATED = LOG.assign(time=pd.Timestamp("2026-03-20") + pd.to_timedelta(LOG["time"], "D"))
INFLUENCE = {"Ines": 2, "Kofi": 1, "Zoë": 0, "007": 1}


def named(table, *headings):
    return table.set_axis(headings, axis=1)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.csv", lambda path: LOG[::-1].to_csv(path)),
        ("a.csv.gz", lambda path: LOG.to_csv(path, index=False, header=False)),
        ("a.txt", lambda path: LOG.to_csv(path, index=False, header=False, sep=" ")),
        ("a.csv", lambda path: LOG.to_csv(path, index=False, sep="\t", encoding="utf-16")),
        ("a.parquet", lambda path: DATED.to_parquet(path)),
        ("a.xlsx", lambda path: DATED.iloc[:, ::-1].to_excel(path, index=False)),
        (
            "a.csv",
            lambda path: named(DATED, "Product", "Customer", "Order date").to_csv(
                path, index=False, sep=";", encoding="cp1252", date_format="%d.%m.%Y"
            ),
        ),
        (
            "a.csv",
            lambda path: (
                named(DATED, "tweet_id", "user_name", "created_at")
                .assign(likes=range(7))
                .iloc[:, [1, 3, 2, 0]]
                .to_csv(path, index=False)
            ),
        ),
        ("a.csv", lambda path: named(LOG, "toy", "user", "day").to_csv(path, index=False)),
    ],
)
def test_a_log_is_the_same_however_it_was_saved(tmp_path, name, save):
    save(tmp_path / name)
    read = mec.read_cascades(tmp_path / name)
    assert (len(read), [*read.columns]) == (6, ["cascade", "node", "time"])
    for log in (tmp_path / name, read):
        assert mec.observed_influence(GRAPH, log) == INFLUENCE


def test_a_line_list_is_one_outbreak_whatever_else_it_says(write):
    rows = "Ines,2026-03-01,A,f\nKofi,2026-03-02,B,m\nKofi,2026-03-05,B,m\nZoë,2026-03-03,A,f\n"
    for headings in ("case_id,onset,ward,sex", "id,date_of_onset,ward,sex"):
        assert mec.observed_influence(GRAPH, write(f"{headings}\n{rows}"))["Ines"] == 2
    numbered = write("case_id,name,onset\nC1,Ines,2026-03-01\nC2,Kofi,2026-03-02\n")
    assert mec.observed_influence(GRAPH, numbered)["Ines"] == 1
    assert mec.observed_influence(GRAPH, write("Ines 1\nKofi 2\n"))["Ines"] == 1


def test_without_headings_the_network_tells_which_column_has_the_nodes(write):
    path = write(LOG[["node", "cascade", "time"]].to_csv(index=False, header=False))
    assert mec.observed_influence(GRAPH, path) == INFLUENCE


def test_adopters_that_the_network_lacks_are_counted():
    more = pd.DataFrame([("kite", "Omar", 0), ("drum", "Omar", 0)], columns=LOG.columns)
    with pytest.warns(
        UserWarning, match="left out 2 rows, as the network lacks 1 of the 5 adopters"
    ):
        assert mec.observed_influence(GRAPH, pd.concat([LOG, more])) == INFLUENCE


def test_items_that_are_spelt_alike_get_a_warning():
    with pytest.warns(UserWarning, match="'kite', 'Kite' differ only in case"):
        mec.observed_influence(GRAPH, LOG.assign(cascade=["kite", "Kite", *LOG["cascade"][2:]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cascade,node,time\n", "needs rows"),
        ("cascade,node,time\na,Ines,1\na,Kofi,\n", "line 3: the time is missing"),
        ("cascade,node,time\na,Ines,1\n,Kofi,2\n", "line 3: the item is missing"),
        ("cascade,node,time\na,Ines,1\na,Kofi,soon\n", "line 3"),
        ("cascade,node,time\na,Omar,1\n", "names no node of the network"),
        ("node,time\nInes,01/02/2026\nKofi,03/02/2026\n", "time_format.* in read_cascades"),
        ("node,onset_date,report_date\nInes,2026-01-02,2026-01-05\n", "holds the times"),
        ("product,hashtag,user,time\na,b,Ines,1\n", "holds the items"),
        ("item,sender,receiver,time\na,Ines,Kofi,1\n", "holds the nodes"),
        ("1 Ines 5 3\n2 Kofi 4 4\n", "holds the times"),
    ],
)
def test_a_doubt_or_a_fault_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        mec.observed_influence(GRAPH, write(text))


def test_options_settle_a_doubt(write):
    path = write("item,sender,receiver,time\na,Ines,Kofi,01/02/2026\n")
    read = mec.read_cascades(path, columns=["item", "receiver", "time"], time_format="day_first")
    assert read.values.tolist() == [["a", "Kofi", pd.Timestamp("2026-02-01").timestamp()]]
    with pytest.raises(InputError, match="unknown key"):
        mec.read_cascades(path, directed=True)
