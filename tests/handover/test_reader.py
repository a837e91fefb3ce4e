"""What the reader of a page sees first, can find, and gets on paper."""

import io
import shlex

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from mec_experiments.handover.nouns import noun_in
from tests.handover.test_handover import opened

RING = nx.cycle_graph(80)
STATIONS = pd.DataFrame(
    {
        "station": [*RING],
        "name": [f"Works {node}" for node in RING],
        "price": [12345.67 + node for node in RING],
        "x": [node % 10 for node in RING],
        "y": [node // 10 for node in RING],
        "code": [f"{node:03}" for node in RING],
        "score": "old",
    }
)
CRITICAL = "--task=critical_nodes", "--option=centrality.effort=0.01"


@pytest.fixture
def grid(rank, write):
    edges = write("".join(f"{u} {v}\n" for u, v in RING.edges), "grid.txt")

    def call(*flags, table=STATIONS):
        return rank(edges, "--nodes", write(table.to_csv(index=False), "stations.csv"), *flags)

    return call


def first_table(page):
    cells = page.locator("#table-1 tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )
    return pd.DataFrame(cells[1:], columns=cells[0])


@pytest.mark.parametrize(
    "flags", [(*CRITICAL, "--seeds=40", "--cost=price"), ("--centrality=degree",)]
)
def test_print_has_every_row_and_column(grid, page, tmp_path, flags):
    wide = STATIONS.assign(name="W" * 90, **{f"remark{n}": "unbreakable" for n in range(9)})
    grid(*flags, f"--output={tmp_path}/a.html", table=wide)
    opened(page, tmp_path / "a.html")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})  # A4 within its margins
    assert page.locator("#table-1 tbody tr:visible").count() == (40 if flags[1:] else 80)
    assert page.locator(".scroll").evaluate_all(
        """boxes => boxes.every(box =>
            box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight)"""
    )


def test_a_page_on_damage_starts_with_names_and_bars_in_the_users_words(grid, page, tmp_path):
    err = grid(*CRITICAL, "--seeds=4", "--cost=price", f"--output={tmp_path}/a.html").err
    opened(page, tmp_path / "a.html")
    rows, text = first_table(page), page.locator("main").inner_text().partition("How the files")[0]
    assert page.locator(".picks bdi").all_text_contents() == rows["Name"].tolist()
    assert f"Picked: {', '.join(map(repr, rows['Name']))}." in err
    bars = page.locator("#bars").bounding_box()
    assert bars["y"] + bars["height"] < 640
    assert text.startswith("Which stations of the network “grid” would do most damage")
    assert not [word for word in ("better", "remove", "Doing nothing", " node") if word in text]
    for caveat in ("Protecting them", "directions and weights are ignored", "Where some tie"):
        assert text.count(caveat) == 1
    picks = rows["Station"].astype(int).tolist()
    assert rows["Cost"].tolist() == [f"{price:,.2f}" for price in STATIONS["price"][picks]]

    def pairs(lost):
        parts = nx.connected_components(RING.subgraph({*RING} - lost))
        return sum(len(part) * (len(part) - 1) // 2 for part in parts)

    expected = [pairs({*picks} - {pick}) - pairs({*picks}) for pick in picks]
    assert rows["Lost without it"].tolist() == [f"{lost:,}" for lost in expected]


@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_the_authors_folders_are_not_handed_over(grid, write, tmp_path, suffix):
    scores = write(STATIONS[["station", "x"]].to_csv(index=False), "scores.csv")
    output = tmp_path / f"a.{suffix}"
    grid("--centrality=file", f"--option=centrality.path={scores}", f"--output={output}")
    if suffix == "html":
        text = output.read_text()
    else:
        text = str([[*sheet.values] for sheet in openpyxl.load_workbook(output)])
        command = [*openpyxl.load_workbook(output)["Answer"].values][-1][1]
        assert shlex.split(command)[:4] == ["mec-rank", "grid.txt", "--nodes", "stations.csv"]
    assert "centrality.path=scores.csv" in text
    assert tmp_path.name not in text


def test_a_ranking_keeps_the_columns_of_the_table_of_nodes(grid):
    out = grid("--centrality=degree", table=STATIONS[1:]).out
    rows = pd.read_csv(io.StringIO(out), dtype={"code": str}, index_col="node").sort_index()
    assert [*rows] == ["rank", "score", "name", "price", "x", "y", "code", "score_given"]
    for column in ("price", "x", "code"):
        assert rows[column][1:].tolist() == STATIONS[column][1:].tolist()
    assert rows.loc[0, "name":].isna().all()


def test_a_rankings_page_explains_its_score_shows_ties_and_holds_every_node(
    rank, write, page, tmp_path
):
    path = write("gene1,gene2\n" + "".join(f"hub,g{leaf}\n" for leaf in range(2100)))
    last = rank(path, "--centrality=degree").out.splitlines()[-1].split(",")[1]
    rank(path, "--centrality=degree", f"--output={tmp_path}/a.html")
    opened(page, tmp_path / "a.html")
    answer = page.locator("#answer").text_content()
    assert "What the score means: The gene's links" in answer
    assert "Places 2 to 2101 have the same score" in answer
    assert first_table(page)["Tied for places"][:3].tolist() == ["", "2 to 2101", "2 to 2101"]
    assert page.evaluate("text => window.find(text)", f"2101 | {last} |")


def test_the_picture_has_the_nodes_at_their_coordinates(grid, page, tmp_path):
    grid("--centrality=degree", f"--output={tmp_path}/a.html")
    opened(page, tmp_path / "a.html")
    x, y = zip(
        *page.locator("#picture circle.node").evaluate_all(
            "dots => dots.map(dot => [dot.cx.baseVal.value, dot.cy.baseVal.value])"
        ),
        strict=True,
    )
    step = (x[9] - x[0]) / 9
    assert step > 0
    assert x == pytest.approx((x[0] + step * STATIONS["x"]).tolist(), abs=0.2)
    assert y == pytest.approx((y[0] - step * STATIONS["y"]).tolist(), abs=0.2)
    gap = STATIONS.assign(x=STATIONS["x"].where(STATIONS.index > 0))
    grid("--centrality=degree", f"--output={tmp_path}/a.html", table=gap)
    assert "This is no map." in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["Airport_ID"], "An airport of the airports in nodes.csv"),
        (["from_bus", "to_bus"], "A bus of the buses in nodes.csv"),
        (["patient", "ward"], "A node of the nodes in nodes.csv"),
        (["user", "movie"], "A node of the nodes in nodes.csv"),
    ],
)
def test_headings_of_one_kind_give_the_word_for_nodes(headings, expected):
    assert noun_in(headings).put_in("A node of the nodes in nodes.csv") == expected
