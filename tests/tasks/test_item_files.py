"""Tables and lists of nodes as people save them, where labels are numbers that mislead."""

import io
import unicodedata

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec

NAMES = ["Ines", "Kofi", "Li, Mei", "Omar", "Pia", "Ravi", "Zoë"]
PEOPLE = pd.DataFrame({"id": range(1, 8), "name": NAMES, "role": ["staff"] * 6 + ["pupil"]})
LINKS = pd.DataFrame({"from": range(1, 7), "to": range(2, 8)})
EVERYONE = {*range(1, 8)}


@pytest.fixture
def choose(rank, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINKS.to_csv(index=False), "path.csv")
    write(PEOPLE.to_csv(index=False), "people.csv")

    def call(*flags, network="path.csv"):
        out, err = rank(network, "--task=critical_nodes", "--option=centrality.effort=0.05", *flags)
        return pd.read_csv(io.StringIO(out)) if out else None, err

    return call


def save_sheets(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for title, table in sheets.items():
            table.to_excel(book, sheet_name=title, index=False)


@pytest.mark.parametrize(
    ("listed", "nodes"),
    [
        ('1,Zoë\n2,"Li, Mei"\n', {7, 3}),
        ("1;Zoë\n2;Li, Mei\n3;Ravi\n", {7, 3, 6}),
        ("Nr;Who\n1;Zoë\n2;Ravi\n", {7, 6}),
        ("id,name\n1,Zoë\n2,Ravi\n", {7, 6}),
        ("1,Zoë\n", {7}),
        ("1,Ines\n2,Kofi\n", {1, 2}),
        ("7,Zoë\n4,Omar\n", {7, 4}),
        ("7.0\n2.0\n", {7, 2}),
        ("Li,\N{NO-BREAK SPACE}Mei\nOmar\n", {3, 4}),
        ("1,5,3\n", {1, 5, 3}),
        ("name,\nZoë,\nOmar,\n", {7, 4}),
        (unicodedata.normalize("NFD", "Zoë\nLi, Mei\n"), {7, 3}),
    ],
)
def test_a_list_means_its_people_and_not_its_row_numbers(choose, write, listed, nodes):
    write(listed, "list.csv")
    rows, err = choose("--nodes=people.csv", "--exclude=list.csv", f"--seeds={7 - len(nodes)}")
    assert set(rows["node"]) == EVERYONE - nodes
    assert f"list.csv: {len(nodes)} node" in err


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("1;Zoë\n2;Ravii\n3;Pia\n", "Did you mean 'Ravi'"),
        ("Zoë,3\nRavii,4\nPia,1\n", "Did you mean 'Ravi'"),
        ("Who,Years\nZoë,3\nRavii,4\nPia,1\n", "Did you mean 'Ravi'"),
        ("Station,Feeders\n6,3\n7,5\n600,2\n", "could both name the nodes"),
        ("No,Pupil\n1,6\n2,7\n3,600\n", "could both name the nodes"),
        ("6,3\n7,5\n600,2\n", "name different nodes"),
        ("name,age\nAl,3\nBo,5\n", "'age' may not name the nodes"),
        ("1,7\n2,5\n", "name different nodes"),
        ("6,1,3\n2,7,5\n", "name different nodes"),
    ],
)
def test_a_doubtful_list_is_not_read_by_its_first_column(choose, write, capfd, listed, message):
    with pytest.raises(SystemExit):
        choose("--nodes=people.csv", f"--exclude={write(listed, 'list.csv')}")
    assert message in capfd.readouterr().err


def test_a_numbered_list_of_unknown_names_is_not_read_by_its_numbers(choose, write, capfd):
    listed = write("1,Zoë\n2,Ravi\n", "list.csv")
    with pytest.raises(SystemExit):
        choose(f"--compare={listed}")
    assert "column 1 may not name the nodes" in capfd.readouterr().err


def test_an_empty_list_gets_a_warning(choose, write):
    assert "lists nothing" in choose(f"--compare={write('', 'list.csv')}")[1]


@pytest.mark.parametrize(
    ("fee", "separator", "flags", "cost"),
    [
        ("23,89 €", ";", (), 23.89),
        ("$4,778.50", ",", (), 4778.5),
        ("CHF 1'200", ";", (), 1200),
        ("4.778", ";", ("--decimal=,",), 4778),
        ("4.778", ";", ("--decimal=.",), 4.778),
        ("4,778 EUR", ",", ("--decimal=.",), 4778),
    ],
)
def test_prices_may_have_a_currency_and_others_than_candidates_none(
    choose, write, fee, separator, flags, cost
):
    write(PEOPLE.assign(fee=[fee] * 6 + ["n/a"]).to_csv(index=False, sep=separator), "people.csv")
    rows, _ = choose("--nodes=people.csv", "--only=role=staff", "--cost=fee", "--seeds=1", *flags)
    assert rows[["node", "cost"]].values.tolist() == [[4, cost]]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,fee\n1,900 €\n2,1.200 €\n", "line 3: the cost 1.200 may hold a decimal sign"),
        ("id,fee\n1,900\n2,1,200\n3,800\n", "line 3 has more cells than the header"),
        ("No,Person,fee\n1,4,9\n2,6,9\n3,1,9\n4,8,9\n", "'No' and 'Person' could both"),
    ],
)
def test_a_doubtful_table_is_refused(choose, write, capfd, table, message):
    write(table, "people.csv")
    with pytest.raises(SystemExit):
        choose("--nodes=people.csv", "--cost=fee")
    assert message in capfd.readouterr().err


