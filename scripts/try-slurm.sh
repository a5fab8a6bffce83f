#!/usr/bin/env bash
# Tries the Slurm driver on a real Slurm of one node: under MaxSubmitJobs, with a task killed and rerun.
#
#   apt-get install slurm-wlm slurmdbd mariadb-server munge iproute2
#   sudo HARNESS=target/debug/harness scripts/try-slurm.sh
#
# The daemons live in namespaces and a folder of their own, so they meet no other Slurm, listen on no
# real network, and end with the script.
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 1
}

# Only the first process of a namespace may go on, since it ends by killing all others.
if [[ ${1:-} != --inside || $$ != 1 ]]; then
    ((EUID == 0)) || fail "slurmd needs root"
    for program in slurmctld slurmd slurmdbd mariadbd munged ip "${HARNESS:-harness}"; do
        command -v "$program" >/dev/null || fail "$program is not installed"
    done
    exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside
fi

site=$(mktemp -d)
trap 'kill -KILL -1; rm -rf "$site"' EXIT
chmod 755 "$site"
hostname localhost
ip link set lo up
# Without an address besides the loopback's own, the resolver finds no host at all.
ip address add 127.0.0.2/8 dev lo
export SLURM_CONF=$site/slurm.conf

# await WHAT COMMAND...
await() {
    local -i deadline=$((SECONDS + 60))
    until "${@:2}" &>/dev/null; do
        ((SECONDS < deadline)) || fail "waited in vain for $1: $(tail -n 5 "$site"/*.log)"
        sleep 0.2
    done
}

start_accounting() {
    mungekey --create --keyfile "$site/munge.key"
    munged --force --key-file "$site/munge.key" --socket "$site/munge" --pid-file "$site/munge.pid" \
        --log-file "$site/munge.log" --seed-file "$site/munge.seed"
    mariadb-install-db --no-defaults --datadir="$site/database" &>"$site/database.log"
    mariadbd --no-defaults --user=root --datadir="$site/database" --socket="$site/database.socket" \
        --skip-grant-tables &>>"$site/database.log" &
    await 'the database' test -S "$site/database.socket"
    install -m 600 /dev/stdin "$site/slurmdbd.conf" <<CONF
AuthInfo=socket=$site/munge
DbdHost=localhost
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
PidFile=$site/slurmdbd.pid
CONF
    slurmdbd -D &>"$site/slurmdbd.log" &
    await slurmdbd sacctmgr --immediate add cluster trial
    sacctmgr --immediate modify user root set MaxSubmitJobs=3 >/dev/null
}

cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=localhost
AuthInfo=socket=$site/munge
StateSaveLocation=$site/state
SlurmdSpoolDir=$site/spool
SlurmctldPidFile=$site/slurmctld.pid
SlurmdPidFile=$site/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
AccountingStorageType=accounting_storage/slurmdbd
AccountingStoragePass=$site/munge
AccountingStorageEnforce=limits
MaxArraySize=5
NodeName=localhost CPUs=2
PartitionName=all Nodes=localhost Default=YES
CONF
start_accounting
slurmctld -D &>"$site/slurmctld.log" &
slurmd -D &>"$site/slurmd.log" &
disown -a
node_is_idle() { [[ $(sinfo --noheader --format %T) == idle ]]; }
await 'the node' node_is_idle
sinfo --version

# A slow algorithm, so that a task lives long enough to be killed.
readonly job=("$(dirname "$0")/shards/slurm.sh" "$site/job" 7 13 --algorithm p --sink derangements)
"${job[@]}" &>"$site/first" &
driver=$!
readonly task='^[^ ]* run 13 .*--shard 2/7'
await 'a task' pgrep --full -- "$task"
pkill -KILL --full -- "$task"
if wait "$driver"; then
    fail "the driver missed the killed task"
fi
grep 'the site limits submitted jobs' "$site/first" || fail "$(<"$site/first")"
grep '1 shards did not finish, from 2/7' "$site/first" || fail "$(<"$site/first")"

"${job[@]}" 2>"$site/second" | grep ',2290792932,' || fail "$(<"$site/second")"
grep '1 of 7 shards to run' "$site/second"
echo "ok: the rerun gave the derangements of 13"
