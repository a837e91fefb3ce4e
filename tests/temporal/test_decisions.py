"""Tasks on contacts, against brute force and plain simulations, and their page."""

import io
import math
from functools import cache

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import mec_experiments as mec
from tests.graphs import both_directions
from tests.handover.test_handover import opened
from tests.tasks.exact import allowed_sets, drawn_constraints
from tests.temporal import plain

KEYS = {"probability": 0.6, "infectious_period": math.inf}
CASES = [("immunisation", "nodes"), ("immunisation", "links"), ("sentinels", "nodes")]


def valuer(contacts, directed, task, remove):
    """A function from picks to their exact value."""
    rows, nodes = plain.distinct(contacts, directed), plain.nodes_of(contacts)
    span = rows[0][0], rows[-1][0]

    @cache
    def outbreaks(removed):
        kept = [row for row in rows if not removed & {*row[1:], row[1:]}]
        left = [node for node in nodes if node not in removed]
        return plain.exact_outbreaks(kept, directed, left, KEYS["probability"], span)

    def value(picks):
        if task == "sentinels":
            sizes = ((w, plain.size_when_noticed(i, picks)) for w, i in outbreaks(frozenset()))
            return sum(weight * size for weight, size in sizes)
        if remove == "links" and not directed:
            picks = [tuple(sorted(link)) for link in picks]
        return sum(weight * len(infected) for weight, infected in outbreaks(frozenset(picks)))

    return value


@pytest.mark.parametrize(("task", "remove"), CASES)
def test_picks_keep_the_constraints_and_come_within_2_percent_of_the_optimum(task, remove):
    ratios = []
    for seed, kinds in enumerate(
        [(), ("candidates",), ("already",), ("costs",), ("costs", "already")]
    ):
        contacts, directed = plain.sequence(seed, 7, 9, 5), seed % 2 == 1
        links = sorted({row[1:] for row in plain.distinct(contacts, directed)})
        items = plain.nodes_of(contacts) if remove == "nodes" else links
        limits = drawn_constraints(items, kinds, 2 * seed)
        answer = mec.choose(
            contacts,
            task,
            **limits,
            **KEYS,
            remove=remove,
            directed=directed,
            effort=0.2,
            samples=200,
        )
        value, already = valuer(contacts, directed, task, remove), limits.get("already", [])
        allowed = {frozenset(picks) for picks in allowed_sets(items, **limits)}
        turn = remove == "links" and not directed
        assert frozenset(tuple(sorted(p)) if turn else p for p in answer.picks) in allowed
        best = min(value([*already, *picks]) for picks in allowed)
        ratios.append(value([*already, *answer.picks]) / best)
    assert np.mean(ratios) <= 1.02


@pytest.mark.parametrize(("task", "remove"), CASES)
def test_intervals_cover_the_exact_value(task, remove):
    contacts = plain.sequence(3, 7, 9, 5)
    picks = (
        [plain.distinct(contacts, False)[0][1:]]
        if remove == "links"
        else [plain.distinct(contacts, False)[3][1]]
    )
    truth = valuer(contacts, False, task, remove)(picks)
    keys = {"remove": remove, "samples": 400, **KEYS}
    answers = [mec.evaluate(contacts, task, picks, seed=seed, **keys) for seed in range(100)]
    assert sum(answer.low <= truth <= answer.high for answer in answers) >= 90
    assert np.mean([answer.value for answer in answers]) == pytest.approx(truth, rel=0.01)


@both_directions
def test_values_with_recovery_and_many_nodes_agree_with_a_plain_simulation(directed):
    contacts, picks = plain.sequence(2, 150, 700, 40), [3, 50, 7, 99, 12, 140]
    rows, nodes = plain.distinct(contacts, directed), plain.nodes_of(contacts)
    keys = {"probability": 0.7, "infectious_period": 15, "directed": directed, "samples": 20_000}

    def assert_near(ours, sizes):
        assert ours == pytest.approx(np.mean(sizes), abs=4 * np.std(sizes) / len(sizes) ** 0.5)

    runs = [*plain.simulate(rows, directed, nodes, 0.7, 15, 25)]
    watched = mec.evaluate(contacts, "sentinels", picks, **keys).table
    removed = mec.evaluate(contacts, "immunisation", picks, **keys).table
    for count in (1, 6):
        chosen = set(picks[:count])
        assert_near(watched["value"][count - 1], [plain.size_when_noticed(r, chosen) for r in runs])
        assert_near(watched["noticed"][count - 1], [bool(chosen & {*run}) for run in runs])
        rest = [row for row in rows if not chosen & {*row[1:]}]
        left, span = sorted({*nodes} - chosen), (rows[0][0], rows[-1][0])
        after = plain.simulate(rest, directed, left, 0.7, 15, 25, span=span)
        assert_near(removed["value"][count - 1], [*map(len, after)])


