"""A collection that is too large for a figure per network, and a plug-in that is added to it."""

import re
import shutil
import sys

import networkx as nx
import pandas as pd
import pytest
from mlflow import MlflowClient

from mec_experiments.config.composition import compose_settings
from tests.commands import add_database, free_port, run, started, sweep, table, wait_for
from tests.graphs import static_centralities

GRID = (
    *("experiment=benchmark", "networks=collection", "networks.collection.path=nets"),
    "centralities=[degree,community_hub_bridge,closeness,random,tailored]",
    *(
        "processes=[linear_threshold,sir]",
        "processes.sir.multiples=[2]",
        "processes.sir.samples=40",
    ),
    *("detectors=louvain", "flows=link_teleportation", "fractions=[0.1,0.2]"),
    *("centralities.tailored.effort=0.01", "centralities.closeness.sources=60"),
)
PLUGINS = (
    "+centralities.mine._target_=networkx.degree_centrality",
    "+centralities.picky._target_=picky.score",
)
SPREADERS = "Finding single spreaders (imprecision, 2x)"
PICKY = "def score(graph):\n    raise ValueError(f'{len(graph)} nodes are too many')\n"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """The folder, and what the two sweeps printed."""
    folder = tmp_path_factory.mktemp("benchmark")
    (folder / "nets").mkdir()
    (folder / "picky.py").write_text(PICKY)
    graphs = {f"ring{n}": nx.cycle_graph(40 + n) for n in range(2)}
    graphs |= {f"n{n}": nx.barabasi_albert_graph(40 + n, 2 + n % 3, seed=n) for n in range(24)}
    rows = [(name, f"f{i // 2}", "<odd>" if i % 4 < 2 else "even") for i, name in enumerate(graphs)]
    pd.DataFrame(rows, columns=["name", "family", "domain"]).to_csv(
        folder / "nets/index.csv", index=False
    )
    for name, graph in graphs.items():
        nx.write_edgelist(graph, folder / "nets" / f"{name}.txt", data=False)
    first = sweep(folder, *GRID, "output_dir=first")
    add_database(folder)
    second = sweep(folder, *GRID, *PLUGINS, "figures=true", "tracking.enabled=true", code=1)
    return folder, first, second


def test_the_benchmark_names_every_ranking():
    settings = compose_settings(["experiment=benchmark", "networks=karate"])
    names = {entry.name for entry in settings.centralities if not entry.is_twin}
    assert names == set(static_centralities()) - {"file"}


def test_an_undefined_setting_is_left_out_and_told_once(swept):
    folder, first, _ = swept
    assert table(folder, "failures", "first").empty
    board = table(folder, "leaderboard", "first").groupby("process").first()
    assert board[["networks", "families", "left_out"]].values.tolist() == [[26, 13, 0], [24, 12, 2]]
    assert (first.stdout + first.stderr).count("is above 1") == 1
    assert f"Left out of {SPREADERS}, as the setting is undefined on 2 of 26" in first.stdout
    assert "closeness is estimated from 60 sources on the 3 larger networks" in first.stdout


def test_a_cause_of_failure_is_told_once(swept):
    assert swept[2].stderr.count("nodes are too many") == 1
    assert "scores picky failed that way on 26 networks" in swept[2].stderr
    assert "Without any result, as they failed: 'picky'." in swept[2].stdout


def test_the_gap_is_a_mean_over_families_of_shares(swept):
    families = table(swept[0], "networks").set_index("network")["family"]
    for metric in ("activation", "imprecision"):
        own = f"metric == '{metric}'"
        means = table(swept[0], "curves").query(own).pivot_table("value", "network", "centrality")
        shares = means.sub(means["random"], axis=0).div(means["tailored"] - means["random"], axis=0)
        board = table(swept[0], "leaderboard").query(own).set_index("centrality")["gap_closed"]
        assert board.to_dict() == pytest.approx(shares.groupby(families).mean().mean().to_dict())
        assert (board["random"], board["tailored"]) == (0, 1)


