"""Flows from a random walk on the network's own links."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from mec_experiments.communities.flow import Flow
from mec_experiments.errors import InputError, spelled
from mec_experiments.methods import OnDriver, method
from mec_experiments.methods.parameters import Positive

Model = Literal["undirected", "directed", "undirdir", "outdirdir", "rawdir"]
Rate = Annotated[float, Field(ge=0, lt=1)]


@method(OnDriver())
def random_walk(
    origins: list[int] | None = None,
    *,
    flow_model: Model | None = None,
    teleportation_probability: Rate = 0.15,
    to_nodes: bool = False,
    recorded_teleportation: bool = False,
    markov_time: Positive = 1.0,
    variable_markov_time: bool = False,
    regularized: bool = False,
    regularization_strength: Positive = 1.0,
    no_self_links: bool = False,
) -> Flow:
    """Infomap's flow options, under its names. Without `flow_model`, the network's direction."""
    options: dict[str, Any] = dict(locals())
    del options["origins"]
    if regularized and flow_model not in (None, "undirected", "directed"):
        raise InputError(
            f"{spelled('regularized')} needs {spelled('flow_model')} to be undirected or directed, "
            f"not {flow_model}."
        )
    return Flow(options, origins=None if origins is None else np.array(origins))
