"""The methods paragraph that follows from a sweep's config."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from mec_experiments.data.scenarios.scenario import COMPLETE
from mec_experiments.errors import counted
from mec_experiments.results.contests.findings import Findings
from mec_experiments.results.contests.leaderboard import families_of
from mec_experiments.results.contests.series import RankingKey, Series, ranking_of
from mec_experiments.results.contests.verdicts import Verdicts
from mec_experiments.results.earlier_formats import stated
from mec_experiments.results.presentation.markup import latex_text, markdown_text
from mec_experiments.results.schemas import RANKING
from mec_experiments.results.tables import Stored, fitted_on_others, trained_of, tuned_of
from mec_experiments.storage.redaction import HIDDEN

HERE = Path(__file__).parent
# Keys that are told in other words, or that name a place on the author's machine.
UNTOLD = {"_target_", "tune", "tune_folds", "twins", "path", "mirror"}
Row = dict[str, Any]


class Citation(NamedTuple):
    keys: list[str]


Text = list[str | Citation]


def methods_files(findings: Findings) -> dict[str, bytes]:
    """The paragraph for LaTeX and for Pandoc's Markdown, and the BibTeX entries that it cites."""
    stored, verdicts = findings.stored, findings.verdicts
    sentences = [
        *_networks(stored),
        *_rankings(stored, findings.top_nodes.used),
        *_judging(verdicts, findings.series),
        *_tuning(stored),
        *_training(stored),
        *_test(verdicts),
        _software(stored),
    ]
    parts = [part for sentence in sentences for part in sentence]
    cited = [key for part in parts if isinstance(part, Citation) for key in part.keys]
    texts = {
        "paragraph.tex": _written(
            sentences, latex_text, lambda keys: rf"~\cite{{{','.join(keys)}}}"
        ),
        "paragraph.md": _written(sentences, markdown_text, lambda keys: f" [@{'; @'.join(keys)}]"),
        "references.bib": bibliography(cited),
    }
    return {name: text.encode() for name, text in texts.items()}


@cache
def sources() -> Any:
    """What a paper calls each of our methods, and whom it cites for those and for networks."""
    return yaml.safe_load((HERE / "sources.yaml").read_text(encoding="utf-8"))


def bibliography(keys: Iterable[str]) -> str:
    """The BibTeX entries with these keys."""
    text = (HERE / "references.bib").read_text(encoding="utf-8")
    entries = {match[1]: match[0] for match in re.finditer(r"(?ms)^@\w+\{(\w+),.*?^\}\n", text)}
    return "\n".join(entries[key] for key in sorted(set(keys)))


def _written(
    sentences: list[Text], escaped: Callable[[str], str], cite: Callable[[list[str]], str]
) -> str:
    def written(part: str | Citation) -> str:
        if isinstance(part, str):
            return escaped(part)
        return cite(list(dict.fromkeys(part.keys))) if part.keys else ""

    return "".join("".join(map(written, sentence)) + "\n" for sentence in sentences)


def _listed(items: Iterable[Text]) -> Text:
    """Parted by semicolons, since an item may hold commas."""
    return [part for item in items for part in ("; ", *item)][1:]


def _described(name: str, keys: Row) -> Text:
    """The method, its name in the tables, its parameters and its sources."""
    source = sources()["methods"].get(keys["_target_"])
    told = [
        f"{key} = {_value(value)}"
        for key, value in stated(keys).items()
        if key not in UNTOLD and key not in (keys.get("tune") or ()) and HIDDEN not in str(value)
    ]
    if source is None:  # a plug-in
        return [f"{name} ({', '.join(told)})" if told else name]
    return [f"{source['name']} ({', '.join([name, *told])})", Citation(source["cite"])]


def _value(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, str) and "/" in value:
        return value.rpartition("/")[2]  # a file goes by its name alone
    return str(value).lower() if isinstance(value, bool) else str(value)


def _span(values: list[Any]) -> str:
    low, high = min(values), max(values)
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _networks(stored: Stored) -> Iterator[Text]:
    rows = stored.networks
    if not rows:
        return
    families = len(set(families_of(rows).values()))
    directed, weighted = (sum(row[kind] for row in rows) for kind in ("directed", "weighted"))
    plain = ", without direction or weights."
    yield [
        f"We used {counted(len(rows), 'network')}",
        f" in {families:,} families" if 1 < families < len(rows) else "",
        f", with {_span([row['nodes'] for row in rows])} nodes",
        f" and {_span([row['links'] for row in rows])} links",
        f" ({directed} directed, {weighted} weighted)." if directed or weighted else plain,
    ]
    entries = stored.entries("networks")
    cited, published = [], {}
    for keys in (entries[row["network"]] for row in rows):
        source = sources()["methods"].get(keys["_target_"])
        if ".catalogue." in keys["_target_"]:
            entry = (keys.get("member") or keys["name"]).partition("/")[0]
            cited.append(sources()["catalogue"].get(entry, []))
        elif source and source["cite"]:
            published[source["name"]] = source["cite"]
    origins: list[Text] = [[name, Citation(cite)] for name, cite in published.items()]
    if cited:
        papers = [*sources()["general"]["catalogue"], *(key for keys in cited for key in keys)]
        origins.append([f"{counted(len(cited), 'network')} from Netzschleuder", Citation(papers)])
    if origins:
        yield ["They include ", *_listed(origins), "."]


