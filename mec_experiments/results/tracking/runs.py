"""Log a stored sweep to MLflow: a parent run, and a child run per cell, or per ranking if many."""

import os
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil
import yaml

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.results.contests.findings import verdicts_of
from mec_experiments.results.contests.series import RankingKey, Series, stored_series
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.presentation import style
from mec_experiments.results.presentation.markup import as_csv
from mec_experiments.results.schemas import SCHEMAS, TABLES
from mec_experiments.results.tables import (
    COSTS,
    FEW_NETWORKS,
    Stored,
    dotted_keys,
    sweeps_in,
    yardsticks_of,
)
from mec_experiments.results.tracking import links
from mec_experiments.results.tracking.client import Experiment, Point, safe
from mec_experiments.results.tracking.descriptions import (
    DESCRIPTION,
    linked,
    meaning_of_steps,
    run_names,
    sweep_description,
)
from mec_experiments.results.tracking.metrics import (
    Cell,
    cells_of,
    mean_curves,
    rankings_of,
    summary_of,
    varied_params,
)

MOST_CELLS, MOST_CURVES, MOST_COLUMNS = 2000, 12, 10


class SweepRun:
    """The parent run of one sweep. `heartbeat` is called whenever the store has answered."""

    def __init__(
        self, experiment: Experiment, about: dict[str, Any], heartbeat: Callable[[], None]
    ) -> None:
        self.experiment, self.about, self.heartbeat = experiment, about, heartbeat
        self.client = experiment.client
        self.tags = {"sweep_id": about["id"], "code_version": about["code_version"]}
        config = about["config"]
        self.scale = _steps_per_unit(config["fractions"], config["rewired"])
        self.tags["steps_per_unit"] = str(self.scale)
        self.owner = {"mec.host": socket.gethostname(), "mec.process": _process_tag(os.getpid())}
        self.run_id, self.link = "", ""

    def is_logged(self) -> bool:
        """Whether the store has all of this sweep already. If so, `link` is taken from there."""
        runs = self.experiment.tagged("sweep_id", self.about["id"]).values()
        whole = [tags for tags in runs if tags.get("logged") == "all"]
        self.link = whole[0].get(links.TAG, "") if whole else ""
        return bool(whole)

    def begin(self, folder: str) -> None:
        """Create the parent run, and tidy up after earlier ones that could not."""
        self._end_abandoned(folder)
        for partial in self.experiment.tagged("sweep_id", self.about["id"]):
            self.client.delete_run(partial)
            self.heartbeat()
        config = self.about["config"]
        tags = {**self.tags, **self.owner, "kind": "sweep", "output_dir": folder}
        name = f"{self.about['started'][5:]} {config['name']}"  # the list of runs cuts off the end
        self.run_id = self.experiment.start(name, tags)
        if len(config["networks"]) > FEW_NETWORKS:
            config = config | {"networks": len(config["networks"])}
        params = {safe(key): str(value) for key, value in dotted_keys(config)}
        self._log(self.run_id, params, [])

    def log_config(self) -> None:
        """The first file, which shows early whether the store for artifacts can be used."""
        text = yaml.safe_dump(self.about["config"], allow_unicode=True, sort_keys=False)
        self.client.log_text(self.run_id, text, "config.yaml")

    def log_cells(self, stored: Stored) -> None:
        """Log the child runs, and the summary of the sweep on the parent."""
        if networks := stored.networks:
            self.experiment.add_networks(self.run_id, networks)
        verdicts, series = verdicts_of(stored), stored_series(stored)
        cells: dict[Cell, list[Point]] = {}
        if not (stored.is_large and verdicts.contests):
            cells = cells_of(stored, series, self.scale)
        if verdicts.contests and not 0 < len(cells) <= MOST_CELLS:
            chart = self._log_rankings(verdicts, series)
            self.link = links.table_link(self.experiment.id, self.about["id"])
            pages = self._report() | {"The rankings, best first": self.link} | chart
        else:
            pages = self._report() | self._log_each_cell(verdicts, cells)
            self.link = links.run_link(self.experiment.id, self.run_id)
        metrics, tags = summary_of(verdicts)
        self._log(self.run_id, {}, [(name, value, 0) for name, value in metrics.items()])
        tags |= {links.TAG: self.link, DESCRIPTION: sweep_description(verdicts, pages, self.scale)}
        for name, text in tags.items():
            self.client.set_tag(self.run_id, name, text)

    def _report(self) -> dict[str, str]:
        """The link to the report, if the sweep draws one."""
        if not self.about["config"].get("figures", True):
            return {}
        return {"The report": links.report_link(self.experiment.id, self.run_id)}

    def _log_each_cell(self, verdicts: Verdicts, cells: dict[Cell, list[Point]]) -> dict[str, str]:
        """Log a child per cell. Returns the link to the first network's first curves, if any."""

        def chart(cell: Cell) -> tuple[str | None, ...]:
            return cell.network, cell.process, cell.setting, cell.scenario

        networks = {row["network"]: row for row in verdicts.stored.networks}
        names, looks = run_names(verdicts), style.looks(cell.centrality for cell in cells)
        with_curves = (cell for cell in cells if any(step for _, _, step in cells[cell]))
        first, shown = next(with_curves, None), {}
        for cell, points in cells.items():
            scenario = None if cell.scenario == COMPLETE else cell.scenario
            ranking = RankingKey(cell.flow, cell.detector, cell.centrality)
            words = names.get(ranking, str(ranking)), "on", cell.network, cell.process, cell.setting
            name = " ".join(filter(None, (*words, scenario)))
            colour = looks[cell.centrality][0]
            run_id = self._child("cell", name, cell._asdict(), points, colour)
            self.experiment.add_networks(run_id, [networks[cell.network]])
            if first and chart(cell) == chart(first):
                shown[run_id] = points
        if not first:
            return {}
        metric = next(name for name, _, step in cells[first] if step)
        return {"The first network's curves": self._log_chart(shown, metric)}

    def _log_rankings(self, verdicts: Verdicts, series: list[Series]) -> dict[str, str]:
        """Log a child per ranking. Returns the link to the leaders' first mean curves, if any."""
        stored = verdicts.stored
        rankings, curves = rankings_of(verdicts), mean_curves(stored, series, self.scale)
        looks, names = style.looks(ranking.centrality for ranking in rankings), run_names(verdicts)
        runs = {}
        for ranking, metrics in reversed(rankings.items()):  # the UI lists the latest run first
            points = [*((name, value, 0) for name, value in metrics.items()), *curves[ranking]]
            params, colour = ranking._asdict(), looks[ranking.centrality][0]
            runs[ranking] = self._child("ranking", names[ranking], params, points, colour)
        score = "gap_closed" if verdicts.has_gaps else "mean_rank"
        best = next(iter(rankings.values()))
        per_contest = [name for name in best if name.startswith(f"{score}.")]
        columns = list(dict.fromkeys(["place", "mean_rank", score, *per_contest, "cpu_seconds"]))
        view = links.table_view(self.about["id"], "ranking", columns[:MOST_COLUMNS])
        self.client.set_experiment_tag(self.experiment.id, *view)
        shown = {runs[ranking]: curves[ranking] for ranking in rankings if curves[ranking]}
        if not shown:
            return {}
        metric, _, _ = next(iter(shown.values()))[0]
        return {"The leaders' mean curves": self._log_chart(shown, metric)}

    def _log_chart(self, runs: dict[str, list[Point]], metric: str) -> str:
        """Log the first runs' curves again, and return the link to them.

        The UI calls the axis "Step" whatever we do, so this copy's name says what a step is.
        """
        title = safe(f"{metric} - {meaning_of_steps(self.scale)}")
        shown = [*runs][:MOST_CURVES]
        for run in shown:
            self._log(run, {}, [(title, y, step) for name, y, step in runs[run] if name == metric])
        return links.curves_link(self.experiment.id, shown, title)

    def _child(self, kind: str, name: str, params: Any, points: list[Point], colour: str) -> str:
        tags = {**self.tags, **self.owner, "kind": kind, "mlflow.parentRunId": self.run_id}
        tags["yardstick"] = str(
            params["centrality"] in yardsticks_of(sweeps_in(self.about))
        ).lower()
        tags["mlflow.runColor"] = colour
        sweep = {"The sweep's answer": links.run_link(self.experiment.id, self.run_id)}
        tags[DESCRIPTION] = f"{linked(self._report() | sweep)} · {meaning_of_steps(self.scale)}."
        run_id = self.experiment.start(name, tags)
        axes = {axis: value or "none" for axis, value in params.items()}
        varied = varied_params(self.about.get("sweeps", []), params)
        self._log(run_id, self._keys_of(params["centrality"]) | varied | axes, points)
        self.client.set_terminated(run_id, "FINISHED")
        return run_id

    def _keys_of(self, centrality: str) -> dict[str, str]:
        """As params, so that the UI can plot a metric against one."""
        keys = dotted_keys(self.about["config"]["centralities"].get(centrality, {}))
        return {safe(key): str(value) for key, value in keys if key != "_target_"}

    def log_files(self, stored: Stored, drawn: list[Path]) -> None:
        """Parquet is the record. The small tables go as CSV too, which the UI can show."""
        folder = stored.folder
        names = [*(f"{name}.parquet" for name in SCHEMAS), "config.yaml", COSTS]
        for path in (*(folder / name for name in names), *drawn):
            if path.exists():
                place = path.parent.name if path.parent != folder else None
                self.client.log_artifact(self.run_id, str(path), place)
                self.heartbeat()
        for name in (name for name, table in TABLES.items() if table.is_small):
            rows = verdicts_of(stored).board if name == "leaderboard" else stored.rows(name)
            columns = SCHEMAS[name].names
            text = as_csv(columns, ([row.get(column) for column in columns] for row in rows))
            self.client.log_text(self.run_id, text, f"tables/{name}.csv")
        self.client.set_tag(self.run_id, "logged", "all")

    def end(self, status: str) -> None:
        self.client.set_terminated(self.run_id, status)

    def _log(self, run_id: str, params: dict[str, str], points: list[Point]) -> None:
        self.experiment.log(run_id, params, points)
        self.heartbeat()

    def _end_abandoned(self, folder: str) -> None:
        """End runs whose process is gone, or whose folder this sweep has taken over."""
        running = self.experiment.running()
        here = [tags for tags in running.values() if tags.get("output_dir") == folder]
        taken_over = {tags.get("sweep_id") for tags in here}
        for run, tags in running.items():
            process = tags.get("mec.process", "0")
            local = tags.get("mec.host") == self.owner["mec.host"]
            dead = local and _process_tag(int(process.partition("@")[0])) != process
            if dead or tags.get("sweep_id") in taken_over:
                self.client.set_terminated(run, "KILLED")


def _process_tag(pid: int) -> str:
    try:
        process = psutil.Process(pid)
        gone = process.status() == psutil.STATUS_ZOMBIE
        return "" if gone else f"{pid}@{process.create_time():.0f}"
    except psutil.Error:
        return ""


def _steps_per_unit(*lists: list[float]) -> int:
    """Steps are whole numbers: basis points, or finer where two values would share one."""
    for digits in range(4, 19):
        if all(len({round(x * 10**digits) for x in values}) == len(values) for values in lists):
            break
    return int(10**digits)
