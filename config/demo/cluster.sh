#!/usr/bin/env bash
# Runs three NATS servers and three nodes on the demo's scene, until it is interrupted.
# usage: cluster.sh BIN_DIRECTORY
set -euo pipefail
# shellcheck source=config/demo/common.sh
source "$(dirname "$0")/common.sh"

PATH=$PATH:/usr/sbin:$scene/../../build/tools
SERVERS=(nats-1 nats-2 nats-3)
NODES=(node-1 node-2 node-3)
ports=()

# Below the range that the kernel hands out, so that it stays free while its server is down.
add_free_port() {
    local port
    while port=$((20000 + RANDOM % 12000)); do
        [[ " ${ports[*]} " == *" $port "* ]] ||
            grep -qs ":$(printf %04X $port) " /proc/net/tcp /proc/net/tcp6 || break
    done
    ports+=("$port")
}

# urls PORT...
urls() {
    local all
    printf -v all 'nats://127.0.0.1:%s,' "$@"
    echo "${all%,}"
}

# The first three ports are for clients, and the others for the servers' routes.
launch_server() {
    local i=$((${1#nats-} - 1))
    launch "$1" nats-server --name "$1" --addr 127.0.0.1 --port "${ports[i]}" \
        --jetstream --store_dir "$work/$1" --cluster_name demo \
        --cluster "$(urls "${ports[i + 3]}")" --routes "$(urls "${ports[@]:3}")"
}

start() {
    if [[ ! $1 =~ ^(nats-[1-3]|node-[0-9]{1,2})$ ]]; then
        echo "demo: only nats-1 to nats-3, and node-1 to node-99, can be started" >&2
    elif is_running "$1"; then
        echo "demo: $1 is running already" >&2
    elif [[ $1 == nats-* ]]; then
        launch_server "$1"
    else
        launch_daemon "$1" "$work/node.conf"
    fi
}

# A pid file lasts only as long as its process, since the number may be used again.
note_endings() {
    local file name
    for file in "$work"/*/pid; do
        name=${file%/pid}
        name=${name##*/}
        if [[ ! -e $file ]] || is_running "$name"; then continue; fi
        rm "$file"
        [[ $name == aircraft ]] || echo "$name has ended. To start it again: echo $name >start"
    done
}

# The aircraft reports through one node, and through another when that one has gone.
keep_reporting() {
    local home
    ! is_running aircraft || return 0
    for home in "$work"/node-*; do
        if is_running "${home##*/}" && grep -qF 'ready: ' "$home/log"; then
            launch aircraft "$bin/horizonctl" --request "ipc://$home/request" \
                objects push "$work/reports" >/dev/null
            return
        fi
    done
}

# The first node to be ready takes every shard, and hands some over a moment later.
await_shares() {
    local deadline_s=$((SECONDS + PATIENCE_S))
    until "$bin/horizonctl" status | awk 'NF > 5 && $5 + 0 > 0 { n++ } END { exit n < 3 }'; do
        ((SECONDS < deadline_s)) || return 0
        sleep 0.1
    done
}

explain() {
    cat <<END
Three nodes on three NATS servers, all on loopback, with invented satellites and an invented
aircraft at $SPEED times real speed. The sky, through node-1: $(page_of node-1)

Ctrl-C ends them all. Meanwhile, in other terminals, begin with

  cd $(printf %q "$work"); PATH=$(printf %q "$bin"):\$PATH; export HORIZON_REQUEST=ipc://\$PWD/node-1/request

See the nodes and their shards, and follow the events through any node:

  horizonctl status
  horizonctl --request ipc://\$PWD/node-2/request watch --after now

Kill a node, or a server. The events pause for some seconds, and none is lost:

  kill -9 \$(cat node-3/pid)
  kill -9 \$(cat nats-3/pid)

Add a node, or bring back what you killed. Each has a log beside its pid:

  echo node-4 >start
  echo nats-3 >start

Take the events with a NATS client, or see their subjects with bash alone:

  nats --server $(urls "${ports[0]}") subscribe 'horizon.vis.>'
  (printf 'SUB horizon.vis.> 1\\r\\n' >&0; grep -ao 'horizon\\.vis\\.\\S*') <>/dev/tcp/127.0.0.1/${ports[0]}

END
}

for _ in {1..6}; do add_free_port; done
cat >"$work/node.conf" <<END
[cluster]
url = $(urls "${ports[@]:0:3}")
events_max_size_mib = 64
END

echo "demo: starting; NATS takes some seconds to choose its leaders" >&2
for name in "${SERVERS[@]}"; do start "$name"; done
for name in "${SERVERS[@]}"; do await "$name" 'Server is ready'; done
for name in "${NODES[@]}"; do start "$name"; done
for name in "${NODES[@]}"; do await "$name" 'ready: '; done
export HORIZON_REQUEST=ipc://$work/node-1/request
await_shares
set_scene

mkfifo "$work/start"
exec {wishes}<>"$work/start"
explain
# Bash has its own, long, way of saying that a child was killed.
while true; do
    if read -rt 0 -u "$wishes" && read -ru "$wishes" name; then start "$name" 2>&1; fi
    note_endings
    keep_reporting
    sleep 0.25
done 2>/dev/null
