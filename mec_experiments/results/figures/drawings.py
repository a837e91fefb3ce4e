"""All figures of some results, as the files that they become.

Each module of this package that has a function `figures` is drawn. That function takes the
`Findings`, and yields figures with their names.
"""

import pkgutil
from importlib import import_module
from pathlib import Path

from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.figures.canvas import drawing, rendered

_MODULES = [
    import_module(f"{__package__}.{module.name}")
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
]


def figure_files(findings: Findings) -> dict[str, bytes]:
    """Each figure as PDF and PNG, by file name."""
    with drawing():  # a text takes its settings when it is made
        return {
            f"{name}.{kind}": rendered(figure, kind)
            for module in _MODULES
            if hasattr(module, "figures")
            for name, figure in module.figures(findings)
            for kind in ("pdf", "png")
        }
