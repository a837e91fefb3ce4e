"""A sweep with the user's own files, modules and secrets, and its bundle."""

import json
import os
import shutil
import sys
import zipfile
from contextlib import chdir

import networkx as nx
import pyarrow.parquet as pq
import pytest
from rich.console import Console

from mec_experiments.bundles.packing import write_bundle
from mec_experiments.bundles.rerunning import reasons, rerun
from mec_experiments.errors import InputError
from mec_experiments.results.tables import METADATA_KEY, open_results
from tests.commands import add_database, run, sweep, table

PLUGIN = """
import os, pathlib, psutil
from helper import POWER
import settings

open(".env").close()
FOR_COMPILED_CODE = "net.h5"

def score(graph, *, api_key, url, factors):
    assert (api_key[-2:], url[-2:]) == ("r3", "r4")
    assert api_key not in str(psutil.Process().parent().cmdline())
    factor = float(pathlib.Path(__file__).with_name("config.yaml").read_text())
    factor *= float(os.environ["SCALE"]) * float(open(f"{factors}/one.txt").read())
    return {v: factor * sum(graph.degree(u) ** POWER for u in graph[v]) for v in graph}

def reach(graph, seeds, *, password, share):
    return float(open(share).read())

def fails(graph, *, token):
    raise ValueError(f"refused {token} and {settings.PASSWORD}")
"""
SECRETS = {
    "MEC_CENTRALITIES_MINE_API_KEY": "hunter3",
    "MEC_CENTRALITIES_MINE_URL": "https://host/a?token=hunter4",
    "MEC_CENTRALITIES_FAILS_TOKEN": "hunter5",
    "MEC_PROCESSES_OWN_PASSWORD": "hunter6",
}
NAMED = "--leave-out", ".env", "--pack", "settings.py"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """The author's folder, and what the sweep printed."""
    author = tmp_path_factory.mktemp("author")
    files = {"mine.py": PLUGIN, "helper.py": "POWER = 2\n", "config.yaml": "3", "share.txt": "0.5"}
    files["net.h5"] = "weights"
    files |= {"settings.py": "PASSWORD = 'hunter7'\n", ".env": "TOKEN=hunter8\n"}
    files |= {"factors/one.txt": "5", "nets/index.csv": "name,owner\nn0,private\nn1,private\n"}
    for number in range(3):
        graph = nx.barabasi_albert_graph(34, 2, seed=number)
        files[f"nets/n{number}.txt"] = "\n".join(nx.generate_edgelist(graph, data=False))
    links = (f"{u},{v},private\n" for u, v in nx.karate_club_graph().edges)
    files["club.csv"] = "source,target,remark\n" + "".join(links)
    files["staff.csv"] = "node,pay,ill\n" + "".join(f"{u},private,{u % 2}\n" for u in range(34))
    for name, text in files.items():
        (author / name).parent.mkdir(exist_ok=True)
        (author / name).write_text(text)
    add_database(author)
    result = sweep(
        author,
        "networks=[collection,file]",
        f"networks.collection.path={author / 'nets'}",
        "networks.file.path=club.csv",
        "centralities=degree",
        "+centralities.mine={_target_:mine.score,factors:factors}",
        "+centralities.mine.api_key=hunter3",
        "+centralities.mine.url='https://host/a?token=hunter4'",
        "+centralities.fails={_target_:mine.fails,token:hunter5}",
        "processes=ground_truth",
        "processes.ground_truth.path=staff.csv",
        "processes.ground_truth.column=ill",
        f"+processes.own={{_target_:mine.reach,password:hunter6,share:'{author / 'share.txt'}'}}",
        "netzschleuder.mirror='http://me:hunter2@127.0.0.1:9'",
        "figures=true",
        "tracking.enabled=true",
        env={"SCALE": "7"},
        code=1,
        cold=True,  # the plug-in looks at its parent
    )
    return author, result.stdout + result.stderr


