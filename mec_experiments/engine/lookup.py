"""A stage's way through the cache: its key, its shards, and the two entries of a plug-in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from mec_experiments.engine.cache import Cache, Entry, Group
from mec_experiments.engine.keys import hash_of, job_key, plugin_result_key, traces_key
from mec_experiments.engine.records import Record, decode, encode
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Piece, State
from mec_experiments.engine.worker import Job
from mec_experiments.methods import Size
from mec_experiments.provenance.fingerprints import Trace, is_same_here


@dataclass(frozen=True)
class Lookup:
    """For the stages of one network. A dry run needs only digests, and so reads no result."""

    cache: Cache
    group: Group
    dry_run: bool

    def find(self, stage: Stage, state: State, job: Job) -> Entry | None:
        """The stage's result, if the cache has it. This notes the key that is known beforehand."""
        if not stage.plugin:
            state.key = job_key(job)
            return self._find(state.key)
        state.key = traces_key(job, stage.code)
        if stored := self.group.find(state.key):
            state.traces = [Trace(*trace) for trace in decode(self.cache.read(stored))]
        return self._find(plugin_result_key(job, stage.code, state.traces))

    def pieces(self, stage: Stage, state: State, job: Job, size: Size) -> list[Piece]:
        """What is left to run. A long stage has a piece for each range of its trials or samples."""
        sharding, seconds = stage.traits.shards, stage.seconds(size)
        ranges = sharding.cut(size, **stage.arguments) if sharding else []
        if sharding is None or len(ranges) < 2:
            return [Piece(stage, state.key, job, seconds)]
        pieces = []
        for shard in ranges:
            shard_job = replace(job, arguments=stage.arguments | {"shard": shard})
            # Without the total in its key, a shard also serves a sweep that asks for more.
            key = job_key(shard_job, ignored_argument=sharding.extends)
            pieces.append(Piece(stage, key, shard_job, seconds * len(shard) / ranges[-1].stop))
        state.shard_keys = [piece.key for piece in pieces]
        return [piece for piece in pieces if not self._find(piece.key)]

    def merge_shards(self, stage: Stage, state: State) -> Entry:
        assert stage.traits.shards is not None
        shards = [entry for key in state.shard_keys if (entry := self.group.peek(key))]
        assert len(shards) == len(state.shard_keys)
        parts: Iterator[Any] = (decode(self.cache.read(shard)) for shard in shards)
        record = encode(stage.traits.shards.merge(parts))
        seconds = sum(shard.seconds for shard in shards)
        return self.group.put(state.key, record._replace(seconds=seconds))

    def store(
        self, piece: Piece, state: State, record: Record, loaded: list[tuple[Trace, str | None]]
    ) -> Entry | None:
        """A plug-in gets the two entries that `keys.py` describes, or none if it ran other code."""
        stage = piece.stage
        if not stage.plugin:
            return self.group.put(piece.key, record)
        not_on_driver = [
            trace for trace, content in loaded if not is_same_here(trace, content, stage.plugin)
        ]
        if any(trace.name in stage.code.sources for trace in not_on_driver):
            return None
        state.traces, state.differing = [trace for trace, _ in loaded], not_on_driver
        if not_on_driver:  # such input may change unnoticed, so no later sweep gets this key
            key = hash_of([piece.key, record.digest])
        else:
            key = plugin_result_key(piece.job, stage.code, state.traces)
        self.group.put(piece.key, encode(state.traces))
        return self.group.put(key, record)

    def _find(self, key: str) -> Entry | None:
        return self.group.peek(key) if self.dry_run else self.group.find(key)