def test_a_plugin_is_all_that_is_computed_and_learns_where_it_came(swept):
    folder, _, second = swept
    computed = pd.read_csv(folder / "out" / "timings.csv")
    assert set(computed.query("kind == 'scores'")["detail"]) == {"mine"}
    assert not {"partition", "process", "codebooks"} & set(computed["kind"])
    assert re.search(r"  Seeding adoption .* mine: place [123] of 5", second.stdout)
    before, after = (pd.read_csv(folder / name / "costs.csv") for name in ("first", "out"))
    assert before.equals(after.query("centrality != 'mine'").reset_index(drop=True))
    modular = before.query("centrality == 'community_hub_bridge'")
    assert ((modular["seconds"] > 0) & (modular["seconds"] < modular["with_inputs"])).all()
    pairs = table(folder, "agreement").query("centrality == 'mine' and network == 'n0'")
    assert pairs.set_index("other_centrality")["kendall_tau"]["degree"] == pytest.approx(1)


def test_curves_are_drawn_to_files_only_on_request(swept, tmp_path):
    out = swept[0] / "out"
    assert {path.name.split("-")[0] for path in (out / "figures").glob("*.pdf")} == {
        "critical_difference",
        "cost",
        "correlations.pdf",
    }
    assert r"community\_hub\_bridge & 0." in (out / "tables" / "standings.tex").read_text()
    shutil.copytree(out, tmp_path / "out")
    run("mec-report", "out", "--curves", cwd=tmp_path)
    assert (tmp_path / "out" / "figures" / "activation-linear_threshold-t0.5-2.pdf").exists()


def test_the_report_answers_first_and_opens_a_network_with_one_click(swept, page):
    page.context.set_offline(True)
    page.goto((swept[0] / "out" / "report.html").as_uri())
    assert page.locator("h2").first.text_content() == "The answer"
    assert "Where mine came" in page.locator("#questions thead").text_content()
    assert page.locator(".overview th.own").inner_text().split() == ["mine", "yours"]
    place = page.locator(".overview tr:has(.own) td").first.inner_text()
    assert page.locator("#questions td.own").first.inner_text().startswith(f"place {place} of 5")
    left_out = page.locator("#omissions tbody tr").all_inner_texts()
    assert [row.split("\t")[0] for row in left_out] == ["ring0", "ring1"]
    assert all(SPREADERS in row and "Ordering all spreaders" in row for row in left_out)
    page.get_by_role("link", name="ring0", exact=True).click()
    assert "is above 1" in page.locator(".missing", has_text=SPREADERS).inner_text()
    assert all("is above 1" in row for row in left_out)
    assert page.locator("#task-1 .groups thead").get_by_text("<odd>").count() == 1
    page.get_by_role("link", name="n7", exact=True).click()
    stored = table(swept[0], "curves").query("network == 'n7' and metric == 'activation'")
    lines = page.evaluate("part(9)")["lines"]
    assert lines[0]["values"] == pytest.approx(stored["value"][:2].tolist(), abs=1e-4)
    assert page.locator("#curves select").input_value() == "n7"
    page.locator("#curves figcaption", has_text="activation").wait_for()
    means = (
        table(swept[0], "curves")
        .query("metric == 'activation'")
        .pivot_table("value", "network", "centrality")
    )
    families = table(swept[0], "networks").set_index("network")["family"]
    lead = (means["degree"] - means["random"]).round(12).apply(lambda x: (x > 0) - (x < 0))
    votes = lead.groupby(families).sum()
    row = page.locator("#task-1 .duels tr", has_text=". degree")
    title = f"{(votes > 0).sum()} won, {(votes < 0).sum()} lost against random"
    assert row.get_by_title(title, exact=True).count() == 1
    lead = (means["mine"] - means["degree"]).round(12).apply(lambda x: (x > 0) - (x < 0))
    votes = lead.groupby(families).sum()
    record = f"wins {(votes > 0).sum()}, loses {(votes < 0).sum()} and ties {(votes == 0).sum()}"
    assert f"against degree it {record}" in page.locator("#answer .own li").first.text_content()
    page.reload()
    assert page.locator("#curves select").input_value() == "n7"


