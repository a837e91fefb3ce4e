"""`mec-ui`: MLflow's server on loopback and behind a token, for the store that sweeps log to."""

import argparse
import os
import secrets
import socket

from mec_experiments.cli.terminal import command
from mec_experiments.errors import InputError, headline_of
from mec_experiments.results.presentation.markup import printable
from mec_experiments.results.tracking.links import (
    DEFAULT_PORT,
    DEFAULT_URI,
    TAG,
    port_in,
    remember_port,
    ui_command,
    ui_store,
)
from mec_experiments.storage.redaction import redact
from mec_experiments.sweep.systems import check_mlflow_is_installed

LATEST = 3
QUIET = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_MODEL_CATALOG_URI": "",  # else it fetches the prices of language models
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # a dozen processes that runs do not need
}


def _comparisons(uri: str) -> list[tuple[str, str]]:
    """The latest sweeps' names and links."""
    try:
        from mlflow import MlflowClient

        client = MlflowClient(uri)
        experiments = [experiment.experiment_id for experiment in client.search_experiments()]
        runs = client.search_runs(experiments, f"tags.{TAG} LIKE '#%'", max_results=LATEST)
    except Exception as error:
        raise InputError(redact(f"Cannot open {uri}: {headline_of(error)}")) from None
    return [(run.info.run_name, run.data.tags[TAG]) for run in runs]


def _listener(text: str) -> socket.socket:
    """Held before any link is printed, or the token could go to whatever else listens there."""
    if (port := port_in(text)) is None:
        raise InputError(f"PORT must be a number from 1 to 65535, not {text!r}.")
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"Cannot use port {port}: {cause}. Try {ui_command('NUMBER')}.") from None


def _serve(uri: str, listener: socket.socket, token: str) -> None:
    """Do what `mlflow server` does, but in this process, so that no other port lacks the token."""
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=uri,
        _MLFLOW_SERVER_REGISTRY_STORE=uri,
        _MLFLOW_SERVER_SERVE_ARTIFACTS="true",
        _MLFLOW_SERVER_ARTIFACT_ROOT="mlflow-artifacts:/",
        _MLFLOW_SERVER_ARTIFACT_DESTINATION="./mlartifacts",
        _MLFLOW_SGI_NAME="uvicorn",
    )
    import uvicorn
    from mlflow.server.fastapi_app import app

    from mec_experiments.results.tracking.login import behind_token

    guarded = behind_token(app, token, listener.getsockname()[1])
    uvicorn.Server(uvicorn.Config(guarded, log_level="warning", access_log=False)).run([listener])


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="mec-ui",
        description="Serve MLflow's UI for MLFLOW_TRACKING_URI, or else for ./mlflow.db.",
    )
    parser.add_argument(
        "port", nargs="?", metavar="PORT", default=str(DEFAULT_PORT), help="default: %(default)s"
    )
    arguments = parser.parse_args()
    with command() as console:
        uri = ui_store()
        if uri.startswith(("http://", "https://")):
            raise InputError(f"MLFLOW_TRACKING_URI is a server already. Open {redact(uri)}.")
        check_mlflow_is_installed(ui_command())
        if uri == DEFAULT_URI and not os.path.exists("mlflow.db"):  # noqa: PTH110
            raise InputError("There is no mlflow.db here yet. Run a sweep first.")
        listener, token = _listener(arguments.port), secrets.token_hex(24)
        remember_port(port := listener.getsockname()[1])
        os.umask(0o077)  # for what is uploaded
        os.environ.update(QUIET)
        comparisons = _comparisons(uri)
        address = f"http://127.0.0.1:{port}/?token={token}"
        console.print(f"Open {address} in a few seconds. Ctrl-C stops the server.")
        for name, link in comparisons:
            console.print(printable(f"Compare {name}: {address}{link}"))
        _serve(uri, listener, token)


if __name__ == "__main__":
    main()
