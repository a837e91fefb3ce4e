"""Overrides that hold a secret travel in the environment: any user can read a command line."""

import json
import os
import re
from collections.abc import Sequence

from mec_experiments.storage.redaction import HIDDEN, distinctive, is_secret, secrets_in

VARIABLE = "MEC_SECRET_OVERRIDES"
# A key and what follows it, within an override such as +centralities.mine={auth:[me,1234]}.
_INNER_KEY = re.compile(r"[{,]\s*([\w-]+)\s*:(?=\s*([^,}]+))")


def secrets_of(overrides: Sequence[str]) -> set[str]:
    """The secrets in some overrides. Their text is searched, as Hydra may fail to parse them."""
    found = set()
    for override in overrides:
        key, _, value = override.partition("=")
        parts = key.lstrip("+~").split(".")
        # An entry may have any name, as in centralities.token={like:degree}.
        names = parts[2:] or ([] if value.startswith("{") else parts[-1:])
        named = [(name, value) for name in names] + _INNER_KEY.findall(value)
        values = ((name, text.strip(" '\"").lstrip("{")) for name, text in named)
        found |= {text for name, text in values if is_secret(name, text)} | secrets_in(value)
        found |= {secret for secret in distinctive(()) if secret in value}
    return found


def shown(overrides: Sequence[str]) -> list[str]:
    """The overrides, with *** as the value of each that holds a secret."""
    known = distinctive(secrets_of(overrides))
    return [
        f"{override.partition('=')[0]}={HIDDEN}"
        if "=" in override and (secrets_of([override]) or any(s in override for s in known))
        else override
        for override in overrides
    ]


def hidden(overrides: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """The overrides without their secrets, and the variable from which `revealed` restores them."""
    arguments = shown(overrides)
    whole = {short: full for short, full in zip(arguments, overrides, strict=True) if short != full}
    return arguments, {VARIABLE: json.dumps(whole)} if whole else {}


def revealed(arguments: Sequence[str]) -> list[str]:
    """The overrides as they were typed. No process that we start inherits the variable."""
    whole = json.loads(os.environ.pop(VARIABLE, "{}"))
    return [whole.get(argument, argument) for argument in arguments]
