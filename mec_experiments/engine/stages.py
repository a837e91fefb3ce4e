"""A call whose inputs are other calls, and the plain way to work it out."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from mec_experiments.methods.interruption import interruptibly
from mec_experiments.methods.threads import in_pieces
from mec_experiments.methods.traits import Size, Traits, traits_of
from mec_experiments.provenance.code_version import CodeVersion, code_version

# Equal arguments give equal text, by which stages are shared and results are cached.
as_json = json.JSONEncoder(sort_keys=True, default=repr).encode


@dataclass(frozen=True, eq=False, slots=True)
class Stage:
    """A call of `function`, with fixed `arguments` and with the results of other stages.

    `inputs` maps parameters to those stages. `kind` and `detail` name the stage for people, as in
    "scores degree". `entry` is the config key that sets its arguments, if one does.

    `network` names the dataset that the result belongs to. The inputs may come from any datasets,
    and a stage whose result belongs to several, as a choice made on all of them does, has None.
    """

    kind: str
    detail: str
    network: str | None
    function: Callable[..., Any]
    arguments: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, "Stage"] = field(default_factory=dict)
    entry: str = ""

    @property
    def traits(self) -> Traits:
        return traits_of(self.function)

    @property
    def plugin(self) -> str | None:
        """The name of the user's function, if `function` is an adapter that calls one."""
        return self.arguments.get("target")

    @property
    def code(self) -> CodeVersion:
        return code_version(self.function, self.plugin)

    def seconds(self, size: Size) -> float:
        """The estimated CPU time on a network of this size."""
        return self.traits.cost.seconds(size, **self.arguments)

    def bytes(self, size: Size) -> int:
        """The estimated memory on a network of this size."""
        return self.traits.cost.bytes_per_link * (size.links + size.nodes)

    @property
    def label(self) -> str:
        return f"{self.kind} {self.detail}".strip()

    def __str__(self) -> str:
        return f"{self.network or 'several networks'}, {self.label}"

    def evaluate(self, results: dict["Stage", Any]) -> Any:
        """The result, computed in this process. `results` holds those so far."""
        if self not in results:
            inputs = {name: source.evaluate(results) for name, source in self.inputs.items()}
            results[self] = interruptibly(in_pieces, self.function, inputs, self.arguments)
        return results[self]
