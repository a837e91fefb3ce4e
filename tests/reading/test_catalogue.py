"""Selections from a mirror in the site's layout, as a server and as a folder."""

import json
import logging
import os
import threading
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mec_experiments.config.composition import compose_settings
from mec_experiments.errors import InputError
from tests.commands import sweep, table
from tests.reading.test_netzschleuder import archive

LISTING = "api/nets?full=True"


def entry(tags, restricted=False, **links):
    analyses = {
        n: {"num_edges": m, "num_vertices": m + 1, "is_directed": False} for n, m in links.items()
    }
    analyses = analyses if len(links) > 1 else analyses.popitem()[1]
    return {"nets": list(links), "tags": tags, "restricted": restricted, "analyses": analyses}


RECORDS = {
    "calls": entry(["Social", "Offline"], april=2, may=30, june=31, july=32),
    "yeast": entry(["Biological"], yeast=40),
    "secret": entry(["Social"], restricted=True, secret=50),
    "lost": entry(["Economic"], lost=60),
    "vast": entry(["Social"], vast=10**8),
    "unmeasured": {"nets": ["unmeasured"], "tags": ["Social"], "analyses": None},
}


@pytest.fixture
def mirror(write, tmp_path):
    write(json.dumps(RECORDS), f"site/{LISTING}")
    write(json.dumps([*RECORDS]), "site/api/nets")
    for name, record in RECORDS.items():
        write(json.dumps(record), f"site/api/net/{name}")
    for place, links in {
        "calls/files/may": 30,
        "calls/files/june": 31,
        "yeast/files/yeast": 40,
    }.items():
        edges = "# source, target\n" + "".join(f"{u // 3},{u + 1}\r\n" for u in range(links))
        nodes = "# index\n" + "".join(f"{u}\r\n" for u in range(links + 1))
        write(archive(edges, nodes), f"site/net/{place}.csv.zip")
    return tmp_path / "site"


@pytest.fixture
def server(mirror):
    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            own.requests.append(path[1:])
            return str(mirror / path[1:])

        def log_message(self, *_):
            return

    own = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    own.requests, own.url = [], f"http://127.0.0.1:{own.server_port}"
    threading.Thread(target=own.serve_forever, args=[0.01], daemon=True).start()
    yield own
    own.shutdown()
    own.server_close()


def overrides(mirror, folder, *keys):
    keys = (f"networks.catalogue.{key}" for key in ("min_links=10", *keys))
    return (
        "networks=catalogue",
        f"netzschleuder.mirror={mirror}",
        f"cache_dir={folder}/cache",
        *keys,
    )


def selected(*arguments, more=()):
    return [entry.name for entry in compose_settings([*overrides(*arguments), *more]).networks]


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ((), ["calls_may", "calls_june", "lost", "yeast"]),
        (("tags=[social]", "per_family=null"), ["calls_may", "calls_june", "calls_july"]),
        (("tags=[Offline,Biological]", "per_family=1"), ["calls_may", "yeast"]),
        (("min_links=32", "max_links=40"), ["calls_july", "yeast"]),
    ],
)
def test_entries_are_selected_by_tags_and_size(mirror, tmp_path, keys, names):
    assert selected(mirror, tmp_path, *keys) == names
    (mirror / LISTING).unlink()
    assert selected(mirror, tmp_path, *keys) == names


def test_the_listing_is_fetched_once_unless_refreshed(server, tmp_path):
    assert selected(server.url, tmp_path) == selected(server.url, tmp_path, "max_links=60")
    assert server.requests == [LISTING]
    selected(server.url, tmp_path, more=["netzschleuder.refresh=true"])
    assert server.requests == [LISTING] * 2


@pytest.mark.parametrize(
    ("key", "message"),
    [("tags=[Socal]", "Did you mean 'Social'"), ("min_links=99", "selects no network")],
)
def test_an_empty_selection_is_refused(mirror, tmp_path, key, message):
    with pytest.raises(InputError, match=message):
        selected(mirror, tmp_path, key)


def test_a_missing_file_fails_alone_and_a_restricted_one_is_never_asked_for(server, tmp_path):
    grid = "centralities=degree", "processes=linear_threshold", "detectors=one_level"
    result = sweep(tmp_path, *overrides(server.url, tmp_path), *grid, code=1)
    assert table(tmp_path, "networks")[
        ["network", "links", "family", "domain"]
    ].values.tolist() == [
        ["calls_may", 30, "calls", "social"],
        ["calls_june", 31, "calls", "social"],
        ["yeast", 40, "yeast", "biological"],
    ]
    assert table(tmp_path, "failures")["network"].tolist() == ["lost"]
    assert table(tmp_path, "leaderboard")["families"].tolist() == [2]
    assert "Left out as restricted: 'secret'." in result.stderr
    assert "could not be read: 'lost'." in result.stdout
    assert server.requests.count("api/net/calls") == 1
    assert not any("secret" in request for request in server.requests)


