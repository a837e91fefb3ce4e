"""A real Slurm with two nodes, in a network namespace of its own."""

import os
import re
import socket
import tempfile
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

import mec_experiments as mec
from tests.commands import run, started, survivors, sweep_command, wait_for
from tests.engine.slow import slow_sweep, starts, waiting
from tests.launch.hosts import UNCOMPILED, hosts, on

CONFIG = """
ClusterName=test
SlurmctldHost={host}(10.9.0.1)
AuthInfo=socket={state}/munge,cred_expire=5
StateSaveLocation={state}
SlurmctldPidFile={state}/controller.pid
SlurmdSpoolDir={state}/%n
SlurmdPidFile={state}/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
NodeName=one NodeHostname={host} NodeAddr=10.9.0.1 Port=7001 CPUs=1 RealMemory=4000
NodeName=two NodeHostname={host} NodeAddr=10.9.0.1 Port=7002 CPUs=1 RealMemory=4000
PartitionName=short Nodes=one,two State=UP
"""
STRICT_SITE = {"SBATCH_EXPORT": "NONE", "SLURM_EXPORT_ENV": "NONE", "SBATCH_NO_KILL": "off"}
# Defaults that suit other jobs, and variables that an allocation with GPUs sets.
LEFTOVERS = {"SBATCH_ARRAY_INX": "0-1", "SBATCH_WAIT": "1", "SBATCH_OPEN_MODE": "truncate"}
LEFTOVERS |= {"SBATCH_MEM_PER_CPU": "50", "SLURM_GPUS": "1", "SLURM_GRES": "gpu:1"}


@pytest.fixture
def slurm(namespaces, program):
    """The prefix of a command on the submitting host."""
    munged, controller, daemon = map(program, ("munged", "slurmctld", "slurmd"))
    with ExitStack() as stack:
        state = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp")))
        (host,) = stack.enter_context(hosts(1))
        name = socket.gethostname().partition(".")[0]
        (state / "slurm.conf").write_text(CONFIG.format(host=name, state=state))
        (state / "key").write_bytes(os.urandom(64))
        (state / "key").chmod(0o600)
        on(host, f"mkdir {state}/one {state}/two")
        host = [*host, "env", f"SLURM_CONF={state}/slurm.conf"]
        files = (f"--{kind}-file={state}/{kind}" for kind in ("key", "pid", "seed"))
        stack.enter_context(
            started(
                *host,
                munged,
                "-F",
                "-f",
                f"--socket={state}/munge",
                *files,
                cwd=state,
                log="munge.log",
            )
        )
        wait_for((state / "munge").exists, 20)
        for log, command in {
            "ctl": [controller],
            "one": [daemon, "-N", "one"],
            "two": [daemon, "-N", "two"],
        }.items():
            stack.enter_context(started(*host, *command, "-D", cwd=state, log=f"{log}.log"))
        wait_for(
            lambda: run(*host, "sinfo", "-h", "-o", "%D %t", cwd=state).stdout == "2 idle\n", 60
        )
        yield host
        run(*host, "scancel", "--user=root", cwd=state)
        wait_for(lambda: not run(*host, "squeue", "-h", cwd=state).stdout, 60)


def slurm_node(pid):
    return psutil.Process(pid).parent().environ()["SLURMD_NODENAME"]


def command_lines(folder):
    processes = psutil.process_iter(["cwd", "cmdline"])
    return [process.info["cmdline"] for process in processes if process.info["cwd"] == str(folder)]


