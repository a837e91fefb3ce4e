"""Write docs/reference.md from the code, conf/ and the template beside this file."""

import inspect
import os
import re
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

import mec_experiments as mec
from mec_experiments.api.docstrings import SHARED, parameter_entries
from mec_experiments.config.entries import function_of
from mec_experiments.methods.traits import traits_of
from mec_experiments.reading import limits
from mec_experiments.reading.detection import FORMATS
from mec_experiments.results.schemas import SCHEMAS

HERE = Path(__file__).parent
CONF = HERE.parents[1] / "conf"
PAGE = HERE.parent / "reference.md"
KEY = re.compile(r"^ *(?P<name>[a-z]\w*): (?P<default>.*?)(?:  # (?P<comment>.*))?$", re.M)


@dataclass
class Choice:
    """A file of conf/. `keys` has each key's default and comment."""

    name: str
    about: str
    keys: dict[str, tuple[str, str | None]]


def choices(group):
    return [choice_in(path) for path in sorted((CONF / group).glob("*.yaml"))]


def choice_in(path):
    text = path.read_text(encoding="utf-8")
    heading = re.findall(r"^# (?!@)(.*)", re.match(r"(#.*\n)*", text)[0], re.M)
    keys = {key["name"]: (key["default"], key["comment"]) for key in KEY.finditer(text)}
    return Choice(path.stem, " ".join(heading).replace("<", "\\<"), keys)


def shared_comments(group):
    """The usual comment on each key that three files or more explain alike. It is shown once."""
    comments = defaultdict(Counter)
    for choice in choices(group):
        for name, (_, comment) in choice.keys.items():
            comments[name][comment] += 1
    usual = {name: counts.most_common(1)[0] for name, counts in comments.items()}
    return [(name, comment) for name, (comment, count) in usual.items() if comment and count >= 3]


def keys_of(choice, group):
    shared = shared_comments(group)
    shown = []
    for name, (default, comment) in choice.keys.items():
        is_explained_here = comment and (name, comment) not in shared
        note = f" ({comment})".replace("<", "\\<") if is_explained_here else ""
        shown.append(with_default(name, default) + note)
    return ", ".join(shown)


def with_default(name, default):
    return f"`{name}`" if default in ("null", "None") else f"`{name}={default}`"


def top_level_keys():
    """Those of config.yaml, as they are written there."""
    text = (CONF / "config.yaml").read_text(encoding="utf-8")
    return re.sub(r"\n+", "\n", text[text.index("name: sweep") : text.index("\nhydra:")]).strip()


def task_keys(task):
    parameters = inspect.signature(function_of("tasks", task.name)).parameters.values()
    keys = [key for key in parameters if key.kind is key.KEYWORD_ONLY]
    return ", ".join(with_default(key.name, str(key.default)) for key in keys)


def rankings():
    """The names of the centralities, by what the code declares of them."""
    groups = defaultdict(list)
    for choice in choices("centralities"):
        role = traits_of(function_of("centralities", choice.name)).role
        facts = {
            f"faces {role.faces}": True,
            "yardstick": role.yardstick,
            "order": role.is_order,
            "times": role.uses_times,
            "weights": role.uses_weights and "weighted" not in choice.keys,
        }
        for fact in filter(facts.get, facts):
            groups[fact].append(f"`{choice.name}`")
    return {fact: ", ".join(names) for fact, names in groups.items()}


def flags_of(command):
    """The command's --help, without the usage line, the examples and the padding."""
    program = Path(sys.executable).with_name(command)
    wide = os.environ | {"COLUMNS": "120"}
    printed = subprocess.run([program, "--help"], env=wide, check=True, capture_output=True)
    sections = printed.stdout.decode().split("\n\n")[2:]
    text = "\n\n".join(part for part in sections if not part.startswith("examples:"))
    return re.sub(r"  -h, --help .*\n", "", text + "\n").replace("options:\n\n", "").strip()


def functions():
    """Each public function's call and the first line of its docstring."""
    for name in mec.__all__:
        if inspect.isfunction(function := getattr(mec, name)):
            parameters = inspect.signature(function).parameters.values()
            plain = [each.replace(annotation=each.empty) for each in parameters]
            call = f"{name}{inspect.Signature(plain)}".replace("Ellipsis", "...")
            call = re.sub(r"=\(0\.01, .*?, 0\.2\)", "=(0.01, ..., 0.2)", call)
            yield call, inspect.getdoc(function).partition("\n")[0]


def shared_parameters():
    for name, entry in parameter_entries(SHARED).items():
        if name != "reading":  # the template explains it
            yield name, " ".join(entry.partition("\n")[2].split()).replace("``", "`")


def reference():
    templates = Environment(
        loader=FileSystemLoader(HERE),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    sources = [choices, shared_comments, keys_of, top_level_keys, task_keys, rankings, flags_of]
    sources += [functions, shared_parameters]
    return templates.get_template("reference.md.jinja").render(
        {source.__name__: source for source in sources},
        formats=FORMATS,
        limits=limits,
        schemas=SCHEMAS,
    )


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
