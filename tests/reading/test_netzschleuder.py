import io
import json
import random
import struct
import threading
import time
import zipfile
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mec_experiments.config.composition import compose_settings
from mec_experiments.config.entries import builtin_entry
from mec_experiments.errors import InputError
from mec_experiments.reading.catalogue.netzschleuder import (
    PINS,
    Pin,
    netzschleuder,
    reading_records_once,
)
from mec_experiments.reading.formats.netzschleuder_zip import read_zip
from mec_experiments.reading.links import Options
from tests.graphs import PAPER, mirrored

RECORD, ZIP = "/api/net/calls", "/net/calls/files/may.csv.zip"
JUNE = "/net/calls/files/june.csv.zip"
EDGES = "# source, target, weight\n0,1,2.5\r\n1,2,1\r\n0,1,1\r\n"
NODES = '# index, name\n0,"a \\"b,\nc"\r\n1,d\r\n2,e\r\n3,alone\r\n'
MORE = EDGES + "2,3,1\r\n"


def archive(edges=EDGES, nodes=NODES):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr("edges.csv", edges)
        file.writestr("nodes.csv", nodes)
        file.writestr("gprops.csv", "# prop_name, value\n")
    return data.getvalue()


def record(**directed):
    analyses = {part: {"is_directed": value} for part, value in directed.items()}
    return json.dumps({"nets": list(directed), "analyses": analyses}).encode()


def warnings(caplog):
    return [line.getMessage() for line in caplog.records if line.levelname == "WARNING"]


@pytest.fixture
def site(tmp_path):
    """A server with one entry. `faults` lists what happens to the next requests for its zip."""
    files = {RECORD: record(may=True, june=False), ZIP: archive()}
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            fault = server.faults.pop(0) if server.faults and self.path == ZIP else None
            if fault == "hang up":
                return
            body = b"<html>" if fault == "page" else files.get(self.path, b"")
            self.send_response(fault if isinstance(fault, int) else 200 if body else 404)
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Location", f"http://localhost:{server.server_port}/elsewhere")
            self.end_headers()
            self.wfile.write(body[:50] if fault in ("cut", "stall") else body)
            if fault == "stall":
                over.wait()

        def log_message(self, *_):
            return

    def load(name="calls/may", refresh=False, **keys):
        mirror = {"mirror": f"http://127.0.0.1:{server.server_port}", "cache_dir": str(tmp_path)}
        mirror |= {"refresh": True} if refresh else {}
        return netzschleuder(name=name, mirror=mirror | {"timeout": 1.0, "retries": 1}, **keys)

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.faults, server.load, server.files = [], [], load, files
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    over.set()
    server.shutdown()
    server.server_close()


def test_a_network_takes_its_direction_from_the_record_and_is_fetched_once(site):
    network = site.load(weighted=True)
    assert (network.nodes, network.directed, network.weights.tolist()) == (4, True, [3.5, 1])
    assert site.load(component="largest").nodes == 3
    assert site.requests == [RECORD, ZIP]


@pytest.mark.parametrize("name", ["nothing", "calls/june"])
def test_a_404_is_not_found_and_not_tried_again(site, name):
    with pytest.raises(InputError, match=f"{name} was not found"):
        site.load(name)
    assert len(set(site.requests)) == len(site.requests)


def test_an_entry_with_several_networks_lists_them(site):
    with pytest.raises(InputError, match="calls/june, calls/may"):
        site.load("calls")


@pytest.mark.parametrize("fault", [429, 500, "hang up"])
def test_one_fault_is_tried_again(site, fault):
    site.faults = [fault]
    assert site.load().links == 2
    assert site.requests.count(ZIP) == 2


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [
        (500, "status 500", 2),
        ("cut", "cut off", 1),
        ("stall", "no answer", 1),
        ("page", "damaged", 1),
    ],
)
def test_retries_are_bounded_and_leave_no_file(site, tmp_path, fault, cause, tries):
    site.faults = [fault] * 5
    with pytest.raises(InputError, match=cause):
        site.load()
    assert site.requests.count(ZIP) == tries
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_redirect_to_another_host_is_not_followed(site):
    site.faults = [302]
    with pytest.raises(InputError, match="has moved"):
        site.load()
    assert "/elsewhere" not in site.requests


