"""What `mec-rank` says of a network's direction, and the flags that change it."""

import io

import networkx as nx
import pandas as pd
import pytest

import mec_experiments as mec
from tests.graphs import awkward, seen_by_networkx

# All follow Zoe, and Ada follows two more.
FOLLOWS = "follower,followee\nAda,Zoe\nBo,Zoe\nCy,Zoe\nDee,Zoe\nAda,Bo\nAda,Cy\n"
INFLUENCE = "--task", "influence", "--seeds", "1", "--probability", "1"


@pytest.fixture
def follows(rank, write):
    def call(*flags):
        out, err = rank(write(FOLLOWS), *flags)
        return pd.read_csv(io.StringIO(out))["node"][0], err.splitlines()[1:]

    return call


@pytest.mark.parametrize(
    ("flags", "meaning"),
    [
        ("", "map_equation measures what arrives at a node, so it finds spreaders only if"),
        ("--centrality katz", "If they go along them, add --direction reversed."),
        ("--direction reversed", "With --direction reversed, map_equation measures what leaves a"),
        ("--direction ignored", "With --direction ignored, map_equation makes no difference"),
        ("--option flow.flow_model=undirected", "map_equation makes no difference"),
        ("--centrality out_degree", "out_degree measures what leaves a node"),
        ("--centrality out_degree --direction reversed", "go along them, drop --direction"),
        ("--centrality degree", "--centrality map_equation --direction reversed finds spreaders"),
        ("--centrality networkx.pagerank", "networkx.pagerank measures what arrives"),
        ("--centrality networkx.load_centrality", "If it measures what arrives at a node and"),
    ],
)
def test_one_line_says_what_the_scores_measure(follows, flags, meaning):
    _, (line,) = follows("--directed", *flags.split())
    assert line.startswith("Links run from 'follower' to 'followee', as from 'Ada' to 'Bo'.")
    assert meaning in line


def test_an_undirected_ranking_says_nothing_unless_it_is_to_be_turned(follows):
    assert follows("--undirected")[1] == []
    assert "Add --directed" in follows("--undirected", "--direction", "reversed")[1][0]


def test_a_task_says_which_way_things_spread_and_reverse_turns_that(follows):
    pick, lines = follows("--no-reverse", *INFLUENCE)
    assert pick == "Ada"
    assert lines[0] == (
        "Things spread from 'follower' to 'followee', as from 'Ada' to 'Bo'. If they go the other "
        "way, use --reverse."
    )
    pick, lines = follows("--directed", "--reverse", *INFLUENCE)
    assert pick == "Zoe"
    assert lines[0].startswith("Things spread from 'followee' to 'follower', as from 'Bo' to 'Ada'")
    assert (
        "both ways between 'follower' and 'followee'" in follows("--undirected", *INFLUENCE)[1][0]
    )
    assert "ignores the direction" in follows("--directed", "--task", "dismantling")[1][0]


@pytest.mark.parametrize(
    ("content", "course"),
    [
        ("a b\nb c\na c\n", "from column 1 to column 2, as from 'a' to 'b'"),
        ("source,target\na,b\nb,a\nb,b\nc,a\n", "as from 'c' to 'a'"),
        ("to,from\na,b\nb,c\na,c\n", "from 'from' to 'to', as from 'b' to 'a'"),
        (",a,b,c\na,0,0,1\nb,1,0,0\nc,0,1,0\n", "from row to column, as from 'a' to 'c'"),
    ],
)
def test_the_direction_is_told_in_the_files_own_words(rank, write, content, course):
    assert course in rank(write(content), "--directed", *INFLUENCE).err


@pytest.mark.parametrize("direction", ["given", "reversed", "ignored"])
@pytest.mark.parametrize("ignore_weights", [False, True])
def test_scores_and_modules_follow_the_view(rank, write, direction, ignore_weights):
    graph = nx.relabel_nodes(awkward(3, True, 30), str)
    flags = ["--weighted", "--direction", direction] + ["--ignore-weights"] * ignore_weights
    out, err = rank(write("\n".join(nx.generate_gml(graph)), "graph.gml"), *flags)
    rows = pd.read_csv(io.StringIO(out), dtype={"node": str}, index_col="node")
    seen = seen_by_networkx(graph, direction, ignore_weights)
    weight = None if ignore_weights else "weight"
    assert rows["score"].to_dict() == pytest.approx(
        mec.map_equation_centrality(seen, weight=weight)
    )
    assert rows["module"].to_dict() == mec.find_modules(seen, weight=weight)
    assert "Weights are ignored" not in err


def test_further_searches_keep_the_view(rank, write):
    flags = "--directed", "--centrality", "in_degree", "--direction", "reversed", "--stability"
    out = rank(write(FOLLOWS), *flags, "--missing-links", "0.2").out
    assert pd.read_csv(io.StringIO(out), index_col="node")["worst_rank"]["Ada"] == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--task influence --direction reversed", "use --reverse"),
        ("--task influence --option centrality.direction=reversed", "use --reverse"),
        ("--direction reversed --option centrality.direction=ignored", "set the same"),
        ("--option centrality.reverse=true", "set --direction reversed"),
        ("--option centrality.weighted=true", "uses any weights without it"),
        ("--trajectories --reverse", "cannot turn trajectories"),
        ("--trajectories --direction reversed", "cannot be seen as reversed"),
    ],
)
def test_what_would_not_be_turned_is_refused(rank, write, capfd, flags, message):
    with pytest.raises(SystemExit):
        rank(write("a b c\nb c a\n", "paths.txt"), *flags.split())
    assert message in capfd.readouterr().err


def test_a_hub_that_scores_0_for_want_of_flow_around_it_is_pointed_out(rank, write):
    path = write("retweeter,author\na,X\nb,X\nc,X\nd,X\nd,Y\ne,Y\n")
    assert "'X' has most in-links and scores 0" in rank(path).err
    assert rank(path, "--flow=node_teleportation").out.splitlines()[1].startswith("1,X,")
