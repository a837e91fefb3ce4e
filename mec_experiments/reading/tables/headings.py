"""What people call the columns of an edge list."""

import re
from collections.abc import Collection, Sequence
from itertools import permutations
from typing import Literal

from mec_experiments.data.network import WeightIs

_ENDS = [
    ("source src from sender origin start tail", "target tgt dst dest destination to receiver "),
    ("subject ego caller follower", "object recipient end head alter callee followee"),
    ("citing bait regulator tf", "cited prey"),
    ("quelle von origen origine", "ziel nach destino cible"),
]
SOURCES = {word for sources, _ in _ENDS for word in sources.split()}
TARGETS = {word for _, targets in _ENDS for word in targets.split()}
# Words that name the ends only once a row is known to be the header, since nodes bear them too.
_SENDING = SOURCES | {"send", "sending", "sent", "giver", "donor", "actor", "initiator", "init"}
_SENDING |= {"orig", "departure", "dep", "exporter", "payer", "nominator", "pre", "who", "calling"}
_RECEIVING = TARGETS | {"receive", "receiving", "received", "recv", "reciever", "term", "arrival"}
_RECEIVING |= {"arr", "importer", "payee", "nominee", "post", "whom", "called", "followed"}
# Which of these is the source is a matter of taste, so the file's order holds.
_COUNTERPARTS = "winner/loser parent/child buyer/seller lender/borrower predator/prey home/away"
_COUNTERPARTS += " mentor/mentee employee/manager supplier/customer consumer/resource"
_COUNTERPARTS += " retweeter/author follower/user infector/infectee"
_PEERS = {"friend", "partner", "neighbor", "neighbour", "contact", "other", "peer", "parent"}
_PEERS |= {"opponent", "coauthor", "following", "reference", "next", "manager"}
# Words for an end that leave open whether links have a direction, and roles that things leave.
_NEUTRAL = {"source", "src", "from", "start", "tail", "quelle", "von", "home", "first", "left"}
_NEUTRAL |= _PEERS - {"parent", "following", "reference", "manager"} | {"player", "number"}
_NEUTRAL |= {"interactor", "collaborator", "linked", "related", "connected", "associated"}
_SPREADING = _SENDING - {"subject", "ego", "follower", "citing", "bait", "nominator", "who"}
_SPREADING |= {"infector"}
# What one end does to the other, as in `user, follows`.
_ACTS = {"follows", "cites", "mentions", "mention", "retweet", "reply", "reports", "trusts", "case"}
# The ends are alike, or neutral. Or they are roles, and things spread along the links or may not.
Roles = Literal["alike", "neutral", "along", "unclear"]
# The names of weights, with what they say that the weights are.
WEIGHTS: dict[str, WeightIs | None] = {
    **dict.fromkeys(("weight", "weights", "w", "value", "gewicht", "rating", "score")),
    **dict.fromkeys(
        ("strength", "count", "flow", "frequency", "freq", "combinedscore"), "strength"
    ),
    **dict.fromkeys(("distance", "dist", "length", "km", "miles", "traveltime"), "length"),
    **dict.fromkeys(("probability", "prob"), "probability"),
}
_UNITS = {"km", "m", "mi", "miles", "metres", "meters", "min", "minutes", "s", "h"}
# Whole numbers under these headings name a kind of link.
CATEGORIES = {"line", "route", "class", "group", "category", "kind", "zone", "level", "mode"}
LAYERS = ("layer", "layers")
RELATIONS = ("relation", "relationship", "predicate", "rel")
# Only these make a table one of contacts unasked. A `year` may just describe a link.
CONTACT_TIMES = ("time", "timestamp", "t", "datetime", "date", "onset", "unixtime", "epoch")
DIRECTED = ("directed", "isdirected")
# Columns that hold neither a link's end nor its weight.
OTHERS = {"", "id", "index", "key", "label", "type", "time", "timestamp", "date", "year", "t"}
OTHERS |= {*LAYERS, *RELATIONS, *DIRECTED}
_IDS = {"id", "idx", "index", "key", "no", "nr"}
_TIMES = {"time", "timestamp", "date", "year", "datetime", "ts", "month", "day", "week", "frame"}
_TIMES |= {"step", "timestep", "period", "wave", "minute", "hour"}
_NO_WEIGHTS = OTHERS | _TIMES | {"ids", "idx", "start", "end", "code", "row", "unnamed", "pmid"}
# Each line is one kind of thing. Two kinds in a header make two modes.
_KINDS = (
    "user person people customer author actor member woman student character director editor",
    "item product movie film book song artist paper article comic page tag course project",
    "event group club board company organisation organization venue",
    "drug compound chemical",
    "gene protein",
    "disease",
    "plant flower",
    "pollinator insect bee visitor",
    "host",
    "parasite",
    "species",
    "site",
)
_ORDINAL = r"(?<!\d)\d\d?(st|nd|rd|th)?(?!\d)|first|second|third|fourth|fifth|(?<=[ _.])[a-h]$"
_FILLERS = re.compile(r"^(node|edge|link)(?=.)|(?<=.)(nodeid|node|id|name)$")


def plain(heading: str) -> str:
    """A heading without case, signs and filler words: `FromNodeId` and `from` are the same."""
    word = re.sub(r"[\W_]+", "", heading.casefold())
    return _FILLERS.sub("", word)


def find(headings: Sequence[str], names: Collection[str]) -> list[int]:
    """The columns with any of the names. `source` itself hides `source_name`."""
    exact = [i for i, heading in enumerate(headings) if heading.strip().casefold() in names]
    return exact or [i for i, heading in enumerate(headings) if plain(heading) in names]


