"""The leaderboard and report.html, from one sweep with every ranking on twelve small networks."""

import re

import pytest

from tests.commands import sweep, table, wait_for

LFR = "+networks.lfr{0}={{like:lfr,nodes:150,"
LFR += "min_community:30,max_community:60,max_degree:25,seed:{0}}}"
SPREADERS = "Finding single spreaders (imprecision, sir, 1x)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    sweep(
        folder,
        "experiment=leaderboard",
        "networks=[karate,les_miserables]",
        *map(LFR.format, range(10)),
        "flows=node_teleportation",
        "repeats=2",
        "figures=true",
        "fractions=[0.05,0.1,0.2]",
        *(
            f"processes.{name}.samples=100"
            for name in ("sir", "independent_cascade", "immunisation")
        ),
        "processes.sir.multiples=[1]",
    )
    return folder


@pytest.fixture
def report(folder, page):
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: problems.append(message.text))
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or problems.append(request),
    )
    page.context.set_offline(True)
    page.goto((folder / "out" / "report.html").as_uri())
    yield page
    assert problems == []


def test_repeats_vary_ties_and_samples(folder):
    scores = table(folder, "scores").query("network == 'lfr1' and centrality == 'degree'")
    first, second = (rows.reset_index() for _, rows in scores.groupby("repeat"))
    assert first["score"].equals(second["score"])
    assert not first["rank"].equals(second["rank"])
    powers = table(folder, "spreading_power").query("network == 'karate' and process == 'sir'")
    assert powers.groupby("repeat")["power"].sum().nunique() == 2


@pytest.mark.parametrize(
    ("process", "metric", "winner", "loser"),
    [
        ("linear_threshold", "activation", "cascade_greedy", "random"),
        ("sir", "imprecision", "non_backtracking", "random"),
        ("sir_slow_recovery", "kendall_tau", "non_backtracking", "random"),
        ("independent_cascade", "outbreak", "degree_discount", "random"),
        ("immunisation", "outbreak", "degree", "random"),
        ("immunisation", "largest_component", "betweenness", "random"),
    ],
)
def test_each_contest_points_the_way_that_its_science_does(folder, process, metric, winner, loser):
    contest = "process == @process and metric == @metric"
    board = table(folder, "leaderboard").query(contest).set_index("centrality")
    assert board["mean_rank"][winner] < board["mean_rank"][loser]
    assert board["mean_rank"].dropna().is_monotonic_increasing
    assert board["verdict"].iloc[0] == "best"
    # Most of these networks stay in one piece, whichever fifth of their nodes is removed.
    assert board["differs_from_best"][loser] == (metric != "largest_component")
    assert set(board.index[board["yardstick"]]) == {"cascade_greedy", "non_backtracking"}
    results = table(folder, "curves").query(contest).pivot_table("value", "network", "centrality")
    assert board["mean"][winner] == pytest.approx(results[winner].mean())


def test_bands_hold_the_stored_intervals(folder, report):
    data = report.evaluate("data")
    contest = [own["name"] for own in data["contests"]].index(SPREADERS)
    stored = table(folder, "curves").query("process == 'sir' and metric == 'imprecision'")
    ends = stored.groupby(["network", "centrality", "fraction"])[["low", "high"]].mean()
    parts = zip(data["networks"], data["parts"], strict=True)
    lines = [(name, x) for name, part in parts for x in part["lines"] if x["contest"] == contest]
    assert len(lines) == 12 * 19
    for network, line in lines:
        name = data["rankings"][line["ranking"]]["name"].split()[0]
        own = ends.loc[network, name]
        assert (line["band"][0] <= own["low"] + 1e-4).all()
        assert (line["band"][1] >= own["high"] - 1e-4).all()
    assert "more samples are needed" in report.locator("#leaderboard").text_content()


def test_the_report_starts_with_the_answer(folder, report):
    headings = [
        "The answer",
        "Leaderboard",
        "Task by task",
        "Curves",
        "Agreement",
        "Top nodes",
        "Failures",
        "Config",
        "Glossary",
    ]
    shown = report.locator("h2").all_text_contents()
    assert [heading for heading in shown if heading != "What is left out"] == headings
    best = table(folder, "leaderboard").iloc[0]
    row = report.locator("#leaderboard tbody tr", has_text=best["centrality"]).first
    assert "yardstick" in row.text_content()
    assert row.locator("td.best").first.text_content() == f"{best['mean']:.3f}"


