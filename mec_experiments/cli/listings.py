"""What `mec-rank` has to tell: a ranking, a task's order, or a task's picks."""

from argparse import Namespace
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa

from mec_experiments.api.analysis import Analysis
from mec_experiments.choosing.assessment import Assessment, assess
from mec_experiments.choosing.constraints import Constraints
from mec_experiments.choosing.deciding import decide
from mec_experiments.choosing.stakes import with_stakes
from mec_experiments.choosing.task import OrderedTask, Task
from mec_experiments.choosing.what_if import WhatIf, what_if_of
from mec_experiments.choosing.wording import in_words
from mec_experiments.cli.demands import Request, asks_for_order, constraints_for
from mec_experiments.cli.direction import tell_of_hub_without_score
from mec_experiments.cli.flags import asks_for_modules
from mec_experiments.cli.stability import rank_ranges
from mec_experiments.config.entries import Entry
from mec_experiments.errors import InputError, counted
from mec_experiments.evaluation.ranking import Ranking, rank, scores_from_order
from mec_experiments.methods import Bools, Floats, Ints
from mec_experiments.methods.interruption import interruptibly
from mec_experiments.reading.item_details import further_columns
from mec_experiments.reading.item_tables import ItemTable

TERMINAL_ROWS = 20
OWN_HEADINGS = {"rank", "node", "score", "module", "name"}
OWN_HEADINGS |= {"best_rank", "worst_rank", "qualifies", "tied"}


@dataclass(frozen=True, eq=False)
class Listing:
    """The `rows` are about the `items`, which are nodes unless the assessment is of links.

    `whole` has a row for every node, for GraphML. `lines` say what the items achieve.
    `given` names the columns that come from the user's `table`.
    """

    about: str
    items: Ints
    rows: pa.Table
    whole: pa.Table | None = None
    scores: Floats | None = None
    lines: list[str] = field(default_factory=list)
    assessment: Assessment | None = None
    names: dict[int, str] = field(default_factory=dict)
    table: ItemTable | None = None
    given: tuple[str, ...] = ()
    what_if: WhatIf | None = None


def listing_of(analysis: Analysis, entry: Entry, request: Request, arguments: Namespace) -> Listing:
    """A task's picks, or else the order of all nodes that qualify."""
    task_class = entry.function if arguments.task else entry.traits.role.task
    task: Task | None = task_class(**entry.arguments) if task_class else None
    if task and arguments.task:
        task = with_stakes(task, analysis.network, request.stakes)
        if not asks_for_order(task, arguments):
            return _picks(analysis, entry, task, request, arguments)
    network, seed = analysis.network, analysis.wiring.seed
    qualifies, names, table = request.qualifies, request.names, request.table
    if not qualifies.any():
        raise InputError(f"No node is left to list: {arguments.exclude} excludes all that qualify.")
    if task and arguments.task:
        scores = interruptibly(task.scores, network, seed)
    else:
        scores = analysis.value(analysis.scores(entry))
    if entry.name == "map_equation" and not (arguments.flow or arguments.origins):
        tell_of_hub_without_score(analysis.value(analysis.wiring.known).network, scores)
    ranking = rank(network, scores, seed=seed)
    columns, about = _by_node(analysis, entry, scores, arguments)
    if arguments.stability:
        runs, top = arguments.searches or 10, arguments.top or TERMINAL_ROWS
        columns |= rank_ranges(analysis, entry, qualifies, runs, top, arguments.missing_links)
    columns |= _names(names, np.arange(network.nodes))
    given = further_columns(table, OWN_HEADINGS) if table else {}
    columns |= given
    lines = _evidence(analysis)
    if arguments.only or arguments.exclude:
        listing = _among(qualifies, ranking, columns, about, is_search=task is not None)
        return replace(
            listing, lines=lines + listing.lines, names=names, table=table, given=(*given,)
        )
    whole = pa.table(columns).take(ranking.order)
    picks = ranking.order[: min(int((scores > 0).sum()), task.count(network)) if task else None]
    if isinstance(task, OrderedTask):
        lines = [interruptibly(task.achieved, network, ranking, seed)]
    elif task:
        task = task.settled_on(network)
        assessment = interruptibly(assess, task, network, Constraints(len(picks)), picks, seed)
        lines = in_words(assessment, interruptibly(what_if_of, assessment, seed))
    items = picks if arguments.task else ranking.order
    return Listing(
        about, items, whole[: len(items)], whole, scores, lines, None, names, table, (*given,)
    )


