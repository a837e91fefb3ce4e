"""Map equation centrality, and experiments that compare centralities.

The names in `__all__` are the public Python interface. They load on first use, so importing the
package is quick, and only `run_sweep` starts Ray or MLflow.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mec_experiments.errors import InputError

if TYPE_CHECKING:
    from mec_experiments.api.answer import Answer
    from mec_experiments.api.centralities import (
        betweenness_centrality,
        centrality,
        degree_centrality,
    )
    from mec_experiments.api.community_aware import (
        community_based_centrality,
        community_hub_bridge,
        map_equation_centrality,
        map_equation_set_score,
        modularity_vitality,
    )
    from mec_experiments.api.comparison import compare
    from mec_experiments.api.decisions import (
        choose,
        evaluate,
        maximise_influence,
        target_set,
    )
    from mec_experiments.api.modules import find_modules
    from mec_experiments.api.observed import fit_probability, observed_influence, read_cascades
    from mec_experiments.api.reading import read_contacts, read_network
    from mec_experiments.api.spreading import (
        spreading_power,
        temporal_spreading_power,
        threshold_curve,
    )
    from mec_experiments.api.sweeps import Results, load_results, run_sweep

__all__ = [
    "Answer",
    "InputError",
    "Results",
    "betweenness_centrality",
    "centrality",
    "choose",
    "community_based_centrality",
    "community_hub_bridge",
    "compare",
    "degree_centrality",
    "evaluate",
    "find_modules",
    "fit_probability",
    "load_results",
    "map_equation_centrality",
    "map_equation_set_score",
    "maximise_influence",
    "modularity_vitality",
    "observed_influence",
    "read_cascades",
    "read_contacts",
    "read_network",
    "run_sweep",
    "spreading_power",
    "target_set",
    "temporal_spreading_power",
    "threshold_curve",
]

# The names that each module of `api` holds.
_HOMES = {
    "centralities": ["betweenness_centrality", "centrality", "degree_centrality"],
    "community_aware": [
        "community_based_centrality",
        "community_hub_bridge",
        "map_equation_centrality",
        "map_equation_set_score",
        "modularity_vitality",
    ],
    "comparison": ["compare"],
    "answer": ["Answer"],
    "decisions": ["choose", "evaluate", "maximise_influence", "target_set"],
    "modules": ["find_modules"],
    "observed": ["fit_probability", "observed_influence", "read_cascades"],
    "reading": ["read_contacts", "read_network"],
    "spreading": ["spreading_power", "temporal_spreading_power", "threshold_curve"],
    "sweeps": ["Results", "load_results", "run_sweep"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.api.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