@pytest.fixture(scope="module")
def packed(swept, tmp_path_factory):
    """The bundle, and the list that was printed."""
    path = tmp_path_factory.mktemp("kept") / "paper.zip"
    return path, run("mec-report", "out", "--bundle", path, *NAMED, cwd=swept[0]).stdout


@pytest.fixture
def unpacked(packed, tmp_path, monkeypatch):
    shutil.unpack_archive(packed[0], folder := tmp_path / "b")
    (folder / "plugins" / ".env").touch()
    monkeypatch.setattr(sys, "path", [*sys.path])
    for name, value in SECRETS.items():
        monkeypatch.setenv(name, value)
    yield folder
    for name in ("mine", "helper", "settings"):
        sys.modules.pop(name, None)


def bundle_of(author, path, *flags):
    named = [author / "settings.py"], [author / ".env"]
    with chdir(author):
        return write_bundle(open_results("out"), path, *(flags or named))


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_secrets_reach_the_plug_ins_and_are_stored_nowhere(swept):
    author, printed = swept
    club = nx.karate_club_graph()
    scores = table(author, "scores").query("centrality == 'mine' and network == 'club'")
    assert dict(scores[["node", "score"]].values) == {
        str(v): 3 * 5 * 7 * sum(club.degree(u) ** 2 for u in club[v]) for v in club
    }
    assert "refused *** and ***" in table(author, "failures")["message"][0]
    assert "hunter" not in printed
    places = ("out", ".mec_cache", "mlartifacts")
    stored = [author / "mlflow.db", *(p for name in places for p in (author / name).rglob("*"))]
    assert {"paragraph.tex", "report.html", "recipe.zip"} <= {path.name for path in stored}
    for path in filter(os.path.isfile, stored):
        contents = members(path).values() if path.suffix == ".zip" else [path.read_bytes()]
        assert b"hunter" not in b"".join(contents) + bytes(path), path
    assert "api" not in (author / "out" / "methods" / "paragraph.md").read_text()
    assert (author / "mlartifacts").stat().st_mode & 0o077 == 0


def test_it_lists_what_it_holds_which_is_only_what_was_used(swept, packed):
    contents = members(packed[0])
    own = {name for name in contents if name.startswith(("data/", "plugins/"))}
    assert {name.rpartition("/")[2] for name in own} == {
        *("index.csv", "n0.txt", "n1.txt", "club.csv", "staff.csv", "share.txt"),
        *("mine.py", "helper.py", "settings.py", "config.yaml", "one.txt"),
    }
    assert all(name in packed[1] and name.encode() in contents["README.md"] for name in own)
    assert "Not packed: plugins/.env" in packed[1]
    assert "Not packed: net.h5" in packed[1]
    assert b"\nnumpy==" in contents["requirements.txt"]
    assert contents.pop("plugins/settings.py") == b"PASSWORD = 'hunter7'\n"
    for word in (str(swept[0]), "hunter", "private"):
        assert not [name for name, content in contents.items() if word.encode() in content]


@pytest.mark.parametrize(("refused", "named"), [(".env", "settings.py"), ("settings.py", ".env")])
def test_a_file_with_secrets_is_refused_unless_it_is_named(swept, tmp_path, refused, named):
    with pytest.raises(InputError, match=f"^{refused} holds secrets. Add --leave-out"):
        bundle_of(swept[0], tmp_path / "a.zip", [swept[0] / named], [])
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    "name", ["club.csv", "nets/index.csv", "config.yaml", "factors/one.txt", "net.h5"]
)
def test_a_changed_file_is_refused_even_with_its_old_date(swept, tmp_path, name):
    file = swept[0] / name
    content, status = file.read_bytes(), file.stat()
    file.write_bytes(content[:-1] + b"9")
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    try:
        with pytest.raises(InputError, match=f"changed after the sweep.*{file.name}"):
            bundle_of(swept[0], tmp_path / "a.zip", [file], [])
    finally:
        file.write_bytes(content)