def _evidence(analysis: Analysis) -> list[str]:
    """Whether the network explains a log that was given."""
    if analysis.cascades is None:
        return []
    from mec_experiments.problems.observed.shuffles import shuffle_test

    test = interruptibly(shuffle_test, analysis.network, analysis.cascades, analysis.wiring.seed)
    return [test.in_words()]


def _among(
    qualifies: Bools, ranking: Ranking, columns: dict[str, Any], about: str, is_search: bool
) -> Listing:
    """The listing of those that qualify. In GraphML the other nodes have a score, and no rank."""
    columns = columns | {"rank": ranking.ranks_among(qualifies)}
    for heading in columns.keys() & {"rank", "best_rank", "worst_rank"}:
        columns[heading] = pa.array(columns[heading], mask=~qualifies)
    table, items = pa.table(columns), ranking.order[qualifies[ranking.order]]
    lines = [
        f"Only the nodes that qualify are ranked: {len(items):,} of {len(qualifies):,}. Their "
        "scores come from the whole network."
    ]
    if is_search:
        lines.append(
            "The search could pick any node, and each of its picks counts on those before it. To "
            "choose among those that qualify, use --task."
        )
    whole = table.append_column("qualifies", pa.array(qualifies))
    return Listing(about, items, table.take(items), whole, columns["score"], lines)


def _picks(
    analysis: Analysis, entry: Entry, task: Task, request: Request, arguments: Namespace
) -> Listing:
    network, seed = analysis.network, analysis.wiring.seed
    constraints, names = constraints_for(task, network, request), request.names
    if analysis.cascades is not None:
        from mec_experiments.problems.observed.task import with_log

        task = interruptibly(with_log, task, network, analysis.cascades, seed)
    task = interruptibly(task.settled_on, network)
    assessment = interruptibly(decide, task, network, constraints, seed, request.own_list)
    picks, what_if = assessment.answer.picks, interruptibly(what_if_of, assessment, seed)
    scores, whole, about = None, None, entry.name
    if constraints.on_links:
        sources, targets = (network.labels.take(end[picks]) for end in network.link_list()[:2])
        ends = {"source": sources.cast(pa.string()), "target": targets.cast(pa.string())}
        rows = pa.table({"rank": np.arange(1, len(picks) + 1), **ends})
    else:
        scores = scores_from_order(network.nodes, picks)
        columns, about = _by_node(analysis, entry, scores, arguments)
        whole = pa.table(columns).take(rank(network, scores, seed=seed).order)
        rows = whole[: len(picks)]
    stays = {"stays": phrases} if (phrases := what_if.stays()) else {}
    for heading, column in (assessment.columns() | stays | _names(names, picks)).items():
        rows = rows.append_column(heading, pa.array(column))
    lines, table = in_words(assessment, what_if, names), request.table
    return Listing(about, picks, rows, whole, scores, lines, assessment, names, table, (), what_if)


def _by_node(
    analysis: Analysis, entry: Entry, scores: Floats, arguments: Namespace
) -> tuple[dict[str, Any], str]:
    """The columns rank, node, score and perhaps module, and a phrase that names the method."""
    network = analysis.network
    ranks = rank(network, scores, seed=analysis.wiring.seed).ranks
    columns = {"rank": ranks, "node": network.labels.cast(pa.string()), "score": scores}
    about = ", ".join(filter(None, (entry.name, str(entry.view))))
    if analysis.origins is not None:
        about += f", from {counted(len(analysis.origins), 'origin')}"
    if entry.uses_modules or asks_for_modules(arguments):
        columns["module"] = analysis.value(analysis.partition).modules + 1
        about += f", {columns['module'].max():,} modules"
    return columns, about


def _names(names: dict[int, str], items: Ints) -> dict[str, Any]:
    if not names:
        return {}
    return {"name": pa.array([names.get(item, "") for item in items.tolist()], pa.string())}
