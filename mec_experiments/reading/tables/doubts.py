"""Any table has two columns. These checks ask before the wrong ones make a network."""

import re
from itertools import combinations

import numpy as np
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, positions
from mec_experiments.errors import InputError, examples, spelled
from mec_experiments.reading.links import Links
from mec_experiments.reading.tables import headings
from mec_experiments.reading.tables.columns import Columns
from mec_experiments.reading.tables.rows import FALSE, TRUE, is_number

# Where chance gives n self-loops on average, it gives none with the probability exp(-n).
UNLIKELY_TO_BE_NONE = 3  # 5 %
HARDLY_EVER_NONE = 7  # 0.1 %
_NO_LINK = {*FALSE, "0.0", "0.00", "0,0", "0,00", "", "na", "-"}
# In a longer table, looking for groups of nodes would slow the reading down.
_MOST_ROWS_FOR_GROUPS = 1_000_000


def look_like_attributes(columns: Columns, ends: tuple[int, int]) -> bool:
    """Whether two columns that no heading names as the ends may just describe each row's subject.

    Ages and counts overlap as ids do. But they follow the column that names the subject, and
    are equal as often as chance has it, whereas the ends of a link differ.
    """
    header = columns.table.header or []
    if all(headings.is_id(header[end]) for end in ends):
        return False
    numeric = all(columns[end].values is not None for end in ends)
    loops, chance = columns.loops(*ends)
    if numeric and any(columns[end].fractional for end in ends):
        return True
    if loops >= max(2, chance / 2) and columns.repeats(*ends) >= 0.2:
        return True
    for column in range(min(ends)):
        if columns[column].clock or headings.is_time(header[column]):
            continue
        if numeric and not headings.is_no_weight(header[column]):
            return True
        if header[column] and columns[column].unique:
            names_the_subject = columns[column].values is None and column in columns.free
            if names_the_subject or columns.shared(*ends) < 0.25:
                return True
    return False


def refuse_other_tables(columns: Columns, ends: tuple[int, int], links: Links) -> None:
    """Refuse a table that is probably no list of links, as when no label comes twice."""
    table = columns.table
    rows = len(links.sources)
    if columns.named_ends or columns.konect or (rows < 5 and columns.width == 2):
        return
    if rows < (3 if table.header else 5):
        return
    has_decimals = any(re.fullmatch(r"-?\d*\.\d*[1-9]\d*", c) for c in table.cells(ends[1], 20))
    if len(links.labels) == 2 * rows and rows >= 20:
        cause = "no label comes twice"
    elif has_decimals and columns[ends[1]].fractional and not columns.shared(*ends):
        cause = f"column {table.heading(ends[1])} holds measurements"
    elif len(links.labels) >= rows and _has_a_row_per_node(columns, ends):
        cause = "it has a row per node"
    elif all(cell.endswith((":", "=")) for cell in table.cells(0)):
        cause = "its rows are keys and values"
    else:
        return
    raise InputError(
        f"{table.name} is in no format that we know. It is not taken for an edge list, because "
        f"{cause}. Set {spelled('format', 'edges')} if it is one, or {spelled('columns')} to its "
        "source and target."
    )


def _has_a_row_per_node(columns: Columns, ends: tuple[int, int]) -> bool:
    """The first column names each row once, and the other end never refers to those names."""
    header = columns.table.header
    if not columns[0].unique or columns.shared(*ends):
        return False
    if not header:
        return columns.width > 2 and columns[0].values is None and columns[1].values is not None
    if headings.plain(header[0]) in ("node", "vertex", "id", "name", "label"):
        return ends[0] == 0 or not all(headings.kind_of(header[end]) is not None for end in ends)
    return ends[0] == 0 and headings.kind_of(header[ends[1]]) is None


def refuse_two_numberings(columns: Columns, ends: tuple[int, int], links: Links) -> None:
    """Under `recipe_id` and `spice_id`, the number 1 may stand for two different nodes.

    Sides that are numbered apart have rows such as `7, 7` as often as chance has it, or each
    count up to their own size. In one network such rows are absent, or far more common.
    """
    table = columns.table
    if not table.header:
        return
    first, second = (table.header[end] for end in ends)
    if headings.may_be_one_kind(first, second):
        return
    ones, others = (columns[end].values for end in ends)
    if ones is None or others is None or not columns.shared(*ends):
        return
    if len(ones) >= 10 and ((ones < others).all() or (ones > others).all()):
        return  # only within one numbering can the lower id always come first
    sides = links.sources, links.targets
    as_source, as_target = (np.bincount(side, minlength=len(links.labels)) for side in sides)
    chance = as_source @ as_target / len(links.sources)
    loops = np.count_nonzero(links.sources == links.targets)
    loops_as_by_chance = loops > 0 and chance / 3 <= loops <= 3 * chance + 2
    are_ids = headings.is_id(first) and headings.is_id(second)
    too_few_to_tell = are_ids and chance < UNLIKELY_TO_BE_NONE
    surely_avoids_loops = loops == 0 and chance >= HARDLY_EVER_NONE
    both_count_from_one = ones.min() <= 1 and others.min() <= 1
    smaller, larger = sorted(np.count_nonzero(side) for side in (as_source, as_target))
    one_side_is_part_of_other = larger == len(links.labels) and smaller < 0.8 * larger
    each_counts_up = both_count_from_one and one_side_is_part_of_other and not surely_avoids_loops
    if loops_as_by_chance or too_few_to_tell or each_counts_up:
        raise InputError(
            f"{table.name}: the columns {first!r} and {second!r} hold some of the same numbers. "
            f"Set {spelled('two_mode', True)} if they number different kinds of node, and "
            f"{spelled('two_mode', False)} if equal numbers are one node."
        )


