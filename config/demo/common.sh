# What the demos share: a directory and children that go when the demo does, and the scene.
# shellcheck shell=bash

scene=$(dirname "${BASH_SOURCE[0]}")
bin=$(realpath "${1:?usage: $0 BIN_DIRECTORY}")
work=
SPEED=20
PATIENCE_S=60

# SIGKILL, because a child loses any other signal that comes before it has dropped this shell's
# traps. The shell's own list, because a trap can run before a new child's pid has been noted.
# Newest first, so that no client sees its daemon go.
clean_up() {
    local child
    trap '' INT TERM HUP
    {
        for child in $(jobs -pr | tac); do kill -KILL "$child" || true; done
        wait
    } 2>/dev/null
    rm -rf "$work"
}
trap clean_up EXIT
trap 'trap "" INT TERM HUP; exit 0' INT TERM HUP

work=$(mktemp -d -t horizond-demo.XXXXXX)
mkfifo "$work/reports" "$work/silence"

# launch NAME COMMAND...: in a session of its own, which Ctrl-C does not reach before its clients.
launch() {
    mkdir -p "$work/$1"
    : >"$work/$1/log"
    setsid "${@:2}" 2>>"$work/$1/log" &
    echo $! >"$work/$1/pid"
}

is_running() {
    [[ -e $work/$1/pid ]] && kill -0 "$(<"$work/$1/pid")" 2>/dev/null
}

# await NAME TEXT: until its log has the text.
await() {
    local deadline_s=$((SECONDS + PATIENCE_S))
    until grep -qF "$2" "$work/$1/log"; do
        if ! is_running "$1" || ((SECONDS > deadline_s)); then
            echo "demo: $1 did not start:" >&2
            cat "$work/$1/log" >&2
            exit 1
        fi
        sleep 0.05
    done
}

# launch_daemon NAME CONFIG_FILE
launch_daemon() {
    local home=$work/$1
    launch "$1" "$bin/horizond" --config "$2" --state-dir "$home/state" \
        --request "ipc://$home/request" --ingest "ipc://$home/ingest" --events "ipc://$home/events" \
        --http 127.0.0.1:0 --start 2030-01-01T00:00:00Z --speed $SPEED
}

page_of() {
    echo "$(sed -n 's/.*ready: .*, web //p' "$work/$1/log")?observer=Greenwich"
}

# Prints the reports of an aircraft that shuttles east and west over London at about 200 m/s.
fly() {
    local step lon_mdeg
    trap '' INT # its end would end its reader too, and that is for clean_up to do
    for ((step = 0; ; step++)); do
        lon_mdeg=$((step % 240 * 15 - 1800))
        lon_mdeg=$((${lon_mdeg#-} - 900))
        printf '{"id":"INVENTED-JET","lat_deg":51.5,"lon_deg":%de-3,"height_m":3000}\n' $lon_mdeg
        read -rt 0.25 <>"$work/silence" || true # a sleep would outlive this process
    done
}

# Loads the daemon at $HORIZON_REQUEST. The aircraft's reports wait in $work/reports for any reader.
set_scene() {
    LC_ALL=C awk -f "$scene/constellations.awk" | "$bin/horizonctl" objects load - >/dev/null
    "$bin/horizonctl" observers load "$scene/sites.csv" >/dev/null
    fly 1<>"$work/reports" &
}
