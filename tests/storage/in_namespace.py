"""Checks that talk to S3 themselves. `test_s3.py` runs them where no other host can be reached."""

import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from unittest.mock import patch

import boto3
import numpy as np
import pytest

import mec_experiments as mec
from mec_experiments.cli.cache import main as prune
from mec_experiments.engine.bucket import PACK_BYTES, open_cache
from mec_experiments.engine.records import decode, encode
from mec_experiments.results.outputs import write_outputs
from mec_experiments.results.schemas import SCHEMAS, from_rows
from mec_experiments.results.tables import FILES, open_results, write_tables
from mec_experiments.results.tracking import tracker
from mec_experiments.storage import s3, s3_client
from mec_experiments.storage.atomic import StorageError
from mec_experiments.storage.places import Staged, kept, place
from mec_experiments.storage.s3 import S3Path, publish


def create():
    boto3.client("s3").create_bucket(Bucket="lab")


def download(prefix, folder):
    """Through boto3, as someone without our code would."""
    client = boto3.client("s3")
    for own in client.list_objects_v2(Bucket="lab", Prefix=f"{prefix}/")["Contents"]:
        if not own["Key"].endswith("/"):
            path = Path(folder, own["Key"].removeprefix(f"{prefix}/"))
            path.parent.mkdir(parents=True, exist_ok=True)
            client.download_file("lab", own["Key"], str(path))


def a_writer_that_dies_at_any_step_leaves_whole_results():
    for name in ("old", "new"):
        rows = {table: [from_rows(table, [{"network": name}])] for table in SCHEMAS}
        write_tables(Path(name), rows, {"id": name, "config": {}})
    tables, seen, left = FILES[-len(SCHEMAS) :], [], [1e9]

    def mortal(step):
        def call(*arguments, **named):
            left[0] -= 1
            if left[0] < 0:
                raise KeyboardInterrupt
            return step(*arguments, **named)

        return call

    for step in ("upload", "write", "delete"):
        setattr(S3Path, step, mortal(getattr(S3Path, step)))
    for steps in count(0, 5):
        left[0] = 1e9
        publish(Path("old"), tables, remote := place("s3://lab/switch"))
        assert remote.names() == sorted(tables)
        left[0] = steps
        with suppress(KeyboardInterrupt):
            publish(Path("new"), tables, remote)
        stored = open_results(remote)
        (name,) = {stored.rows(table)[0]["network"] for table in ("networks", "failures")}
        seen.append(name)
        if left[0] >= 0:
            break
    assert seen == sorted(seen, reverse=True)
    assert set(seen) == {"old", "new"}


def a_users_objects_and_edits_stay():
    """The results begin as an earlier release left them, without a record."""
    remote = place("s3://lab/shared")
    for path in (Path(__file__).parents[1] / "results" / "format_3").iterdir():
        (remote / path.name).upload(path)
    (remote / "report.html").write(b"earlier")
    (remote / ".drawn.json").write(b'["report.html"]')
    for name in ("config.yaml", "methods/references.bib"):
        (remote / name).write(b"mine")
    grid = "networks=toy", "centralities=degree", "detectors=one_level", "processes=[]"
    overrides = *grid, "tracking.enabled=false", f"output_dir={remote}", "overwrite=true"
    with pytest.raises(mec.InputError, match=r": 'config.yaml'. Move them"):
        mec.run_sweep(*overrides)
    (remote / "config.yaml").delete()
    mec.run_sweep(*overrides)
    assert b"<html" in (remote / "report.html").read()
    (remote / "methods/paragraph.md").write(b"mine")
    write_outputs(stored := open_results(remote), stored.place)
    assert (remote / "methods/paragraph.new.md").read()
    mec.run_sweep(*overrides, "figures=false", "seed=1")
    assert open_results(remote).about[0]["config"]["seed"] == 1
    assert {name: (remote / name).read() for name in remote.names() if "/" in name} == {
        "methods/paragraph.md": b"mine",
        "methods/references.bib": b"mine",
    }


