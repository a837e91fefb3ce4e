"""What every format's reader takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mec_experiments.data.labels import Labels, number_labels
from mec_experiments.data.network import WeightIs
from mec_experiments.data.structure import Structure
from mec_experiments.methods import Floats, Ints
from mec_experiments.reading.tables.headings import Roles
from mec_experiments.reading.tables.times import Times

Component = Literal["all", "largest"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user has settled. None leaves it to the file."""

    directed: bool | None = None
    weighted: bool | None = None
    weight_is: WeightIs | None = None
    reverse: bool | None = None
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
    weight: str | None = None  # the argument of the functions, which names a column or attribute

    @property
    def keeps_times(self) -> bool:
        """Unless it is settled, saying anything of the times asks for them."""
        if self.temporal is None:
            return bool(self.time or self.time_format or self.time_unit)
        return self.temporal

    @property
    def weight_column(self) -> str | None:
        return self.columns[2] if self.columns and len(self.columns) > 2 else self.weight

    @property
    def expects_weights(self) -> bool:
        """Whether the user says that there are weights, so that any heading will do for them."""
        return self.weight_is is not None if self.weighted is None else self.weighted


@dataclass(frozen=True, eq=False)
class Links:
    """A file's rows, with their ends as positions among the labels.

    `directed` is what the file declares, and `two_way` marks rows that it declares undirected.
    `roles` is what its headings or its format suggest, and `ends` its words for the `end_columns`.
    `weight_column` names the weights that the file has, and `weight_is` what that name says.
    `moments` has each row's time as text. `read_times` parses those, or asks if there may be times.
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
    end_columns: tuple[int, int] | None = None
    roles: Roles = "neutral"
    weight_is: WeightIs | None = None
    moments: Labels | None = None
    read_times: Callable[[], Times] | None = None

    def noting(self, *notes: str) -> "Links":
        return replace(self, notes=[*self.notes, *notes])

    def rows(self, rows: Ints) -> "Links":
        """These rows, with their weights and times."""
        parse = self.read_times

        def read_times() -> Times:
            assert parse is not None
            times = parse()
            return times._replace(values=times.values[rows])

        return replace(
            self,
            sources=self.sources[rows],
            targets=self.targets[rows],
            two_way=None if self.two_way is None else self.two_way[rows],
            weights=None if self.weights is None else self.weights[rows],
            moments=None if self.moments is None else self.moments.take(rows),
            read_times=parse and read_times,
        )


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