def two_halves():
    """One hub in the first half, and another with twice its partners in the second."""
    early = [(time, "early", f"n{time % 5}") for time in range(40)]
    return plain.table(early + [(time, "late", f"n{time % 10}") for time in range(40, 80)])


@pytest.mark.parametrize("task", ["immunisation", "sentinels"])
def test_the_test_on_the_second_half_uses_picks_that_never_saw_it(task):
    answer = mec.choose(two_halves(), task, 1, candidates=["early", "late"], **KEYS, effort=0.1)
    assert answer.picks == ["late"]
    assert answer.value == mec.evaluate(two_halves(), task, ["late"], **KEYS).value
    future = pd.concat([two_halves()[40:], plain.table([(40, "early", "early")])])
    expected = mec.evaluate(future, task, ["early"], **KEYS)
    assert (answer.method, answer.held_out.picks) == ("search", ["early"])
    assert answer.held_out.value == expected.value
    assert str(expected).splitlines()[0][1:] in str(answer).splitlines()[0]
    assert "did not clearly tell which picks would help later" in str(answer)


def changing(later_hub):
    """In the first half, `busy` spreads most, `wide` has most partners, and `fresh` comes last.

    The second half is all about one of them.
    """
    busy = [("busy", f"n{time % 5}") for time in range(93)]
    wide = [("wide", f"n{partner}") for partner in range(5, 14)]
    fresh = [("fresh", f"n{14 + time % 8}") for time in range(24)]
    later = [(later_hub, f"n{time % 22}") for time in range(126)]
    first_half = [*wide, *busy, *fresh]
    return plain.table([(time, *pair) for time, pair in enumerate(first_half + later)])


HUBS = {"search": "busy", "degree": "wide", "recent contacts": "fresh"}


@pytest.mark.parametrize("task", ["immunisation", "sentinels"])
@pytest.mark.parametrize("method", HUBS)
def test_the_method_that_wins_on_later_contacts_makes_the_picks(task, method):
    contacts, hub = changing(HUBS[method]), HUBS[method]
    keys = {"probability": 0.2, "infectious_period": math.inf, "samples": 4000, "effort": 0.1}
    answer = mec.choose(contacts, task, 1, candidates=HUBS.values(), **keys)
    assert (answer.method, answer.held_out.picks, answer.picks) == (method, [hub], [hub])
    assert str(answer).startswith(f"The picks are chosen by {method}, ")
    assert "worse by" not in str(answer)

    later, nodes = plain.distinct(contacts[126:], False), plain.nodes_of(contacts)
    if task == "immunisation":
        assert answer.held_out.value == 1  # no later contact is left
    else:
        runs = plain.simulate(later, False, nodes, 0.2, math.inf, 100)
        sizes = [plain.size_when_noticed(run, {hub}) for run in runs]
        assert answer.held_out.value == pytest.approx(np.mean(sizes), abs=0.05)


def test_the_winner_picks_anew_from_all_contacts_within_the_constraints():
    contacts = changing("wide")
    costs = dict.fromkeys(plain.nodes_of(contacts), 2) | {"wide": 1, "busy": 1, "n3": 3}
    keys = {"probability": 0.2, "infectious_period": math.inf, "samples": 4000, "effort": 0.1}
    limits = {"costs": costs, "max_cost": 1.5, "already": ["fresh"]}
    answer = mec.choose(contacts, "immunisation", **limits, **keys)
    assert (answer.method, answer.picks) == ("degree", ["wide"])
    assert "4 methods chose" in str(answer)

    # Degree still wins the test with `wide`, but a newcomer has more partners in the end.
    crowd = plain.table([(251, "new", f"m{partner}") for partner in range(30)])
    contacts = pd.concat([contacts[:222], crowd])
    answer = mec.choose(contacts, "immunisation", 1, candidates=[*HUBS.values(), "new"], **keys)
    assert (answer.method, answer.held_out.picks, answer.picks) == ("degree", ["wide"], ["new"])


