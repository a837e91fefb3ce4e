"""Results and caches on moto's S3, in a network namespace: the AWS SDK can reach nothing else."""

import re
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest
from werkzeug.serving import make_ssl_devcert

from mec_experiments.config.composition import compose_settings
from mec_experiments.errors import InputError
from tests.commands import (
    SMALL,
    add_database,
    assert_same_tables,
    run,
    started,
    survivors,
    sweep,
    sweep_command,
    table,
    wait_for,
)
from tests.engine.slow import slow_sweep, starts, waiting
from tests.launch.hosts import hosts
from tests.warm.programs import warm_folder

CHECKS = Path(__file__).with_name("in_namespace.py")
SECRETS = {
    "AWS_ACCESS_KEY_ID": "AKIASESAME",
    "AWS_SECRET_ACCESS_KEY": "hunter2",
    "AWS_ENDPOINT_URL": "http://127.0.0.1:9413",
}


def warm(host, name):
    """A command of ours, or `warm-python`, forked from a Python on that host."""
    return *host, warm_folder(*host) / name


def check(host, *arguments, cwd):
    run(*warm(host, "warm-python"), CHECKS, *arguments, cwd=cwd)


@pytest.fixture(scope="module")
def store(tmp_path_factory, namespaces):
    """The prefix of a command that can use the bucket `lab`, and the server's log."""
    folder = tmp_path_factory.mktemp("moto")
    with hosts(1) as (host,):
        variables = SECRETS | {"AWS_EC2_METADATA_DISABLED": "true"}
        variables |= dict.fromkeys(("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"), "absent")
        host = [*host, "env", *(f"{name}={value}" for name, value in variables.items())]
        with started(*host, sys.executable, "-m", "moto.server", "-p", 9413, cwd=folder, log="log"):
            wait_for(lambda: "Running on" in (folder / "log").read_text(), 60)
            check(host, "create", cwd=folder)
            yield host, folder / "log"


def test_a_killed_sweep_resumes_from_the_bucket_in_an_empty_folder(tmp_path, store):
    host, requests = store
    first, second = (tmp_path / name for name in ("first", "second"))
    first.mkdir()
    overrides = [
        *slow_sweep(first, 1, tmp_path),
        "processes.linear_threshold.thresholds=[.2,.4,.6]",
        "figures=true",
    ]
    shutil.copytree(first, second)
    program, *arguments = sweep_command(
        *overrides, "cache_dir=s3://lab/c", "output_dir=s3://lab/a b"
    )
    command = *warm(host, "mec-sweep"), *arguments

    def only_the_held_cells_are_left():
        plan = run(*command, "dry_run=true", cwd=second).stdout
        return re.search(r"linear_threshold +15 +12 +3", plan)

    with started(*host, program, *arguments, "cluster.cpus=2", cwd=first, log="log") as driver:
        wait_for(lambda: waiting(tmp_path))
        wait_for(only_the_held_cells_are_left)
        driver.kill()
        wait_for(lambda: not survivors(first), 30)
    (tmp_path / "go").touch()
    before = len(requests.read_text().splitlines())
    resumed = run(*command, cwd=second)
    assert Counter(number for number, _ in starts(tmp_path)) == {0: 1, 1: 1, 2: 1, 3: 2}
    cached = int(re.search(r"(\d+) came from the cache", resumed.stdout)[1])
    reads = re.findall(
        r"(?:GET|HEAD) \S*c(?:/|%2F)stages", requests.read_text().split("\n", before)[-1]
    )
    assert 0 < len(reads) < 8 < cached / 3
    assert [path.name for path in second.iterdir() if path.name != "__pycache__"] == ["slow.py"]

    sweep(first, *overrides)
    check(host, "download", "a b", "copy", cwd=second)
    assert_same_tables(first / "out", second / "copy")
    names = [
        {path.relative_to(own) for path in own.rglob("[!.]*")}
        for own in (first / "out", second / "copy")
    ]
    assert names[0] == names[1]
    texts = [path.read_bytes() for path in (second / "copy").glob("*.*")]
    texts.append((resumed.stdout + resumed.stderr).encode())
    assert not [secret for secret in SECRETS.values() if secret.encode() in b"".join(texts)]

    assert "another config" in run(*command, "seed=1", cwd=second, code=2).stderr
    run(*warm(host, "mec-report"), "s3://lab/a b/", "--output", "s3://lab/again", cwd=second)
    check(host, "download", "again", "again", cwd=second)
    assert (second / "again" / "report.html").read_text() == (
        second / "copy" / "report.html"
    ).read_text()
    load = "import mec_experiments as m; print(len(m.load_results('s3://lab/a b')['scores']))"
    assert run(*host, sys.executable, "-c", load, cwd=second).stdout == f"{5 * 34}\n"


