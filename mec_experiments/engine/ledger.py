"""The state of every stage of a sweep. It knows nothing of Ray.

`advance` takes each stage whose inputs are settled. It runs the stage here if that is marked
`OnDriver`, as those that read a file are. Otherwise it settles the stage if the cache has its
result, or yields its pieces of work. `execution.py` has workers run those, and hands each result to
`finish`. A stage that is settled makes its dependents ready for the next `advance`.
"""

import logging
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from mec_experiments.data.dataset import Dataset, field_of
from mec_experiments.data.network import Network
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.keys import hash_of, job_key, plugin_result_key, traces_key
from mec_experiments.engine.records import Record, decode, encode, record_of_field
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.worker import OTHER_CODE, Job, Result, attempt
from mec_experiments.errors import Spelling, as_override, spelling, summary_line
from mec_experiments.methods import Size
from mec_experiments.methods.parameters import parameters_of
from mec_experiments.provenance.code_version import CodeVersion, call_version, code_version
from mec_experiments.provenance.fingerprints import Trace, is_same_here
from mec_experiments.provenance.loading import files_read

Outcome = Literal[
    "open",  # not settled yet
    "read",  # run on the driver
    "cached",
    "computed",
    "failed",
    "undefined",  # its setting has no meaning on this network
    "skipped",  # an input has no result
]
SHARED_GROUP = "several"  # in the cache, of the results that belong to several networks
_UNREAD = Size(nodes=0, links=0, directed=False)
log = logging.getLogger(__name__)


@dataclass(eq=False)
class Piece:
    """A piece of work for a worker: a whole stage, or one shard of a long one.

    The worker gets only the `job`, and the result is cached under `key`. `seconds` is the estimated
    CPU time. `crashes` counts the workers that died on it, and `out_of_memory` says whether one
    was killed for lack of memory.
    """

    stage: Stage
    key: str
    job: Job
    seconds: float
    crashes: int = 0
    out_of_memory: bool = False


class Timing(NamedTuple):
    """What one piece took. `stage` is the stage's place in the plan."""

    stage: int
    network: str | None
    kind: str
    detail: str
    estimate: float
    seconds: float


@dataclass(eq=False)
class State:
    """How far one stage has come."""

    place: int  # in the plan
    unsettled_inputs: int = 0
    dependents: list[Stage] = field(default_factory=list)
    outcome: Outcome = "open"
    error: str = ""
    key: str = ""  # of its result in the cache
    digest: str = ""  # of its result's content, and empty while it has none
    seconds: float = 0.0  # the CPU time that the result took
    record: Record | None = None  # the result of a stage that ran on the driver, which has no key
    selected: Stage | None = None  # the input that it stands for, if its function selects one
    shard_keys: list[str] = field(default_factory=list)
    unfinished_pieces: int = 0
    traces: list[Trace] = field(default_factory=list)  # what a plug-in loaded
    differing: list[Trace] = field(default_factory=list)  # what its worker saw otherwise than we do
    files: dict[str, str] = field(default_factory=dict)  # the hash of each that the driver read