def refuse_groups(columns: Columns, ends: tuple[int, int]) -> None:
    """In rows of unequal length, later cells that are nodes elsewhere may be no weights."""
    table = columns.table
    if table.header or columns.konect or columns.width < 3 or all(table.cells(columns.width - 1)):
        return
    if ends == (0, 1) and (columns.shared(0, 2) or columns.shared(1, 2)):
        raise InputError(
            f"{table.name}: rows of unequal length may be groups, whose pairs you have to list, or "
            f"each a node and its neighbours (set {spelled('format', 'adjacency_list')}), or links "
            f"with more cells (set {spelled('format', 'edges')})."
        )


def refuse_split_ends(columns: Columns, ends: tuple[int, int]) -> None:
    """Under `house1, member1, house2, member2, age1, age2`, the only adjacent pair is no link."""
    header = columns.table.header or []
    if ends not in columns.paired or "biogrid" in header[0].lower():
        return
    for first, second in combinations(range(min(ends)), 2):
        if second > first + 1 and headings.paired(header[first], header[second]):
            raise InputError(
                f"{columns.table.name}: the ends may be {header[first]!r} and {header[second]!r}. "
                f"Set {spelled('columns')} to the ends. If each takes several columns, join those "
                "first."
            )


def refuse_lists_in_cells(name: str, labels: Labels) -> None:
    """A cell that lists several nodes, as a mail's recipients, would be one more node."""
    lists = labels.filter(pc.match_substring_regex(labels, "[,;]"))[:20].to_pylist()
    parts = {cell: re.split(r"\s*[,;]\s*", cell) for cell in lists}
    of_nodes = [cell for cell in lists if (positions(parts[cell], labels) >= 0).all()]
    if len(of_nodes) > len(lists) / 2:
        raise InputError(
            f"{name}: {examples(of_nodes[:1])} may list several nodes. Give each a row of its own, "
            f"or set {spelled('format', 'edges')} if it is one node."
        )


def refuse_all_pairs(columns: Columns, ends: tuple[int, int], links: Links) -> None:
    """With a row for every pair of nodes, the user names the column that says which are linked."""
    table = columns.table
    others = _other_columns(columns, ends)
    ties = [column for column in others if _often_says_no(columns, column, ends)]
    if not ties or not _joins_all_pairs(links):
        return
    names = table.header or [str(column + 1) for column in range(columns.width)]
    pair = [names[ends[0]], names[ends[1]]]
    raise InputError(
        f"{table.name} has a row for every pair of nodes, and which are linked may stand in "
        f"{examples([names[tie] for tie in ties], 4)}. Set "
        f"{spelled('columns', [*pair, names[ties[0]]])} for the links in that column, or "
        f"{spelled('columns', pair)} if every row is a link."
    )


def _other_columns(columns: Columns, ends: tuple[int, int]) -> list[int]:
    header = columns.table.header
    if not header:
        return list(range(max(ends) + 1, columns.width))
    others = [column for column in range(columns.width) if column not in ends]
    named = [column for column in headings.find(header, ["weight"]) if column in others]
    return named or [
        column
        for column in others
        if header[column].casefold() == "label" or not headings.is_no_weight(header[column])
    ]


def _often_says_no(columns: Columns, column: int, ends: tuple[int, int]) -> bool:
    """Whether a tenth of the rows between different nodes have a 0, a no or an empty cell."""
    values = columns[column].values
    if values is not None:
        between = columns[ends[0]].codes != columns[ends[1]].codes
        return bool(values.any() and between.any() and np.mean(values[between] == 0) >= 0.1)
    cells = [cell.lower() for cell in columns.table.cells(column)]
    others = [cell for cell in cells if cell not in _NO_LINK]
    say_yes = all(cell in TRUE or cell == "x" or is_number(cell) for cell in others)
    return say_yes and 0 < len(others) <= 0.9 * len(cells)


def _joins_all_pairs(links: Links) -> bool:
    """Whether nine in ten pairs have a row, within each connected group such as a school class."""
    from scipy.sparse import coo_array, csgraph

    nodes, rows = len(links.labels), len(links.sources)
    group = np.zeros(nodes, dtype=np.int64)
    if rows <= _MOST_ROWS_FOR_GROUPS:
        matrix = coo_array((np.ones(rows), (links.sources, links.targets)), shape=(nodes, nodes))
        group = csgraph.connected_components(matrix, directed=False)[1]
    sizes = np.bincount(group)
    if links.structure and links.structure.second is not None:
        second = np.bincount(group, weights=links.structure.second)
        possible = second @ (sizes - second)
    else:
        possible = sizes @ (sizes - 1) / 2
    # Without a cycle, pairs and stars would pass for complete groups.
    if rows < 0.9 * possible or possible <= nodes - len(sizes):
        return False
    low, high = np.sort([links.sources, links.targets], axis=0).astype(np.int64)
    return bool(len(np.unique((low * nodes + high)[low != high])) >= 0.9 * possible)