def test_a_multirun_is_joined_in_the_bucket_and_bundled_from_there(tmp_path, store):
    host = store[0]
    grid = "networks=toy", "centralities=degree", "detectors=one_level", "processes=[]"
    _, *arguments = sweep_command("-m", *grid, "seed=1,2", "output_dir=s3://lab/seeds")
    run(*warm(host, "mec-sweep"), *arguments, "cluster.cpus=1", cwd=tmp_path)
    report = warm(host, "mec-report")
    run(*report, "s3://lab/seeds", "--bundle", "seeds.zip", cwd=tmp_path)
    shutil.unpack_archive(tmp_path / "seeds.zip", tmp_path / "unpacked")
    assert set(table(tmp_path, "scores", "unpacked/results")["repeat"]) == {0, 1}
    jobs = "s3://lab/seeds/0", "s3://lab/seeds/1"
    warning = run(*report, *jobs, "--output", jobs[0], cwd=tmp_path).stderr
    assert "not stored. s3://lab/seeds/0 holds a sweep's own results" in warning


@pytest.mark.parametrize(
    "checks",
    [
        "a_writer_that_dies_at_any_step_leaves_whole_results",
        "a_users_objects_and_edits_stay",
        "entries_of_any_size_return_and_a_damaged_pack_costs_only_its_own",
        "an_outage_is_sat_out_for_a_while",
        "the_cache_is_read_after_an_outage",
        "downloads_reach_the_bucket downloads_return_from_the_bucket",
        "a_listing_has_every_page_and_no_folders",
        "mlflow_keeps_its_files_in_the_bucket_or_says_early_what_it_lacks",
    ],
)
def test_on_the_store(tmp_path, store, checks):
    if "mlflow" in checks:
        add_database(tmp_path)
    for name in checks.split():
        check(store[0], name, cwd=tmp_path)


def test_the_store_and_its_certificate_are_found_as_the_aws_tools_find_them(tmp_path, store):
    certificate, key = make_ssl_devcert(str(tmp_path / "site"), host="localhost")
    server = sys.executable, "-m", "moto.server", "-p", 9414, "-c", certificate, "-k", key
    with started(*store[0], *server, cwd=tmp_path, log="log"):
        wait_for(lambda: "Running on" in (tmp_path / "log").read_text(), 60)
        check(store[0], "settings_mean_what_they_mean_to_boto3", certificate, cwd=tmp_path)


@pytest.mark.parametrize(
    ("override", "variables", "cause"),
    [
        ("output_dir=s3://absent/a", [], "the bucket does not exist"),
        ("cache_dir=s3://absent/a", [], "the bucket does not exist"),
        ("output_dir=s3://lab/b", ["AWS_ENDPOINT_URL=http://127.0.0.1:9"], "does not answer"),
    ],
)
def test_a_store_that_cannot_be_written_is_found_before_work_starts(
    tmp_path, store, override, variables, cause
):
    *host, program = warm(store[0], "mec-sweep")
    _, *arguments = sweep_command(*SMALL, override)
    result = run(*host, *variables, program, *arguments, cwd=tmp_path, code=2)
    (line,) = result.stderr.splitlines()
    assert cause in line
    assert "127.0.0.1" not in line


def test_a_reader_is_told_of_a_missing_bucket(tmp_path, store):
    result = run(*warm(store[0], "mec-report"), "s3://absent/a", cwd=tmp_path, code=2)
    assert "the bucket does not exist" in result.stderr


@pytest.mark.parametrize("key", ["output_dir", "cache_dir"])
@pytest.mark.parametrize(
    "address",
    [
        "gs://lab/a",
        "file:///a",
        "https://a.org/b",
        "s3://",
        "s3://k:hunter2@lab",
        "s3://lab?hunter2",
    ],
)
def test_an_address_that_we_do_not_serve_is_refused(key, address):
    with pytest.raises(InputError, match=f"{key}: .*s3://bucket/prefix") as refusal:
        compose_settings([f"{key}={address}"])
    assert "hunter2" not in str(refusal.value)


def test_a_sweep_that_names_no_bucket_never_starts_the_sdk(tmp_path, store):
    script = f"""
import sys, mec_experiments as mec
from mec_experiments.storage.places import place
mec.run_sweep(*{SMALL}, "tracking.enabled=false")["curves"]
print("botocore" in sys.modules, place("s3://lab/none").names(), "botocore" in sys.modules)
"""
    assert run(*store[0], sys.executable, "-c", script, cwd=tmp_path).stdout == "False [] True\n"
