import json

import pytest

from mec_experiments.cli.paper import paper_jobs
from mec_experiments.config.composition import compose_settings
from mec_experiments.config.entries import AXES, choices
from mec_experiments.errors import InputError
from mec_experiments.sweep.plan import make_plan
from tests.commands import run

NEEDS = {"file": "path", "precomputed": "path", "memory": "path", "ground_truth": "path"}


def stages(kind, *overrides):
    return [s for s in make_plan(compose_settings(overrides)).stages if s.kind == kind]


@pytest.mark.parametrize(
    ("group", "name"), [(g, name) for g in (*AXES, "experiment") for name in choices(g)]
)
def test_every_config_file_gives_a_plan(group, name, write, tmp_path):
    record = {"nets": ["a"], "analyses": {"num_edges": 1000}}
    write(json.dumps({"a": record}), "api/nets?full=True")
    write("name\na\n", "index.csv")
    required = {name: f"{key}={__file__}" for name, key in NEEDS.items()}
    required |= {"netzschleuder": "name=power", "given": "modules=[[1]]"}
    required["collection"] = f"path={tmp_path}"
    more = [f"{group}.{name}.{required[name]}"] if name in required else []
    if name in ("benchmark_temporal", "benchmark_observed"):
        more.append(f"networks.collection.path={tmp_path}")
    more.append(f"netzschleuder.mirror={tmp_path}")
    assert make_plan(compose_settings([f"{group}={name}", *more])).rows["networks"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("networks=karatee", "Did you mean 'karate'"),
        ("networks=[karate,powr]", "Did you mean 'power'"),
        ("experiment=papr", "Did you mean 'paper'"),
        (
            "detectors.infomap.trails=3",
            "detectors.infomap.trails: unknown key. Did you mean 'trials'",
        ),
        ("+detectors.infomap.trails=3", "Did you mean 'trials'"),
        ("+detectors.infomp.trials=3", "Did you mean 'infomap'"),
        ("sead=1", "Did you mean 'seed'"),
        (
            "processes.linear_threshold.thresholds=[0.5,1.5]",
            "thresholds: must be less .* 1, not 1.5",
        ),
        ("detectors.infomap.trials=0", "trials: must be greater .* 1, not 0"),
        ("fractions=[0.1,0.1]", "listed twice"),
        ("networks=file", "networks.file.path is not set"),
        ("networks=file networks.file.path=nowhere.csv", "nowhere.csv does not exist"),
        ("networks=power netzschleuder.mirror=nowhere", "netzschleuder.mirror: .*does not exist"),
        ("experiment=paper detectors=louvain detectors.infomap.trials=3", "not among the chosen"),
        ("+centralities.mine={like:degre}", "Did you mean 'degree'"),
        ("+centralities.mine._target_=nowhere.score", "Cannot import nowhere.score"),
        ("+centralities.c={_target_:networkx.closeness_centrality,distanse:x}", "mean 'distance'"),
        (f"rewired=[0.1] flows=memory flows.memory.path={__file__}", "not go with flows.memory"),
        (f"rewired=[0.1] flows=precomputed flows.precomputed.path={__file__}", "the rewired links"),
        (f"rewired=[0.1] centralities=file centralities.file.path={__file__}", "the rewired links"),
        ("+processes.p={_target_:networkx.cut_size,lower_is_better:3}", "must be a valid boolean"),
        ("cluster=existing", "cluster.address is not set"),
    ],
)
def test_a_mistake_gets_a_short_message_with_its_cause(overrides, message):
    with pytest.raises(InputError, match=message) as caught:
        compose_settings(overrides.split())
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("mistake", ["networks=karatee", "detectors.infomap.trials=0"])
def test_the_command_reports_a_mistake_in_one_line_before_it_loads_ray(tmp_path, mistake):
    result = run("mec-sweep", mistake, cwd=tmp_path, code=2, env={"PYTHONPROFILEIMPORTTIME": "1"})
    lines = result.stderr.splitlines()
    (message,) = (line for line in lines if not line.startswith("import time"))
    assert message.startswith(f"error: {mistake.partition('=')[0]}: ")
    assert not {"ray", "mlflow"} & {line.rpartition("|")[2].strip() for line in lines}
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["mec-sweep {}=1", "mec-sweep output_dir={}", "mec-report {}"])
def test_a_name_too_long_for_a_file_is_refused_in_one_line(tmp_path, command):
    result = run(*command.format("n" * 300).split(), cwd=tmp_path, code=2)
    assert result.stderr == f"error: The name {'n' * 30}… is too long.\n"


