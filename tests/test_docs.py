import re

import pytest

from mec_experiments.config.entries import AXES, choices
from mec_experiments.results.schemas import SCHEMAS
from tests.commands import ROOT, examples_of, run_examples

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("guide", "printed"),
    [
        ("rank-your-network", "Omar\n{"),
        ("compare-your-centrality", "mean_rank"),
        ("direction", "Kofi"),
        ("decisions", "By degree"),
        ("known-labels", "area under the ROC curve"),
        ("contacts", "By degree"),
        ("paper", "All tables are equal"),
    ],
)
def test_a_guides_examples_run_as_written(tmp_path, guide, printed):
    assert printed in run_examples(examples_of(guide), tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [heading.lower().replace(" ", "-").rstrip("?") for heading in headings]


def test_every_choice_and_column_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    names = [name for group in (*AXES, "experiment", "cluster") for name in choices(group)]
    assert [name for name in names if f"`{name}`" not in text] == []
    for name, schema in SCHEMAS.items():
        assert f"| `{name}` | {', '.join(schema.names)} |" in text