@pytest.mark.parametrize(
    "table",
    [
        {"id": range(1, 8), "name": range(7, 0, -1), "fee": range(11, 18)},
        {"pupil": range(1, 8), "fee": [2, 3, 1, 14, 5, 6, 7]},
    ],
)
def test_numbers_as_names_or_costs_do_not_stand_in_for_the_labels(choose, write, table):
    write(pd.DataFrame(table).to_csv(index=False), "people.csv")
    rows, _ = choose("--nodes=people.csv", "--cost=fee", "--seeds=1")
    assert rows[["node", "cost"]].values.tolist() == [[4, 14]]


def test_the_costs_of_links_follow_the_columns_that_the_network_was_read_from(choose, write, capfd):
    """In a ring, the lines' numbers and their first ends make links too."""
    write("line,bus0,bus1,price\n1,2,3,5\n2,3,4,60\n3,4,1,7\n4,1,2,80\n", "path.csv")
    flags = "--columns=bus0,bus1", "--remove=links", "--cost=price", "--max-cost=12"
    rows, _ = choose(*flags)
    assert sorted(rows[["source", "target", "cost"]].values.tolist()) == [[1, 4, 7], [2, 3, 5]]
    with pytest.raises(SystemExit):
        choose(*flags, "--exclude=path.csv")
    assert "Call two columns source and target" in capfd.readouterr().err


def test_a_list_of_links_may_be_numbered(choose, write):
    write("1,6,7\n2,5,6\n3,1,2\n", "list.csv")
    rows, _ = choose("--remove=links", "--exclude=list.csv", "--seeds=3")
    assert sorted(rows["source"]) == [2, 3, 4]


def test_one_workbook_may_hold_the_links_and_the_nodes(choose):
    notes = pd.DataFrame({"made by": ["us"], "in": ["May"]})
    save_sheets(
        "all.xlsx", Notes=notes, Links=LINKS, Nodes=PEOPLE.assign(fee=1.125), Kept=PEOPLE[:2]
    )
    flags = "--nodes=all.xlsx", "--cost=fee", "--seeds=1", "--decimal=,"
    for sheet in ((), ("--sheet=Links",)):
        rows, _ = choose(*flags, *sheet, network="all.xlsx")
        assert rows[["name", "cost"]].values.tolist() == [["Omar", 1.125]]


def test_of_several_sheets_with_nodes_one_must_be_chosen(choose, capfd):
    save_sheets("years.xlsx", old=PEOPLE, new=PEOPLE.assign(name=NAMES[::-1]).replace("Omar", "O"))
    assert choose("--nodes=years.xlsx", "--seeds=1", "--sheet=new")[0]["name"].tolist() == ["O"]
    with pytest.raises(SystemExit):
        choose("--nodes=years.xlsx")
    assert "'old', 'new'. Choose one with --sheet" in capfd.readouterr().err


@pytest.mark.parametrize("remove", ["nodes", "links"])
@pytest.mark.parametrize("suffix", ["xlsx", "csv", "parquet"])
def test_an_earlier_output_is_a_list(choose, write, remove, suffix):
    write("1,2\n", "own.csv")
    flags = f"--remove={remove}", "--seeds=2"
    choose(*flags, "--compare=own.csv", f"--output=earlier.{suffix}")
    _, err = choose(*flags, f"--compare=earlier.{suffix}")
    assert f"Your list: {2 if remove == 'nodes' else 5}. The result is the same." in err


def test_rows_that_disagree_are_asked_about_and_nodes_without_one_told(choose, write, capfd):
    write("id,role\n4,pupil\n4,staff\n5,staff\n", "people.csv")
    with pytest.raises(SystemExit):
        choose("--nodes=people.csv", "--only=role=staff", "--seeds=2")
    assert "rows disagree on the role of '4'" in capfd.readouterr().err
    rows, err = choose("--nodes=people.csv", "--only=role==staff", "--seeds=2")
    assert set(rows["node"]) == {4, 5}
    assert "no row for 5 nodes: '1', '2', '3', '6', '7'" in err
    assert "none of them qualifies" in err


def test_parallel_links_of_one_price_are_asked_about(choose, write, capfd):
    write("from,to,price\n1,2,3\n2,3,4\n2,3,4\n", "path.csv")
    with pytest.raises(SystemExit):
        choose("--remove=links", "--cost=price", "--seeds=1")
    assert "give their total in one row" in capfd.readouterr().err


def test_a_link_that_is_listed_both_ways_costs_its_price_once(choose, write):
    write("from,to,price\n1,2,3\n2,1,3\n", "path.csv")
    assert choose("--remove=links", "--cost=price", "--seeds=1")[0]["cost"].tolist() == [3]


@pytest.mark.parametrize("remove", ["nodes", "links"])
def test_a_dict_of_true_and_false_is_not_taken_for_all_its_keys(remove):
    graph = nx.path_graph(4)
    items = graph if remove == "nodes" else graph.edges
    marks = {item: place > 1 for place, item in enumerate(items)}
    with pytest.raises(ValueError, match="candidates is a dict with True and False"):
        mec.choose(graph, "critical_nodes", 1, candidates=marks, remove=remove)
