"""`--nodes`, `--only` and `--exclude` for a plain ranking."""

import io
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(40, 110, seed=3), "n{}".format)
PEOPLE = pd.DataFrame({"id": [*GRAPH], "role": ["staff", "pupil"] * 20}).set_index("id")
PEOPLE["name"] = [f"Person {number}" for number in range(40)]
PEOPLE["score"] = pd.Series(nx.pagerank(GRAPH, tol=1e-14, max_iter=1000))
BY_SCORE = PEOPLE.sort_values("score", ascending=False)
AWAY = [BY_SCORE.query("role == 'staff'").index[0], BY_SCORE.query("role == 'pupil'").index[0]]
EXPECTED = BY_SCORE.drop(AWAY).query("role == 'staff'")
FLAGS = "--centrality=pagerank", "--nodes=people.csv", "--only=role=staff", "--exclude=away.txt"
SENTENCE = "Only the nodes that qualify are ranked: 19 of 40."


@pytest.fixture
def listed(rank, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(GRAPH).to_csv("school.csv", index=False)
    PEOPLE[["role", "name"]].to_csv("people.csv")
    Path("away.txt").write_text("\n".join(PEOPLE["name"][AWAY]))
    Path("away_ids.txt").write_text("\n".join(AWAY))

    def call(*flags):
        out, err = rank("school.csv", "--undirected", "--trials=1", *flags)
        return pd.read_csv(io.StringIO(out)) if out else None, err

    return call


def assert_as_expected(rows, expected=EXPECTED):
    assert rows["node"].tolist() == expected.index.tolist()
    assert rows["rank"].tolist() == [*range(1, len(expected) + 1)]
    assert rows["score"].tolist() == pytest.approx(expected["score"].tolist())


def test_those_who_qualify_are_ranked_by_their_scores_in_the_whole_network(listed):
    rows, err = listed(*FLAGS)
    assert_as_expected(rows)
    assert rows["name"].tolist() == EXPECTED["name"].tolist()
    assert SENTENCE in err
    assert_as_expected(listed(*FLAGS, "--top=3")[0], EXPECTED[:3])


def test_a_list_to_exclude_needs_no_table(listed):
    rows, _ = listed("--centrality=pagerank", "--exclude=away_ids.txt")
    assert_as_expected(rows, BY_SCORE.drop(AWAY))


def test_modules_and_the_order_of_ties_are_those_of_the_whole_ranking(listed):
    whole, _ = listed("--centrality=degree", "--nodes=people.csv")
    staff, _ = listed("--centrality=degree", "--nodes=people.csv", "--only=role=staff")
    kept = whole[whole["node"].map(PEOPLE["role"]) == "staff"].reset_index(drop=True)
    assert staff.equals(kept.assign(rank=range(1, 21)))


@pytest.mark.parametrize(
    ("suffix", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet), ("json", pd.read_json)]
)
def test_a_table_holds_only_those_who_qualify(listed, suffix, read):
    listed(*FLAGS, f"--output=ranks.{suffix}")
    assert_as_expected(read(f"ranks.{suffix}"))


def test_graphml_scores_every_node_and_ranks_those_who_qualify(listed):
    listed(*FLAGS, "--output=ranks.graphml")
    graph = nx.read_graphml("ranks.graphml")
    assert dict(graph.nodes.data("score")) == pytest.approx(PEOPLE["score"].to_dict())
    ranks = {node: place for place, node in enumerate(EXPECTED.index, 1)}
    assert nx.get_node_attributes(graph, "rank") == ranks
    assert {node for node, qualifies in graph.nodes.data("qualifies") if qualifies} == {*ranks}


def test_a_page_and_a_workbook_say_who_qualifies(listed):
    listed(*FLAGS, "--output=ranks.html")
    listed(*FLAGS, "--output=ranks.xlsx")
    sheets = pd.read_excel("ranks.xlsx", sheet_name=None, header=None)
    workbook = "".join(sheet.to_csv() for sheet in sheets.values())
    for text in (Path("ranks.html").read_text(), workbook):
        assert SENTENCE in text
        assert "Only those whose role is staff qualify." in text
        assert f"The first are {', '.join(EXPECTED['name'][:3])}." in text
    cells = {cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()}
    assert cells & {*GRAPH} == {*EXPECTED.index}


def test_a_plot_labels_the_first_of_those_who_qualify(listed):
    listed(*FLAGS, "--plot=ranks.svg")
    drawn = Path("ranks.svg").read_text()
    assert {node for node in GRAPH if f"<!-- {node} -->" in drawn} == {*EXPECTED.index[:15]}
    assert "pale if not qualifying" in drawn


def test_stability_gives_ranges_among_those_who_qualify(listed):
    varied = "--stability", "--missing-links=0.2", "--searches=4", "--top=19"
    rows, err = listed(*FLAGS, *varied)
    assert_as_expected(rows)
    assert rows["rank"].between(rows["best_rank"], rows["worst_rank"]).all()
    assert (rows["best_rank"] < rows["worst_rank"]).any()
    assert (rows["best_rank"].min(), rows["worst_rank"].max()) == (1, 19)
    assert f"{(rows['worst_rank'] <= 9).sum()} of the top 9 nodes stay" in err


def test_a_search_among_all_nodes_claims_no_value_for_those_who_qualify(listed):
    _, err = listed("--centrality=cascade_greedy", "--exclude=away_ids.txt")
    assert "To choose among those that qualify, use --task." in err
    assert "activate" not in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--only=role=staff", "--only names a column of a table. Add --nodes TABLE."),
        ("--exclude=people.csv", "No node is left to list"),
        ("--exclude=away_ids.txt --set n1", "--set and --exclude do not go together"),
        ("--nodes=people.csv --cost=role", "--cost is for --task"),
    ],
)
def test_what_cannot_be_listed_is_refused(listed, capfd, flags, message):
    with pytest.raises(SystemExit):
        listed(*flags.split())
    assert message in capfd.readouterr().err
