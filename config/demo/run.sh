#!/usr/bin/env bash
# Runs a daemon on an invented scene, with its page on, and prints its events.
# usage: run.sh BIN_DIRECTORY
set -euo pipefail
# shellcheck source=config/demo/common.sh
source "$(dirname "$0")/common.sh"

UNATTENDED_S=12

launch_daemon daemon /dev/null
await daemon 'ready: '
export HORIZON_REQUEST=ipc://$work/daemon/request
set_scene

cat >&2 <<END
Invented satellites and an invented aircraft over seven real sites, at $SPEED times real speed.
Each line is an object rising or setting. To watch the sky, open

  $(page_of daemon)

END
[[ ! -t 1 ]] || cat >&2 <<END
Ctrl-C ends the demo. Meanwhile, in another terminal, try:

  export HORIZON_REQUEST=$HORIZON_REQUEST
  $bin/horizonctl visible Svalbard
  $bin/horizonctl passes --observer Greenwich --end +2h

END

"$bin/horizonctl" objects push "$work/reports" >/dev/null &
# Left to catch Ctrl-C, it would begin an exit of its own, and clean_up would kill it halfway.
env --block-signal=INT "$bin/horizonctl" watch --after now &
end_s=$((SECONDS + UNATTENDED_S))
while kill -0 $! 2>/dev/null; do
    [[ -t 1 ]] || ((SECONDS < end_s)) || exit 0
    sleep 0.1
done
wait $!