def test_a_ranking_can_be_switched_off_and_a_curve_read(report):
    lines = report.locator("#curves .line")
    assert (report.locator("figure").count(), lines.count()) == (12, 12 * 19)
    report.get_by_role("button", name="random", exact=True).click()
    report.get_by_label("Measure").select_option(SPREADERS)
    assert lines.count() == report.locator("#curves .band").count() == 12 * 18
    report.get_by_role("button", name="Hide all").click()
    report.get_by_role("button", name="degree", exact=True).click()
    report.locator("figure svg").first.hover()
    assert report.locator("output").first.text_content().startswith("degree: 0")


def test_agreement_and_top_nodes_show_the_tables_values(folder, report):
    for section in ("agreement", "top"):
        report.locator(f"#{section} select").select_option("karate")
    pair = "network == 'karate' and centrality == 'degree' and other_centrality == 'betweenness'"
    tau = table(folder, "agreement").query(pair)["kendall_tau"].mean()
    assert report.get_by_title("degree and betweenness", exact=True).text_content() == f"{tau:.2f}"
    row = report.locator("#top tr", has=report.get_by_text("degree", exact=True))
    assert row.locator("td").all_text_contents()[:3] == ["33", "0", "32"]


@pytest.mark.parametrize(
    ("term", "definition"),
    [
        ("imprecision", "imprecision: by what share"),
        ("1x", "1x: a link infects"),
        ("mean rank", "Mean rank: a ranking's place"),
        ("degree", "degree: The node's links"),
    ],
)
def test_a_term_links_to_the_glossary_and_back_returns(report, term, definition):
    report.evaluate("scrollTo(0, 40)")
    report.locator("#answer").get_by_role("link", name=term, exact=True).first.click()
    assert report.locator("#glossary :focus").inner_text().startswith(definition)
    assert report.evaluate("scrollY") > 1000
    assert definition not in report.locator("#answer").text_content()
    report.go_back()
    wait_for(lambda: report.evaluate("scrollY") == 40, 20)


def test_the_first_screen_has_the_picture_and_a_row_per_question(folder, report):
    report.set_viewport_size({"width": 1280, "height": 800})
    board = table(folder, "leaderboard").query("not yardstick")
    contests = [rows for _, rows in board.groupby(["process", "metric"], sort=False)]
    contests.sort(key=lambda rows: rows["metric"].iloc[0] in ("kendall_tau", "overlap"))
    picture = [row.split("\t") for row in report.locator(".overview tbody tr").all_inner_texts()]
    questions = report.locator("#questions tbody tr").all()
    for column, (rows, question) in enumerate(zip(contests, questions, strict=True), 1):
        places = rows.set_index("centrality")["centrality_rank"].round(9).rank(method="min")
        assert {row[0]: int(row[column]) for row in picture} == places.to_dict()
        leaders = set(places.index[places == 1])
        assert set(question.locator("strong").inner_text().split(", ")) == leaders
        level = set(rows["centrality"][rows["differs_from_best_centrality"].eq(False)]) - leaders
        named = (
            question.locator("td").nth(1).evaluate("x => (x.firstChild.lastChild ?? x).textContent")
        )
        assert set(named.split(", ")) == (level or {"none"})
    main = report.locator("#questions tr", has_not_text="side question")
    for part in (report.locator(".overview"), main.last):
        assert part.evaluate("x => x.getBoundingClientRect().bottom") < 800
    assert not re.search(r"\d more\b", report.locator("main").text_content())


def test_each_p_value_has_a_cell_of_its_own(folder, report):
    board = table(folder, "leaderboard").query("metric == 'activation'").iloc[1:]
    rows = report.locator("#tests-1 tbody tr").all()[1:]
    for column, place in (("p_value", -2), ("p_value_centrality", -1)):
        shown = [float(row.locator("td").all_text_contents()[place] or "nan") for row in rows]
        assert shown == pytest.approx(board[column].tolist(), rel=0.05, nan_ok=True)


