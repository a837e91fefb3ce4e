"""The manual is true: its examples run, its output is real, and its reference is current.

Blocks marked `sh` or `python` are run. Those marked `bash` need a download, a cluster or minutes,
so only their overrides are checked.
"""

import re
import shlex
import shutil
import sys

import pytest

from docs.scripts.reference import PAGE, reference
from mec_experiments.config.composition import composed
from mec_experiments.config.entries import AXES, choices
from mec_experiments.results.schemas import SCHEMAS
from tests.commands import ROOT, run, warm_path

JOBS = "rank", "decide", "observed", "compare", "reproduce", "cluster"
GUIDES = [ROOT / "docs" / f"{job}.md" for job in JOBS]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), ROOT / "examples/README.md"]
# A terminal of its own, since `mec-rank` writes CSV to a pipe.
IN_TERMINAL = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))"
PLAIN_TERMINAL = {"TERM": "dumb", "COLUMNS": "200"}


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks_of(page):
    """The language and the code of each block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.S | re.M)


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *(pytest.param(guide, marks=pytest.mark.slow) for guide in GUIDES)],
    ids=name_of,
)
def test_the_examples_run_and_print_what_the_page_shows(tmp_path, page):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    runners, printed = {"sh": ("bash", "-e"), "python": ("warm-python",)}, ""
    # The README's command starts as a user's would.
    environment = PLAIN_TERMINAL | (warm_path() if page in GUIDES else {})
    for language, code in blocks_of(page):
        if language in runners:
            (tmp_path / "example").write_text(code)
            command = sys.executable, "-c", IN_TERMINAL, *runners[language], "example"
            printed = run(*command, cwd=tmp_path, env=environment).stdout
        elif language == "text":
            assert code.strip() in printed, f"The example now prints:\n{printed}"
    assert printed


@pytest.mark.parametrize("page", GUIDES, ids=name_of)
def test_the_overrides_of_commands_that_are_not_run_make_a_config(page):
    code = "".join(code for language, code in blocks_of(page) if language == "bash")
    for overrides in re.findall(r"^mec-sweep (.*)", code, re.M):
        assert composed(shlex.split(overrides))
    pattern = r'make (sweep|benchmark) (?:CLUSTER=(\w+) )?ARGS="(.*?)"'
    for target, cluster, overrides in re.findall(pattern, code):
        implied = ["experiment=benchmark"] if target == "benchmark" else []
        assert composed([*implied, f"cluster={cluster or 'auto'}", *shlex.split(overrides)])


def test_the_reference_is_current():
    assert PAGE.read_text() == reference(), "Run `make docs`."


def test_the_reference_has_every_choice_and_column():
    text = PAGE.read_text()
    groups = *AXES, "experiment", "cluster", "tasks"
    assert [name for group in groups for name in choices(group) if f"`{name}`" not in text] == []
    for name, schema in SCHEMAS.items():
        assert f"**`{name}`** {', '.join(schema.names)}\n" in text


def anchors_in(page):
    """As GitHub makes them from the headings."""
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def links_in(page):
    """The file and the anchor of each link or picture that stays in the project."""
    found = re.findall(r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', page.read_text())
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in links_in(page):
        assert path.exists()
        assert not anchor or anchor in anchors_in(path)


def test_every_page_picture_and_table_of_results_is_linked():
    linked = {path for page in PAGES for path, _ in links_in(page)}
    files = [path for kind in ("*.md", "images/*", "data/*") for path in ROOT.glob(f"docs/{kind}")]
    assert [name_of(path) for path in files if path.resolve() not in linked] == []


def test_the_pages_that_the_source_names_exist():
    sources = [
        path
        for folder in ("mec_experiments", "conf", "launch", "tests")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".yaml", ".html", ".sh", ".sbatch")
    ]
    named = {name for path in sources for name in re.findall(r"docs/[\w-]+\.md", path.read_text())}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
