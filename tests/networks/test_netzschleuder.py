import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from mec_experiments.errors import InputError
from mec_experiments.networks.netzschleuder import netzschleuder

RECORD, ZIP = "/api/net/calls", "/net/calls/files/may.csv.zip"


def archive():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr("edges.csv", "# source, target, weight\n0,1,2.5\r\n1,2,1\r\n0,1,1\r\n")
        file.writestr("nodes.csv", '# index, name\n0,"a \\"b,\nc"\r\n1,d\r\n2,e\r\n3,alone\r\n')
        file.writestr("gprops.csv", "# prop_name, value\n")
    return data.getvalue()


@pytest.fixture
def site(tmp_path):
    """A server with one entry. `faults` lists what happens to the next requests for its zip."""
    analyses = {"may": {"is_directed": True}, "june": {"is_directed": False}}
    files = {
        RECORD: json.dumps({"nets": ["may", "june"], "analyses": analyses}).encode(),
        ZIP: archive(),
    }
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            fault = server.faults.pop(0) if server.faults and self.path == ZIP else None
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

    def load(name="calls/may", **keys):
        mirror = {"mirror": f"http://127.0.0.1:{server.server_port}", "cache_dir": str(tmp_path)}
        return netzschleuder(name=name, mirror=mirror | {"timeout": 1.0, "retries": 1}, **keys)

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.faults, server.load = [], [], load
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


@pytest.mark.parametrize("fault", [500, "cut", "stall", "page"])
def test_one_fault_is_tried_again(site, fault):
    site.faults = [fault]
    assert site.load().links == 2
    assert site.requests.count(ZIP) == 2


@pytest.mark.parametrize(
    ("fault", "cause"), [(500, "status 500"), ("cut", "cut off"), ("stall", "no answer")]
)
def test_retries_are_bounded_and_leave_no_file(site, tmp_path, fault, cause):
    site.faults = [fault] * 5
    with pytest.raises(InputError, match=rf"{cause}.*\(2 tries\)"):
        site.load()
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["calls"]


def test_a_redirect_to_another_host_is_not_followed(site):
    site.faults = [302]
    with pytest.raises(InputError, match="has moved"):
        site.load()
    assert "/elsewhere" not in site.requests