def _rankings(stored: Stored, scored: set[RankingKey]) -> Iterator[Text]:
    """Only the flows and detectors that some ranking used are named."""
    rankings = scored | {ranking_of(row) for row in stored.rows("rewiring")}
    used = {axis: {getattr(ranking, axis) for ranking in rankings} for axis in RANKING}

    def described(axis: str, names: set[str]) -> Text:
        entries = stored.entries(axis).items()
        return _listed(_described(name, keys) for name, keys in entries if name in names)

    if centralities := described("centralities", used["centrality"] - stored.yardsticks):
        yield ["Nodes were ranked by ", *centralities, "."]
    if yardsticks := described("centralities", used["centrality"] & stored.yardsticks):
        yield ["As yardsticks that know the process, we added ", *yardsticks, "."]
    if detectors := described("detectors", used["detector"]):
        yield ["Modules were found by ", *detectors, "."]
    if flows := described("flows", used["flow"]):
        yield ["Flow was modelled as ", *flows, "."]


def _judging(verdicts: Verdicts, series: list[Series]) -> Iterator[Text]:
    stored = verdicts.stored
    for name, keys in stored.entries("processes").items():
        contests = [contest for contest in verdicts.contests if contest.process == name]
        settings = dict.fromkeys(str(contest.setting) for contest in contests)
        metrics = [
            f"{metric.label}, {metric.meaning}" if metric.meaning else metric.label
            for metric in dict.fromkeys(map(verdicts.metric, contests))
        ]
        if contests:
            yield [
                "Rankings were judged by ",
                *_described(name, keys),
                f" in the setting{'s' * (len(settings) > 1)} {', '.join(settings)}, ",
                f"where we measured {'; and '.join(metrics)}.",
            ]
    fractions = stored.about[0]["config"]["fractions"]
    if any(line.contest.process and line.fractions for line in series):
        yield [
            "A result that depends on the number of top nodes is the mean over ",
            f"{counted(len(fractions), 'fraction')} of all nodes, {_span(fractions)}.",
        ]
    if any(str(contest.setting).endswith("x") for contest in verdicts.contests):
        yield ["A setting such as 1x is a multiple of the network's epidemic threshold."]
    processes = stored.entries("processes").values()
    follows_weights = any("transmission" in keys and not keys["transmission"] for keys in processes)
    if follows_weights and any(row["weighted"] for row in stored.networks):
        yield [
            "A link of weight w transmitted with the probability 1 - (1 - p)^(w / mean weight), ",
            "where a length counted as its inverse, or with w itself where that was a probability.",
        ]
    scenarios = stored.entries("scenarios")
    if [*stored.cases] != [COMPLETE]:
        seen = _listed(_described(name, keys) for name, keys in scenarios.items())
        yield ["Rankings were computed from ", *seen, "."]


def _tuning(stored: Stored) -> Iterator[Text]:
    for name, keys in stored.entries("centralities").items():
        if name in tuned_of(stored.about):
            grid = " and ".join(f"{key} in {_value(each)}" for key, each in keys["tune"].items())
            others = "the other families"
            if folds := keys.get("tune_folds"):
                others = f"the families outside its own fold, of up to {folds} folds"
            yield [
                f"For {name} we tried {grid}, and scored each family of networks with the value ",
                f"that had the best mean rank on {others}.",
            ]


def _training(stored: Stored) -> Iterator[Text]:
    for name, keys in stored.entries("centralities").items():
        if name in trained_of(stored.about):
            source = "the families of the other folds"
            if keys.get("train"):
                source = f"other networks alone ({_value(keys['train']).strip('[]')})"
            yield [
                f"In each setting, {name} was trained on {source}, so no model scored a family ",
                "that it had seen. Simulated targets came from other samples than the judge's.",
            ]


def _test(verdicts: Verdicts) -> Iterator[Text]:
    if not verdicts.tested:
        return
    yield [
        "Rankings were compared by their mean rank over the families, with a sign-flip ",
        "permutation test that is corrected for all pairs, at the 5 % level",
        Citation(sources()["general"]["test"]),
        ".",
    ]
    if fitted := fitted_on_others(verdicts.stored.about):
        is_tuned = fitted == tuned_of(verdicts.stored.about)
        how, kind = ("tuning", "tuned") if is_tuned else ("fitting", "tuned or trained")
        yield [
            f"Since {how} ties the families together, the statistic of a pair with a {kind} ",
            "ranking was divided by the square root of 2.",
        ]


def _software(stored: Stored) -> Text:
    about = stored.whole
    config, version = about["config"], about["code_version"].partition("+")[0]
    seeds = dict.fromkeys(str(sweep["config"]["seed"]) for sweep in stored.about)
    return [
        f"All was computed with mec-experiments {version}, ",
        f"with {counted(config['repeats'], 'repeat')} and ",
        f"the seed{'s' * (len(seeds) > 1)} {', '.join(seeds)}.",
    ]
