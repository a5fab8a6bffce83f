#!/usr/bin/env bash
# Runs the full sweep, once the machine is found fit for it.
#
#   scripts/full-run.sh [--check | --force] [SWEEP OPTIONS...]
#
# --check only looks at the machine. --force measures even if it is unfit.
set -euo pipefail

readonly cpu_root=${CPU_ROOT:-/sys/devices/system/cpu}
declare -ri max_busy_percent=5
declare -i problems=0

problem() {
    echo "UNFIT    $1"
    problems+=1
}

check_governor() {
    local governors
    governors=$(cat "$cpu_root"/cpu[0-9]*/cpufreq/scaling_governor 2>/dev/null | sort -u | xargs) || true
    case $governors in
    "") echo "unknown  governor: not shown, as in most virtual machines" ;;
    performance) echo "ok       governor: performance" ;;
    *) problem "governor: $governors; run 'sudo cpupower frequency-set -g performance'" ;;
    esac
}

# Turbo favours one thread over many, which lowers every speed-up.
check_turbo() {
    local switch off
    for switch in intel_pstate/no_turbo=1 cpufreq/boost=0; do
        off=${switch#*=} switch=$cpu_root/${switch%=*}
        [[ -r $switch ]] || continue
        if [[ $(<"$switch") == "$off" ]]; then
            echo "ok       turbo: off"
        else
            problem "turbo: on; write $off to $switch"
        fi
        return
    done
    echo "unknown  turbo: not shown, as in most virtual machines"
}

busy_and_total_ticks() {
    awk '/^cpu / { busy = $2 + $3 + $4 + $7 + $8 + $9; printf "%.0f %.0f\n", busy, busy + $5 + $6 }' /proc/stat
}

# The load average would still remember the build.
check_load() {
    if [[ ! -r /proc/stat ]]; then
        echo "unknown  load: this system has no /proc/stat"
        return
    fi
    local -i busy total busy_after total_after percent
    read -r busy total < <(busy_and_total_ticks)
    sleep 2
    read -r busy_after total_after < <(busy_and_total_ticks)
    if ((total_after == total)); then
        echo "unknown  load: /proc/stat does not advance"
        return
    fi
    percent=$((100 * (busy_after - busy) / (total_after - total)))
    if ((percent > max_busy_percent)); then
        problem "load: $percent% of the CPUs is in use; stop other programs"
    else
        echo "ok       load: $percent%"
    fi
}

mode=
case ${1:-} in
-h | --help) exec sed -n '2,6s/^# \{0,1\}//p' "$0" ;;
--check | --force) mode=$1 && shift ;;
esac
cd "$(dirname "$0")/.."
[[ $mode == --check ]] || cargo build -p harness
check_governor
check_turbo
check_load
if ((problems > 0)) && [[ $mode != --force ]]; then
    echo "error: the machine is not quiet; put that right, or pass --force" >&2
    exit 1
fi
[[ $mode == --check ]] || exec cargo run -q -p harness -- --sweep --full "$@"