def test_the_answer_leads_to_its_test_among_the_centralities(folder, report):
    report.locator("#questions tr", has_text="Seeding a cascade").get_by_text("The test").click()
    task = report.locator("#tasks details", has_text="Seeding a cascade")
    board = table(folder, "leaderboard").query("process == 'independent_cascade' and not yardstick")
    rows = [row.split("\t") for row in task.locator(".test tbody tr").all_inner_texts()]
    assert len(rows) == len(board)
    p_values = board.set_index("centrality")["p_value_centrality"]
    assert {row[0]: float(row[4]) for row in rows[1:]} == pytest.approx(
        p_values.drop(rows[0][0]).to_dict(), rel=0.05
    )


def test_curves_are_read_by_keyboard_with_all_that_tie(folder, report):
    stored = table(folder, "curves").query("network == 'karate' and metric == 'activation'")
    means = stored.query("fraction == 0.1").groupby("centrality")["value"].mean().round(6)
    report.locator("figure svg").first.focus()
    report.keyboard.press("ArrowRight")
    for key in ["ArrowDown"] * len(means):
        report.keyboard.press(key)
    read = {}
    for _ in means:
        text = report.locator("output").first.text_content()
        own, _, ties = text.partition(". Tied with ")
        name, value = re.match(r"(\w+).*?: ([\d.]+).* at 0.1$", own).groups()
        read[name] = float(value)
        tied = {*means.index[means == means[name]]} - {name}
        assert {other.split()[0] for other in ties.split(", ") if other} == tied
        report.keyboard.press("ArrowUp")
    assert read == pytest.approx(means.to_dict(), rel=1e-3)
    assert means.duplicated().any()


def test_the_choices_survive_a_reload(report):
    report.get_by_label("Measure").select_option(SPREADERS)
    report.get_by_role("button", name="random", exact=True).click()
    report.locator("#top select").select_option("lfr3")
    report.locator("#task-1 summary").click()
    report.locator("#task-3 summary").click()
    wait_for(lambda: report.evaluate("history.state['task-3']"), 20)
    report.reload()
    assert report.get_by_label("Measure").input_value() == SPREADERS
    assert report.locator('[aria-pressed="false"]').all_text_contents() == ["random"]
    assert report.locator("#top select").input_value() == "lfr3"
    assert report.locator("#tasks details[open]").evaluate_all("x => x.map(a => a.id)") == [
        "task-3"
    ]


def test_headings_stay_in_view_on_a_phone(report):
    report.set_viewport_size({"width": 375, "height": 500})
    box = report.locator("#leaderboard .scroll").first
    report.locator("#leaderboard > .wide").wait_for()
    box.evaluate("box => { box.scrollIntoView(); box.scrollTo(300, 9999); }")
    assert min(box.evaluate("box => [box.scrollTop, box.scrollLeft]")) > 100
    frame = box.bounding_box()
    assert box.locator("thead").bounding_box()["y"] == pytest.approx(frame["y"], abs=1)
    assert box.locator("tbody th").last.bounding_box()["x"] == pytest.approx(frame["x"], abs=1)


@pytest.mark.parametrize("width", [375, 390, 1280])
def test_the_page_fits_the_screen_and_no_table_hides_anything_without_a_sign(report, width):
    report.set_viewport_size({"width": width, "height": 500})
    report.locator("details").evaluate_all("all => all.forEach(x => { x.open = true; })")
    signs_are_right = """boxes => boxes.every(box => {
        const hidden = [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight];
        const hides = Math.max(...hidden) > 1;
        return hides === Boolean(box.previousElementSibling?.matches(".sign:not([hidden])"));
    })"""
    wait_for(lambda: report.locator(".scroll").evaluate_all(signs_are_right), 20)
    assert report.evaluate("document.documentElement.scrollWidth") <= width
    verdicts = report.locator(".test td.text, #tests-1 td.text")
    assert (
        max(verdicts.evaluate_all("all => all.map(x => x.getBoundingClientRect().right)")) <= width
    )
