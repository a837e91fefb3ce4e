"""Keep passwords and tokens out of everything that is shown or stored.

A secret is known by the name of its key or variable, by its place in an address, or by its form.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import Any
from urllib.parse import quote, unquote

HIDDEN = "***"
_SECRET_NAME = re.compile(
    r"(password|passwd|passphrase|passcode|secret|token|credential|authorization"
    r"|(^|_)(pass|pwd?|auth|bearer|cookie|creds|jwt|webhook(_url)?)"
    r"|(api|access|account|app|auth|client|encryption|licen[cs]e|master|private|secret|service"
    r"|session|signing|subscription)_?keys?(_id)?|(password|secret|credential)s)(_?\d+|_value)?$"
)
# Letters and digits in one long run, as a machine makes them.
_GENERATED = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[\w+/=-]{16,}", re.ASCII)
# The keys of OpenAI and others, GitHub, GitLab, Hugging Face, Slack, AWS and Google; JWT and PEM.
_KNOWN_FORM = re.compile(
    r"(?<![A-Za-z0-9])(?P<secret>(sk[-_]|gh[opsu]_|github_pat_|glpat-|xox[abp]-)"
    r"(?=[\w-]*[0-9])(?=[\w-]*[A-Za-z0-9]{12})[\w-]{16,}|hf_[A-Za-z0-9]{30,}"
    r"|(AKIA|ASIA)(?=[A-Z]*[0-9])[A-Z0-9]{16}\b|AIza[\w-]{35}|eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]+"
    r"|-----BEGIN [A-Z ]*PRIVATE KEY-----[^-]*)",
    re.ASCII,
)
_PLACES = (
    re.compile(r"://[^/\s:'\"]*:(?!\d+[/?])(?P<secret>[^\s\"]{1,2000})@"),  # a password
    re.compile(r"https?://(?P<secret>[^/\s:@]+)(:x-oauth-basic|:)?@"),  # a token as its user
    re.compile(r"[?&](key|code|sig|[\w-]*signature)=(?P<secret>[^&;#\s'\"]+)", re.I),
    re.compile(r"\b(Bearer|Basic) (?P<secret>(?=[A-Za-z]*[\d=_-])[\w.~+/=-]{8,})"),
    re.compile(r"://hooks\.slack\.com/services/(?P<secret>[\w/]+)"),
    _KNOWN_FORM,
)
_NAME = r"(?<![\w-])(?P<name>[\w-]++)"
_QUOTED = r"[bru]?(?P<quote>\"\"\"|'''|['\"])(?P<secret>[^\n]*?)(?P=quote)"
# The lookaheads let one match begin within another, as in url=https://host?token=1.
_WITH_QUOTED_VALUE = (
    re.compile(rf"{_NAME}(?=['\"]?\]?[ \t]*(: *str *=|=|:)[ \t]*{_QUOTED})"),
    re.compile(rf"(getenv|environ\.get|setdefault)\(['\"]{_NAME}['\"], *{_QUOTED}"),
)
_WITH_BARE_VALUE = re.compile(rf"{_NAME}(?==(?P<secret>[^\s&;,'\"{{\[=][^\s&;,'\"}}]*))")
_SETTING_IN_FILE = re.compile(
    rf"{_NAME}(?=([ \t]*=[ \t]*|:[ \t]+|>)(?P<secret>[^\s'\"{{\[<][^\n<]{{0,256}}))"
)
_NO_VALUE = re.compile(r"\*\*\*.*|\?\?\?|\$?\{.*|null|none|true|false|\W{0,2}", re.I)
_SECRET_FILE = re.compile(r"\.env(\..*|rc)?|.*\.(env|p12|pfx)|[._]netrc|\.pgpass", re.I)
SMALLEST_PIN = 1000  # a smaller number is a parameter, as in pass=2
SHORTEST_IN_MESSAGE, SHORTEST_ELSEWHERE = 4, 8  # shorter texts occur by chance


def is_secret(name: Any, value: Any) -> bool:
    """Whether a key or a variable holds a password, a token or the like, to judge by its name."""
    if not isinstance(name, str):
        return False
    if isinstance(value, str) and _NO_VALUE.fullmatch(value):
        return False
    if isinstance(value, dict) and {"_target_", "like"} & {*value}:
        return False  # an entry of the config, which may have any name
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|\W", "_", name).lower()
    if _SECRET_NAME.search(words):
        return (isinstance(value, bytes) and bool(value)) or any(texts_in(value, numbers=True))
    # `sort_key=degree` is no secret, and `openai_key=8f3a…` is one.
    return words.endswith("key") and isinstance(value, str) and bool(_GENERATED.fullmatch(value))


def secrets_in(value: Any) -> set[str]:
    """The secrets in a text, or anywhere in nested lists and dicts."""
    if isinstance(value, str):
        return {value[start:end] for start, end in _spans(value, _WITH_BARE_VALUE)}
    found: set[str] = set()
    if isinstance(value, dict):
        for key, item in value.items():
            found |= {*texts_in(item, numbers=True)} if is_secret(key, item) else set()
            found |= secrets_in(item)
    elif isinstance(value, list | tuple):
        found = found.union(*map(secrets_in, value))
    return found - {HIDDEN}


def texts_in(value: Any, *, numbers: bool = False) -> Iterator[str]:
    """Every text among the values of nested lists and dicts, and any `numbers` of a PIN's size."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item, numbers=numbers)
    elif isinstance(value, str) or (numbers and isinstance(value, int) and value >= SMALLEST_PIN):
        yield str(value)


