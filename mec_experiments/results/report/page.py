"""report.html: one file, with no link to anything outside it."""

from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

import yaml

from mec_experiments.errors import summary_line
from mec_experiments.results.contests.answers import answer_of, own_results
from mec_experiments.results.contests.breakdown import groupings
from mec_experiments.results.contests.findings import Findings, verdicts_of
from mec_experiments.results.contests.leaderboard import sampling_notes
from mec_experiments.results.contests.omissions import left_out_networks, omissions
from mec_experiments.results.contests.series import Contest
from mec_experiments.results.contests.tuned import tuning_table
from mec_experiments.results.contests.verdicts import ORDER, Verdicts
from mec_experiments.results.joining import code_notes
from mec_experiments.results.presentation.markup import file_name
from mec_experiments.results.presentation.writer import filled
from mec_experiments.results.report import tables
from mec_experiments.results.report.glossary import Glossary
from mec_experiments.results.tables import Stored

PAGE = Path(__file__).parent


def report_page(findings: Findings, data: dict[str, Any], pictures: dict[str, bytes]) -> str:
    """`data` is from `page_data`. `pictures` are the figures, as PNG and by name."""
    verdicts = findings.verdicts
    stored = verdicts.stored
    script = (PAGE / "report.js").read_text(encoding="utf-8")
    return filled(
        "results/report/report.html",
        tables=tables,
        answer=answer_of(verdicts),
        own_results=own_results(verdicts),
        glossary=Glossary(verdicts),
        order=ORDER,
        omissions=[*omissions(verdicts)],
        left_out=left_out_networks(verdicts),
        tuning=_starting_with(pictures, "tuning-"),
        tuning_table=tuning_table(verdicts),
        about=stored.about,
        whole=stored.whole,
        verdicts=verdicts,
        breakdowns={each: _figures_of(each.grid.contest, pictures) for each in findings.breakdowns},
        all_losses=[
            (losses, pictures[file_name("loss", *losses.name_parts)]) for losses in findings.losses
        ],
        groupings=groupings(stored),
        yardsticks=stored.yardsticks,
        large=stored.is_large,
        warnings=[*code_notes(stored.about), *_warnings_of_sweeps(stored)],
        notes=sampling_notes(verdicts.board, verdicts.title),
        data=data,
        networks=stored.networks,
        failures=(failures := stored.rows("failures")),
        causes=_by_cause(failures),
        pictures=_starting_with(pictures, "rewiring", "by_setting-", *_lines(verdicts)),
        encoded=lambda png: b64encode(png).decode(),
        configs=[*map(_config, stored.about)],
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def notebook_view(stored: Stored) -> str:
    """The answer and the means, as HTML without scripts or styles of its own."""
    verdicts = verdicts_of(stored)
    return filled(
        "results/report/notebook.html",
        means=tables.means(verdicts),
        answer=answer_of(verdicts),
        own_results=own_results(verdicts),
        glossary=Glossary(verdicts),
        order=ORDER,
        omissions=omissions(verdicts),
        failures=stored.table("failures").num_rows,
        place=str(stored.place),
    )


def _figures_of(contest: Contest, pictures: dict[str, bytes]) -> dict[str, bytes]:
    """A contest's figures by kind."""
    names = {kind: file_name(kind, *contest.name_parts) for kind in ("critical_difference", "cost")}
    return {kind: pictures[name] for kind, name in names.items() if name in pictures}


def _starting_with(pictures: dict[str, bytes], *starts: str) -> dict[str, bytes]:
    return {name: pictures[name] for name in sorted(pictures) if name.startswith(starts)}


def _lines(verdicts: Verdicts) -> list[str]:
    """How the figures' names start for metrics that the page's script does not draw."""
    return [f"{metric.name}-" for metric in verdicts.metrics.values() if metric.against]


def _warnings_of_sweeps(stored: Stored) -> list[str]:
    return list(dict.fromkeys(filter(None, (about.get("warning") for about in stored.about))))


def _by_cause(failures: list[dict[str, Any]]) -> list[tuple[dict[str, Any], list[dict[str, Any]]]]:
    """Each first failure, with those of the same stage and cause on other networks."""
    causes: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for failure in failures:
        causes.setdefault((failure["stage"], summary_line(failure["message"])), []).append(failure)
    return [(first, others) for first, *others in causes.values()]


def _config(about: dict[str, Any]) -> str:
    shown = {key: about[key] for key in ("config", "versions", "code_version")}
    return str(yaml.safe_dump(shown, allow_unicode=True, sort_keys=False, default_flow_style=None))
