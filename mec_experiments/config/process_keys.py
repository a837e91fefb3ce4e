"""What a plug-in process is called with: seeds or none, and in which settings."""

from collections.abc import Callable, Collection
from typing import Any

from mec_experiments.config.centrality_keys import takes, tries_of, visible_parameters
from mec_experiments.errors import InputError

SETTINGS = "settings"


def call_of_process(
    function: Callable[..., Any], given: dict[str, Any], describing: Collection[str], place: str
) -> dict[str, Any]:
    """Take the settings out of the `given` keys. Any other list is one argument."""
    settings = []
    if SETTINGS in given and not takes(function, SETTINGS):
        lists = given.pop(SETTINGS)
        settings = [] if lists is None else [*tries_of(lists, f"{place}.{SETTINGS}").values()]
    takes_seeds = _takes_seeds(function, {*given, *(key for each in settings for key in each)})
    if describing and not takes_seeds:
        raise InputError(
            f"{place} takes no seeds, so it gives a value per node and has the metrics of sir. "
            f"Drop {' and '.join(describing)}."
        )
    return {SETTINGS: settings, "takes_seeds": takes_seeds}


def _takes_seeds(function: Callable[..., Any], keys: Collection[str]) -> bool:
    """Whether a second argument by position is left for them. They may have any name."""
    parameters = visible_parameters(function).values()
    if not parameters or any(each.kind is each.VAR_POSITIONAL for each in parameters):
        return True
    by_position = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(by_position) < 2:
        return False
    second = by_position[1]
    is_option = second.name in keys or isinstance(second.default, int | float | str)
    is_random_seed = second.name == "seed" and second.default is not second.empty
    return second.name == "seeds" or not (is_option or is_random_seed)