class Ledger:
    """Moves stages along as their inputs settle.

    A stage's key holds the digests of its inputs' content, so it is known only once they are.
    A stage that runs on the driver does so within the context `reading`. `spelling_of` says how
    the messages of a stage name options.
    """

    def __init__(
        self,
        stages: list[Stage],
        cache: Cache,
        *,
        dry_run: bool = False,
        reading: Callable[[Stage], AbstractContextManager[object]] = nullcontext,
        spelling_of: Callable[[Stage], Spelling] = lambda _: as_override,
    ) -> None:
        self._spelling_of = spelling_of
        self._cache, self._dry_run, self._reading = cache, dry_run, reading
        self.states: dict[Stage, State] = {}
        self.timings: list[Timing] = []
        self.sizes: dict[str, Size] = {}  # by network
        self._cache_groups: dict[str | None, str] = {None: SHARED_GROUP}  # by network
        self._logged_causes: set[str] = set()
        self._ready: deque[Stage] = deque()
        self.take_on(stages)

    def take_on(self, stages: list[Stage]) -> None:
        """Follow this plan, in any order. Stages that were taken on before keep their state."""
        earlier = self.states
        self.states = {
            stage: replace(earlier[stage], place=place) if stage in earlier else State(place)
            for place, stage in enumerate(stages)
        }
        for stage in (stage for stage in stages if stage not in earlier):
            unsettled = [*filter(self.is_open, dict.fromkeys(stage.inputs.values()))]
            self.states[stage].unsettled_inputs = len(unsettled)
            for source in unsettled:
                self.states[source].dependents.append(stage)
            if not unsettled:
                self._ready.append(stage)
        if any(stage.network is None for stage in stages):
            self._cache.open_group(SHARED_GROUP)

    def advance(self) -> Iterator[Piece]:
        """Settle all that needs no worker, and yield the pieces that have become possible."""
        while self._ready:
            stage = self._ready.popleft()
            digests = {name: self.digest(source) for name, source in stage.inputs.items()}
            inputs = {name: digest for name, digest in digests.items() if digest}
            if not _can_run(stage, inputs.keys()):
                self._settle(stage, "skipped")
            elif stage.traits.on_driver is None:
                job = replace(_job(stage, inputs), spelling=self._spelling_of(stage))
                yield from self._look_up_or_cut(stage, job)
            elif stage.traits.on_driver.selects:
                self._select(stage)
            elif stage.function is field_of:
                self._settle(stage, "read", self.record(stage))
            else:
                self._run_on_driver(stage, inputs.keys())

    def finish(self, piece: Piece, result: Result) -> None:
        """Store a piece's result, or note its failure. A stage's last piece settles it."""
        stage, state, record = piece.stage, self.states[piece.stage], result.record
        if state.error:  # another of its shards has failed
            return
        if record is None:
            self._fail(stage, result.error)
            return
        if not stage.plugin:
            self._store(stage, piece.key, record)
        elif not self._store_plugin_result(piece, record, result.loaded):
            self._fail(stage, OTHER_CODE)
            return
        about = state.place, stage.network, stage.kind, stage.detail
        self.timings.append(Timing(*about, piece.seconds, record.seconds))
        state.unfinished_pieces -= 1
        if state.unfinished_pieces == 0:
            whole = self._merge_shards(stage) if state.shard_keys else record
            self._settle(stage, "computed", whole)

    def fail_if_never_defined(self) -> None:
        """Fail a setting that is undefined on all its networks, as a mistake in the config."""
        defined = {(stage.entry, stage.detail) for stage in self.stages_with("read")}
        for stage in self.stages_with("undefined"):
            if (stage.entry, stage.detail) not in defined:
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

    def from_earlier_sweeps(self) -> int:
        """How many stages were cached, leaving out those that equal one of this sweep."""
        computed = {self.states[stage].key for stage in self.stages_with("computed")}
        return sum(self.states[stage].key not in computed for stage in self.stages_with("cached"))

    def digest(self, stage: Stage) -> str:
        """The hash of a stage's result, or "" if it has none."""
        return self.states[stage].digest

    def record(self, stage: Stage) -> Record:
        """A stage that stands for another, or for a dataset's field, has no copy of its own."""
        state = self.states[stage]
        if state.selected:
            return self.record(state.selected)
        if stage.function is field_of:
            dataset = self.record(stage.inputs["dataset"])
            return record_of_field(dataset, stage.arguments["name"], state.digest)
        return state.record or self._cache.get(state.key)

    def value(self, stage: Stage) -> Any:
        return decode(self.record(stage))

    def is_open(self, stage: Stage) -> bool:
        return self.states[stage].outcome == "open"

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
        return stage.traits.cost.seconds(self.size_of(stage), **stage.arguments) * share

    def code(self, stage: Stage) -> CodeVersion:
        return code_version(stage.function, stage.plugin)

    def _select(self, stage: Stage) -> None:
        """Let a stage stand for the input that its function selects. Nothing is copied."""
        named = stage.inputs.keys() & parameters_of(stage.function).keys()
        inputs = {name: self.value(stage.inputs[name]) for name in named}
        state = self.states[stage]
        state.selected = stage.inputs[stage.function(**inputs, **stage.arguments)]
        state.digest = self.digest(state.selected)
        self._settle(stage, "read" if state.digest else "skipped")

    def _run_on_driver(self, stage: Stage, available: Collection[str]) -> None:
        inputs = {name: self.value(stage.inputs[name]) for name in available}

        @spelling(self._spelling_of(stage))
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
            self.states[stage].record = result.record
            if stage.network not in self._cache_groups:  # the first stage is the dataset itself
                self._cache_groups[stage.network] = result.record.digest
                self._cache.open_group(result.record.digest)
            self._settle(stage, "read", result.record)

    def _generate(self, stage: Stage) -> Any:
        """A generated network is cached, unlike one that is read from a file."""

        def make() -> Record:
            return encode(stage.function(**stage.arguments))

        key = job_key(_job(stage, {}))
        return decode(self._cache.find_or_make(key, make, keep=not self._dry_run))

    def _look_up_or_cut(self, stage: Stage, job: Job) -> list[Piece]:
        """Settle a stage from the cache, or else return the pieces that have to run."""
        state = self.states[stage]
        if stage.plugin:
            piece_key = traces_key(job, self.code(stage))
            if stored := self._cache.find(piece_key):
                state.traces = [Trace(*trace) for trace in decode(stored)]
            state.key = plugin_result_key(job, self.code(stage), state.traces)
        else:
            piece_key = state.key = job_key(job)
        if record := self._find(state.key):
            self._settle(stage, "cached", record)
            return []
        if shards := self._shards(stage, job):
            state.shard_keys = [piece.key for piece in shards]
            pieces = [piece for piece in shards if not self._find(piece.key)]
        else:
            pieces = [Piece(stage, piece_key, job, self.seconds_left(stage))]
        state.unfinished_pieces = len(pieces)
        if not pieces and not self._dry_run:  # an earlier sweep left all its shards
            self._settle(stage, "computed", self._merge_shards(stage))
        return pieces

    def _shards(self, stage: Stage, job: Job) -> list[Piece]:
        """A piece for each range of a long stage's trials or samples. Other stages have none."""
        sharding = stage.traits.shards
        if sharding is None:
            return []
        ranges = sharding.cut(self.size_of(stage), **stage.arguments)
        if len(ranges) < 2:
            return []
        seconds, pieces = self.seconds_left(stage), []
        for shard in ranges:
            shard_job = replace(job, arguments=stage.arguments | {"shard": shard})
            # Without the total in its key, a shard also serves a sweep that asks for more.
            key = job_key(shard_job, ignored_argument=sharding.extends)
            pieces.append(Piece(stage, key, shard_job, seconds * len(shard) / ranges[-1].stop))
        return pieces

    def _store(self, stage: Stage, key: str, record: Record) -> None:
        self._cache.put(key, record, self._cache_groups.get(stage.network, SHARED_GROUP))

    def _store_plugin_result(
        self, piece: Piece, record: Record, loaded: list[tuple[Trace, str | None]]
    ) -> bool:
        """Store the two entries that `keys.py` describes. False if the worker ran other code."""
        stage, state = piece.stage, self.states[piece.stage]
        assert stage.plugin is not None
        not_on_driver = [
            trace for trace, content in loaded if not is_same_here(trace, content, stage.plugin)
        ]
        if any(trace.name in self.code(stage).sources for trace in not_on_driver):
            return False
        state.traces, state.differing = [trace for trace, _ in loaded], not_on_driver
        if not_on_driver:  # such input may change unnoticed, so no later sweep gets this key
            state.key = hash_of([piece.key, record.digest])
        else:
            state.key = plugin_result_key(piece.job, self.code(stage), state.traces)
        self._store(stage, piece.key, encode(state.traces))
        self._store(stage, state.key, record)
        return True

    def _find(self, key: str) -> Record | None:
        """A cached result. A dry run needs only its digest."""
        if self._dry_run:
            return Record("", {}, digest) if (digest := self._cache.peek(key)) else None
        return self._cache.find(key)

    def _merge_shards(self, stage: Stage) -> Record:
        assert stage.traits.shards is not None
        seconds = []

        def parts() -> Iterator[Any]:
            for part in map(self._cache.get, self.states[stage].shard_keys):
                seconds.append(part.seconds)
                yield decode(part)

        record = encode(stage.traits.shards.merge(parts()))
        record = replace(record, seconds=sum(seconds))
        self._store(stage, self.states[stage].key, record)
        return record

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

    def _settle(self, stage: Stage, outcome: Outcome, record: Record | None = None) -> None:
        """Note how a stage ended, and queue the dependents that waited for nothing else."""
        self.states[stage].outcome = outcome
        if record:
            self.states[stage].digest, self.states[stage].seconds = record.digest, record.seconds
        for dependent in self.states[stage].dependents:
            self.states[dependent].unsettled_inputs -= 1
            if not self.states[dependent].unsettled_inputs:
                self._ready.append(dependent)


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


def _job(stage: Stage, inputs: dict[str, str]) -> Job:
    name = f"{stage.function.__module__}:{stage.function.__name__}"
    return Job(name, stage.arguments, inputs, call_version(stage.function, stage.arguments))
