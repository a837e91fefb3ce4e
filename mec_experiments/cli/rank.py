"""`mec-rank` and its flags."""

import argparse
from pathlib import Path

from mec_experiments.cli.terminal import command
from mec_experiments.storage.shipped import opening_comment, shipped

EXAMPLES = """examples:
  mec-rank contacts.csv --top 10
  mec-rank contacts.csv --nodes people.csv --only role=staff
  mec-rank contacts.csv --directed --output ranks.csv
  mec-rank contacts.csv --directed --direction reversed
  mec-rank contacts.csv --detector anneal --stability
  mec-rank contacts.csv --centrality pagerank --option centrality.teleportation=0.3
  mec-rank contacts.csv --task influence --seeds 50 --probability 0.1
  mec-rank contacts.csv --task immunisation --seeds 10 --nodes people.csv --only role=staff
  mec-rank ward.csv --task sentinels --seeds 5 --infectious-period 2d
  mec-rank grid.csv --task critical_nodes --remove links --seeds 20 --output answer.html
  mec-rank contacts.csv --partition teams.csv --set Ada Chen
  mec-rank --trajectories journeys.txt --plot journeys.png
"""


def main() -> None:
    arguments = parser().parse_args()
    with command() as console:
        from mec_experiments.cli.rank_run import run  # only now, so that --help is quick

        run(arguments, console)


def task_summaries() -> dict[str, str]:
    """Each task, with the comment that its config file starts with."""
    paths = sorted((shipped("conf") / "tasks").glob("*.yaml"))
    return {path.stem: opening_comment(path) for path in paths}


def parser() -> argparse.ArgumentParser:
    tasks = task_summaries()
    lines = "".join(f"  {name:<21} {summary}\n" for name, summary in tasks.items())
    parser = argparse.ArgumentParser(
        prog="mec-rank",
        description="Rank the nodes of a network: a table on a terminal, and CSV when piped.",
        epilog=f"tasks:\n{lines}\n{EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="the network, in any common format")
    _add_reading_flags(parser)
    _add_time_flags(parser)
    _add_log_flags(parser)
    _add_method_flags(parser)
    _add_task_flags(parser, [*tasks])
    _add_constraint_flags(parser)
    _add_output_flags(parser)
    return parser


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _add_output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "--top",
        type=int,
        metavar="N",
        help="only the first N (default: 20 on a terminal, else all)",
    )
    add(
        "--output",
        type=Path,
        metavar="FILE",
        help="write .csv, .parquet, .json or .graphml, or .html or .xlsx to hand over",
    )
    add("--stability", action="store_true", help="add each node's range of ranks over searches")
    add("--searches", type=int, metavar="N", help="how many, for --stability (default: 10)")
    add(
        "--missing-links",
        type=float,
        metavar="SHARE",
        help="for --stability: hide this share of the links, others in each further search",
    )
    add("--plot", type=Path, metavar="FILE", help="draw the network as .png, .pdf or .svg")


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (by default, as the file suggests)")
    add = group.add_argument
    either = argparse.BooleanOptionalAction
    add("--directed", action=either, help="links point from source to target")
    add("--undirected", dest="directed", action="store_false", default=None, help="--no-directed")
    add(
        "--reverse",
        action=either,
        help="whether things spread against the links, from target to source",
    )
    add("--weighted", action=either, help="insist on weights, or leave them out")
    add(
        "--weight-is",
        choices=["strength", "length", "probability"],
        help="what the weights are, unless their heading says so",
    )
    add("--component", choices=["all", "largest"], default="all", help="which nodes to keep")
    add("--columns", metavar="SOURCE,TARGET[,WEIGHT]", help="headings, or numbers from 1")
    add("--header", action=either, help="whether the first row is a header")
    add("--separator", metavar="SIGN", help="one character, tab or space")
    add(
        "--decimal",
        choices=[".", ","],
        metavar="SIGN",
        help="the decimal sign of weights and costs",
    )
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--sheet", metavar="NAME", help="a workbook's sheet, or a Pajek project's network")
    add("--two-mode", action=either, help="whether the two ends are different kinds of node")
    add("--format", metavar="NAME", help="edges, matrix, adjacency_list, contacts, multiplex, ...")


def _add_time_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("contacts with times").add_argument
    add(
        "--temporal",
        action=argparse.BooleanOptionalAction,
        help="insist on times, or leave them out. They are used by the tasks that spread, --flow "
        "temporal, recent_contacts, temporal_katz, temporal_pagerank and temporal_closeness",
    )
    add("--time", metavar="COLUMN", help="its heading or number from 1; day,time joins two")
    add(
        "--time-format",
        metavar="FORM",
        help="day_first, month_first, year_first, one_day, number, or as in %%Y%%m%%d",
    )
    add("--time-unit", metavar="UNIT", help="what plain numbers count, such as second or 5min")
    add(
        "--infectious-period",
        metavar="PERIOD",
        help="for a task, its mean: as in 2d or 12h, a number in the times' unit, or inf "
        "(default: half of the duration)",
    )
    add(
        "--severity",
        type=float,
        metavar="S",
        help="in place of --probability: the share of the infections that there would be if "
        "every contact transmitted (default: 0.25)",
    )


