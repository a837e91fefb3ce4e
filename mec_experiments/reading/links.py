"""What every format's reader takes and returns."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.methods import Floats, Ints
from mec_experiments.networks.labels import Labels, number_labels
from mec_experiments.networks.structure import Structure

Component = Literal["all", "largest"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user has settled. None leaves it to the file."""

    directed: bool | None = None
    weighted: bool = False
    reverse: bool = False
    component: Component = "all"
    columns: list[str] | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    format: str | None = None
    two_mode: bool | None = None
    temporal: bool | None = None
    time: str | None = None
    time_format: str | None = None
    time_unit: str | None = None

    @property
    def keeps_times(self) -> bool:
        """Unless it is settled, saying anything of the times asks for them."""
        if self.temporal is None:
            return bool(self.time or self.time_format or self.time_unit)
        return self.temporal


@dataclass(frozen=True, eq=False)
class Links:
    """A file's rows, with their ends as positions among the labels.

    `directed` is what the file declares. `two_way` marks rows that the file declares undirected.
    `weight_column` names the weights that the file has; `weights` is read only on request.
    `ends` has the file's own words for a source and a target, if it has any.
    `unused_times` is the heading of a column of times that was not read.
    """

    labels: Labels
    sources: Ints
    targets: Ints
    directed: bool | None = None
    two_way: Any = None
    weights: Floats | None = None
    weight_column: str | None = None
    notes: list[str] = field(default_factory=list)
    structure: Structure | None = None
    ends: tuple[str, str] | None = None
    unused_times: str | None = None

    def noting(self, *notes: str) -> "Links":
        return replace(self, notes=[*self.notes, *notes])


def two_modes(first: Labels, second: Labels, names: tuple[str, str], always: bool = False) -> Links:
    """Links between two sides, row by row. Labels get `names` in front if both sides have one."""
    prefixed = always or pc.any(pc.is_in(first.unique(), value_set=second.unique())).as_py()
    if prefixed:
        first, second = (
            pc.binary_replace_slice(side, 0, 0, f"{name}:")
            for side, name in zip((first, second), names, strict=True)
        )
    left, (sources,) = number_labels(first)
    right, (targets,) = number_labels(second)
    structure = Structure(second=np.arange(len(left) + len(right)) >= len(left))
    notes = [f"labels begin with {names[0]}: or {names[1]}:"] if prefixed else []
    labels = pa.concat_arrays([left, right])
    return Links(labels, sources, targets + len(left), notes=notes, structure=structure)
