from types import SimpleNamespace

from mec_experiments.config.composition import compose_settings
from mec_experiments.engine import worker
from mec_experiments.engine.cache import Cache
from mec_experiments.engine.estimates import warn_of_long_stages
from mec_experiments.engine.execution import BATCH_JOBS, Backlog, execute, inputs_of
from mec_experiments.engine.ledger import Ledger
from mec_experiments.engine.stages import Stage
from mec_experiments.engine.state import Piece
from mec_experiments.methods.traits import Size
from mec_experiments.sweep.plan import make_plan


def ledger_of(folder, *overrides):
    ledger = Ledger(make_plan(compose_settings(["networks=lfr", *overrides])).stages, Cache(folder))
    return ledger, list(ledger.advance())


def pieces(*seconds, **arguments):
    stage = Stage("scores", "", "own", len, arguments)
    return [Piece(stage, "", None, own) for own in seconds]


def test_the_longest_task_goes_first_and_short_ones_go_in_bounded_batches():
    backlog = Backlog(pieces(1, *[1e-4] * 600, 5, 2))
    batches = [backlog.take(cpus=2) for _ in range(5)]
    assert [batch[0].seconds for batch in batches] == [5, 2, 1, 1e-4, 1e-4]
    assert [len(batch) for batch in batches] == [1, 1, 1, BATCH_JOBS, 600 - BATCH_JOBS]


def test_batches_are_smaller_where_many_cores_share_little_work_and_plugins_go_alone():
    def first_batch(cpus, **arguments):
        return len(Backlog(pieces(*[1 / 16] * 1000, **arguments)).take(cpus))

    assert (first_batch(2), first_batch(500), first_batch(2, target="own.score")) == (80, 4, 1)


def test_what_a_late_batch_leaves_over_is_spread_and_done_once(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "LONGEST_BATCH_SECONDS", -1)
    ledger, first = ledger_of(
        tmp_path, "detectors=one_level", "processes=[]", "centralities=degree"
    )
    sent, waiting = [], []

    def send(batch):
        sent.append([piece.left_over for piece in batch])
        records = [*map(ledger.record, inputs_of(batch).values())]
        waiting.append((batch, worker.run_jobs([piece.job for piece in batch], records)))

    here = SimpleNamespace(cpus=lambda: 100, has_room=lambda: True, send=send)
    here.is_busy, here.ended = lambda: bool(waiting), lambda: [waiting.pop()]
    execute(ledger, first, ledger.advance, here, 0, lambda _: None)
    assert len(sent[0]) > 1
    assert {len(batch) for batch in sent if any(batch)} == {1}
    assert not ledger.stages_with("open") + ledger.stages_with("failed")
    assert len(sent) == len(ledger.timings["lfr"]) == len(ledger.stages_with("computed"))


def test_more_trials_keep_the_shards_of_fewer(tmp_path):
    def shards(trials):
        _, tasks = ledger_of(
            tmp_path, f"detectors.infomap.trials={trials}", "flows=link_teleportation"
        )
        return {
            task.key: task.job.arguments["shard"]
            for task in tasks
            if task.stage.kind == "partition"
        }

    fewer, more = shards(1000), shards(2000)
    assert [trial for shard in more.values() for trial in shard] == list(range(2000))
    assert len(fewer.keys() & more.keys()) == len(fewer) - 1 > 1


def test_a_stage_that_would_take_hours_is_named_with_its_cheaper_setting(tmp_path, caplog):
    ledger, _ = ledger_of(tmp_path, "detectors.infomap.trials=1")
    warn_of_long_stages(ledger, [*ledger.states])
    assert not caplog.text
    ledger.sizes["lfr"] = Size(10**6, 10**7, False)
    warn_of_long_stages(ledger, [*ledger.states])
    assert "h of CPU time. With centralities.betweenness.sources=" in caplog.text
