"""The state of every stage of a sweep. It knows nothing of Ray.

`advance` takes each stage whose inputs are settled. It runs the stage here if that is marked
`OnDriver`, as those that read a file are. Otherwise it settles the stage if the cache has its
result, or yields its pieces of work. `execution.py` has workers run those, and hands each result to
`finish`. A stage that is settled makes its dependents ready for the next `advance`.

The ledger holds no result, only where each one is, and `release` forgets the stages too.
"""

import logging
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from itertools import count
from typing import Any

from mec_experiments.data.dataset import Dataset, field_of
from mec_experiments.data.network import Network
from mec_experiments.engine.cache import Cache, Entry
from mec_experiments.engine.keys import job_key
from mec_experiments.engine.lookup import Lookup
from mec_experiments.engine.records import Record, decode, digest_of, encode, flattened
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Outcome, Piece, State, Timing
from mec_experiments.engine.worker import OTHER_CODE, Job, Result, attempt
from mec_experiments.errors import Spelling, as_override, spelling, summary_line
from mec_experiments.methods import Size
from mec_experiments.methods.parameters import parameters_of
from mec_experiments.provenance.code_version import call_version
from mec_experiments.provenance.loading import files_read

SHARED_GROUP = "several"  # in the cache, of the results that belong to several networks
_UNREAD = Size(nodes=0, links=0, directed=False)
log = logging.getLogger(__name__)