def test_the_search_can_be_asked_for_and_its_defeat_is_told_first():
    keys = {"probability": 0.2, "samples": 4000, "effort": 0.1, "always_search": True}
    answer = mec.choose(changing("wide"), "immunisation", 1, infectious_period=math.inf, **keys)
    assert (answer.method, answer.held_out.picks) == ("search", ["busy"])
    assert str(answer).startswith("The picks are chosen by search, which another method beat")


def test_contacts_without_halves_get_the_search_and_no_test():
    contacts = plain.table([(1, "hub", f"n{partner}") for partner in range(5)])
    answer = mec.choose(contacts, "immunisation", 1, **KEYS, effort=0.1)
    assert (answer.picks, answer.method, answer.held_out) == (["hub"], "search", None)


@pytest.mark.parametrize(
    ("graph", "keys", "message"),
    [
        (nx.path_graph(4), {"infectious_period": 3}, "has no times"),
        (two_halves(), {"probability": 0.1, "severity": 0.5}, "Give one of the two"),
        (two_halves(), {"transmission": "contacts"}, "Drop transmission"),
        (two_halves(), {"infectious_period": "2d"}, "unit of the times is not known"),
    ],
)
def test_keys_that_do_not_fit_are_refused(graph, keys, message):
    with pytest.raises(mec.InputError, match=message):
        mec.choose(graph, "immunisation", 1, **keys)


def test_other_tasks_see_the_summed_network(rank, write):
    assert mec.choose(two_halves(), "dismantling", 1, effort=0.01).picks == ["late"]
    path = write(two_halves().to_csv(index=False))
    with pytest.raises(SystemExit):
        rank(path, "--temporal", "--task=influence", "--model=linear_threshold")
    assert "degree sees the summed network" in rank(path, "--temporal", "--centrality=degree").err


@pytest.mark.parametrize(
    "keys", [{"centrality": "temporal_katz", "direction": "reversed"}, {"flow": "temporal"}]
)
def test_a_method_that_uses_times_makes_the_command_keep_them(rank, write, keys):
    contacts = plain.sequence(1, 20, 200, 60)
    path = write(contacts.to_csv(index=False))
    out, err = rank(path, "--undirected", *(f"--{k}={v}" for k, v in keys.items()))
    expected = mec.centrality(
        contacts,
        keys.get("centrality", "map_equation"),
        **{key: value for key, value in keys.items() if key != "centrality"},
    )
    assert pd.read_csv(io.StringIO(out), index_col="node")["score"].to_dict() == pytest.approx(
        expected
    )
    assert "changes nothing" not in err


@pytest.fixture
def hand_over(rank, write, tmp_path):
    flags = "--task=immunisation", "--seeds=1", "--time-unit=hour", "--infectious-period=2d"
    flags += f"--compare={write('n1', 'today.txt')}", "--option=centrality.effort=0.1"
    path = write(changing("wide").to_csv(index=False))
    return lambda name: rank(path, *flags, "--probability=0.2", f"--output={tmp_path / name}").err


def test_the_page_and_the_terminal_lead_with_the_later_contacts(hand_over, page, tmp_path):
    err = hand_over("a.html")
    opened(page, tmp_path / "a.html")
    lead = page.locator("#answer .lead").text_content()
    assert lead.startswith("The picks are chosen by degree, which did best on later contacts")
    assert "an outbreak infects 1 node on average" in lead
    assert err.index(lead) < err.index("On all contacts")
    *lines, lower, higher, denser, sureness = page.locator("#answer li").all_text_contents()
    assert len(lines) == 4
    assert all(line.startswith("If the") and line in err for line in (lower, higher, denser))
    assert sureness.startswith("Under such a change")
    assert all("This method is better by" in line and line in err for line in lines)
    assert "infectious for 2 days on average" in page.locator("#assumptions").text_content()


def test_the_workbook_does_too(hand_over, tmp_path):
    hand_over("a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    lead = next(text for part, text in book["Answer"].values if part == "Answer")
    assert lead.startswith("The picks are chosen by degree, which did best on later contacts")
    assert "wide" in [*book.worksheets[1].values][1]
    lists = ["By degree", "Doing nothing", "By search", "By recent contacts", "Your list"]
    assert [cell.value for cell in book["Judged on the second half"]["A"][1:]] == lists
