"""Every cut reaches every part of a dataset, also one that no scenario has heard of."""

import shutil
import sys
from contextlib import closing
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np
import pytest

from mec_experiments.config.entries import builtin_entry
from mec_experiments.data.builtin import karate
from mec_experiments.data.dataset import Dataset, Planted
from mec_experiments.data.labels import as_labels
from mec_experiments.data.lfr import lfr
from mec_experiments.data.part import Part
from mec_experiments.data.scenarios.scenario import as_known
from mec_experiments.data.structure import Structure
from mec_experiments.data.timed import from_contacts
from mec_experiments.data.views import View
from mec_experiments.data.ward import ward
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.records import decode, encode
from mec_experiments.engine.stages import Stage
from mec_experiments.methods import OnDriver, method
from mec_experiments.reading.file import from_file
from mec_experiments.sweep.identity import identity_of
from mec_experiments.sweep.wiring import Wiring
from tests.commands import ROOT, run, table
from tests.data.adoptions import Adoptions
from tests.launch.hosts import UNCOMPILED

NODES = 12
GRAPH = nx.gnm_random_graph(NODES, 30, seed=1, directed=True)
EVENTS = [(float(time), u, v) for time, (u, v) in enumerate([*GRAPH.edges] * 2)]


@dataclass(frozen=True, eq=False)
class WithAdoptions(Dataset):
    adoptions: Adoptions | None = None


@pytest.fixture
def dataset():
    """Its contacts, its steps within a layer and its adoptions each betray all links."""
    times, sources, targets = map(np.array, zip(*EVENTS, strict=True))
    labels = as_labels(np.arange(NODES))
    network = from_contacts(labels, times, sources, targets, directed=True, weighted=False)
    steps = np.array([(0, u, 0, v, 1) for u, v in GRAPH.edges], dtype=float)
    network = replace(network, structure=Structure("layers", steps, numbers=np.arange(NODES)))
    return WithAdoptions(
        network, Planted(np.arange(NODES) % 3), adoptions=Adoptions(times, sources, targets)
    )


def wiring_of(dataset):
    source = Stage("network", "", "", lambda: dataset)
    return Wiring(source, source, 1)


def known_and_true(dataset, scenario, **keys):
    (case,) = builtin_entry("scenarios", scenario, **keys).scenario.cases.values()
    wiring = wiring_of(dataset).under(scenario, case)
    return wiring.known.evaluate({}), wiring.truth.evaluate({})


def events_in(part):
    return [*zip(part.times.tolist(), part.sources.tolist(), part.targets.tolist(), strict=True)]


def links_in(dataset):
    return {*zip(dataset.network.sources.tolist(), dataset.network.targets.tolist(), strict=True)}


def assert_holds_only(dataset, events):
    assert events_in(dataset.network.contacts) == events_in(dataset.adoptions) == events
    assert links_in(dataset) == {(u, v) for _, u, v in events}
    assert dataset.planted is None
    assert dataset.network.structure.steps is None


def test_no_part_betrays_a_hidden_link(dataset):
    known, true = known_and_true(dataset, "missing_links", shares=[0.4])
    assert len(links_in(known)) == 18
    assert_holds_only(known, [event for event in EVENTS if event[1:] in links_in(known)])
    assert true is dataset


def test_no_part_tells_a_false_link_from_a_true_one_by_its_steps_or_modules(dataset):
    known, _ = known_and_true(dataset, "false_links", shares=[0.5])
    assert len(links_in(known) - {*GRAPH.edges}) == 15
    assert {event[1:] for event in events_in(known.network.contacts)} == links_in(known)
    assert known.planted is None
    assert known.network.structure.steps is None


def test_the_past_and_the_future_share_no_event(dataset):
    known, true = known_and_true(dataset, "past", share=[0.25])
    assert_holds_only(known, EVENTS[:15])
    assert_holds_only(true, EVENTS[15:])
    assert (known.network.contacts.before_future, known.network.partly_known) == (True, True)
    assert (true.network.contacts.before_future, true.network.partly_known) == (False, False)


def test_a_network_without_times_stays_whole_while_its_log_is_split(dataset):
    static = replace(dataset, network=replace(dataset.network, contacts=None))
    known, true = known_and_true(static, "past", share=[0.25])
    assert links_in(known) == links_in(true) == {*GRAPH.edges}
    assert (events_in(known.adoptions), events_in(true.adoptions)) == (EVENTS[:15], EVENTS[15:])


def test_a_scenario_that_thinks_of_the_links_alone_leaks_nothing(dataset):
    fewer = dataset.network.keep_arcs(dataset.network.sources > 3)
    for altered in (fewer, dataset.with_network(fewer)):
        assert_holds_only(as_known(dataset, altered), [each for each in EVENTS if each[1] > 3])


