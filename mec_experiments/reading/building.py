"""From a file's rows to the network, with its direction settled, and the line that tells how."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from mec_experiments.data.dataset import Dataset
from mec_experiments.data.labels import Labels, as_labels, label_bytes, positions
from mec_experiments.data.network import Network, WeightIs, from_links
from mec_experiments.data.periods import in_words
from mec_experiments.data.structure import Structure
from mec_experiments.data.timed import from_contacts
from mec_experiments.errors import InputError, counted, examples, spelled
from mec_experiments.methods.arrays import starts_of_runs
from mec_experiments.reading.links import Links, Options
from mec_experiments.reading.tables.times import Times

TOTALS = ["Total", "TOTAL", "Subtotal", "Grand Total"]


def build(
    links: Links, options: Options, name: str, follow_times: bool = False
) -> tuple[Network, str]:
    """The network, and one line that tells how the file was read."""
    links = oriented(links, options, name)
    whole = network_of(links, options, name, follow_times)
    if not whole.links:
        what = "links" if links.moments is None else "contact between two different nodes"
        raise InputError(f"{name} has no {what}.")
    with np.errstate(over="ignore"):
        if not 1e-307 < whole.arc_weights.sum() < 1e307:
            raise InputError(f"{name}: the weights must add up to between 1e-307 and 1e307.")
    network = with_structure(whole, links, options)
    notes = [*links.notes[:1], *_weight_notes(links, network), *links.notes[1:]]
    if (contacts := network.contacts) is not None:
        span = in_words(contacts.duration, contacts.unit)
        notes.insert(0, f"{counted(len(contacts), 'contact')} over {span}")
    notes += _structure_notes(network.structure) if network.structure else []
    notes += lookalikes(network.labels)
    if dropped := whole.nodes - network.nodes:
        notes.append(counted(dropped, "node") + " outside the largest component dropped")
    return network, f"{name}: " + "; ".join([_counts(links, whole, network, options), *notes])


def network_of(links: Links, options: Options, name: str, follow_times: bool) -> Network:
    """The network of links that are `oriented`. It keeps their times if they are to be followed."""
    if options.weighted is False and links.weights is not None:
        links = replace(links.rows(np.flatnonzero(links.weights)), weights=None)
    weight_is, directed = options.weight_is or links.weight_is, bool(links.directed)
    if links.weights is None and options.weighted:
        weight_is = options.weight_is or "strength"  # rows are counted
    ends = links.sources, links.targets
    if times := _times(links, options, name, follow_times):
        # KONECT gives each contact the weight 1, which only says to count them.
        is_counted = links.weights is not None and bool((links.weights == 1).all())
        is_counted &= weight_is in (None, "strength")
        network = from_contacts(
            links.labels,
            times.values,
            *ends,
            directed=directed,
            weighted=is_counted or bool(options.weighted),
            unit=times.unit,
            weights=None if is_counted else links.weights,
        )
        if not (follow_times or options.keeps_times):
            network = replace(network, contacts=None)
    else:
        counts = np.ones(len(links.sources)) if options.weighted else None
        weights = counts if links.weights is None else links.weights
        network = from_links(links.labels, *ends, directed=directed, weights=weights)
    if directed and links.ends and links.roles == "unclear" and options.reverse is None:
        network = replace(network, unsettled_roles="from {} to {}".format(*links.ends))
    return weighed(network, weight_is, options, has_weights=links.weights is not None)


def weighed(
    network: Network, weight_is: WeightIs | None, options: Options, has_weights: bool
) -> Network:
    """Say what the weights are. If all are 1 and nobody spoke of them, there are none."""
    if options.weighted is not False and weight_is == "probability" and not has_weights:
        raise InputError("Each link's weight is to be its probability, but the links have none.")
    is_plain = network.weights is None or bool((network.weights == 1).all())
    if is_plain and not (options.expects_weights or network.repeats or weight_is == "probability"):
        return network.with_weights(None)
    return network.weighed(weight_is, asked=bool(options.weighted))


def _times(links: Links, options: Options, name: str, follow_times: bool) -> Times | None:
    """Summing contacts only needs to know which times are equal, so none is parsed for that."""
    if options.temporal is False:
        return None
    if links.read_times and (follow_times or options.keeps_times):
        return links.read_times()
    if options.keeps_times:
        raise InputError(
            f"{name} has no times. Give a table with a time and two nodes in each row."
        )
    if links.moments is None:
        return None
    return Times(np.asarray(links.moments.dictionary_encode().indices, np.float64), None)


def _counts(links: Links, whole: Network, network: Network, options: Options) -> str:
    linked = np.diff(network.offsets) > 0
    if not linked.all():
        linked[network.targets] = True
    is_link = np.ones(len(links.sources), np.bool_) if links.weights is None else links.weights != 0
    loops = counted(network.self_loops, "self-loop")
    if links.moments is not None and options.temporal is not False:
        with_self = is_link & (links.sources == links.targets)
        is_link, loops = is_link & ~with_self, f"{counted(with_self.sum(), 'self-contact')} dropped"
    kept = whole.links if whole.contacts is None else len(whole.contacts)
    facts = [
        counted(network.nodes, "node"),
        counted(network.links, "link"),
        "directed" if network.directed else "undirected",
        *(["reversed"] if options.reverse and network.directed else []),
        counted(int(is_link.sum()) - kept, "repeat") + " merged",
        loops,
        counted(int(np.count_nonzero(~linked)), "isolated node"),
    ]
    return ", ".join(facts)


def with_structure(network: Network, links: Links, options: Options) -> Network:
    """The chosen component, with the file's modes, layers or states on its nodes."""
    if options.component == "largest":
        network = Dataset(network).keep_nodes(network.in_largest_component()).network
    structure = links.structure
    if structure and options.two_mode is False:
        structure = replace(structure, second=None)
    if options.two_mode and (not structure or structure.second is None):
        second = np.bincount(links.targets, minlength=len(links.labels)) > 0
        if second[links.sources].any():
            node = links.labels[int(links.sources[second[links.sources]][0])].as_py()
            raise InputError(
                f"{spelled('two_mode')} is set, but links both start and end at {node!r}."
            )
        structure = replace(structure or Structure(), second=second)
    if not structure or all(part is None for part in vars(structure).values()):
        return network
    structure = structure.renumbered(positions(links.labels, network.labels))
    if options.reverse and network.directed:
        structure = structure.reversed()
    if network.weight_is == "length":
        structure = structure.with_lengths_inverted()
    return replace(
        network, structure=structure.merged(network.directed, network.weights is not None)
    )


