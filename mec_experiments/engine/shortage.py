"""Pieces that no node of the cluster can run: say so, wait a while for a node, and give up."""

import json
import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import ray

from mec_experiments.engine.execution import Ended
from mec_experiments.engine.state import Piece
from mec_experiments.engine.worker import Result

log = logging.getLogger(__name__)


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB"


@dataclass
class _Need:
    """`demand` is an empty task of this size, which shows an autoscaler what is wanted."""

    demand: Any
    since: float
    batches: list[list[Piece]] = field(default_factory=list)
    warned: bool = False


class Shortage:
    """Batches are held here, by the memory that they need, so that they block no others."""

    def __init__(self, patience: float) -> None:
        self._patience, self._needs = patience, dict[int, _Need]()

    def __bool__(self) -> bool:
        return any(need.batches for need in self._needs.values())

    def hold(self, batch: list[Piece], memory: int) -> None:
        if memory not in self._needs:
            empty: Any = ray.remote(max_retries=0)(lambda: None)
            demand = empty.options(memory=memory or None).remote()
            # If a smaller piece has been waiting, this one's patience has run from then too.
            smaller = [need.since for size, need in self._needs.items() if size < memory]
            self._needs[memory] = _Need(demand, min(smaller, default=time.monotonic()))
        self._needs[memory].batches.append(batch)

    def review(self, fits: Callable[[int], bool], largest: float) -> Iterator[Ended]:
        """Hand back what a node has come for, and fail what has waited too long."""
        now, coming = time.monotonic(), bool(self) and node_is_coming()
        for memory, need in list(self._needs.items()):
            if fits(memory):
                del self._needs[memory]
                yield from ((batch, None) for batch in need.batches)
                continue
            wanted = "a node with a CPU"
            if memory > 0:
                wanted += f" and {gigabytes(memory)} of memory"
            there = f"The largest has {gigabytes(largest)}" if largest else "There is none"
            if not need.warned:
                need.warned = True
                self._warn(need, f"{wanted}. {there}")
            if coming:
                need.since = now
            elif now - need.since > self._patience:
                message = (
                    f"It waited {self._patience:g} s for {wanted}. {there}. The same command "
                    "tries it again, on the nodes that are there then."
                )
                batches, need.batches = need.batches, []
                yield from ((batch, [Result(None, message)] * len(batch)) for batch in batches)

    def _warn(self, need: _Need, lacking: str) -> None:
        first, *others = (piece.stage for batch in need.batches for piece in batch)
        more = f" and {len(others):,} more" if others else ""
        log.warning(
            "%s%s: waiting for %s. Unless one joins or an autoscaler is starting one, this "
            "fails after %g s (cluster.patience).",
            first,
            more,
            lacking,
            self._patience,
        )


def node_is_coming() -> bool:
    """Whether an autoscaler is starting a node. Its two versions report in different places."""
    from ray.autoscaler.v2.sdk import get_cluster_status
    from ray.experimental.internal_kv import _internal_kv_get

    try:
        status = get_cluster_status(ray.get_runtime_context().gcs_address)
        older = json.loads(_internal_kv_get("__autoscaling_status") or "{}")
    except Exception:  # a ray:// client cannot ask
        return False
    report = older.get("autoscaler_report") or {}
    starting = report.get("pending_launches") or report.get("pending_nodes")
    return bool(status.pending_launches or status.pending_nodes or starting)
