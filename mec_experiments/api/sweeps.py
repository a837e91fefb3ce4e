"""Running sweeps and loading their tables, from a script or a notebook."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from mec_experiments.errors import InputError, suggestion
from mec_experiments.plugins.generators import borrowed_generators
from mec_experiments.results.schemas import SCHEMAS
from mec_experiments.results.tables import open_results
from mec_experiments.storage.places import full_address
from mec_experiments.sweep.systems import check_sweeps_can_run


class Results(Mapping[str, Any]):
    """A sweep's tables by name, each read as a pandas DataFrame when it is asked for."""

    def __init__(self, folder: str | Path) -> None:
        self._stored = open_results(full_address(str(folder)))

    @property
    def folder(self) -> Path:
        """Where the tables are. Of results on S3, this is a temporary copy."""
        return self._stored.folder

    @property
    def config(self) -> dict[str, Any]:
        """The resolved config."""
        return dict(self._stored.whole["config"])

    @property
    def versions(self) -> dict[str, str]:
        """The versions of Python and of the packages that computed the results."""
        return dict(self._stored.whole["versions"])

    def __getitem__(self, table: str) -> Any:
        if table not in SCHEMAS:
            raise KeyError(f"There is no table {table!r}. {suggestion(str(table), SCHEMAS)}")
        if table == "leaderboard" and self._stored.has_old_verdicts:
            warnings.warn(
                "These verdicts come from the test of an earlier release, which found too many "
                "differences. mec-report writes new ones to tables/leaderboard.parquet.",
                stacklevel=2,
            )
        return self._stored.table(table).to_pandas()

    def __iter__(self) -> Iterator[str]:
        return iter(SCHEMAS)

    def __len__(self) -> int:
        return len(SCHEMAS)

    def _repr_html_(self) -> str:
        """The answer and the leaderboard, for a notebook."""
        from mec_experiments.results.report.page import notebook_view

        return notebook_view(self._stored)

    def __repr__(self) -> str:
        return f"Results({str(self._stored.place)!r})"


def load_results(folder: str | Path) -> Results:
    """Open the results that a sweep stored, by this release or an earlier one.

    Parameters
    ----------
    folder : str or Path
        The sweep's `output_dir`: a folder, or an s3:// address.

    Returns
    -------
    Results
        The tables by name, each read as a DataFrame when it is asked for. docs/reference.md lists
        them.

    Examples
    --------
    >>> import tempfile
    >>> folder = tempfile.mkdtemp()
    >>> grid = "networks=toy", "centralities=degree", "detectors=one_level", "processes=[]"
    >>> places = f"output_dir={folder}/out", f"cache_dir={folder}/cache"
    >>> _ = run_sweep(*grid, *places, "tracking.enabled=false")
    >>> load_results(f"{folder}/out")["networks"]["links"].tolist()
    [10]
    """
    return Results(folder)


@borrowed_generators()  # Ray draws its ports from them
def run_sweep(
    *overrides: str,
    networks: Mapping[str, Any] | None = None,
    centralities: Mapping[str, Any] | None = None,
) -> Results:
    """Run what `mec-sweep` would with these overrides.

    Failed stages raise nothing. They are logged, and listed in the table `failures`.

    Parameters
    ----------
    *overrides : str
        Each is one of Hydra's, such as ``"networks=[karate,lfr]"``.
    networks : dict, optional
        {name: graph, matrix, DataFrame or path}, in place of the config's networks. To set keys,
        give ``{"graph": G, "family": "schools"}``, or ``domain`` or a reading option. A
        generator is given as ``{"_target_": function, "copies": 20}``, with its arguments.
    centralities : dict, optional
        {name: function, or class to train}, beside the config's centralities. To set keys, give
        ``{"_target_": function, "tune": {"alpha": [0, 0.5, 1]}}``. A function may come from a
        notebook's cell. It is computed anew whenever it, or a value that it uses, has changed.

    Returns
    -------
    Results
        The tables by name. The figures and report.html are in its `folder`.

    Notes
    -----
    A network's direction and weights are used unless its keys leave them out, as
    ``"networks.file.weighted=false"`` does. docs/reference.md lists all keys.

    Examples
    --------
    >>> import tempfile
    >>> folder = tempfile.mkdtemp()
    >>> grid = "networks=toy", "centralities=degree", "detectors=one_level", "processes=[]"
    >>> places = f"output_dir={folder}/out", f"cache_dir={folder}/cache"
    >>> results = run_sweep(*grid, *places, "tracking.enabled=false")
    >>> results["scores"].query("rank <= 2")["node"].tolist()
    ['4', '5']

    References
    ----------
    C. Blöcker, J. C. Nieves and M. Rosvall (2022). Map equation centrality: community-aware
    centrality based on the map equation. Applied Network Science 7, 56.
    """
    check_sweeps_can_run()
    from rich.console import Console

    from mec_experiments.config.composition import composed, key_of
    from mec_experiments.config.settings import check_settings
    from mec_experiments.sweep.run import run

    if not all(isinstance(override, str) for override in overrides):
        raise InputError('Pass each override as an argument: run_sweep("networks=toy", "seed=1").')
    config = composed(overrides)
    if networks is not None or centralities is not None:  # only then is networkx loaded
        from mec_experiments.api.sweep_objects import with_centralities, with_networks

        config = config if centralities is None else with_centralities(config, centralities)
        config = config if networks is None else with_networks(config, networks)
    settings = check_settings(config, [*map(key_of, overrides)])
    if settings.dry_run or settings.cluster.kind == "slurm":
        raise InputError("dry_run and cluster=slurm give no results to return. Use mec-sweep.")
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    outcome = run(settings, console)
    if outcome.status == "KILLED":
        raise KeyboardInterrupt
    if outcome.report:
        console.print(f"The answer is in {outcome.report}, in {outcome.folder}", soft_wrap=True)
    return Results(str(outcome.folder))
