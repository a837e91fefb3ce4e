"""Constraints as flags of `mec-rank`, and the tables and lists that they name."""

import io

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec

# A path of seven. Removing one node, the middle is best, and then its neighbours.
IDS = ["07", "7", "c d", "=e", "f,g", "h", "i"]
GRAPH = nx.path_graph(IDS)
LINKS = pd.DataFrame(GRAPH.edges, columns=["from", "to"]).assign(price=[1, 1, 9, 9, 1, 1])
PEOPLE = pd.DataFrame(
    {
        "Name": ["Ines", "Kofi", "Mei Li", "Omar", "Pia", "Ravi", "Zoë"],
        "ID": IDS,
        "Role": ["staff", "Staff", "pupil", "pupil", "cook", "staff", "staff"],
        "Price": [1.5, 2.5, 1, 9, 3, 1, 1],
    }
)
TASK = "--task", "critical_nodes"


@pytest.fixture
def choose(rank, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINKS.to_csv(index=False), "path.csv")
    write(PEOPLE.to_csv(index=False), "people.csv")

    def call(*flags):
        out, err = rank("path.csv", *flags)
        return pd.read_csv(io.StringIO(out), dtype=str), err

    return call


@pytest.mark.parametrize(
    "save",
    [
        lambda path: PEOPLE.to_csv(path, index=False),
        lambda path: PEOPLE.to_csv(path, index=False, sep=";", decimal=",", encoding="cp1252"),
        lambda path: PEOPLE[::-1].to_csv(path, sep="\t", encoding="utf-16", lineterminator="\r\n"),
        lambda path: PEOPLE.to_parquet(path),
    ],
)
def test_a_table_gives_names_roles_and_costs_however_it_was_saved(choose, tmp_path, save):
    save(tmp_path / "table")
    flags = "--nodes=table", "--only=role=STAFF, cook", "--cost=price", "--max-cost=3.5"
    rows, _ = choose(*TASK, *flags)
    assert sorted(rows[["name", "cost"]].values.tolist()) == [["Kofi", "2.5"], ["Ravi", "1.0"]]
    costs = dict(zip(IDS, PEOPLE["Price"], strict=True))
    answer = mec.choose(
        GRAPH, "critical_nodes", candidates=IDS[:2] + IDS[4:], costs=costs, max_cost=3.5
    )
    assert rows["node"].tolist() == answer.picks


@pytest.mark.parametrize(
    "listed",
    [
        "=e\nc d\nf,g\n",
        "\ufeffnode\r\n'=e\r\n\r\n c d \r\nf,g\r\n",
        "# protected\nOmar\nMei Li\nPia",
        'rank,node,score\n1,\'=e,3\n2,c d,2\n7,"f,g",1\n',
        "Omar,Mei Li,Pia\n",
        "Role\nOmar\nMei Li\nPia\n",
    ],
)
def test_a_list_may_hold_labels_or_names_or_an_earlier_output(choose, write, listed):
    write(listed, "list.txt")
    rows, err = choose(
        *TASK, "--seeds=4", "--nodes=people.csv", "--exclude=list.txt", "--compare=list.txt"
    )
    assert set(rows["node"]) == {"07", "7", "h", "i"}
    assert "Your list, with 3 picked nodes (3 of them not allowed here): 2." in err


def test_picks_in_place_count_in_every_value_and_against_no_limit(choose, write):
    rows, err = choose(*TASK, "--seeds=1", f"--already={write('c d', 'list.txt')}")
    assert (len(rows), rows["value"][0]) == (1, "2.0")
    assert "beside 1 in place already" in err
    assert "Without this loss: 7." in err


@pytest.mark.parametrize("flags", [(), ("--directed", "--reverse")])
def test_links_take_their_costs_from_the_networks_own_file(choose, flags):
    rows, _ = choose(*TASK, "--remove=links", "--cost=price", "--max-cost=2", *flags)
    picks = {frozenset(link) for link in rows[["source", "target"]].values}
    assert picks == {frozenset(["7", "c d"]), frozenset(["f,g", "h"])}


