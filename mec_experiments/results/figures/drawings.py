"""All figures of some results, as the files that they become.

Each module of this package that has a function `figures` is drawn. That function takes the
`Findings`, and yields figures with their names. They may be pickled, so they must hold no lambda.
"""

import pkgutil
from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import chain, islice
from pathlib import Path

from mec_experiments.methods.interruption import in_child_processes
from mec_experiments.methods.threads import usable_cores
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.figures.canvas import both_formats, drawing

# A process takes as long to start as a few figures take to render.
MANY_FIGURES, MOST_PROCESSES = 12, 4
_MODULES = [
    import_module(f"{__package__}.{module.name}")
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
]


def figure_files(findings: Findings, meanwhile: Callable[[], object]) -> dict[str, bytes]:
    """Each figure as PDF and PNG, by file name.

    Many figures are rendered in other processes, and this one calls `meanwhile` while it waits.
    """
    with drawing():  # a text takes its settings when it is made
        modules = (module for module in _MODULES if hasattr(module, "figures"))
        figures = (named for module in modules for named in module.figures(findings))
        first = list(islice(figures, MANY_FIGURES))
        calls = (partial(both_formats, *named) for named in chain(first, figures))
        if len(first) < MANY_FIGURES or usable_cores() == 1:
            made = [call() for call in calls]
        else:
            made = in_child_processes(calls, min(usable_cores(), MOST_PROCESSES), meanwhile)
    return {name: content for files in made for name, content in files.items()}