def test_a_subset_of_the_nodes_is_numbered_alike_in_every_part(dataset):
    inner = dataset.keep_nodes(np.arange(NODES) >= 4)
    events = [(time, u - 4, v - 4) for time, u, v in EVENTS if min(u, v) >= 4]
    assert events_in(inner.network.contacts) == events_in(inner.adoptions) == events
    steps = {(u, v) for _, u, _, v, _ in inner.network.structure.steps.tolist()}
    assert steps == links_in(inner) == {event[1:] for event in events}
    assert inner.planted.modules.tolist() == [node % 3 for node in range(4, NODES)]
    assert inner.network.structure.numbers.tolist() == [*range(4, NODES)]


def test_a_view_turns_every_part(dataset):
    seen = wiring_of(dataset).seen_as(View("reversed")).known.evaluate({})
    steps = {(u, v) for _, u, _, v, _ in seen.network.structure.steps.tolist()}
    assert steps == links_in(seen) == {*GRAPH.reverse().edges}
    assert events_in(seen.network.contacts) == [(-time, v, u) for time, u, v in EVENTS[::-1]]
    assert events_in(seen.adoptions) == [(time, v, u) for time, u, v in EVENTS]
    assert seen.planted is dataset.planted


def test_a_part_that_does_not_say_how_it_is_cut_cannot_be_made():
    class Careless(Part):
        def of_nodes(self, kept):
            return self

    with pytest.raises(TypeError, match=r"during.*on_links.*viewed"):
        Careless()


def test_a_fields_stage_gives_that_field_alone_and_is_keyed_by_no_other(dataset, tmp_path):
    def fields_of(whole):
        source = Stage("network", "", "own", method(OnDriver())(lambda: whole))
        wiring = Wiring(source, source, 0)
        fields = [wiring.field(source, name) for name in ("network", "planted")]
        with closing(Cache(tmp_path)) as cache:
            ledger = Ledger([source, *fields], cache)
            assert not [*ledger.advance()]
            return [*map(ledger.record, fields)]

    network, planted = fields_of(Dataset(dataset.network, dataset.planted))
    assert network.digest == fields_of(Dataset(dataset.network))[0].digest
    assert encode(decode(network)).digest == encode(dataset.network).digest
    assert decode(planted).modules.tolist() == dataset.planted.modules.tolist()


def test_networks_have_the_digests_that_stored_results_know_them_by(write):
    """These are the ones that release 0.4.0 stored."""
    modes = write("user,movie\na,x\nb,x\nb,y\nc,z\nc,y\nd,z\nd,x\ne,w\ne,x\nf,w\n")
    assert identity_of(Dataset(karate())) == "016a56c6aac24fbac3200089dd626f4615ac2ed1"
    assert identity_of(lfr()) == "dba71793e8186ca2b83701d552a8e72f5c70ec4c"
    assert identity_of(Dataset(ward())) == "34672b111404aed5348e43bf268a7af73d01455c"
    assert identity_of(Dataset(from_file(path=modes))) == "46144138952cb3cab23d7bdd9efdeec0f66ce4fe"


METHODS = """
import numpy as np
from mec_experiments.data.adoptions import Adoptions
from mec_experiments.data.dataset import Dataset
from mec_experiments.data.network import from_links
from mec_experiments.methods import OnDriver, method

@method(OnDriver())
def chain():
    nodes = np.arange(9)
    network = from_links(nodes, nodes[:-1], nodes[1:], directed=True)
    return Dataset(network, adoptions=Adoptions(np.arange(8.0), nodes[:-1], nodes[1:]))

@method()
def passed_on(network, adoptions):
    return np.bincount(adoptions.sources, minlength=network.nodes).astype(float)
"""


def test_a_new_kind_of_data_reaches_a_ranking_in_a_sweep_only_as_it_is_known(tmp_path, write):
    """In a copy of the project, the new class gets a field of `Dataset`, and that is all."""
    for folder in ("mec_experiments", "conf"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("kernels"))
    data = tmp_path / "mec_experiments" / "data"
    shutil.copy(ROOT / "tests" / "data" / "adoptions.py", data)
    last, source = "    planted: Planted | None = None\n", (data / "dataset.py").read_text()
    (data / "dataset.py").write_text(source.replace(last, f"{last}    adoptions: Any = None\n"))
    write(METHODS, "mec_experiments/data/chain.py")
    write("chain: {_target_: mec_experiments.data.chain.chain}", "conf/networks/chain.yaml")
    grid = "networks=chain", "centralities=out_degree", "detectors=one_level", "processes=[]"
    grid += ("+centralities.passed_on._target_=mec_experiments.data.chain.passed_on",)
    grid += "scenarios=[complete,missing_links,past]", "scenarios.missing_links.shares=0.5"
    more = "output_dir=out", "tracking.enabled=false", "figures=false", "cluster.cpus=1"
    run(sys.executable, "-m", "mec_experiments", *grid, *more, cwd=tmp_path, env=UNCOMPILED)
    scored = table(tmp_path, "scores").query("score > 0")
    nodes = scored.groupby(["centrality", "scenario"])["node"].agg("".join)
    assert nodes["passed_on", "complete"] == "01234567"
    assert nodes["passed_on", "past=0.5"] == "0123"
    assert nodes["passed_on", "missing=0.5"] == nodes["out_degree", "missing=0.5"]
    assert len(nodes["passed_on", "missing=0.5"]) == 4
