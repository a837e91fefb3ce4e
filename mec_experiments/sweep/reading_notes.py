"""What reading has to say, in one line for each entry of the config that holds many networks."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from mec_experiments.config.entries import Entry
from mec_experiments.engine.stages import Stage
from mec_experiments.errors import counted, examples, shortened, summary_line
from mec_experiments.methods import Size

FILE = "reading.txt"
LINE_WIDTH, NOTE_WIDTH = 1500, 200
log = logging.getLogger(__name__)


class Message(NamedTuple):
    """`is_summary` marks the line that says how a network was read: its counts, and then notes."""

    network: str
    text: str
    is_warning: bool
    is_summary: bool


class ReadingNotes(logging.Handler):
    """Holds back what is logged about the members of a collection, a selection or a glob."""

    def __init__(self, networks: Iterable[Entry]) -> None:
        super().__init__()
        members = defaultdict(list)
        for entry in networks:
            members[entry.key].append(entry.name)
        self._members = {key: names for key, names in members.items() if len(names) > 1}
        self._messages: dict[str, list[Message]] = {
            name: [] for names in self._members.values() for name in names
        }
        self._untold_warnings: list[Message] = []
        self._stage: Stage | None = None

    @contextmanager
    def holding(self, stage: Stage) -> Iterator[None]:
        """Keep what a stage logs, if its network is one of many."""
        if stage.network not in self._messages:
            yield
            return
        logger = logging.getLogger("mec_experiments")
        handlers, propagate, level = logger.handlers, logger.propagate, logger.level
        logger.handlers, logger.propagate, self._stage = [self], False, stage
        logger.setLevel(logging.INFO)
        try:
            yield
        finally:
            logger.handlers, logger.propagate = handlers, propagate
            logger.setLevel(level)

    def emit(self, record: logging.LogRecord) -> None:
        assert self._stage is not None
        assert self._stage.network is not None
        text, is_warning = record.getMessage(), record.levelno >= logging.WARNING
        is_summary = not (self._stage.inputs or is_warning)
        message = Message(self._stage.network, text, is_warning, is_summary)
        self._messages[message.network].append(message)
        if is_warning:
            self._untold_warnings.append(message)

    def in_full(self) -> str:
        """Every message that was held back, a line each."""
        messages = (message for held in self._messages.values() for message in held)
        return "".join(
            f"{m.text}\n" if m.is_summary else f"{m.network}: {m.text}\n" for m in messages
        )

    def tell(self, sizes: dict[str, Size]) -> None:
        """Log a line for each entry."""
        for key, names in self._members.items():
            messages = [message for name in names for message in self._messages[name]]
            read = [sizes[name] for name in names if name in sizes]
            log.info("%s", _line(key.partition(".")[2], len(names), read, messages))

    def tell_warnings(self) -> None:
        """Log a line for each kind of warning that has come since the last time."""
        warnings, self._untold_warnings = self._untold_warnings, []
        order = {name: place for place, name in enumerate(self._messages)}
        for alike in _by_kind(sorted(warnings, key=lambda warning: order[warning.network])):
            networks = list(dict.fromkeys(message.network for message in alike))
            where = f"{counted(len(networks), 'network')}: {examples(networks, 3)}"
            log.warning("%s (%s)", alike[0].text, where)


def _line(name: str, listed: int, read: list[Size], messages: list[Message]) -> str:
    if not read:
        return f"{name}: none of {listed:,} networks could be read"
    count = f"{listed:,}" if len(read) == listed else f"{len(read):,} of {listed:,}"
    nodes, links = _span([size.nodes for size in read]), _span([size.links for size in read])
    parts = [f"{name}: {count} networks, {nodes} nodes, {links} links"]
    facts, notes = [], []
    for message in messages:
        if message.is_summary:
            counts, *remarks = message.text.partition(": ")[2].split("; ")
            facts += [message._replace(text=fact) for fact in counts.split(", ")[2:]]
            notes += [message._replace(text=remark) for remark in remarks]
        elif not message.is_warning:
            notes.append(message)
    for alike in _by_kind(fact for fact in facts if not fact.text.startswith("0 ")):
        what = _kind(alike[0].text)
        parts[0] += f", {len(alike):,} {'with ' if alike[0].text[0].isdigit() else ''}{what}"
    # What sets a few networks apart is more likely to be news than what all of them share.
    kinds = sorted(_by_kind(notes), key=len)
    for shown, alike in enumerate(kinds):
        if sum(map(len, parts)) > LINE_WIDTH:
            parts.append(f"{counted(len(kinds) - shown, 'more note')}")
            break
        others = len({note.network for note in alike}) - 1
        where = alike[0].network + (f", and the like in {others:,} more" if others else "")
        parts.append(f"{shortened(alike[0].text, NOTE_WIDTH)} ({where})")
    return "; ".join(parts) + f". A sweep writes a line for each to {FILE}."


def _span(numbers: list[int]) -> str:
    least, most = min(numbers), max(numbers)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def _kind(text: str) -> str:
    """A note without its numbers and labels, and with what it counts in the plural."""
    return summary_line(re.sub(r"\b1 ((?:isolated )?[a-z-]+)", r"1 \1s", text)).strip()


def _by_kind(messages: Iterable[Message]) -> list[list[Message]]:
    kinds = defaultdict(list)
    for message in messages:
        name = rf"(?<![\w-]){re.escape(message.network)}(?![\w-])"
        # The headings of the ends say which way links run, so those that differ are not alike.
        ends = message.text.partition(" in columns ")[2]
        kinds[_kind(re.sub(name, "", message.text)), ends].append(message)
    return list(kinds.values())
