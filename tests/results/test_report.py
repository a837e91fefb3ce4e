"""The leaderboard and report.html, from one sweep with every ranking on twelve small networks."""

import numpy as np
import pytest
from scipy import stats

from mec_experiments.results.leaderboard import leaderboard
from mec_experiments.results.series import Contest, RankingKey, Series
from tests.commands import sweep, table

pytestmark = pytest.mark.xdist_group("report")
LFR = "+networks.lfr{0}={{like:lfr,nodes:150,"
LFR += "min_community:30,max_community:60,max_degree:25,seed:{0}}}"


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
    ("process", "metric", "sign"),
    [
        ("linear_threshold", "activation", 1),
        ("sir", "imprecision", -1),
        ("sir_slow_recovery", "kendall_tau", 1),
        ("independent_cascade", "outbreak", 1),
        ("immunisation", "outbreak", -1),
        ("immunisation", "largest_component", -1),
    ],
)
def test_the_leaderboard_follows_from_the_curves(folder, process, metric, sign):
    contest = "process == @process and metric == @metric"
    board = (
        table(folder, "leaderboard").query(contest).query("networks == 12").set_index("centrality")
    )
    means = (
        table(folder, "curves")
        .query(contest)
        .pivot_table("value", "network", "centrality")[board.index]
    )
    assert board["mean"].tolist() == pytest.approx(means.mean().tolist())
    assert board["high"].tolist() == pytest.approx(
        stats.ttest_1samp(means, 0).confidence_interval().high
    )
    assert board["mean_rank"].tolist() == pytest.approx(
        (-sign * means).round(12).rank(axis=1).mean().tolist()
    )
    assert (sign * board["mean"]).round(12).is_monotonic_decreasing
    assert board["differs_from_best"].iloc[0] == np.False_
    assert board["friedman_p"].iloc[0] == pytest.approx(
        stats.friedmanchisquare(*means.round(12).T.values).pvalue
    )
    # To lose on all twelve networks is significant even among nineteen rankings.
    always_worse = (sign * means).lt(sign * means.iloc[:, 0], axis=0).all()
    # Most of these networks stay in one piece, whichever fifth of their nodes is removed.
    assert always_worse.any() == (metric != "largest_component")
    assert board["differs_from_best"][always_worse].all()
    assert set(board.index[board["yardstick"]]) == {"cascade_greedy", "non_backtracking"}


def test_few_networks_tell_nothing_and_a_ranking_with_gaps_gets_no_place():
    def line(network, name, value):
        contest, values = Contest("linear_threshold", "t=0.5", "activation"), np.array([value])
        return Series(
            network, RankingKey(None, None, name), contest, 0.5, [0.1], values, values, values
        )

    lines = [
        line(network, name, value) for network in "abc" for name, value in (("x", 0.1), ("y", 0.2))
    ]
    rows = leaderboard([*lines, line("a", "gaps", 0.9)], ())
    assert [(row["centrality"], row.get("mean_rank")) for row in rows] == [
        ("y", 1),
        ("x", 2),
        ("gaps", None),
    ]
    assert rows[1]["verdict"] == "too few networks to tell (needs 6)"
    assert not any("differs_from_best" in row for row in rows)


def test_the_report_starts_with_the_leaderboard(folder, report):
    headings = ["Leaderboard", "Curves", "Agreement", "Top nodes", "Failures", "Config"]
    assert report.locator("h2").all_text_contents() == headings
    best = table(folder, "leaderboard").iloc[0]
    row = report.locator("#leaderboard tbody tr", has_text=best["centrality"]).first
    assert "yardstick" in row.text_content()
    assert row.locator("td.best").first.text_content() == f"{best['mean']:.3f}"


def test_a_ranking_can_be_switched_off_and_a_curve_read(report):
    lines = report.locator("#curves .line")
    assert (report.locator("figure").count(), lines.count()) == (12, 12 * 19)
    report.get_by_role("button", name="random", exact=True).click()
    report.get_by_label("Measure").select_option("imprecision, sir 1x")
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


@pytest.mark.parametrize("width", [375, 1440])
def test_the_page_is_no_wider_than_the_screen(report, width):
    report.set_viewport_size({"width": width, "height": 800})
    assert report.evaluate("document.documentElement.scrollWidth") <= width