def _structure_notes(structure: Structure) -> Iterator[str]:
    if structure.second is not None:
        sides = np.bincount(structure.second, minlength=2)
        yield (
            f"two modes of {sides[0]:,} and {sides[1]:,} nodes: tasks pick and count the first, "
            "Infomap gives the second no flow, and other rankings see one network (set "
            f"{spelled('two_mode', False)} for that everywhere)"
        )
    if structure.steps is not None:
        word, flow = ("state", "memory") if structure.kind == "states" else ("layer", "multilayer")
        yield (
            f"{counted(len(np.unique(structure.steps[:, 0:3:2])), word)}, which only the flow "
            f"{flow} keeps: other flows and rankings see the flattened network"
        )
        if structure.kind == "states":
            yield "the flow memory always uses the weights between states"


def lookalikes(labels: Labels) -> Iterator[str]:
    """Notes on labels that may be one node in two spellings, or no node at all."""
    text = label_bytes(labels)[1]
    plain: dict[str, Callable[[], Labels]] = {
        "case or a final full stop": lambda: pc.utf8_rtrim(pc.utf8_lower(labels), "."),
        "a final .0": lambda: pc.replace_substring_regex(labels, r"\.0$", ""),
        "how accents are stored": lambda: pc.utf8_normalize(labels, "NFD"),
    }
    foreign = bool((text > 127).any())
    dotted = bool((text == ord(".")).any())
    marked = foreign or dotted or ((text >= ord("A")) & (text <= ord("Z"))).any()
    if marked and (totals := labels.filter(pc.is_in(labels, value_set=as_labels(TOTALS))).tolist()):
        yield f"the node {totals[0]!r} may come from rows of totals"
    for (difference, keys), possible in zip(plain.items(), (marked, dotted, foreign), strict=True):
        if possible and len((coded := keys().dictionary_encode()).dictionary) < len(labels):
            groups = np.asarray(coded.indices)
            first = labels.filter(groups == np.argmax(np.bincount(groups) > 1)).tolist()
            alike = int(np.count_nonzero(np.bincount(groups)[groups] > 1))
            yield (
                f"labels such as {examples(first, 2)} differ only in {difference} "
                f"({counted(alike, 'label')} in all)"
            )