def test_mlflow_has_a_run_per_ranking_with_its_curves_and_a_way_to_the_report(swept, page):
    folder, port = swept[0], free_port()
    runs = MlflowClient(f"sqlite:///{folder}/mlflow.db").search_runs(["1"])
    (parent,) = (own for own in runs if own.data.tags["kind"] == "sweep")
    board = table(folder, "leaderboard").query("metric == 'activation'").set_index("centrality")
    key = "activation.linear_threshold.t0.5"
    gaps = {
        own.data.params["centrality"]: own.data.metrics[f"gap_closed.{key}"]
        for own in runs
        if own is not parent
    }
    assert gaps == pytest.approx(board["gap_closed"].to_dict())
    assert len(runs) == 7
    places = {x.data.params["centrality"]: x.data.metrics["place"] for x in runs if x is not parent}
    main = table(folder, "leaderboard").query("metric in ('activation', 'imprecision')")
    ranks = main.groupby("centrality")["mean_rank"].mean().round(9)
    assert places == ranks.rank(method="min").to_dict()
    assert places["mine"] == places["degree"]
    assert parent.data.tags["mlflow.note.content"].count("mine: place") == 4
    assert parent.data.metrics[f"best.{key}"] == board["mean"][board["centrality_rank"].idxmin()]
    with started(sys.executable, "-m", "mec_experiments.cli.ui", port, cwd=folder, log="ui.log"):
        printed = (folder / "ui.log").read_text
        link = wait_for(lambda: re.search(r"Compare .*: (http\S+)\n", printed()))[1]
        assert re.sub(r"\?token=\w+", "", link).replace(str(port), "5000", 1) in swept[2].stdout
        page.goto(link, timeout=90_000)
        page.get_by_role("link", name="1 yardstick tailored").wait_for(timeout=90_000)
        page.get_by_role("columnheader", name="gap_closed").first.wait_for(timeout=30_000)
        assert_compare_draws_mean_curves(page, folder, key)
        page.goto(f"{link.partition('#')[0]}#/experiments/1/runs/{parent.info.run_id}")
        page.get_by_text("Ordering all spreaders").first.wait_for(timeout=90_000)
        page.goto(page.get_by_role("link", name="mean curves").evaluate("a => a.href"))
        page.get_by_role("heading", name=f"{key} - Step 500 is 5 percent").first.wait_for()
        page.goto(link)
        page.get_by_role("link", name=re.compile(r"^\d mine$")).click(timeout=90_000)
        page.goto(page.get_by_role("link", name="The report").evaluate("a => a.href"))
        preview = page.frame_locator("iframe.mlflow-html-iframe")
        preview.get_by_role("link", name="Failures", exact=True).click(timeout=90_000)
        top = preview.locator("#failures").evaluate(
            "x => x.getBoundingClientRect().top / innerHeight"
        )
        assert -0.01 < top < 1


def assert_compare_draws_mean_curves(page, folder, key):
    for row in (0, 1):
        page.locator(f'.ag-row[row-index="{row}"] input[type=checkbox]').first.check()
    page.get_by_role("button", name="Compare", exact=True).click()
    page.get_by_role("link", name=key, exact=True).click(timeout=90_000)
    lines = """() => {
        const data = document.querySelector(".js-plotly-plot")?.data ?? [];
        const drawn = data.filter(line => line.type?.startsWith("scatter") && line.y?.length === 2);
        const named = new Map(drawn.map(line => [line.name, [[...line.x], [...line.y]]]));
        return named.size === 2 && [...named];
    }"""
    curves = table(folder, "curves").query("metric == 'activation'")
    curves = curves.merge(table(folder, "networks")[["network", "family"]])
    by_family = curves.groupby(["centrality", "fraction", "family"])["value"].mean()
    for name, (steps, values) in wait_for(lambda: page.evaluate(lines), 90):
        assert steps == [1000, 2000]
        own = by_family[name.replace("yardstick ", "").split()[1]]
        assert values == pytest.approx(own.groupby("fraction").mean().tolist())