@pytest.mark.parametrize("part", ["wall", "facebook_wall"])
def test_facebook_wall_is_the_wall_on_new_and_old_mirrors_with_the_papers_counts(
    site, caplog, part
):
    others = {"friends": False} if part == "wall" else {}
    site.files["/api/net/facebook_wall"] = record(**{part: True}, **others)
    name = builtin_entry("networks", "facebook_wall").arguments["name"]
    with pytest.raises(InputError, match=rf"^The network facebook_wall/wall .*/{part}.csv.zip.$"):
        site.load(name)
    file = f"/net/facebook_wall/files/{part}.csv.zip"
    nodes = "# index\n" + "".join(f"{node}\r\n" for node in range(46_952))
    rows = (f"{i % 43_953},{(i + 1 + i // 43_953) % 43_953}\r\n" for i in range(271_375))
    site.files[file] = archive("# source, target\n0,1\r\n" + "".join(rows), nodes)
    assert site.load(name).directed
    assert not warnings(caplog)
    site.files[file] = archive()
    site.load(name, refresh=True)
    [warning] = warnings(caplog)
    assert warning.startswith("facebook_wall/wall ")
    assert "expected 43,953 nodes, 271,375 links, directed; got 3 nodes, 2 links" in warning


def test_no_other_part_stands_in_for_the_wall(site):
    site.files["/api/net/facebook_wall"] = record(friends=True)
    with pytest.raises(InputError, match="Name one of"):
        site.load("facebook_wall/wall")


@pytest.fixture
def pinned(monkeypatch):
    digest = sha256(b"0\n1\n2\n" + struct.pack("<4q", 0, 1, 1, 2)).hexdigest()[:16]
    monkeypatch.setitem(PINS, "calls/may", Pin(3, 2, True, digest))


@pytest.mark.parametrize(
    "keys", [{}, {"component": "largest"}, {"weighted": True}, {"directed": False}]
)
def test_the_order_of_rows_and_the_users_choices_raise_no_alarm(site, pinned, caplog, keys):
    site.files[ZIP] = archive("# source, target, weight\n1,2,0\r\n0,1,7\r\n")
    site.load(**keys)
    assert not warnings(caplog)


@pytest.mark.parametrize("keys", [{}, {"weighted": True, "directed": False}])
@pytest.mark.parametrize("rows", ["0,1\r\n2,1\r\n", "1,2\r\n2,3\r\n", "0,1\r\n"])
def test_other_links_or_labels_are_warned_of_by_name(site, pinned, caplog, rows, keys):
    site.files[ZIP] = archive("# source, target\n" + rows)
    site.load(**keys)
    [warning] = warnings(caplog)
    assert warning.startswith("calls/may is not the paper's")


def test_a_record_with_another_direction_is_warned_of_unless_overridden(site, pinned, caplog):
    site.files[RECORD] = record(may=False)
    site.load("calls", directed=True)
    assert not warnings(caplog)
    site.load("calls")
    assert "got 3 nodes, 2 links, undirected" in warnings(caplog)[0]


def test_each_of_the_papers_networks_has_a_pin_and_a_key_for_its_direction():
    names = [entry.name for entry in compose_settings(["experiment=paper"]).networks]
    overrides = [f"networks.{name}.directed=false" for name in names]
    settings = compose_settings(["experiment=paper", "netzschleuder.refresh=true", *overrides])
    assert {entry.arguments["name"] for entry in settings.networks} == set(PINS)
    assert {entry.arguments["directed"] for entry in settings.networks} == {False}
    assert settings.netzschleuder.refresh