def test_a_list_of_links_may_name_either_end_first(choose, write):
    write('=e,c d\n=e,"f,g"\n', "list.csv")
    rows, err = choose(
        *TASK, "--remove=links", "--seeds=1", "--exclude=list.csv", "--compare=list.csv"
    )
    assert rows["value"].tolist() == ["11.0"]
    assert "not allowed here): 6. These picks do less damage, by 5." in err


@pytest.mark.parametrize(
    "table",
    [
        ",person,age,fee\n0,2,1,5\n1,0,1,7\n2,1,2,9\n",
        "number,id,fee\n0,2,5\n1,0,7\n2,1,9\n",
        "2,x,x,5\n0,x,x,7\n1,x,x,9\n",
    ],
)
def test_other_numbers_are_not_taken_for_numeric_labels(rank, write, table):
    flags = f"--nodes={write(table, 'people.csv')}", f"--cost={'fee' if 'fee' in table else 4}"
    out, _ = rank(write("source,target\n0,1\n1,2\n"), *TASK, *flags, "--seeds=1")
    assert pd.read_csv(io.StringIO(out))[["node", "cost"]].values.tolist() == [[1, 9]]


def test_two_columns_that_could_name_the_nodes_are_asked_about(rank, write, capfd):
    table = write("seat,pupil\n0,1\n1,0\n", "people.csv")
    with pytest.raises(SystemExit):
        rank(write("source,target\n0,1\n"), f"--nodes={table}")
    assert "'seat' and 'pupil' could both name the nodes" in capfd.readouterr().err


def test_rows_and_nodes_without_a_counterpart_are_told(choose, write):
    write(PEOPLE.replace("i", "j").to_csv(index=False), "people.csv")
    rows, err = choose("--nodes=people.csv", "--centrality=degree")
    assert "left out 1 row, as the network lacks 'j'" in err
    assert "has no row for 1 node" in err
    assert rows.set_index("node")["name"].fillna("")[["07", "i"]].tolist() == ["Ines", ""]


@pytest.mark.parametrize(
    ("flags", "files", "message"),
    [
        ("--already=x", {"x": "h\nnobody\n"}, "x names nodes that the network lacks: 'nobody'"),
        ("--already=x", {"x": "nobody\nh\n"}, "lacks: 'nobody'"),
        ("--already=x", {"x": "Vaccinated\nh\n"}, "If that is a heading"),
        ("--nodes=people.csv --compare=x", {"x": "Mei Lii;pupil\nPia;cook\n"}, "you mean 'Mei Li'"),
        ("--compare=x", {"x": "From;To;Price\nh;i;3\n"}, "x lists links"),
        ("--exclude=x", {"x": "h,i\n07,7\n"}, "x lists links"),
        ("--already=absent", {}, "absent does not exist"),
        ("--nodes=people.csv --only=role=staf", {}, "no row has the role 'staf'. Did you mean"),
        ("--nodes=people.csv --only=job=staff", {}, "no single column 'job'"),
        ("--nodes=people.csv --only=staff", {}, "write COLUMN=VALUE"),
        ("--nodes=people.csv --only=role=cook --seeds=2", {}, "the 1 node that may be picked"),
        ("--nodes=people.csv --cost=price --max-cost=0.5", {}, "pays for nothing"),
        ("--nodes=people.csv --cost=role", {}, "people.csv, line 2"),
        ("--nodes=x --cost=c", {"x": "id,c\nh,1\ni,-1\n"}, "x, line 3: the cost is negative"),
        ("--nodes=x --cost=c", {"x": "id,c\nh,1\ni,\n"}, "x: --cost has no number for '07'"),
        ("--nodes=x --cost=c", {"x": "id,c\nh,1\nh,2\n"}, "line 2: a later row has another cost"),
        ("--nodes=x --cost=c", {"x": "id,c\nh,$1\ni,2 €\n"}, "line 3: the cost is in €, and"),
        ("--nodes=x --cost=c", {"x": "id,c\nh,1\ni,2 MIO\n"}, "'2 MIO' is not a finite number"),
        ("--nodes=x --exclude=y", {"x": "id,name\nh,Al\ni,Al\n", "y": "Al"}, "nodes 'h', 'i'"),
        ("--exclude=x", {"x": "h\n007\n"}, "lacks: '007'. Did you mean '"),
        ("--exclude=x", {"x": "07,h,7\ni,=e\n"}, "columns 1 and 2 name different nodes"),
        ("--exclude=x", {"x": "99,x\nh,y\n"}, "lacks: '99'"),
        ("--remove=links --cost=c --nodes=x", {"x": "from,to,c\nh,i,1\ni,h,2"}, "their total"),
        ("--nodes=x", {"x": "a,b\nq,r\n"}, "needs a column that names nodes"),
        ("--nodes=people.csv --only=role=cook --only=role=staff", {}, "write COLUMN=A,B"),
        ("--compare=x", {"x": "h\nPia\n"}, "To list names, add --nodes"),
        ("--nodes=people.csv --compare=x", {"x": "Bo\nRavii\n"}, "mean 'Ravi' for 'Ravii'?"),
        ("--nodes=people.csv --cost=price --max-cost=1,000", {}, "1,000 is no plain number"),
        ("--nodes=people.csv --cost=price --max-cost=-1", {}, "--max-cost"),
        ("--cost=price", {}, "Add --nodes"),
        ("--max-cost=3", {}, "needs --cost"),
        ("--remove=links --exclude=x", {"x": "07,h\n"}, "names links that the network lacks"),
        ("--remove=links --plot=x.png", {}, "use --output FILE.html"),
        ("--task=sentinels --remove=links", {}, "not for sentinels"),
        ("--task=dismantling --exclude=x", {"x": "h"}, "needs --seeds or --max-cost"),
        ("--nodes=people.csv --output=people.csv", {}, "would overwrite the input"),
    ],
)
def test_what_cannot_be_met_is_refused(choose, write, capfd, flags, files, message):
    for name, content in files.items():
        write(content, name)
    with pytest.raises(SystemExit):
        choose(*TASK, *flags.split())
    assert message in capfd.readouterr().err


