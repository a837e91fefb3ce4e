"""Macs and Windows, as far as Linux can tell: a resolver's answer, and a Python that lacks much."""

import json
import os
import subprocess
import sys

import networkx as nx
import pytest
from omegaconf import OmegaConf

from mec_experiments.config.yaml_text import parse_yaml
from tests.commands import BIN, ROOT, SMALL, run, sweep

# Infomap's wheels for Arm Macs need macOS 15.
SYSTEMS = {
    "x86_64-apple-darwin": {},
    "aarch64-apple-darwin": {"MACOSX_DEPLOYMENT_TARGET": "15.0"},
    "x86_64-pc-windows-msvc": {},
}
# Libraries built for Linux need some of the POSIX modules, so those are hidden from our code alone.
ELSEWHERE = """
import builtins, os, signal, sys, warnings

for name in ("ray", "mlflow", "hydra", "omegaconf", *os.environ.get("ALSO_WITHOUT", "").split()):
    sys.modules[name] = None
for name in "fork killpg setsid getpgid getuid sched_getaffinity O_NONBLOCK mkfifo nice".split():
    delattr(os, name)
for name in "SIGKILL SIGALRM SIGPROF SIGHUP SIGPIPE SIGUSR1 setitimer alarm pthread_kill".split():
    delattr(signal, name)

def without_posix(name, scope=None, *rest, real=builtins.__import__, **named):
    ours = (scope or {}).get("__name__", "").startswith("mec_experiments")
    if ours and name in ("fcntl", "resource", "pwd", "grp", "termios", "select", "posix"):
        raise ModuleNotFoundError(name, name=name)
    return real(name, scope, *rest, **named)

builtins.__import__ = without_posix
warnings.simplefilter("ignore", EncodingWarning)
warnings.filterwarnings("error", category=EncodingWarning, module="mec_experiments")

def command(name, *arguments):
    sys.argv[1:] = arguments
    __import__(f"mec_experiments.cli.{name}", fromlist=["main"]).main()
"""


def elsewhere(folder, script, code=0, without=""):
    environment = {"PYTHONIOENCODING": "cp1252", "ALSO_WITHOUT": without}
    result = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", ELSEWHERE + script],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="latin-1",
        check=False,
    )
    assert result.returncode == code, result.stdout + result.stderr
    return result


def resolved(system, python, *arguments):
    target = f"--python-platform={system}", f"--python-version={python}"
    target += "--no-python-downloads", f"--python={sys.executable}"
    result = subprocess.run(
        [BIN / "uv", "pip", "compile", "--no-header", "--no-annotate", *target, *arguments],
        cwd=ROOT,
        env=os.environ | SYSTEMS.get(system, {}),
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode and "Failed to fetch" in result.stderr:
        pytest.skip("no package index can be reached")
    assert result.returncode == 0, result.stderr
    return dict(line.split("==") for line in result.stdout.splitlines())


@pytest.mark.slow
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_a_resolver_finds_wheels(system, python):
    wheels = "--only-binary=:all:"
    # pip takes the newest release even if it has to compile it.
    newest = resolved(system, python, "pyproject.toml")
    assert resolved(system, python, "pyproject.toml", wheels) == newest
    # make installs the pins without their dependencies, so they must be complete.
    pinned = resolved(system, python, "requirements/base.txt", "--no-deps", wheels)
    assert resolved(system, python, "pyproject.toml", "requirements/base.txt", wheels) == pinned
    assert ("infomap" in newest) == (system != "x86_64-apple-darwin")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "arguments"),
    [
        ("x86_64-unknown-linux-gnu", ["requirements/base.txt", "--no-deps"]),
        ("x86_64-manylinux_2_28", ["pyproject.toml"]),
        ("aarch64-apple-darwin", ["pyproject.toml", "--extra=sweeps"]),
    ],
)
def test_linux_gets_sweeps_and_an_arm_mac_can_add_them(system, arguments):
    assert {"ray", "mlflow", "hydra-core", "infomap"} <= set(resolved(system, "3.12", *arguments))