@pytest.mark.parametrize("name", [name for name in PAPER if name != "facebook_wall"])
def test_the_reference_networks_match_their_pins(reference, caplog, name):
    mirrored(reference, name)
    assert not warnings(caplog)


def test_a_record_that_counts_other_nodes_than_its_file_is_warned_of(site, caplog):
    analyses = {"is_directed": True, "num_vertices": 5}
    site.files[RECORD] = json.dumps({"nets": ["may"], "analyses": analyses}).encode()
    site.load()
    assert warnings(caplog) == ["calls/may has 5 nodes by its record, but 4 in its file."]


def test_a_refresh_replaces_the_record_and_the_file(site):
    site.load()
    site.files |= {RECORD: record(may=False), ZIP: archive(MORE)}
    sizes = [site.load(refresh=refresh).size[:3] for refresh in (False, True, False)]
    assert sizes == [(4, 2, True), (4, 3, False), (4, 3, False)]
    assert site.requests == [RECORD, ZIP] * 2


@pytest.mark.parametrize(
    "broken",
    [{RECORD: b""}, {RECORD: record(june=True)}, {ZIP: b""}, {ZIP: b"<p>"}, {ZIP: archive("")}],
    ids=["no record", "no part", "no file", "no zip", "no links"],
)
def test_a_failed_refresh_keeps_the_record_and_the_file(site, broken):
    site.load()
    site.files |= {RECORD: record(may=False), ZIP: archive(MORE)} | broken
    with pytest.raises(InputError):
        site.load(refresh=True)
    site.files.clear()
    assert site.load().size[:3] == (4, 2, True)


@pytest.mark.parametrize("before", [record(may=True), record(may=True, june=False)])
def test_each_file_goes_with_the_record_of_its_own_time(site, before):
    site.files[RECORD] = before
    site.load()
    site.files |= {RECORD: record(may=False, june=True), ZIP: archive(MORE), JUNE: archive()}
    assert site.load("calls/june").directed
    assert site.load().size[:3] == (4, 2, True)
    assert site.requests == [RECORD, ZIP, RECORD, JUNE]
    assert site.load(refresh=True).size[:3] == site.load().size[:3] == (4, 3, False)


@pytest.mark.parametrize("refresh", [False, True])
def test_one_run_fetches_a_record_once_for_all_its_networks(site, refresh):
    site.files[JUNE] = archive()
    with reading_records_once():
        ways = [site.load(name, refresh).directed for name in ("calls/may", "calls/june")]
    assert ways == [True, False]
    assert site.requests == [RECORD, ZIP, JUNE]


def large_record(**june):
    analysis = {"is_directed": True, "num_vertices": 4, "num_edges": 3, "bulk": "x" * 10_000}
    analyses = dict.fromkeys(["may", *map(str, range(200))], analysis) | {"june": analysis | june}
    return json.dumps({"nets": list(analyses), "analyses": analyses}).encode()


def cached_bytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def test_a_large_record_is_kept_cut_down_and_not_read_for_a_cached_file(site, tmp_path):
    site.files |= {RECORD: large_record(), JUNE: archive()}
    assert site.load().size[:3] == site.load("calls/june").size[:3] == (4, 2, True)
    assert cached_bytes(tmp_path) < len(site.files[RECORD]) / 50
    next(tmp_path.rglob("api/net/calls")).write_text("damaged")
    assert site.load().size[:3] == (4, 2, True)
    assert site.requests == [RECORD, ZIP, JUNE]


def test_a_large_record_is_fetched_anew_for_a_file_that_was_rebuilt(site):
    site.files[RECORD] = large_record()
    site.load()
    site.files |= {RECORD: large_record(is_directed=False, num_edges=4), JUNE: archive(MORE)}
    assert site.load("calls/june").size[:3] == (4, 3, False)


