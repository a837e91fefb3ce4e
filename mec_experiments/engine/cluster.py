"""Start a Ray of our own on loopback, or join one that exists."""

import gc
import logging
import os
import resource
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psutil

from mec_experiments.child_process import same_imports
from mec_experiments.config.settings import Cluster
from mec_experiments.engine.children import ONE_THREAD
from mec_experiments.engine.ray_processes import stopped_afterwards
from mec_experiments.engine.versions import check_versions
from mec_experiments.errors import InputError, headline_of, shortened
from mec_experiments.provenance.code_version import CodeVersion, import_root
from mec_experiments.storage.redaction import redact
from mec_experiments.storage.shipped import PACKAGE, shipped

CONNECT_SECONDS = 20
SOCKET_ROOM = 32
ADDRESS_ROOM = 3 * 10**9  # what Ray's libraries and threads reserve in the driver
QUIET = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
    "RAY_SCHEDULER_EVENTS": "0",
}
# A starting head probes cloud metadata addresses whatever its settings. A closed port as the
# proxy of Ray's own processes keeps that on this machine.
LOOPBACK = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    **dict.fromkeys(("http_proxy", "https_proxy"), "http://127.0.0.1:9"),
    **dict.fromkeys(("no_proxy", "NO_PROXY"), "127.0.0.1,localhost,::1"),
}
_TOKEN = secrets.token_hex(32)  # one per process, because Ray reads it only once
OPTIONS: dict[str, Any] = {"log_to_driver": False, "logging_level": logging.CRITICAL}


@contextmanager
def connected(
    cluster: Cluster,
    code: Iterable[CodeVersion],
    meanwhile: Callable[[], None],
    hurried: Callable[[], bool],
    needs_gpus: bool = False,
) -> Iterator[None]:
    """Hold a connection to Ray, whose workers can import our code and the user's plug-ins.

    `meanwhile` runs on a thread while a Ray of our own starts, which is mostly waiting. If
    `hurried` by the time that the connection ends, that Ray is killed.
    """
    versions = list(code)
    with ExitStack() as stack:
        stack.enter_context(_environment(QUIET))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        if "ray" in sys.modules and sys.modules["ray"].is_initialized():
            raise InputError("Ray is running in this process. Call ray.shutdown() before a sweep.")
        stack.enter_context(_environment(_room_for_sockets()))
        stack.enter_context(stopped_afterwards(hurried))
        with _signals_kept():
            if cluster.address is None:
                # The token keeps other users of this machine from running code in our workers.
                token = os.environ.get("RAY_AUTH_TOKEN") or _TOKEN
                stack.enter_context(
                    _environment({"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": token})
                )
                try:
                    _start(cluster, meanwhile, needs_gpus)
                except Exception as error:
                    raise InputError(_why_it_did_not_start(error)) from None
            else:
                bundle = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                _join(cluster.address, _bundle(bundle, _plugin_roots(versions)))
                check_versions({name for version in versions for name in version.libraries})
        yield


def close_in_background(stack: ExitStack, *, hurried: bool) -> None:
    """Ray takes a while to stop. Begin that now, and let the stack wait for it when it closes."""
    # A lost task's error holds its reference in a cycle. If the collector frees a reference while
    # another thread stops Ray, Ray ends the process. So it runs first, or in a hurry afterwards.
    thread = threading.Thread(target=stack.pop_all().close)
    if hurried and gc.isenabled():
        gc.disable()
        stack.callback(gc.enable)
    elif "ray" in sys.modules:
        gc.collect()
    thread.start()
    stack.callback(thread.join)


def _room_for_sockets() -> dict[str, str]:
    """A socket's path holds 107 bytes. Ray takes up to 70 of them, below TMPDIR."""
    folder = os.environ.get("RAY_TMPDIR") or os.environ.get("TMPDIR") or "/tmp"
    if len(os.fsencode(folder)) <= SOCKET_ROOM:
        return {}
    for short in ("/tmp", "/var/tmp", "/dev/shm"):
        if os.access(short, os.W_OK):
            return {"RAY_TMPDIR": short}
    raise InputError(
        f"{folder} is too long a path for Ray's sockets. Set RAY_TMPDIR to a folder whose path has "
        f"at most {SOCKET_ROOM} characters."
    )


