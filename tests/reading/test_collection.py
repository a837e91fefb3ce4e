import gzip

import networkx as nx
import pytest

from mec_experiments.config.composition import compose_settings
from mec_experiments.errors import InputError
from tests.commands import SMALL, sweep


@pytest.fixture
def members(tmp_path, write):
    def compose(index, *overrides):
        write(index, "nets/index.csv")
        chosen = "networks=collection", f"networks.collection.path={tmp_path / 'nets'}"
        return {entry.name: entry for entry in compose_settings([*chosen, *overrides]).networks}

    return compose


def read(entry):
    return entry.function(**entry.arguments)


def test_files_are_found_by_name_in_any_format(members, write):
    write(gzip.compress(b"a b\nb c\n"), "nets/v1.2.txt.gz")
    write("\n".join(nx.generate_gml(nx.cycle_graph(5))), "nets/007.gml")
    write("\n".join(nx.generate_pajek(nx.path_graph(7))), "nets/köln.net")
    write("*Vertices 7\n" + "1\n" * 7, "nets/köln.clu")
    found = members("\ufeffDomain;Name;family\r\nweb;v1.2;f\r\n;007;\r\nroads;köln;f\r\n")
    assert {name: read(entry).links for name, entry in found.items()} == {
        "v1.2": 2,
        "007": 5,
        "köln": 6,
    }
    labels = [(own.described.get("family"), own.described.get("domain")) for own in found.values()]
    assert labels == [("f", "web"), (None, None), ("f", "roads")]


def test_a_missing_or_doubled_file_fails_only_when_it_is_read(members, write):
    for name in ("twice.txt", "twice.csv", "fine.txt"):
        write("a b\nb c\n", f"nets/{name}")
    found = members("name\nfine\nabsent\ntwice\n")
    assert read(found["fine"]).nodes == 3
    for name, message in (("absent", "holds none"), ("twice", "'twice.csv', 'twice.txt'")):
        with pytest.raises(InputError, match=message):
            read(found[name])


def test_the_index_sets_directions_unless_the_config_does(members, write):
    for name in "ab":
        write("a b\nb c\n", f"nets/{name}.txt")
    index = "name,directed\na,yes\nb,\n"
    assert [read(entry).directed for entry in members(index).values()] == [True, False]
    overridden = members(index, "networks.collection.directed=false").values()
    assert [read(entry).directed for entry in overridden] == [False, False]


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ("file,family\na,b\n", "needs a column `name`"),
        ("name,family\na,b\na,c\n", "line 3: 'a' is listed twice"),
        ("name,family\n,b\n", "line 2: the name is missing"),
        ("name,directed\na,both\n", "directed must be yes or no"),
    ],
)
def test_a_faulty_index_is_refused(members, index, message):
    with pytest.raises(InputError, match=message):
        members(index)


def test_many_networks_are_told_in_one_line_that_keeps_their_notes(tmp_path, write):
    write("name\nring\npath\nheavy\nabsent\n", "nets/index.csv")
    write("\n".join(nx.generate_edgelist(nx.cycle_graph(9), data=False)), "nets/ring.txt")
    write("a b\nb c\nc c\n", "nets/path.txt")
    write("source,target,weight\na,b,2\nb,c,3\nc,d,5\n", "nets/heavy.csv")
    networks = "networks=[collection,file]", "networks.collection.path=nets"
    glob = "+networks.few={like:file,path:'nets/*.txt'}", "networks.file.path=alone.txt"
    write("x y\ny z\n", "alone.txt")
    result = sweep(tmp_path, *networks, *glob, *SMALL[1:], "centralities=degree", code=1)
    lines = [line for line in result.stderr.splitlines() if " nodes" in line]
    assert [line.partition(":")[0] for line in lines] == ["alone.txt", "collection", "few"]
    assert lines[1].startswith("collection: 3 of 4 networks, 3 to 9 nodes, 3 to 9 links")
    assert "1 with self-loops" in lines[1]
    assert "weights from column 'weight' (heavy)" in lines[1]
    assert "failed: absent" in result.stderr
    assert "ring.txt: 9 nodes, 9 links" in (tmp_path / "out" / "reading.txt").read_text()


def test_a_column_that_nearly_names_an_option_is_refused(members):
    with pytest.raises(InputError, match=r"'reversed'. Did you mean 'reverse'\?"):
        members("name,directed,reversed,weight_means\na,yes,yes,calls\n")