def entries_of_any_size_return_and_a_damaged_pack_costs_only_its_own():
    values = {f"{n:040}": np.random.default_rng(n).random(PACK_BYTES // 30) for n in range(8)}
    values["f" * 40] = np.random.default_rng(0).random(PACK_BYTES // 4)

    def found():
        group = (cache := open_cache("s3://lab/sizes")).group("a")
        records = {key: (entry := group.find(key)) and cache.read(entry) for key in values}
        cache.close()
        assert all((decode(own) == values[key]).all() for key, own in records.items() if own)
        return sum(own is not None for own in records.values())

    written = (cache := open_cache("s3://lab/sizes")).group("a")
    for key, value in values.items():
        written.put(key, encode(value))
    cache.close()
    group = place("s3://lab/sizes/stages/a")
    assert (len(group.names()), found()) == (3, 9)
    (group / group.names()[0]).write(b"cut off")
    assert found() == 5
    (group / "notes.txt").write(b"mine")
    with patch.object(sys, "argv", ["mec-cache", "s3://lab/sizes", "--keep", "0"]):
        prune()
    assert (group.names(), found()) == (["notes.txt"], 0)


def an_outage_is_sat_out_for_a_while():
    endpoints = [os.environ["AWS_ENDPOINT_URL"], *["http://127.0.0.1:9"] * 2]

    def write():
        os.environ["AWS_ENDPOINT_URL"] = endpoints.pop()
        place("s3://lab/late").write(b"here")

    s3.OUTAGE_SECONDS = -1
    with pytest.raises(StorageError, match=r"does not answer.*same command goes on"):
        s3.patiently(write)
    s3.OUTAGE_SECONDS = 60
    s3.patiently(write)
    assert place("s3://lab/late").read() == b"here"


def the_cache_is_read_after_an_outage():
    group = (cache := open_cache("s3://lab/later")).group("a")
    group.put(key := "f" * 40, encode(np.random.default_rng(0).random(PACK_BYTES // 4)))
    cache.close()
    (cache := open_cache("s3://lab/later")).group("other")
    working = {"AWS_ENDPOINT_URL": os.environ["AWS_ENDPOINT_URL"]}
    s3.log.addFilter(lambda warning: os.environ.update(working))

    def after_an_outage(read, argument):
        os.environ["AWS_ENDPOINT_URL"] = "http://127.0.0.1:9"
        found = read(argument)
        assert working.items() <= os.environ.items()
        return found

    found = decode(cache.read(after_an_outage(after_an_outage(cache.group, "a").find, key)))
    assert len(found) == PACK_BYTES // 4


def downloads_reach_the_bucket():
    with kept(place("s3://lab/kept"), "net/a", "api/a") as folder:
        for name in ("net/a/files/a.zip", "api/a"):
            (folder / name).parent.mkdir(parents=True)
            (folder / name).write_text(name)


def downloads_return_from_the_bucket():
    with kept(place("s3://lab/kept"), "net/a", "api/a") as folder:
        assert all((folder / name).read_text() == name for name in ("net/a/files/a.zip", "api/a"))
        (folder / "api/a").unlink()
    assert place("s3://lab/kept").names() == ["net/a/files/a.zip"]


def a_listing_has_every_page_and_no_folders():
    client = boto3.client("s3")
    for key in ("pages/", "pages/a/", "pages/a/b c+é", "pages/d", "pages/e", "pages2/f"):
        client.put_object(Bucket="lab", Key=key)
    s3_client.connect().meta.events.register(
        "provide-client-params.s3.ListObjectsV2", lambda params, **_: params.update(MaxKeys=2)
    )
    assert place("s3://lab/pages").names() == ["a/b c+é", "d", "e"]
    assert "pages/d" in place("s3://lab").names()


PROFILES = """
[profile plain]
endpoint_url = {plain}
[profile secure]
endpoint_url = {secure}
ca_bundle = {certificate}
[profile services]
endpoint_url = {closed}
services = site
[services site]
s3 =
  endpoint_url = {plain}
[profile closed]
endpoint_url = {closed}
[profile broken]
services = absent
"""


def settings_mean_what_they_mean_to_boto3(certificate):
    plain, secure = os.environ.pop("AWS_ENDPOINT_URL"), "https://localhost:9414"
    closed = "http://127.0.0.1:9"
    Path("config").write_text(
        PROFILES.format(plain=plain, secure=secure, closed=closed, certificate=certificate)
    )
    os.environ["AWS_CONFIG_FILE"] = "config"
    for name in ("AWS_CA_BUNDLE", "REQUESTS_CA_BUNDLE"):
        os.environ.pop(name, None)
    over_tls = boto3.client("s3", endpoint_url=secure, verify=certificate)
    over_tls.create_bucket(Bucket="lab")
    readers = {plain: boto3.client("s3", endpoint_url=plain), secure: over_tls}
    target = place("s3://lab/settings")
    for variables, endpoint in [
        ({"AWS_PROFILE": "plain"}, plain),
        ({"AWS_PROFILE": "secure"}, secure),
        ({"AWS_DEFAULT_PROFILE": "services"}, plain),
        ({"AWS_PROFILE": "closed", "AWS_ENDPOINT_URL": plain}, plain),
        ({"AWS_ENDPOINT_URL": closed, "AWS_ENDPOINT_URL_S3": plain}, plain),
        ({"AWS_ENDPOINT_URL": secure, "AWS_CA_BUNDLE": certificate}, secure),
        ({"AWS_ENDPOINT_URL_S3": secure, "SSL_CERT_FILE": certificate}, secure),
        ({"AWS_ENDPOINT_URL": plain, "http_proxy": closed, "no_proxy": "other"}, plain),
    ]:
        with patch.dict(os.environ, variables):
            target.write(content := repr(variables).encode())
        assert readers[endpoint].get_object(Bucket="lab", Key="settings")["Body"].read() == content

    # This sends no request.
    with patch.dict(os.environ, AWS_PROFILE="plain", AWS_IGNORE_CONFIGURED_ENDPOINT_URLS="true"):
        expected = boto3.Session().client("s3").meta.endpoint_url
        assert s3_client.connect().meta.endpoint_url == expected != plain

    os.environ.update(AWS_ENDPOINT_URL=secure, AWS_MAX_ATTEMPTS="1")
    for variables, cause in [
        ({}, "certificate is not trusted.*AWS_CA_BUNDLE"),
        ({"AWS_CA_BUNDLE": "absent.pem"}, "AWS_CA_BUNDLE.*does not exist"),
        ({"AWS_CA_BUNDLE": "config"}, "AWS_CA_BUNDLE.*holds no certificate"),
        ({"AWS_ENDPOINT_URL": plain.replace("http", "https")}, "does not speak TLS"),
        ({"AWS_ENDPOINT_URL": "localhost:9414"}, "must be a URL"),
        ({"AWS_PROFILE": "absent"}, r"profile \(absent\) could not be found"),
        ({"AWS_PROFILE": "broken", "AWS_ENDPOINT_URL": ""}, "services configuration"),
    ]:
        with patch.dict(os.environ, variables), pytest.raises(StorageError, match=cause) as refusal:
            target.write(b"")
        assert not isinstance(refusal.value, s3.OutageError)


def mlflow_keeps_its_files_in_the_bucket_or_says_early_what_it_lacks():
    from mlflow import MlflowClient

    client = MlflowClient(uri := "sqlite:///mlflow.db")
    experiment = client.create_experiment("on S3", "s3://lab/artifacts")
    folder = Staged(Path(__file__).parents[1] / "results" / "format_1")
    about = open_results(folder.local).about[0]
    tracker.log.addFilter((warnings := SimpleQueue()).put)
    Path("boto3.py").write_text("raise ModuleNotFoundError(name='boto3')")

    def finish(logging):
        logging.tables_written()
        problem = logging.finish("FINISHED", [])
        (parent,) = client.search_runs([experiment], "tags.kind = 'sweep'")
        assert parent.info.status == "FINISHED"
        assert client.search_runs([experiment], "tags.kind = 'cell'")
        return problem

    with patch.dict(os.environ, PYTHONPATH=str(Path.cwd())):
        lacking = tracker.Tracker(uri, "on S3", 20, folder, about)
    assert "needs the Python module boto3" in warnings.get(timeout=120).getMessage()
    assert "needs the Python module boto3" in finish(lacking)
    assert finish(tracker.Tracker(uri, "on S3", 20, folder, about)) is None
    download("artifacts", "copy")
    (curves,) = Path("copy").rglob("curves.parquet")
    assert curves.read_bytes() == (folder.local / "curves.parquet").read_bytes()


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
