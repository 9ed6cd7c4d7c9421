# shellcheck shell=bash
# One job beside the script, since most builds keep only one core busy.

# Starts a command that asks nothing. It is ended with the script, and its output is held back.
start_in_background() {
  background_log=$(mktemp)
  set -m
  "$@" </dev/null >"$background_log" 2>&1 &
  background_job=$!
  set +m
  trap 'kill -- "-$background_job" 2>/dev/null || true; rm -f "$background_log"' EXIT
}

# Prints its output, and fails if it did.
finish_background() {
  local status=0
  wait "$background_job" || status=$?
  cat "$background_log"
  return $status
}
