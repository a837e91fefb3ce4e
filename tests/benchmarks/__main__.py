"""`make bench [ARGS="name ..."]`: print each benchmark as a Markdown table."""

import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"
os.environ["NETZSCHLEUDER_MIRROR"] = "http://127.0.0.1:9"

MODULES = {
    "kernels": ("sir", "threshold", "vitality", "betweenness", "rankings"),
    "dynamics": ("dynamics",),
    "scale": ("reading", "stages", "million", "threads"),
    "search": ("published", "corpus", "effort", "conclusions"),
    "tasks": ("dismantling", "target_sets", "influence", "activation", "transmission"),
    "decisions": (
        "critical_nodes",
        "links",
        "million_links",
        "million_links_valued",
        "microfinance",
    ),
    "ranges": ("threshold_range",),
    "trained": ("trained_example", "trained_luck"),
    "sweeps": ("quickstart", "reruns", "paper"),
    "engine": ("driver", "many_networks"),
    "waiting": ("waiting",),
    "verdict": ("benchmark", "missing_links", "essential_proteins"),
    "baselines": ("readings", "tuning_rules"),
    "direction": ("directed_weighted", "both_ways"),
    "observed": ("benchmark_observed", "fitted_probability", "false_alarms", "observed_scale"),
    "temporal": ("temporal_sir", "temporal_rankings", "temporal_scale", "benchmark_temporal"),
}
BENCHMARKS = {name: module for module, names in MODULES.items() for name in names}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n## {name}\n", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        getattr(import_module(f"tests.benchmarks.{BENCHMARKS[name]}"), name)(Path(folder))