def listed(write, tmp_path, records, *keys):
    """The labels of the networks that are selected from a folder with these records."""
    write(json.dumps(records), f"site/{LISTING}")
    networks = compose_settings([*overrides(tmp_path / "site", tmp_path, *keys)]).networks
    return {network.name: network.described for network in networks}


def single(name, tags, cites=(), **analysis):
    record = entry(tags, **{name: 300})
    record["analyses"] |= analysis
    return {name: record | {"citation": list(cites)}}


def mixed():
    record = entry(["Informational", "Bipartite"], authorship=300, citations=300)
    record["analyses"]["authorship"]["is_bipartite"] = True
    return {
        "acl": record,
        **single("clubs", ["Social", "Bipartite"], is_bipartite=False),
        **single("coauthors", ["Social", "Bipartite", "Projection"], is_bipartite=False),
        **single("pollen", ["Biological"], is_bipartite=True),
        **single("trust", ["Social", "Signed"]),
        **single("votes", ["Social"], edge_properties=[["sign", "int16_t"]]),
    }


@pytest.mark.parametrize(
    ("key", "names", "said"),
    [
        ("per_family=1", "acl_citations coauthors", "Left out as signed: 'trust', 'votes'."),
        (
            "signed=false",
            "acl_citations coauthors",
            "two-mode: 'acl/authorship', 'clubs', 'pollen'",
        ),
        ("signed=true", "acl_citations coauthors trust votes", "though signed: 'trust', 'votes'"),
        ("tags=[Signed]", "trust", "though signed: 'trust'."),
        ("two_mode=true", "acl_authorship acl_citations clubs coauthors pollen", "though two-mode"),
    ],
)
def test_signed_and_two_mode_networks_are_named_and_taken_only_if_asked_for(
    write, tmp_path, caplog, key, names, said
):
    caplog.set_level(logging.INFO, "mec_experiments")
    assert [*listed(write, tmp_path, mixed(), key)] == names.split()
    assert said in caplog.text


@pytest.mark.parametrize(
    ("tags", "domain"),
    [
        (["Online", "Social"], "social"),
        (["Offline", "Weighted"], "social"),
        (["Online", "Economic"], "economic"),
        (["Weighted", "Food web", "Biological"], "biological"),
        (["Chemical", "Unweighted", "Spatial"], "chemical"),
        (["Unweighted"], None),
    ],
)
def test_the_domain_is_the_first_tag_that_names_one(write, tmp_path, tags, domain):
    assert listed(write, tmp_path, single("a", tags))["a"]["domain"] == domain


def test_relatives_share_a_family_and_its_places(write, tmp_path):
    study = ["A. Author (2002)", "https://doi.org/10.1/study"]
    textbook = ["Wasserman and Faust (1994)", "https://doi.org/10.1017/CBO9780511815478"]
    records = {
        **single("football", ["Social", "Offline"]),
        **single("football_tsevans", ["Offline", "Social"]),
        **single("google", ["Informational"]),
        **single("google_plus", ["Social"]),
        **single("us_air", ["Transportation"]),
        **single("us_roads", ["Transportation"]),
        **single("worm_2019", ["Biological"]),
        **single("worm_2021", ["Biological"]),
        **single("class", ["Social"], [study, textbook]),
        **single("pupils", ["Social"], [["Author, A. 2002", "http://dx.doi.org/10.1/STUDY"]]),
        **single("office", ["Social"], [["B. Other (1980)", None], textbook]),
        **single("java", ["Technological"], degree_assortativity=-0.2231878),
        **single("jdk", ["Technological"], degree_assortativity=-0.2231878),
        **single("weka", ["Technological"], degree_assortativity=-0.07),
    }
    relatives = {"football_tsevans": "football", "worm_2021": "worm_2019"}
    relatives |= {"pupils": "class", "jdk": "java"}
    families = {name: keys["family"] for name, keys in listed(write, tmp_path, records).items()}
    assert families == {name: relatives.get(name, name) for name in records}
    assert {*listed(write, tmp_path, records, "per_family=1")} == records.keys() - relatives.keys()


def test_an_earlier_releases_listing_is_fetched_again(server, write, tmp_path):
    old = {"yeast": {"tags": ["Biological"], "restricted": False, "links": {"yeast": 40}}}
    folder = sha256(server.url.encode()).hexdigest()[:12]
    write(json.dumps(old), f"cache/netzschleuder/{folder}/listing.json")
    assert selected(server.url, tmp_path) == ["calls_may", "calls_june", "lost", "yeast"]


def test_a_folders_large_listing_is_parsed_again_only_when_it_changes(write, tmp_path):
    records = single("a", ["Social"], bulk="x" * 2**20)
    assert [*listed(write, tmp_path, records)] == ["a"]
    before = (path := tmp_path / "site" / LISTING).stat()
    path.write_bytes(b" " * before.st_size)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert selected(tmp_path / "site", tmp_path) == ["a"]
    assert [*listed(write, tmp_path, records | single("b", ["Social"]))] == ["a", "b"]
