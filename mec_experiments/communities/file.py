"""Partitions from files: Infomap's .tree and .clu, or a table of node and module."""

import re
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from mec_experiments.communities.flow import Flow, infomap_ids, run_infomap
from mec_experiments.communities.given import from_memberships
from mec_experiments.communities.partition import Partition, number_modules
from mec_experiments.data.matching import find_nodes
from mec_experiments.data.network import Network
from mec_experiments.errors import InputError
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import InputPath, Text
from mec_experiments.reading.evidence import Evidence
from mec_experiments.reading.file import file_for
from mec_experiments.reading.item_tables import node_column

MODULE_HEADINGS = ("module", "community", "cluster", "modularity_class", "membership", "group")
_OF_STATES = rb"(#.*\n)*# (path flow name )?state_id "
_TREE_LINE = re.compile(r'(\d+(?::\d+)*)\s+\S+\s+"(.*)"(?:\s+\d+)*\s*')


@method(OnDriver())
def from_file(
    network: Network,
    flow: Flow,
    *,
    path: InputPath,
    stem: Text | None = None,
    network_name: str,
    flow_name: str,
) -> Partition:
    """Read `path`, or `<path>/<network>/<flow>.*` if it is a folder. `stem` replaces the flow."""
    file = Path(path)
    if file.is_dir():
        file = file_for(file / network_name, stem or flow_name)
    suffixes = {suffix.lower() for suffix in file.suffixes}
    if {".clu", ".tree", ".ftree"} & suffixes and Evidence.of(file).begins(_OF_STATES):
        raise InputError(f"{file} is a partition of states. Give one with a module per node.")
    if ".clu" in suffixes and (numbered := _read_clu(network, Evidence.of(file))):
        return from_memberships(network, numbered, str(file))
    if not {".tree", ".ftree"} & suffixes:
        table, column, rows = node_column(network, file, MODULE_HEADINGS)
        if "" in (modules := table.text(column).to_pylist()):
            raise InputError(f"{table.place(modules.index(''))}: the module is missing.")
        return Partition(
            number_modules(table.text(column).dictionary_encode().indices.to_numpy()[rows])
        )
    leaves = _read_tree(file)
    partition = from_memberships(network, leaves, str(file))
    if flow.physical is None and any(":" in module for _, module in leaves):
        return replace(partition, codelength=_codelength(network, flow, leaves))
    return partition


def _read_clu(network: Network, file: Evidence) -> list[tuple[str, str]] | None:
    """Pajek's has a module per line, and Infomap's an id first. Both count by vertex number."""
    numbers = network.structure.numbers if network.structure else None
    rows = [
        words for _, text in file.lines() if (words := text.split()) and words[0][0] not in "#%"
    ]
    if rows and rows[0][0][0] == "*":
        listed = (words[0] for words in rows if words[0][0] != "*")
        pairs = [(str(number), module) for number, module in enumerate(listed, 1)]
    elif numbers is not None and all(len(words) > 1 and words[0].isdecimal() for words in rows):
        pairs = [(words[0], words[1]) for words in rows]
    else:
        return None
    ids = [] if numbers is None else map(str, numbers.tolist())
    labels = dict(zip(ids, network.labels.to_pylist(), strict=False))
    return [
        (labels.get(node, f"vertex {node}" if labels else node), module) for node, module in pairs
    ]


def _read_tree(path: Path) -> list[tuple[str, str]]:
    """Each node's label, which is the quoted name, and the path of its innermost module."""
    leaves = []
    for number, line in enumerate(Evidence.of(path).text.decode().split("\n"), 1):
        if line.startswith("*"):  # an ftree goes on with links
            break
        if line.strip() and not line.startswith("#"):
            if not (match := _TREE_LINE.fullmatch(line)):
                raise InputError(f'{path}, line {number}: expected a line like 1:2 0.1 "name" 7.')
            leaves.append((match[2], match[1].rpartition(":")[0] or match[1]))
    if not leaves:
        raise InputError(f"{path} lists no nodes.")
    return leaves


def _codelength(network: Network, flow: Flow, leaves: list[tuple[str, str]]) -> float:
    """Infomap takes a hierarchy only as a file, here with our node numbers."""
    nodes = infomap_ids(network, flow)[
        find_nodes(network, [label for label, _ in leaves], "The tree")
    ]
    parents = {
        module[:end] for _, module in leaves for end, sign in enumerate(module) if sign == ":"
    }
    children: dict[str, dict[str, int]] = defaultdict(dict)
    lines = []
    for node, (_, module) in zip(nodes.tolist(), leaves, strict=True):
        # It takes no leaf beside a submodule, so such leaves get a submodule of their own.
        steps = module.split(":")
        if module in parents:
            steps.append("leaves")
        steps.append(f"node {node}")
        path = []
        for depth, step in enumerate(steps):
            siblings = children[":".join(steps[:depth])]
            path.append(siblings.setdefault(step, len(siblings) + 1))
        lines.append(f'{":".join(map(str, path))} 0 "{node}" {node}\n')
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, "modules.tree")
        tree.write_text("".join(lines), encoding="utf-8")
        return float(run_infomap(network, flow, no_infomap=True, cluster_data=str(tree)).codelength)
