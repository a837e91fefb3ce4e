"""How far a stage has come, and the pieces of work that it is cut into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mec_experiments.engine.cache import Entry
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.worker import Job
from mec_experiments.provenance.fingerprints import Trace

Outcome = Literal[
    "open",  # not settled yet
    "read",  # run on the driver
    "cached",
    "computed",
    "failed",
    "undefined",  # its setting has no meaning on this network
    "skipped",  # an input has no result
]


@dataclass(eq=False, slots=True)
class Piece:
    """A piece of work for a worker: a whole stage, or one shard of a long one.

    The worker gets only the `job`, and the result is cached under `key`. `seconds` is the estimated
    CPU time. `crashes` counts the workers that died on it, and `out_of_memory` says whether one
    was killed for lack of memory. It is `left_over` from a batch that took too long.
    """

    stage: Stage
    key: str
    job: Job
    seconds: float
    crashes: int = 0
    out_of_memory: bool = False
    left_over: bool = False

    @property
    def goes_alone(self) -> bool:
        """A plug-in's time cannot be foreseen, and a crash must be pinned on one piece."""
        return bool(self.stage.plugin or self.crashes)


class Timing(NamedTuple):
    """What one piece took. `stage` is the stage's number in the sweep."""

    stage: int
    network: str | None
    kind: str
    detail: str
    estimate: float
    seconds: float


@dataclass(eq=False, slots=True)
class State:
    """A sweep has tens of thousands at a time, so what most of them lack takes no room."""

    number: int
    unsettled_inputs: int = 0
    dependents: list[Stage] = field(default_factory=list)
    outcome: Outcome = "open"
    error: str = ""
    key: str = ""  # of its result in the cache
    entry: Entry | None = None  # where its result is, once it has one
    selected: Stage | None = None  # the input that it stands for, if its function selects one
    shard_keys: Sequence[str] = ()
    unfinished_pieces: int = 0
    traces: Sequence[Trace] = ()  # what a plug-in loaded
    differing: Sequence[Trace] = ()  # what its worker saw otherwise than we do
    files: dict[str, str] | None = None  # the hash of each that the driver read
