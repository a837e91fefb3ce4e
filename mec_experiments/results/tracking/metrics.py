"""What the runs hold: curves per cell, and the leaderboard per ranking and per sweep."""

from collections import defaultdict
from statistics import fmean
from typing import Any, NamedTuple

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.results.contests.leaderboard import grids_of
from mec_experiments.results.contests.series import (
    Contest,
    RankingKey,
    Series,
    ranking_of,
)
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.costs import Costs
from mec_experiments.results.job_names import COLUMNS
from mec_experiments.results.schemas import TABLES
from mec_experiments.results.tables import Stored
from mec_experiments.results.tracking.client import TAG, Point, fitted, safe

REWIRED = [name for name in TABLES["rewiring"].columns if name not in TABLES["rewiring"].keys]


class Cell(NamedTuple):
    """The params of a child run."""

    network: str
    flow: str | None
    detector: str | None
    centrality: str
    process: str | None
    setting: str | None
    scenario: str


def cells_of(stored: Stored, series: list[Series], scale: int) -> dict[Cell, list[Point]]:
    """The metrics of each cell.

    A measure that needs no process goes to every cell of its ranking. A ranking that no process
    judged gets one cell for those measures.
    """
    cells: dict[Cell, list[Point]] = defaultdict(list)
    without_process = defaultdict(list)
    for line in series:
        if line.contest.process:
            cells[_cell_of(line)] += _points(line, scale)
        else:
            place = line.network, line.ranking.centrality, line.contest.scenario
            without_process[place].append(line)
    judged = {cell._replace(process=None, setting=None) for cell in cells}
    for line in series:
        if not (line.contest.process or line.metric.per_partition or _cell_of(line) in judged):
            cells[_cell_of(line)] = []
    for cell, points in cells.items():
        for line in without_process[cell.network, cell.centrality, cell.scenario]:
            flow, detector, _ = line.ranking
            if cell.flow in (None, flow) and cell.detector in (None, detector):
                points += _points(line, scale)
    rewired = defaultdict(list)
    for row in stored.rows("rewiring"):
        for name in REWIRED:
            if row[name] is not None:
                rewired[row["network"], ranking_of(row), name, row["rewired"]].append(row[name])
    for (network, ranking, name, fraction), values in rewired.items():
        point = name, sum(values) / len(values), round(fraction * scale)
        cells[Cell(network, *ranking, "rewiring", None, COMPLETE)].append(point)
    return cells


def varied_params(sweeps: list[dict[str, Any]], run: dict[str, Any]) -> dict[str, str]:
    """The keys that differ between joined sweeps, but not between those that hold a child run."""

    def holds(sweep: dict[str, Any]) -> bool:
        setting = {"process": run.get("process"), "setting": run.get("setting")}
        if setting["setting"] and setting not in sweep["settings"]:
            return False
        if "scenario" in run and run["scenario"] not in sweep["cases"]:
            return False
        names = ((axis, run.get(COLUMNS[axis])) for axis in COLUMNS if axis != "processes")
        return all(name is None or name in sweep["config"][axis] for axis, name in names)

    params = {}
    holding = [sweep["varied"] for sweep in sweeps if holds(sweep)]
    for key, value in holding[0].items() if holding else ():
        if all(varied.get(key) == value for varied in holding):
            is_single = isinstance(value, list) and len(value) == 1  # as in thresholds=0.3,0.5
            params[safe(key)] = str(value[0] if is_single else value)
    return params


def _cell_of(line: Series) -> Cell:
    process, setting, _, scenario = line.contest
    return Cell(line.network, *line.ranking, process, setting, scenario)


def _points(line: Series, scale: int) -> list[Point]:
    name = safe(line.contest.metric)
    if not line.fractions:
        return [(name, line.mean, 0)]
    if line.metric.per_partition:
        name = safe(".".join(filter(None, (name, *line.ranking[:2]))))
    steps = zip(line.values.tolist(), line.fractions, strict=True)
    return [(f"mean_{name}", line.mean, 0), *((name, y, round(x * scale)) for y, x in steps)]


def contest_key(contest: Contest) -> str:
    settings = ".".join(filter(None, (contest.setting, contest.special_case)))
    return safe(f"{contest.metric}.{contest.process}.{settings.replace('=', '')}")


def rankings_of(verdicts: Verdicts) -> dict[RankingKey, dict[str, float]]:
    """Each ranking's place, its results per contest, and their means over the main contests."""
    costs, found = Costs(verdicts.stored), {}
    for ranking, rows in verdicts.by_ranking().items():
        metrics: dict[str, Any] = {"place": verdicts.places[ranking]}
        for name in ("gap_closed", "mean_rank", "mean"):
            for contest, row in (verdicts.main(rows) | rows).items():
                metrics[f"{name}.{contest_key(contest)}"] = row[name]
            main = [row[name] for row in verdicts.main(rows).values()]
            if name != "mean" and main and None not in main:
                metrics[name] = fmean(main)
        seconds = [*filter(None, (costs.of(ranking, contest) for contest in rows))]
        metrics["cpu_seconds"] = fmean(seconds) if seconds else None
        found[ranking] = {name: value for name, value in metrics.items() if value is not None}
    return found


def mean_curves(stored: Stored, series: list[Series], scale: int) -> dict[RankingKey, list[Point]]:
    """Each ranking's curve in each contest, as a mean over the families."""
    steps = [round(fraction * scale) for fraction in stored.about[0]["config"]["fractions"]]
    found: dict[RankingKey, list[Point]] = defaultdict(list)
    for grid in grids_of([x for x in series if x.fractions], stored.networks, stored.about):
        for ranking in grid.rankings:
            if (curve := grid.mean_curve(ranking)) is not None:
                points = zip(curve.tolist(), steps, strict=True)
                found[ranking] += [(contest_key(grid.contest), *point) for point in points]
    return found


def summary_of(verdicts: Verdicts) -> tuple[dict[str, float], dict[str, str]]:
    """A sweep's metrics and tags: the best centrality overall, and in each contest."""
    metrics, tags = {}, {}
    if leaders := verdicts.leaders:
        tags["best"] = fitted(", ".join(map(verdicts.name, leaders)), TAG)
    for contest, field in verdicts.fields.items():
        if field:
            key, name = contest_key(contest), verdicts.name(ranking_of(field[0]))
            metrics[f"best.{key}"], tags[f"best.{key}"] = field[0]["mean"], fitted(name, TAG)
    return metrics, tags