def _weight_notes(links: Links, network: Network) -> Iterator[str]:
    if network.weights is not None:
        meaning = {"length": "lengths", "probability": "probabilities"}.get(str(network.weight_is))
        if links.weight_column:
            yield f"{meaning or 'weights'} from column {links.weight_column}"
        else:
            yield "no weight column, so each row counts 1"
    if links.weights is not None and (zeros := int(np.count_nonzero(links.weights == 0))):
        yield counted(zeros, "row") + " of weight 0 dropped"


def oriented(links: Links, options: Options, name: str) -> Links:
    """The links with `directed` settled, and turned if `reverse` asks for that.

    In a directed network, a row that the file declares undirected goes both ways.
    """
    directed = links.directed if options.directed is None else options.directed
    if directed is None:
        directed = bool(options.reverse) or links.roles in ("along", "unclear")
        if not directed and links.roles == "neutral":
            links = _if_order_means_nothing(links, name)
    if not directed:
        return replace(links, directed=False)
    if options.reverse:
        links = replace(links, sources=links.targets, targets=links.sources)
    two_way = links.directed is False if links.two_way is None else links.two_way
    if np.any(two_way):
        count, back = len(links.sources), np.flatnonzero(two_way & (links.sources != links.targets))
        sources = np.append(links.sources, links.targets[back])
        targets = np.append(links.targets, links.sources[back])
        links = replace(
            links.rows(np.append(np.arange(count), back)), sources=sources, targets=targets
        )
    return replace(links, directed=True)


def _if_order_means_nothing(links: Links, name: str) -> Links:
    """Each pair must stand in one order, or else each in both, with equal weights."""
    is_link = links.sources != links.targets
    if links.weights is not None:
        is_link &= links.weights != 0
    is_back = links.sources > links.targets
    if not is_back.any():
        return links
    pairs = np.minimum(links.sources, links.targets).astype(np.int64) << 32
    pairs |= np.maximum(links.sources, links.targets)
    arcs = np.sort((2 * pairs + is_back)[is_link])
    listed = arcs[starts_of_runs(arcs)] // 2  # each pair, once for each order in which it stands
    both_ways = listed[~starts_of_runs(listed)]
    if not len(both_ways):
        return links
    doubt = "and other pairs do not"
    if 2 * len(both_ways) == len(listed):
        if links.weights is None or links.moments is not None:
            return links
        order = np.lexsort((links.weights, pairs))
        forth, back = (order[(is_link & side)[order]] for side in (~is_back, is_back))
        if all(np.array_equal(each[forth], each[back]) for each in (pairs, links.weights)):
            note = "each link is listed both ways, and counts once"
            return links.rows(np.flatnonzero(~is_back)).noting(note)
        doubt = "as all pairs do, but the two orders differ in weight"
    one, other = (examples([links.labels[end].as_py()]) for end in divmod(int(both_ways[0]), 2**32))
    raise InputError(
        f"{name}: {one} and {other} stand in both orders, {doubt}. Set {spelled('directed', True)} "
        f"if links have a direction, and {spelled('directed', False)} if not."
    )
