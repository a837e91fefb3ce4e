#!/usr/bin/env bash
#SBATCH --ntasks-per-node=1
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Start Ray on the allocation, run the sweep, and stop Ray. `mec-sweep cluster=slurm` submits this,
# with the overrides as arguments and with MEC_PYTHON and MEC_LAUNCH set. An override that holds
# a secret comes as key=***, and the sweep finds it whole in MEC_SECRET_OVERRIDES.
set -euo pipefail

node=$MEC_LAUNCH/machines/node.sh
cpus=${SLURM_CPUS_PER_TASK:-1}
scratch=$(mktemp -d /tmp/mec.XXXXXX) # short, because Ray puts sockets in it
most_tries=3
head=
workers=()

finish() {
    kill "${workers[@]}" ${head:+"$head"} 2>/dev/null || true
    wait
    rm -rf "$scratch"
}
trap finish EXIT
trap 'exit 143' TERM INT

address_of() {
    local name
    name=$(scontrol show node "$1" | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p')
    "$MEC_PYTHON" -c 'import socket, sys; print(socket.gethostbyname(sys.argv[1]))' "${name:-$1}"
}

# The job's own token travels in the environment, and is on no command line and no disk.
RAY_AUTH_TOKEN=$("$MEC_PYTHON" -c 'import secrets; print(secrets.token_hex(32))')
MEC_NODES=$(for name in $(scontrol show hostnames); do address_of "$name"; done | paste -sd,)
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN MEC_NODES

options=(--num-cpus="$cpus")
# Ray would count the whole machine's memory as its own.
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
if ((megabytes >= 1024)); then
    options+=(--memory=$((megabytes * 700000)) --object-store-memory=$((megabytes * 200000)))
fi

bash "$node" head "$(address_of "$SLURMD_NODENAME"):0" --temp-dir="$scratch" "${options[@]}" \
    >"$scratch/head.log" 2>&1 &
head=$!
until [[ -s $scratch/ray_current_cluster ]]; do
    if ! kill -0 "$head" 2>/dev/null; then
        echo "error: the Ray head did not start:" >&2
        tail -n 20 "$scratch/head.log" >&2
        exit 2
    fi
    sleep 0.5
done
RAY_ADDRESS=$(<"$scratch/ray_current_cluster")
export RAY_ADDRESS
echo "Ray head at $RAY_ADDRESS; nodes: $SLURM_JOB_NUM_NODES; CPUs per node: $cpus"

mapfile -t others < <(scontrol show hostnames | grep -vxF "$SLURMD_NODENAME")
tries=()

# Workers are numbered as in `others`. Each has its own srun, so that we see any one of them end.
start_worker() {
    tries[$1]=$((${tries[$1]:-0} + 1))
    # Nodes that share /tmp would unpack the sweep's code over each other's, without a folder each.
    srun --nodelist="${others[$1]}" --nodes=1 --ntasks=1 --cpus-per-task="$cpus" --export=ALL \
        --immediate=120 bash "$node" worker "$RAY_ADDRESS" "${options[@]}" \
        --temp-dir="$scratch/$1" >"$scratch/worker-$1.log" 2>&1 &
    workers[$1]=$!
}

# Slurm takes a node that is down out of the job.
has_left_job() {
    local held
    held=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *NodeList=//p') || return 1
    ! grep -qxF "$1" <(scontrol show hostnames "$held")
}

stop_sweep() {
    kill "$sweep" 2>/dev/null || true
    wait "$sweep" || true
}

# A node that the job holds must work. If it cannot, end the job, which frees all the nodes.
replace_worker() {
    if has_left_job "${others[$1]}"; then
        echo "warning: the node ${others[$1]} is down. The sweep goes on without it." >&2
        unset "workers[$1]"
    elif ((tries[$1] < most_tries)); then
        echo "warning: the worker on the node ${others[$1]} ended. Starting it again." >&2
        start_worker "$1"
    else
        stop_sweep
        echo "error: srun could not keep a worker running on the node ${others[$1]}" \
            "($most_tries tries), so the job ends. The same command resumes. Its last output:" >&2
        tail -n 20 "$scratch/worker-$1.log" >&2
        exit 2
    fi
}

for number in "${!others[@]}"; do
    start_worker "$number"
done

# The sweep starts on the nodes that are up, and takes in the others as they join.
"$MEC_PYTHON" -P -m mec_experiments cluster=existing "$@" &
sweep=$!
trap 'stop_sweep; exit 143' TERM INT
while kill -0 "$sweep" 2>/dev/null; do
    for number in "${!workers[@]}"; do
        kill -0 "${workers[number]}" 2>/dev/null || replace_worker "$number"
    done
    sleep 1 &
    wait $! || true # a signal interrupts `wait` at once
done
wait "$sweep"