def test_hydras_own_flags_work(tmp_path):
    assert (
        "centralities: activity, adaptive_degree, betweenness"
        in run("mec-sweep", "--help", cwd=tmp_path).stdout
    )
    assert (
        "trials: 1000"
        in run(
            "python", "-m", "mec_experiments", "experiment=paper", "--cfg", "job", cwd=tmp_path
        ).stdout
    )


def test_cells_share_their_stages():
    overrides = "networks=toy", "processes.linear_threshold.thresholds=[0.4,0.5]"
    counts = {
        kind: len(stages(kind, *overrides)) for kind in ("partition", "scores", "process", "curves")
    }
    assert counts == {"partition": 2, "scores": 10, "process": 5, "curves": 30}
    assert len(stages("partition", "networks=toy", "detectors=louvain")) == 1


def test_related_networks_share_a_family(write):
    path = write("a,b\n")
    overrides = [
        "networks=[karate,toy,copenhagen]",
        "+networks.karate.family=clubs",
        "+networks.calls={like:netzschleuder,name:copenhagen/calls}",
        *(f"+networks.{n}={{like:file,path:{path},directed:{n == 'y'}}}" for n in "xy"),
    ]
    rows = make_plan(compose_settings(overrides)).rows["networks"]
    assert [row.keys["family"] for row in rows] == ["clubs", "toy", *["copenhagen"] * 2, "x", "x"]


def test_like_adds_a_second_entry_that_inherits_overrides():
    settings = compose_settings(
        ["detectors.infomap.trials=7", "+detectors.deep={like:infomap,two_level:false}"]
    )
    assert [(entry.name, entry.arguments) for entry in settings.detectors] == [
        ("infomap", {"trials": 7, "two_level": True}),
        ("deep", {"trials": 7, "two_level": False}),
    ]


def test_an_experiments_keys_for_an_entry_that_is_not_chosen_are_dropped():
    settings = compose_settings(["experiment=paper", "detectors=louvain"])
    assert [entry.name for entry in settings.detectors] == ["louvain"]


def test_a_glob_gives_a_network_per_file(write, tmp_path):
    for name in ("a.csv", "b (1).csv.gz", "c.txt"):
        write("x,y\n", name)
    settings = compose_settings(["networks=file", f"networks.file.path={tmp_path}/*.csv*"])
    assert [entry.name for entry in settings.networks] == ["a", "b (1)"]


def test_make_paper_gives_each_experiment_the_overrides_that_concern_it(tmp_path):
    overrides = [
        "detectors.infomap.trials=3",
        "detectors.louvain.trials=4",
        "repeats=2",
        "networks=[karate]",
    ]
    jobs = [settings for settings, _ in paper_jobs([*overrides, f"output_dir={tmp_path}"])]
    assert [job.output_dir for job in jobs] == [str(tmp_path / job.name) for job in jobs]
    assert [job.networks[0].name for job in jobs] == ["toy", "karate", "karate", "lfr"]
    assert [job.repeats for job in jobs] == [1, 1, 1, 2]
    trials = [
        [e.arguments["trials"] for e in job.detectors if "trials" in e.arguments] for job in jobs
    ]
    assert trials == [[3], [3], [4], [3]]
    with pytest.raises(InputError, match="Did you mean 'infomap'"):
        paper_jobs(["detectors.infomp.trials=3"])