def _add_log_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a log of what really spread").add_argument
    add(
        "--cascades",
        metavar="FILE",
        help="an item, a node and a time per row, for activity, past_credit and the tasks "
        "influence, immunisation and sentinels",
    )
    add("--cascade-columns", metavar="[ITEM,]NODE,TIME", help="its headings, or numbers from 1")
    add("--cascade-time-format", metavar="FORM", help="as --time-format")


def _add_task_flags(parser: argparse.ArgumentParser, tasks: list[str]) -> None:
    add = parser.add_argument_group(
        "a task, in place of a centrality (--option centrality.KEY=VALUE sets its other keys)"
    ).add_argument
    add("--task", choices=tasks, metavar="NAME", help="one of the tasks that are listed below")
    add(
        "--seeds",
        type=int,
        metavar="K",
        help="how many to choose (default: a fifth, or all for a task that orders all nodes)",
    )
    add(
        "--threshold",
        type=_number_or_word,
        metavar="T",
        help="the share of a node's neighbours that activates it, or a range from which each node "
        "draws its own (default: 0.4..0.6, and 0.5 for target_set)",
    )
    add(
        "--probability",
        type=_number_or_word,
        metavar="P",
        help="that a link transmits: a number, a range as in 0.05..0.2, weighted_cascade or weight "
        "(default: a range, from the epidemic threshold)",
    )
    add(
        "--transmission",
        choices=["uniform", "contacts", "strength", "weight", "weighted_cascade"],
        metavar="RULE",
        help="how weights set that probability: uniform, contacts, strength, weight or "
        "weighted_cascade (default: weight for probabilities, else strength)",
    )
    add(
        "--model",
        metavar="NAME",
        help="how things spread from seeds: independent_cascade (default) or linear_threshold",
    )


def _add_constraint_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "who is listed or picked (scores come from the whole network all the same)"
    ).add_argument
    add("--nodes", metavar="TABLE", help="a row per node, with its name, role, cost and the like")
    add(
        "--only",
        action="append",
        metavar="COLUMN=A,B",
        help="only those with such a value in the table (== for exactly); may be repeated",
    )
    add("--exclude", metavar="FILE", help="leave out these, listed one per line")
    add = parser.add_argument_group(
        "further constraints of a task (a FILE lists one per line)"
    ).add_argument
    add("--already", metavar="FILE", help="these are in place, and count against no limit")
    add(
        "--value",
        metavar="COLUMN",
        help="what each node counts, from the table of nodes; COLUMN=A,B counts only those",
    )
    add("--cost", metavar="COLUMN", help="the table's column of costs")
    add("--max-cost", metavar="X", help="the most that the picks may cost together")
    add(
        "--remove",
        choices=["nodes", "links"],
        help="for a task that removes its picks. With links, tables and lists have "
        "two ends per row, and the table may be the network's own file",
    )
    add("--compare", metavar="FILE", help="also judge this list of your own")


def _add_method_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add(
        "--centrality",
        metavar="NAME",
        help="map_equation (default), degree, ..., or module.function",
    )
    add(
        "--direction",
        choices=["given", "reversed", "ignored"],
        help="how the centrality sees the links; reversed has PageRank and its like find spreaders",
    )
    add(
        "--ignore-weights",
        action="store_true",
        default=None,
        help="the centrality sees all links alike",
    )
    add("--flow", metavar="NAME", help="link_teleportation (default), node_teleportation, ...")
    add(
        "--origins",
        metavar="FILE",
        help="nodes, listed one per line: where outbreaks start or supply comes from in a task, or "
        "where pagerank and map_equation teleport to",
    )
    add("--detector", metavar="NAME", help="infomap (default), anneal, louvain, leiden, ...")
    add("--partition", metavar="FILE", help="modules from a .tree, .clu or node,module file")
    add(
        "--trajectories",
        nargs="?",
        const=True,
        metavar="FILE",
        help="paths, one per line, for overlapping modules; their steps are the network if no "
        "other file is given",
    )
    add("--trials", type=int, metavar="N", help="the detector's trials (default: 10)")
    add("--rounds", type=int, metavar="N", help="the effort of the detector anneal (default: 6)")
    add(
        "--exit-flow",
        action="store_true",
        default=None,
        help="count the exit rate in a module's codebook",
    )
    add("--seed", type=int, default=42, metavar="N", help="for the detector and the order of ties")
    add("--threads", type=int, metavar="N", help="the most cores to use (default: all)")
    add(
        "--option",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a key of the centrality, flow or detector, as in flow.markov_time=2",
    )
    add("--set", nargs="+", metavar="NODE", help="print the map equation score of these together")
