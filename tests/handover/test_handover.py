"""The page in Chromium, and the workbook as a spreadsheet reads it."""

import io
import shlex

import networkx as nx
import openpyxl
import pandas as pd
import pytest

HOSTILE = [
    "<script>alert(1)</script>",
    "=1+1",
    "#N/A",
    '"><img src=x>',
    "{{ 7*7 }}",
    "bell\a",
    "W" * 90,
]
FLAGS = ("--task=sentinels", "--seeds=7", "--nodes=people.csv", "--only=role=staff")
FLAGS += ("--cost=price", "--compare=today's list.txt", "--option=centrality.effort=0.05")


@pytest.fixture
def hand_over(rank, write, tmp_path, monkeypatch):
    """The first seven nodes are the staff, and bear names that a page or a sheet might run."""
    monkeypatch.chdir(tmp_path)
    graph = nx.karate_club_graph()
    write("".join(f"n{u},n{v}\n" for u, v in graph.edges), "club.csv")
    people = pd.DataFrame({"id": [f"n{u}" for u in graph], "name": HOSTILE + ["other"] * 27})
    write(people.assign(role=["staff"] * 7 + ["guest"] * 27, price=2).to_csv(), "people.csv")
    write("n33\nn20\n", "today's list.txt")
    return lambda *flags: rank("club.csv", *flags)


def opened(page, path):
    """The page at phone width, and all that it asked for or ran."""
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("dialog", lambda dialog: events.append("a script ran"))
    page.set_viewport_size({"width": 360, "height": 640})
    page.context.set_offline(True)
    page.goto(path.as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    return events


def test_the_page_has_the_terminals_answer_and_names_stay_text(hand_over, page, tmp_path):
    out, err = hand_over(*FLAGS)
    hand_over(*FLAGS, "--output=answer.html")
    assert opened(page, tmp_path / "answer.html") == [(tmp_path / "answer.html").as_uri()]
    assert page.locator("script, img, [href^=http]").count() == 0
    assert (
        page.locator("h1")
        .text_content()
        .endswith("watch, to notice an outbreak while it is small?")
    )
    assert all(line in err for line in page.locator("#answer p, #answer li").all_text_contents())
    assert page.locator("#answer li").count() >= 6
    assert "Only those whose role is staff qualify." in page.locator("#conditions").text_content()
    assert "only a default" in page.locator("#answer").text_content()
    assert "The epidemic threshold is" in page.locator("#assumptions").text_content()
    rows = pd.read_csv(io.StringIO(out))
    shown = pd.DataFrame(
        row.locator("td").all_text_contents() for row in page.locator("#table-1 tbody tr").all()
    )
    assert sorted(shown[1]) == sorted(name.replace("\a", "\\x07") for name in HOSTILE)
    assert shown[2].tolist() == rows["node"].tolist()
    assert shown[3].astype(float).tolist() == pytest.approx(rows["gain"].tolist(), rel=1e-3)
    for names in ("#picture circle.picked title", "#picture li bdi", ".picks bdi"):
        assert page.locator(names).all_text_contents() == shown[1].tolist()
    guests = page.locator("#picture circle.excluded title").all_text_contents()
    assert guests == ["other"] * 27
    assert (
        page.locator("#chart .legend li").count()
        == page.locator("#chart > svg polyline").count()
        == 5
    )
    command = shlex.split(page.locator("pre").text_content())
    assert command == ["mec-rank", "club.csv", *FLAGS, "--output=answer.html"]


def test_the_keyboard_reaches_and_scrolls_every_table(hand_over, page, tmp_path):
    hand_over("--nodes=people.csv", "--output=ranking.html")
    opened(page, tmp_path / "ranking.html")
    page.keyboard.press("Tab")
    assert page.locator(":focus").get_attribute("aria-label") == "The ranking"
    page.keyboard.press("ArrowRight")
    page.wait_for_function("() => document.activeElement.scrollLeft > 0")
    page.keyboard.press("End")
    page.wait_for_function("() => document.activeElement.scrollTop > 0")
    assert page.locator(":focus tbody tr:visible").count() == 34


@pytest.mark.parametrize("remove", ["nodes", "links"])
@pytest.mark.parametrize("side", [6, 50])
def test_the_picture_shows_every_pick_and_no_mark_hides_another(
    rank, write, page, tmp_path, side, remove
):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    flags = (
        "--task=critical_nodes",
        "--seeds=12",
        f"--remove={remove}",
        "--option=centrality.effort=0.01",
    )
    rank(
        write("".join(f"{u} {v}\n" for u, v in graph.edges)), *flags, f"--output={tmp_path}/a.html"
    )
    opened(page, tmp_path / "a.html")
    numbers = [*map(int, page.locator("#picture .badge").all_text_contents())]
    assert numbers == [*range(1, 13)] if side == 6 else sum(numbers) == 12
    assert page.locator("#picture circle").count() <= 50
    marks = page.locator("#picture circle.picked").evaluate_all(
        "marks => marks.map(mark => [mark.cx, mark.cy, mark.r].map(x => x.baseVal.value))"
    )
    for index, (x, y, radius) in enumerate(marks):
        assert all(abs(complex(x - a, y - b)) > radius + r - 0.5 for a, b, r in marks[:index])


def test_the_workbook_has_the_same_tables_and_names_stay_text(hand_over, tmp_path):
    rows = pd.read_csv(io.StringIO(hand_over(*FLAGS).out))
    hand_over(*FLAGS, "--output=answer.xlsx")
    book = openpyxl.load_workbook(tmp_path / "answer.xlsx")
    tables = ["The picks", "Compared with other lists", "What if", "Your list"]
    assert book.sheetnames == ["Answer", *tables, "Value by picks"]
    assert [*book["Your list"].values][1:] == [
        ("other", node, "no, not allowed") for node in ("n33", "n20")
    ]
    names, nodes, gains = (book["The picks"][column][1:] for column in "BCD")
    assert {cell.value for cell in names} == {name.replace("\a", "\\x07") for name in HOSTILE}
    assert {cell.data_type for cell in names + nodes} == {"s"}
    assert [cell.value for cell in gains] == pytest.approx(rows["gain"].tolist())
    lists = [cell.value for cell in book["Compared with other lists"]["A"][1:]]
    assert lists == ["These picks", "Doing nothing", "By degree", "By VoteRank", "Your list"]
    assert next(book["What if"].values) == ("If", *lists)


@pytest.mark.parametrize("flags", [("--task=dismantling",), ("--task=target_set", "--threshold=0")])
@pytest.mark.parametrize("suffix", ["html", "xlsx"])
def test_an_order_and_an_answer_without_picks_can_be_handed_over(
    hand_over, tmp_path, flags, suffix
):
    assert f"Wrote a.{suffix}" in hand_over(*flags, f"--output=a.{suffix}").err
    assert (tmp_path / f"a.{suffix}").stat().st_size > 2000