def secrets_in_file(name: str, content: bytes) -> set[str]:
    """The secrets that a file spells out."""
    text = content.decode(errors="replace")
    if "\0" in text:  # random bytes would match any short pattern
        return {match["secret"] for match in _KNOWN_FORM.finditer(text)}
    # In Python, what follows a name and has no quotes is code.
    patterns = () if name.endswith(".py") else (_SETTING_IN_FILE, _WITH_BARE_VALUE)
    found = {text[start:end].strip() for start, end in _spans(text, *patterns)}
    if name.endswith(".py"):
        literals = re.finditer(_QUOTED, text)
        found |= secrets_in([literal["secret"] for literal in literals])
    elif _GENERATED.fullmatch(text.strip()):
        found.add(text.strip())
    return found


def holds_secrets(name: str, content: bytes, known: Iterable[str] = ()) -> bool:
    """Whether a file's name, its headings or its text show that it does."""
    file = PurePath(name)
    if file.suffix != ".py" and content.strip():
        first_line = content.partition(b"\n")[0][:2000].decode(errors="replace")
        headings = re.split(r"[,;\t]", first_line) if re.search(r"[,;\t]", first_line) else []
        names = [file.stem, *(heading.strip("\"' \r") for heading in headings)]
        if _SECRET_FILE.fullmatch(file.name) or any(is_secret(name, "any") for name in names):
            return True
    if any(secret.encode(errors="replace") in content for secret in distinctive(known)):
        return True
    return bool(secrets_in_file(name, content))


def distinctive(secrets: Iterable[str]) -> set[str]:
    """Those, with the environment's, that are no plain word: where one stands, it is the secret."""
    return {
        secret
        for secret in (*secrets, *_secrets_of_environment())
        if len(secret) >= SHORTEST_ELSEWHERE * (2 if secret.isalpha() else 1)
    }


def without_secrets(config: Any) -> Any:
    """Nested lists and dicts with *** for each secret, wherever else it is repeated too."""
    known = distinctive(secrets_in(config))

    def cleaned(value: Any) -> Any:
        if isinstance(value, dict):
            return {k: HIDDEN if is_secret(k, item) else cleaned(item) for k, item in value.items()}
        if isinstance(value, list):
            return [*map(cleaned, value)]
        return _hide(value, known) if isinstance(value, str) else value

    return cleaned(config)


def redact(text: str, known: Iterable[str] = ()) -> str:
    """A message with *** for the `known` secrets, the environment's, and any that it shows."""
    secrets = {*known, *_secrets_of_environment()}
    return _hide(text, {secret for secret in secrets if len(secret) >= SHORTEST_IN_MESSAGE})


def _hide(text: str, secrets: set[str]) -> str:
    spans = [*_spans(text, _WITH_BARE_VALUE)]
    for secret in secrets:
        encoded = quote(secret, safe="", errors="replace")
        for spelling in {secret, repr(secret)[1:-1], encoded, unquote(secret)}:
            if spelling in text:
                pattern = re.escape(spelling)
                if len(secret) < SHORTEST_ELSEWHERE or secret.isalpha():
                    pattern = rf"(?<![^\W_]){pattern}(?![^\W_])"
                spans += [match.span() for match in re.finditer(pattern, text)]
    parts, done = [], 0
    for start, end in sorted(spans):
        if start >= done:
            parts += [text[done:start], HIDDEN]
        done = max(done, end)
    return "".join([*parts, text[done:]])


def _spans(text: str, *more: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    """Where a text shows secrets. `more` are further patterns of a name with its value."""
    for pattern in _PLACES:
        for match in pattern.finditer(text):
            if not _NO_VALUE.fullmatch(match["secret"]):
                yield match.span("secret")
    for pattern in (*_WITH_QUOTED_VALUE, *more):
        for match in pattern.finditer(text):
            if is_secret(match["name"], match["secret"].strip()):
                yield match.span("secret")


def _secrets_of_environment() -> set[str]:
    """PWD is the working directory, and one letter or digit is a switch."""
    variables = {name: value for name, value in os.environ.items() if name != "PWD"}
    return {value for name, value in variables.items() if is_secret(name, value) and value[1:]}