def test_the_functions_and_commands_need_no_posix_no_ray_and_no_utf_8_console(tmp_path, write):
    write("Łódź,東京\n東京,Zoë\nZoë,Łódź\nZoë,δ\n", "links.csv")
    sweep(tmp_path, *SMALL, "centralities=degree")
    script = """
import contextlib, json, networkx as nx, pkgutil, mec_experiments as mec

for name in mec.__all__:
    getattr(mec, name)
for package in "api centralities choosing communities data problems reading spreading".split():
    path = pkgutil.resolve_name(f"mec_experiments.{package}").__path__
    for module in pkgutil.walk_packages(path, f"mec_experiments.{package}."):
        __import__(module.name)
json.dump(mec.degree_centrality(nx.karate_club_graph()), open("degrees.json", "w"))
assert len(mec.load_results("out")["scores"]) == 34
for name in ("ranks.csv", "ranks.json", "ranks.parquet", "ranks.graphml"):
    command("rank", "links.csv", "--option=detector.trials=2", "--output", name)
command("report", "out", "--output", "zpráva-ř")
with contextlib.suppress(SystemExit):
    command("rank", "--help")
sys.stdout.isatty = lambda: True
command("rank", "links.csv", "--plot", "ranks.svg")
"""
    printed = elsewhere(tmp_path, script).stdout
    assert "Zoë" in printed
    assert r"\u6771\u4eac" in printed
    assert "東京" in (tmp_path / "ranks.csv").read_text(encoding="utf-8")
    assert (tmp_path / "zpráva-ř" / "report.html").exists()
    degrees = json.loads((tmp_path / "degrees.json").read_text())
    assert [*degrees.values()] == pytest.approx(
        [*nx.degree_centrality(nx.karate_club_graph()).values()]
    )


def test_without_infomap_anneal_works_and_the_default_says_what_to_install(tmp_path, write):
    write("a,b\nb,c\n", "links.csv")
    script = 'command("rank", "links.csv", "--detector=anneal"); command("rank", "links.csv")'
    result = elsewhere(tmp_path, script, code=2, without="infomap")
    assert result.stdout.splitlines()[1].startswith("1,b,")
    assert "pip install infomap" in result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("system", "machine", "advice"),
    [("win32", "AMD64", "WSL"), ("darwin", "x86_64", "Intel"), ("darwin", "arm64", ".[sweeps]")],
)
def test_a_sweep_says_at_once_what_it_needs(tmp_path, system, machine, advice):
    script = f"""
import platform, mec_experiments as mec, mec_experiments.cli.paper as paper

starts = mec.run_sweep, lambda: paper.paper_jobs([])
sys.platform, platform.machine = {system!r}, lambda: {machine!r}
for start in starts:
    try:
        start()
    except mec.InputError as error:
        print(error)
command("sweep")
"""
    result = elsewhere(tmp_path, script, code=2)
    lines = (result.stdout + result.stderr).splitlines()
    assert [advice in line for line in lines] == [True] * 3
    assert not list(tmp_path.iterdir())


def test_tracking_says_that_it_needs_mlflow(tmp_path):
    result = elsewhere(tmp_path, 'command("report", "out", "--track")', code=2)
    assert "--track needs MLflow" in result.stderr


def test_defaults_and_options_are_read_as_a_sweep_reads_them():
    for path in (ROOT / "conf").rglob("*.yaml"):
        assert parse_yaml(path.read_text()) == OmegaConf.to_container(OmegaConf.load(path)), path
    for text in ("1e-3", "1.5e3", "-2E+2", "1_0", "no", "null", "", "2024-01-31", "[1e2,a]", "e3"):
        theirs = OmegaConf.to_container(OmegaConf.from_dotlist([f"value={text}"]))["value"]
        assert repr(parse_yaml(text)) == repr(theirs)


def test_an_output_is_known_for_the_input_under_another_name(tmp_path, write):
    """A second name for one file, as where names ignore case."""
    os.link(write("a,b\nb,c\n", "links.csv"), tmp_path / "LINKS.csv")
    result = run("mec-rank", "links.csv", "--output", "LINKS.csv", cwd=tmp_path, code=2)
    assert "would overwrite the input" in result.stderr