def _start(cluster: Cluster, meanwhile: Callable[[], None], needs_gpus: bool) -> None:
    store = _object_store_bytes()
    with _environment(LOOPBACK | ONE_THREAD | same_imports()):
        import ray
        from ray._private import ray_constants

        # Ray reads the variable on import, which a notebook may have done already.
        was, ray_constants.ENABLE_RAY_CLUSTER = ray_constants.ENABLE_RAY_CLUSTER, False
        thread = threading.Thread(target=meanwhile, daemon=True)
        thread.start()
        try:
            ray.init(
                "local",
                num_cpus=cluster.cpus,
                num_gpus=None if needs_gpus else 0,  # None has Ray look for them
                object_store_memory=store,
                include_dashboard=False,
                **OPTIONS,
            )
        finally:
            ray_constants.ENABLE_RAY_CLUSTER = was
        thread.join()


def _object_store_bytes() -> int | None:
    """Each of Ray's processes maps the whole store. If its workers cannot, Ray hangs for ever.

    None leaves the size to Ray, which takes no notice of a limit on the address space.
    """
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return None
    store = min(limit // 20, 2**30)
    if (needed := psutil.Process().memory_info().vms + store + ADDRESS_ROOM) > limit:
        raise MemoryError(f"about {needed / 1e9:.1f} GB are needed")
    return store


def _why_it_did_not_start(error: Exception) -> str:
    cause = shortened(redact(headline_of(error)), 300).removesuffix(".")
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit != resource.RLIM_INFINITY:
        advice = (
            f"Each process may address only {limit / 1e9:.1f} GB here, and Ray reserves far more "
            "than it uses. Lift that limit (ulimit -v unlimited)."
        )
    else:
        folder = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
        advice = (
            f"It needs free memory and processes, and room in {folder} (RAY_TMPDIR), where "
            "ray/session_latest/logs may say more."
        )
    return f"Ray could not start on this machine. {advice} ({cause})"


def _join(address: str, bundle: Path) -> None:
    _check_reachable(address)
    import ray

    failure: list[Exception] = []

    def connect() -> None:
        try:
            environment = {"working_dir": str(bundle), "env_vars": ONE_THREAD}
            ray.init(address, runtime_env=environment, **OPTIONS)
        except Exception as error:
            failure.append(error)

    # Ray would go on trying for minutes where something other than a Ray head answers.
    thread = threading.Thread(target=connect, daemon=True)
    with _no_stderr():
        thread.start()
        thread.join(CONNECT_SECONDS)
    if thread.is_alive():
        raise InputError(
            f"No Ray head answered at {address} within {CONNECT_SECONDS} s. Run the sweep on one "
            "of the cluster's nodes, with RAY_AUTH_MODE=token and its token if it has one."
        )
    if failure:
        cause = shortened(" ".join(redact(str(failure[0])).split()), 500)
        raise InputError(redact(f"Cannot join the Ray cluster at {address}: {cause}"))


def _check_reachable(address: str) -> None:
    if address == "auto":
        return
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if not parts.hostname or not parts.port:
            raise ValueError("it must be HOST:PORT")
        socket.create_connection((parts.hostname, parts.port), timeout=5).close()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach the Ray cluster at {address}: {error}.") from None


def _plugin_roots(versions: list[CodeVersion]) -> list[Path]:
    """The file or the top folder of each of the user's modules."""
    roots = set()
    for version in versions:
        for name, path in version.users_sources.items():
            folder = import_root(name, path)
            roots.add(folder / path.relative_to(folder).parts[0])
    return sorted(roots)


def _bundle(folder: Path, roots: list[Path]) -> Path:
    for root in (PACKAGE, shipped("conf"), *roots):
        if root.is_dir():
            ignored = shutil.ignore_patterns("__pycache__", ".*")
            shutil.copytree(root, folder / root.name, ignore=ignored)
        else:
            shutil.copy(root, folder)
    return folder


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _no_stderr() -> Iterator[None]:
    """Until it is connected, Ray's compiled part writes its warnings straight to the terminal."""
    sys.stderr.flush()
    saved = os.dup(2)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


@contextmanager
def _signals_kept() -> Iterator[None]:
    """Ray installs a SIGTERM handler that exits at once, which would lose the finished cells."""
    handler = signal.getsignal(signal.SIGTERM)
    yield
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, handler)