def test_a_cap_that_may_hold_a_mark_between_thousands_is_asked_about(choose, capfd):
    flags = *TASK, "--remove=links", "--cost=price", "--decimal=,"
    with pytest.raises(SystemExit):
        choose(*flags, "--max-cost=3.000")
    assert "Write 3000 if so, and 3.0000 if not" in capfd.readouterr().err
    assert choose(*flags, "--max-cost=3.0000")[0]["cost"].astype(float).sum() == 3


def test_a_list_that_only_costs_too_much_is_allowed_but_over_the_cap(choose, write):
    flags = "--nodes=people.csv", "--cost=price", "--max-cost=2", f"--compare={write('Omar', 'x')}"
    assert "1 picked node for a cost of 9 in all (over the cap): 6." in choose(*TASK, *flags)[1]


@pytest.mark.parametrize("marks", ["Yes no", "x ", "1 0"])
def test_a_list_with_a_column_of_yes_and_no_is_asked_about(choose, write, capfd, marks):
    listed = write("node,vaccinated\nh,{}\ni,{}\n".format(*marks.split(" ")), "list.csv")
    with pytest.raises(SystemExit):
        choose(*TASK, "--seeds=1", f"--already={listed}")
    assert "column 'vaccinated' may say which rows count" in capfd.readouterr().err


@pytest.mark.parametrize("text", ["node,vaccinated\nh,yes\ni,yes\n", "node,gain\nh,1\ni,0\n"])
def test_a_list_whose_columns_single_out_no_rows_counts_whole(choose, write, text):
    assert "beside 2 in place" in choose(*TASK, "--seeds=1", f"--already={write(text, 'x')}")[1]


def test_a_constraint_needs_a_task(choose, capfd):
    with pytest.raises(SystemExit):
        choose("--already=people.csv")
    assert "--already is for --task" in capfd.readouterr().err


def test_a_plot_labels_the_picks_and_no_others(choose, tmp_path):
    choose(*TASK, "--seeds=1", "--plot=picks.svg")
    drawn = (tmp_path / "picks.svg").read_text()
    assert [label for label in IDS if f"<!-- {label} -->" in drawn or f">{label}<" in drawn] == [
        "=e"
    ]