@pytest.mark.parametrize(
    ("tags", "bipartite", "kind"), [(["Signed"], False, "signed"), ([], True, "two-mode")]
)
def test_a_signed_or_two_mode_network_is_warned_of(site, caplog, tags, bipartite, kind):
    analysis = {"is_directed": False, "num_edges": 3, "is_bipartite": bipartite}
    site.files[RECORD] = json.dumps({"nets": ["may"], "tags": tags, "analyses": analysis}).encode()
    site.load()
    site.load()
    first, cached = warnings(caplog)
    assert first == cached
    assert first.startswith(f"calls/may is {kind}")


def test_a_cached_record_whose_file_has_gone_is_fetched_anew(site, tmp_path):
    site.files[RECORD] = record(may=True)
    site.load("calls")
    next(tmp_path.rglob("*.zip")).unlink()
    site.files |= {RECORD: record(june=False), ZIP: b"", JUNE: archive()}
    assert not site.load("calls").directed
    assert site.requests.count(RECORD) == 2


@pytest.mark.parametrize("directed", [True, False])
def test_the_users_direction_overrides_the_record(site, directed):
    site.files[RECORD] = record(may=not directed)
    assert site.load(directed=directed).size[:3] == (4, 2, directed)


@pytest.mark.parametrize("analyses", [None, {}, {"may": None}, {"is_directed": None}])
def test_a_record_without_a_direction_needs_the_users(site, analyses):
    site.files[RECORD] = json.dumps({"nets": ["may"], "analyses": analyses}).encode()
    with pytest.raises(InputError, match="Set directed=True or directed=False"):
        site.load()
    assert site.load(directed=True).directed


def written(header, rows, quoted_for=",\n"):
    """As the site writes: a quote is escaped, and a backslash is not."""

    def cell(text):
        escaped = text.replace('"', '\\"')
        return f'"{escaped}"' if set(text) & set(quoted_for) else escaped

    return f"# {header}\n" + "".join(",".join(map(cell, map(str, row))) + "\r\n" for row in rows)


@pytest.mark.parametrize("quoted_for", [",\n", ",\n\\", ',\n\\"a'])
def test_no_mix_of_backslashes_quotes_commas_and_newlines_is_misread(quoted_for):
    draw = random.Random(1)

    def text():
        return "".join(draw.choices(["\\", "\\", '"', ",", "\n", "\r\n", "a"], k=draw.randrange(5)))

    for _ in range(300):
        nodes = written("index, a, b", [(i, text(), text()) for i in range(6)], quoted_for)
        assert len(read_zip(archive(nodes=nodes), "calls", Options()).labels) == 6
        rows = [(i, i + 1, text(), i + 2, text()) for i in range(4)]
        edges = written("source, target, a, weight, b", rows, quoted_for)
        try:
            links = read_zip(archive(edges, nodes), "calls", Options(weighted=True))
        except InputError:
            assert any(cell.endswith("\\") for row in rows for cell in row[2::2])
        else:
            assert links.weights.tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize("label", ["a\\", "a,\\", 'a"\r\n4,b', 'a"\n4,b\\', 'a"\r\n4,b,'])
def test_the_last_label_neither_adds_nor_hides_a_node(site, label):
    site.files[ZIP] = archive(nodes=written("index, name", enumerate([*"abc", label, label])))
    assert site.load().nodes == 5


def test_nodes_that_cannot_be_counted_are_refused(site):
    site.files[ZIP] = archive(nodes="# index, name\n0,a\r\n1,b\r\n2,c\r\n4,d\r\n")
    with pytest.raises(InputError, match=r"nodes.csv.*index 4"):
        site.load()


def test_many_doubtful_quotes_take_linear_time_even_in_a_damaged_file():
    rows = '# index, name\n0,"a\\"\r\n' + "".join(f'{i},b\\"\r\n' for i in range(1, 50_000))
    started = time.process_time()
    assert len(read_zip(archive(nodes=rows), "calls", Options()).labels) == 50_000
    with pytest.raises(InputError, match="index 1, after 50,000"):
        read_zip(archive(nodes=rows + "1,2,3\r\n"), "calls", Options())
    assert time.process_time() - started < 10