def words_of(heading: str) -> set[str]:
    """The words of `start_time` or `startTime`, in lower case."""
    return {word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", heading)}


def is_time(heading: str) -> bool:
    """Whether a heading such as `t` or `start_time` names a time."""
    return plain(heading) == "t" or bool(words_of(heading) & _TIMES)


def may_be_duration(heading: str) -> bool:
    """`drive_time` may say how long, where `start_time` says when."""
    return words_of(heading) - _UNITS - {"start", "end", "contact"} > {"time"}


def is_id(heading: str) -> bool:
    """Whether a heading such as `recipe_id` says that it numbers something, and what."""
    words = words_of(heading)
    return len(words) > 1 and bool(words & _IDS)


def is_no_weight(heading: str) -> bool:
    """Whether a heading such as `synapse_id` or `startTime` names an id, a layer or a time."""
    return bool(
        words_of(heading) & _NO_WEIGHTS - {"type", "label", "t"}
        or heading.endswith("ID")
        or plain(heading) in OTHERS
    )


def weight_name(heading: str) -> str | None:
    """Which of the names of weights a heading is, as `Weight` and `distance_km` are."""
    words = words_of(heading)
    if words - _UNITS in ({"length"}, {"dist"}, {"travel", "time"}):
        return "length"
    telling = words & {"distance", "probability", "prob"}
    return plain(heading) if plain(heading) in WEIGHTS else min(telling, default=None)


def named_weights(headings: Sequence[str]) -> list[int]:
    """The columns that are named as weights. `weight` itself hides the others."""
    named = [column for column, heading in enumerate(headings) if weight_name(heading)]
    return find(headings, ("weight", "weights")) or named


def weight_is(heading: str) -> WeightIs | None:
    return WEIGHTS.get(weight_name(heading) or "")


def roles_of(source: str, target: str) -> Roles:
    """What the headings of two ends say about direction. English names a role by its ending."""
    first, second = words_of(source) - words_of(target), words_of(target) - words_of(source)
    if paired(source, target) or not first | second:
        return "alike"
    if (first | second) & _ACTS:
        return "unclear"
    if (first | second) & _NEUTRAL and not second & {"receiver", "recipient"}:
        return "neutral"
    if first & _SPREADING and second & (_RECEIVING | {"infectee"}):
        return "along"
    named = ends_by_role([source, target]) or ends_by_role([target, source])
    endings = ("er", "or", "ee", "ed", "ing")
    by_ending = any(word.endswith(endings) and kind_of(word) is None for word in first | second)
    return "unclear" if named or by_ending else "neutral"


def name_roles(first: str, second: str) -> bool:
    """Whether two cells are headings of roles beyond doubt. `Peter` only ends like one."""
    if named_ends([first, second]) or ends_by_role([first, second]):
        return True
    words = words_of(first), words_of(second)
    stems = [{word[:5] for word in each} for each in words]
    is_related = (words[0] | words[1]) & _ACTS or stems[0] & stems[1]
    return bool(is_related) and roles_of(first, second) == "unclear"


def kind_of(heading: str) -> int | None:
    """Which kind of thing a heading such as `movie_id` names, if we know the word."""
    word = plain(heading)
    known = (i for i, kind in enumerate(_KINDS) if {word, word.removesuffix("s")} & {*kind.split()})
    return next(known, None)


def named_ends(headings: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if the headings name exactly one of each."""
    for names in (({"source"}, {"target"}), ({"from"}, {"to"}), (SOURCES, TARGETS)):
        sources, targets = (find(headings, words) for words in names)
        if len(sources) == len(targets) == 1:
            # In graph theory a link runs from its tail, and in a knowledge graph from its head.
            triple = plain(headings[targets[0]]) == "head" and find(headings, RELATIONS)
            return (targets[0], sources[0]) if triple else (sources[0], targets[0])
    return None


def ends_by_role(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose headings differ just in their role, as `send_col, receive_col`."""
    words = {i: words_of(heading) for i, heading in enumerate(headings[:100])}
    counterparts = [set(pair.split("/")) for pair in _COUNTERPARTS.split()]
    pairs = []
    for source, target in permutations(words, 2):
        first, second = words[source] - words[target], words[target] - words[source]
        if len(first) == len(second) == 1 and not is_time(headings[source]):
            directed = first <= _SENDING and second <= _RECEIVING
            if directed or (source < target and first | second in counterparts):
                pairs.append((source, target))
    return pairs


def may_be_one_kind(first: str, second: str) -> bool:
    """Whether two headings suggest one kind of node, as `user_id, friend_id` or `u, v` do."""
    one, other = (words_of(heading) - _IDS for heading in (first, second))
    return bool(
        one & other
        or (one | other) & _PEERS
        or min(len(plain(first)), len(plain(second))) < 2
        or paired(first, second)
        or named_ends([first, second])
        or ends_by_role([first, second])
        or (kind_of(first) is not None and kind_of(first) == kind_of(second))
    )


def numbered(headings: Sequence[str]) -> list[int]:
    """The columns of the longest series such as `pick1, pick2, pick3` or `1st pick, 2nd pick`."""
    series: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        for number in re.finditer(_ORDINAL, heading.casefold()[:100]):
            stem = f"{number.string[: number.start()]}#{number.string[number.end() :]}"
            if re.search(r"[^\W\d]", stem):
                series.setdefault(stem, []).append(column)
    longest = max(series.values(), key=len, default=[])
    return longest if len(longest) > 1 else []


def paired(first: str, second: str) -> bool:
    """Whether two cells read like `node1, node2`, `gene_a, gene_b` or `u, v`."""
    first, second = first.casefold().lstrip("#% "), second.casefold()
    endings = {("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("x", "y")}
    return first[:-1] == second[:-1] and (first[-1:], second[-1:]) in endings
