#!/usr/bin/env bash
# Run one Ray node in the foreground, with token authentication, until it is stopped.
#
#   node.sh head THIS_IP[:PORT] [ray start options]
#   node.sh worker HEAD_IP:PORT [ray start options]
#
# The token is RAY_AUTH_TOKEN, or else the file ~/.ray/auth_token, which the head creates and
# which you copy to each worker. MEC_NODES lists the nodes' addresses, with commas between them,
# where the site has a proxy of its own. MEC_PYTHON names the Python to use.
set -euo pipefail

if [[ $# -lt 2 || ! $1 =~ ^(head|worker)$ ]]; then
    sed -n '2,9s/^# \{0,1\}//p' "$0" >&2
    exit 2
fi
role=$1 address=$2 host=${2%:*}
shift 2
python=${MEC_PYTHON:-$(dirname "$0")/../../.venv/bin/python}
command -v "$python" >/dev/null || python=python3

export RAY_AUTH_MODE=token
if [[ -z ${RAY_AUTH_TOKEN:-} ]]; then
    export RAY_AUTH_TOKEN_PATH=${RAY_AUTH_TOKEN_PATH:-$HOME/.ray/auth_token}
    if [[ ! -s $RAY_AUTH_TOKEN_PATH && $role == head ]]; then
        mkdir -p "$(dirname "$RAY_AUTH_TOKEN_PATH")"
        (umask 077 && "$python" -c 'import secrets; print(secrets.token_hex(32))' >"$RAY_AUTH_TOKEN_PATH")
    elif [[ ! -s $RAY_AUTH_TOKEN_PATH ]]; then
        echo "error: no token. Copy the head's ~/.ray/auth_token to $RAY_AUTH_TOKEN_PATH." >&2
        exit 2
    fi
fi

# A starting head probes cloud metadata addresses and posts a report, whatever its settings. A
# closed port as the proxy keeps both on this machine.
export RAY_USAGE_STATS_ENABLED=0
export http_proxy=${http_proxy:-${HTTP_PROXY:-http://127.0.0.1:9}}
export https_proxy=${https_proxy:-${HTTPS_PROXY:-http://127.0.0.1:9}}
own=$(hostname -I 2>/dev/null | xargs | tr ' ' ,) || own=
no_proxy=${no_proxy:-${NO_PROXY:-}}
export no_proxy=127.0.0.1,localhost,::1,$host${own:+,$own}${MEC_NODES:+,$MEC_NODES}${no_proxy:+,$no_proxy}
export NO_PROXY=$no_proxy

# A socket's path holds 107 bytes, and Ray takes up to 70 of them, below TMPDIR.
sockets=${RAY_TMPDIR:-${TMPDIR:-/tmp}}
((${#sockets} <= 32)) || export RAY_TMPDIR=/tmp

# Port 0 is any free port, so that two clusters can share a machine.
options=(--block --disable-usage-stats --min-worker-port=0 --max-worker-port=0
    --dashboard-agent-listen-port=0)
if [[ $role == head ]]; then
    [[ $address == *:* ]] || address=$address:6379
    options+=(--head --node-ip-address="$host" --port="${address##*:}" --include-dashboard=false)
else
    options+=(--address="$address")
fi
exec "$python" -m ray.scripts.scripts start "${options[@]}" "$@"