class Ledger:
    """Moves stages along as their inputs settle.

    A stage's key holds the digests of its inputs' content, so it is known only once they are.
    A stage that runs on the driver does so within the context `reading`. `spelling_of` says how
    messages name options, for a network and an entry of the config.
    """

    def __init__(
        self,
        stages: list[Stage],
        cache: Cache,
        *,
        dry_run: bool = False,
        reading: Callable[[Stage], AbstractContextManager[object]] = nullcontext,
        spelling_of: Callable[[str | None, str], Spelling] = lambda *_: as_override,
    ) -> None:
        self._cache, self._dry_run, self._reading = cache, dry_run, reading
        self._spelling_of = lru_cache(1024)(spelling_of)
        self._decoded = lru_cache(1)(lambda entry: decode(cache.read(entry)))
        self.states: dict[Stage, State] = {}
        self.sizes: dict[str, Size] = {}  # by network
        self.timings: dict[str | None, list[Timing]] = defaultdict(list)  # by network
        self.settled_networks: deque[str | None] = deque()  # each, when its last open stage ends
        self.computed = Counter[str]()  # stages by kind
        self.estimate_done = defaultdict[str, float](float)  # seconds by kind
        self.from_earlier_sweeps = 0
        self._open = Counter[str | None]()  # stages by network
        self._groups: dict[str | None, str] = {None: SHARED_GROUP}  # by network
        self._lookups: dict[str | None, Lookup] = {}  # by network
        self._defined: set[tuple[str, str]] = set()
        self._witnessed: set[tuple[str, Any]] = set()
        self._logged_causes: set[str] = set()
        self._ready: deque[Stage] = deque()
        self._numbers = count()
        self.take_on(stages)

    def take_on(self, stages: list[Stage]) -> None:
        """Follow these stages too, in any order. Those that it knows stay as they are."""
        new = [stage for stage in stages if stage not in self.states]
        for stage in new:
            self.states[stage] = State(next(self._numbers))
            self._open[stage.network] += 1
            self.computed.setdefault(stage.kind, 0)  # the kinds stand in the plan's order
        for stage in new:
            unsettled = [*filter(self.is_open, dict.fromkeys(stage.inputs.values()))]
            self.states[stage].unsettled_inputs = len(unsettled)
            for source in unsettled:
                self.states[source].dependents.append(stage)
            if not unsettled:
                self._ready.append(stage)

    def release(self, stages: Iterable[Stage]) -> None:
        """Forget all the stages of some networks, but for those that a sweep's accounts need.

        They need what went wrong, what read a file or ran a plug-in, and one result of each method.
        """
        for stage in stages:
            state, method = self.states[stage], (stage.entry, stage.function)
            self._lookups.pop(stage.network, None)
            if state.entry and method not in self._witnessed:
                self._witnessed.add(method)
            elif not (state.error or state.files or stage.plugin):
                del self.states[stage]

    def advance(self) -> Iterator[Piece]:
        """Settle all that needs no worker, and yield the pieces that have become possible."""
        while self._ready:
            stage = self._ready.popleft()
            entries = ((name, self.states[source].entry) for name, source in stage.inputs.items())
            inputs = {name: entry.digest for name, entry in entries if entry}
            on_driver = stage.traits.on_driver
            if not _can_run(stage, inputs.keys()):
                self._settle(stage, "skipped")
            elif on_driver is None:
                yield from self._look_up_or_cut(stage, self._job(stage, inputs))
            elif on_driver.selects:
                self._select(stage)
            elif stage.function is field_of:
                self._take_field(stage)
            else:
                self._run_on_driver(stage, inputs.keys())

    def finish(self, piece: Piece, result: Result) -> None:
        """Store a piece's result, or note its failure. A stage's last piece settles it."""
        if not self.is_open(stage := piece.stage):  # another of its shards has failed
            return
        state, lookup = self.states[stage], self._lookup(stage)
        entry = result.record and lookup.store(piece, state, result.record, result.loaded)
        if not entry:
            self._fail(stage, result.error or OTHER_CODE)
            return
        about = state.number, stage.network, stage.kind, stage.detail
        self.timings[stage.network].append(Timing(*about, piece.seconds, entry.seconds))
        self.estimate_done[stage.kind] += piece.seconds
        state.unfinished_pieces -= 1
        if state.unfinished_pieces == 0:
            whole = lookup.merge_shards(stage, state) if state.shard_keys else entry
            self._settle(stage, "computed", whole)

    def fail_if_never_defined(self) -> None:
        """Fail a setting that is undefined on all its networks, as a mistake in the config."""
        for stage in self.stages_with("undefined"):
            if (stage.entry, stage.detail) not in self._defined:
                self.states[stage].outcome = "failed"
                self._log_failure(stage)

    def cause(self, stage: Stage) -> str:
        """Why a stage failed, in words that are equal for the same failure on another network."""
        headline = self.states[stage].error.partition("\n")[0]
        if not stage.inputs:
            return f"{stage.network}: {headline}"
        return f"{stage.entry}: {summary_line(headline)}"

    def stages_with(self, outcome: Outcome) -> list[Stage]:
        return [stage for stage, state in self.states.items() if state.outcome == outcome]

    def has_result(self, stage: Stage) -> bool:
        return self.states[stage].entry is not None

    def entry(self, stage: Stage) -> Entry:
        """Where the result is, of a stage that has one."""
        entry = self.states[stage].entry
        assert entry is not None
        return entry

    def record(self, stage: Stage) -> Record:
        return self._cache.read(self.entry(stage))

    def value(self, stage: Stage) -> Any:
        """Stages on the driver follow each other with the same network, which is decoded once."""
        return self._decoded(self.entry(stage))

    def is_open(self, stage: Stage) -> bool:
        return stage in self.states and self.states[stage].outcome == "open"

    def behind(self, stage: Stage) -> set[Stage]:
        """The stage, and all that its result is made from. What only selected one is left out."""
        sources: Collection[Stage] = stage.inputs.values()
        if stage.traits.on_driver and stage.traits.on_driver.selects:
            selected = self.states[stage].selected
            sources = [selected] if selected else []
        return {stage}.union(*map(self.behind, sources))

    def size_of(self, stage: Stage) -> Size:
        """That of its network, or of all those that its inputs belong to, taken as one."""
        if stage.network is not None:
            return self.sizes.get(stage.network, _UNREAD)
        networks = {source.network for source in stage.inputs.values()}
        sizes = [self.sizes[network] for network in networks if network in self.sizes]
        return Size(
            nodes=sum(size.nodes for size in sizes),
            links=sum(size.links for size in sizes),
            directed=any(size.directed for size in sizes),
            weighted=any(size.weighted for size in sizes),
            contacts=sum(size.contacts for size in sizes),
        )

    def seconds_left(self, stage: Stage) -> float:
        """The estimated CPU time of what a stage still has to do."""
        if not self.is_open(stage):
            return 0.0
        state = self.states[stage]
        share = state.unfinished_pieces / len(state.shard_keys) if state.shard_keys else 1
        return stage.seconds(self.size_of(stage)) * share

    def _lookup(self, stage: Stage) -> Lookup:
        if stage.network not in self._lookups:
            group = self._cache.group(self._groups.get(stage.network, SHARED_GROUP))
            self._lookups[stage.network] = Lookup(self._cache, group, self._dry_run)
        return self._lookups[stage.network]

    def _job(self, stage: Stage, inputs: dict[str, str]) -> Job:
        name = f"{stage.function.__module__}:{stage.function.__name__}"
        version = call_version(stage.function, stage.arguments)
        spelled = self._spelling_of(stage.network, stage.entry)
        return Job(name, stage.arguments, inputs, version, spelled)

    def _look_up_or_cut(self, stage: Stage, job: Job) -> list[Piece]:
        """Settle a stage from the cache, or else return the pieces that have to run."""
        state, lookup = self.states[stage], self._lookup(stage)
        if entry := lookup.find(stage, state, job):
            self.from_earlier_sweeps += not self._cache.is_new(entry)
            self._settle(stage, "cached", entry)
            return []
        pieces = lookup.pieces(stage, state, job, self.size_of(stage))
        state.unfinished_pieces = len(pieces)
        if not pieces and not self._dry_run:  # an earlier sweep left all its shards
            self._settle(stage, "computed", lookup.merge_shards(stage, state))
        return pieces

    def _select(self, stage: Stage) -> None:
        """Let a stage stand for the input that its function selects. Nothing is copied."""
        named = stage.inputs.keys() & parameters_of(stage.function).keys()
        inputs = {name: self.value(stage.inputs[name]) for name in named}
        selected = stage.inputs[stage.function(**inputs, **stage.arguments)]
        self.states[stage].selected, entry = selected, self.states[selected].entry
        self._settle(stage, "read" if entry else "skipped", entry)

    def _take_field(self, stage: Stage) -> None:
        """Let a stage stand for a field of its dataset. Nothing is copied."""
        dataset = self.entry(stage.inputs["dataset"])
        entry = dataset._replace(field=stage.arguments["name"])
        digest = digest_of(*flattened(self._decoded(entry)))
        self._settle(stage, "read", entry._replace(digest=digest))

    def _run_on_driver(self, stage: Stage, available: Collection[str]) -> None:
        inputs = {name: self.value(stage.inputs[name]) for name in available}

        @spelling(self._spelling_of(stage.network, stage.entry))
        def read() -> Any:
            if stage.traits.on_driver and stage.traits.on_driver.generates:
                value = self._generate(stage)
            else:
                value = stage.function(**inputs, **stage.arguments)
            if isinstance(value, Network) and not stage.inputs:
                value = Dataset(value)  # its source knows nothing but the network
            if isinstance(value, Dataset) and stage.network is not None:
                self.sizes.setdefault(stage.network, value.network.size)
            return value

        with self._reading(stage), files_read(stage.arguments) as self.states[stage].files:
            result = attempt(read)
        if result.undefined:
            self.states[stage].error = result.error
            self._settle(stage, "undefined")
        elif result.record is None:
            self._fail(stage, result.error)
        else:
            self._groups.setdefault(stage.network, result.record.digest)  # the dataset comes first
            self._defined.add((stage.entry, stage.detail))
            self._settle(stage, "read", self._cache.hold(result.record))

    def _generate(self, stage: Stage) -> Any:
        """A generated network is cached, unlike one that is read from a file."""

        def make() -> Record:
            return encode(stage.function(**stage.arguments))

        key = job_key(self._job(stage, {}))
        return decode(self._cache.find_or_make(key, make, keep=not self._dry_run))

    def _fail(self, stage: Stage, message: str) -> None:
        self.states[stage].error = message
        self._log_failure(stage)
        self._settle(stage, "failed")

    def _log_failure(self, stage: Stage) -> None:
        """Log each cause once, however many networks it strikes."""
        if (cause := self.cause(stage)) not in self._logged_causes:
            self._logged_causes.add(cause)
            headline = self.states[stage].error.partition("\n")[0]
            log.error("%s: %s", stage, headline)

    def _settle(self, stage: Stage, outcome: Outcome, entry: Entry | None = None) -> None:
        """Note how a stage ended, and queue the dependents that waited for nothing else."""
        state = self.states[stage]
        state.outcome, state.entry = outcome, entry
        self.computed[stage.kind] += outcome == "computed"
        for dependent in state.dependents:
            self.states[dependent].unsettled_inputs -= 1
            if not self.states[dependent].unsettled_inputs:
                self._ready.append(dependent)
        state.dependents.clear()
        self._open[stage.network] -= 1
        if not self._open[stage.network]:
            self.settled_networks.append(stage.network)


def _can_run(stage: Stage, available: Collection[str]) -> bool:
    """Whether the inputs that have a result are enough.

    A tolerant stage needs only those that its function names. If it has none at all, its network
    has nothing to work on, but the other networks may still wait for a stage that they share.
    """
    if len(available) == len(stage.inputs):
        return True
    named = parameters_of(stage.function)
    lacks_named = any(name in named and name not in available for name in stage.inputs)
    has_work = bool(available) or stage.network is None
    return stage.traits.role.tolerant and has_work and not lacks_named
