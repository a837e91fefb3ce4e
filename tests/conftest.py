import logging
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mec_experiments.child_process import collect_rarely
from tests import schedule

collect_rarely()  # the compiler makes many objects, in a process that has loaded much
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# No test may reach the real catalogue, or the cluster and tracking server of whoever runs it.
os.environ["NETZSCHLEUDER_MIRROR"] = "http://127.0.0.1:9"
os.environ["no_proxy"] = os.environ["NO_PROXY"] = "127.0.0.1,localhost"
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_DISABLE_AGENT_HINT="1")
for variable in ("RAY_ADDRESS", "RAY_AUTH_TOKEN", "MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME"):
    os.environ.pop(variable, None)
# At Ray's usual niceness, a test on the other core would starve the workers.
os.environ["RAY_worker_niceness"] = "0"  # noqa: SIM112
# Idle threads of the linear algebra spin, and take the core from the other test.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# A kernel that leaves its arrays must fail a test. These builds are kept apart from the quick ones.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["NUMBA_OPT"] = "1"  # most kernels take longer to compile here than to run
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache" / "numba"))


def pytest_itemcollected(item):
    schedule.mark(item)


def pytest_collection_modifyitems(items):
    items.sort(key=schedule.turn)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def reference():
    """The folder with netzschleuder/, published/ and inputs/."""
    folder = os.environ.get("MEC_REFERENCE_DATA")
    if not folder or not Path(folder, "published").is_dir():
        pytest.skip("MEC_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).absolute()


@pytest.fixture(scope="session")
def program():
    """Find a system program, or skip."""

    def find(name, *folders):
        path = os.pathsep.join([os.environ["PATH"], "/usr/sbin", *map(str, folders)])
        return shutil.which(name, path=path) or pytest.skip(f"{name} is not installed")

    return find


@pytest.fixture(scope="module")
def warm_workers():
    """A sweep in this process gets its workers as forks of a warm Python."""
    from tests.warm.programs import warm_folder  # it notes the environment that is set above

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "executable", str(warm_folder() / "python"))
        yield


@pytest.fixture
def write(tmp_path):
    """Save text or bytes, and return the path as text."""

    def save(content, name="network.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return save


@pytest.fixture(scope="module")
def browser(program):
    """A Chromium that can resolve no host name and has no proxy to go through."""
    from playwright.sync_api import sync_playwright

    quiet = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
    quiet += ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    # The build without windows takes half the time.
    chromium = shutil.which("chromium-headless-shell") or program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """It shares no cookies, storage or cache with another test's."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        yield context.new_page()


@pytest.fixture(scope="session")
def namespaces(program):
    """Skip unless the tests may make network and mount namespaces of their own."""
    program("ip")
    if subprocess.run([program("unshare"), "--net", "--mount", "true"], check=False).returncode:
        pytest.skip("making namespaces needs root")


@pytest.fixture
def rank(monkeypatch, capfd):
    """Run mec-rank in this process, and return what it printed."""
    from mec_experiments.cli.rank import main

    logger = logging.getLogger("mec_experiments")
    for attribute in ("handlers", "propagate", "level"):
        monkeypatch.setattr(logger, attribute, getattr(logger, attribute))

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["mec-rank", *arguments])
        main()
        return capfd.readouterr()

    return call