def test_a_job_resumes_when_it_is_requeued_and_outlives_one_of_its_two_nodes(tmp_path, slurm):
    cluster = "cluster=slurm", "cluster.nodes=2", "cluster.cpus=1", "cluster.memory=4000"
    cluster += "cluster.partition=short", "cluster.account=lab", "cluster.time=15"
    awkward = "name='a [b] $c'", "processes.linear_threshold.thresholds=[0.3, 0.5]"
    awkward += "+centralities.slow0.token=hunter2", "tracking.uri=mysql://me:hunter3@127.0.0.1:9"
    command = sweep_command(*slow_sweep(tmp_path, 2), *cluster, *awkward, "output_dir=my results")
    allocation = "srun", "--partition=short", "--mem-per-cpu=1000", "env"
    allocation += tuple(f"{name}={value}" for name, value in (STRICT_SITE | LEFTOVERS).items())
    submitted = run(*slurm, *allocation, *command, cwd=tmp_path, env=UNCOMPILED)
    job = re.search(r"job (\d+)", submitted.stdout)[1]
    log = tmp_path / "my results" / f"slurm-{job}.log"

    def state():
        return run(*slurm, "scontrol", "show", "job", job, cwd=tmp_path).stdout

    def three_scores_are_cached():
        plan = run(*slurm, *command, "dry_run=true", cwd=tmp_path, env=UNCOMPILED).stdout
        return len(re.findall(r"scores +slow[012] +1 +1 +0", plan)) == 3

    wait_for(lambda: len(waiting(tmp_path)) == 2 or "FAILED" in state())
    assert len(waiting(tmp_path)) == 2, log.read_text()
    assert {"Account=lab", "TimeLimit=00:15:00", "Partition=short"} <= set(state().split())
    assert "ArrayJobId" not in state()
    script = run(*slurm, "scontrol", "write", "batch_script", job, "-", cwd=tmp_path).stdout
    assert "token=***" in str(command_lines(tmp_path))
    assert "hunter" not in state() + script + str(command_lines(tmp_path)) + log.read_text()
    wait_for(lambda: len(starts(tmp_path)) == 5)
    wait_for(three_scores_are_cached)
    run(*slurm, "scontrol", "requeue", job, cwd=tmp_path)
    wait_for(lambda: "JobState=PENDING" in state() and not survivors(tmp_path), 120)
    run(*slurm, "scontrol", "update", f"job={job}", "StartTime=now", cwd=tmp_path)
    wait_for(lambda: len(waiting(tmp_path)) == 4)
    (worker,) = (pid for _, pid in waiting(tmp_path)[2:] if slurm_node(pid) == "two")
    # Listed first: Slurm ends them too, and an orphan's parent is no process of ours.
    node = psutil.Process(worker).parent().parent()
    members = [node, *node.children(recursive=True)]
    run(*slurm, "scontrol", "update", "node=two", "state=down", "reason=test", cwd=tmp_path)
    for process in members:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_for(lambda: "two is down. The sweep goes on" in log.read_text(), 60)
    (tmp_path / "go").touch()
    wait_for(lambda: re.search("JobState=(COMPLETED|FAILED)", state()))
    assert {"ExitCode=0:0", "Restarts=1"} <= set(state().split()), state() + log.read_text()
    repeated = [n for n, count in Counter(n for n, _ in starts(tmp_path)).items() if count > 1]
    assert sorted(repeated) == [3, 4]
    assert len(waiting(tmp_path)) == 5
    results = mec.load_results(log.parent)
    assert results.config["name"] == "a [b] $c"
    assert set(results["leaderboard"]["setting"]) == {"t=0.3", "t=0.5"}
    assert len(set(re.findall(r"Ray head at \S+:(\d+)", log.read_text()))) == 2
    wait_for(lambda: not survivors(tmp_path), 60)


def test_a_job_whose_srun_fails_says_why_and_frees_its_nodes(tmp_path, slurm, program):
    (folder := tmp_path / "bin").mkdir()
    (folder / "srun").write_text(f'#!/bin/sh\nexec {program("srun")} --gres=absent "$@"\n')
    (folder / "srun").chmod(0o755)
    cluster = "cluster=slurm", "cluster.nodes=2", "cluster.cpus=1", "cluster.partition=short"
    variables = UNCOMPILED | {"PATH": f"{folder}:{os.environ['PATH']}"}
    run(*slurm, *sweep_command(*slow_sweep(tmp_path, 1), *cluster), cwd=tmp_path, env=variables)
    wait_for(lambda: not run(*slurm, "squeue", "-h", cwd=tmp_path).stdout, 120)
    state = run(*slurm, "scontrol", "show", "job", cwd=tmp_path).stdout
    assert {"JobState=FAILED", "ExitCode=2:0"} <= set(state.split())
    (log,) = (tmp_path / "out").glob("slurm-*.log")
    assert re.search(r"error: srun could not .* node two .*\n.*generic resource", log.read_text())
    wait_for(lambda: not survivors(tmp_path), 60)