def test_it_replaces_only_a_bundle_as_we_wrote_it(swept, packed, tmp_path):
    shutil.copy(packed[0], path := tmp_path / "a.zip")
    bundle_of(swept[0], path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("letter.txt", "Dear referee")
    (link := tmp_path / "link.zip").symlink_to(swept[0] / "club.csv")
    for target, words in {path: "no bundle as we wrote it", link: "an input"}.items():
        before = target.read_bytes()
        with pytest.raises(InputError, match=words):
            bundle_of(swept[0], target)
        assert target.read_bytes() == before


def test_a_rerun_gives_equal_tables_and_notices_a_change(swept, unpacked):
    with (unpacked / "config.yaml").open("a") as config:
        config.write("output_dir: ../x\ncache_dir: ../y\ntracking: {enabled: true}\n")
    away = shutil.move(swept[0], swept[0].with_name("moved away"))
    try:
        printed = run("mec-report", "--rerun", "b", cwd=unpacked.parent).stdout
    finally:
        shutil.move(away, swept[0])
    assert "All tables are equal" in printed
    assert [path.name for path in unpacked.parent.iterdir()] == ["b"]
    for name in ("scores", "curves"):
        assert table(swept[0], name).equals(table(unpacked, name, "rerun"))
    (unpacked / "plugins" / "helper.py").write_text("POWER = -1.5\n")
    printed = run("mec-report", "--rerun", "b", cwd=unpacked.parent, code=1).stdout
    assert "scores: differs in score" in printed
    assert "networks: equal" in printed
    assert "'centralities.mine'" in printed


def test_a_rerun_says_how_to_give_a_secret_again(unpacked, monkeypatch):
    monkeypatch.delenv("MEC_CENTRALITIES_MINE_API_KEY")
    with pytest.raises(InputError, match=r": MEC_CENTRALITIES_MINE_API_KEY=\.\.\. mec-report"):
        rerun(unpacked, Console())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("seed: 42", "seed: [42", "is damaged: see line"),
        ("seed: 42", "seed: \udcff", "is damaged"),
        ("seed: 42", "seed: &a [*a]", "is damaged"),
        ("seed: 42", "", "it lacks 'seed'"),
        ("seed: 42", "seed: many", "seed: must"),
        ("\ncentralities:", "\ncentralities: 5\nx:", "unknown key"),
        (None, "", "is damaged"),
        (None, "- a list", "is damaged"),
        ("path: data/2/club.csv", "path: ../../own.csv", "outside the bundle"),
        ("factors: factors", "factors: ../../own.csv", "outside the bundle"),
    ],
)
def test_a_bad_config_is_a_mistake_and_no_difference(unpacked, old, new, words):
    (unpacked.parent / "own.csv").write_text("1,2\n")
    text = (unpacked / "config.yaml").read_text()
    assert old is None or old in text
    text = text.replace(old, new) if old else new
    (unpacked / "config.yaml").write_text(text, errors="surrogateescape")
    with pytest.raises(InputError, match=words):
        rerun(unpacked, Console())


def test_a_bundle_of_another_release_says_what_has_changed(unpacked):
    shutil.copytree(unpacked / "results", unpacked / "rerun")
    for path in (unpacked / "results").glob("*.parquet"):
        rows = pq.read_table(path)
        about = json.loads(rows.schema.metadata[METADATA_KEY]) | {"code_version": "0.1.0+a"}
        about["config"]["networks"]["club"]["component"] = "largest"
        pq.write_table(rows.replace_schema_metadata({METADATA_KEY: json.dumps(about)}), path)
    release, key = reasons(open_results(unpacked / "results"), open_results(unpacked / "rerun"))
    assert "made by mec-experiments 0.1.0+a" in release
    assert key == "networks.club.component was largest, and is all."
