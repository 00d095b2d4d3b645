#!/usr/bin/env bash
# Start a one-node Slurm, run a study through profiles/slurm and again locally, compare the bytes,
# and stop Slurm. Its one partition refuses any job that asks for more than 30 minutes.
# It needs root, and Debian's slurm-wlm, munge and iproute2:
#
#   sudo --preserve-env=LOFA_DATA ./run tests/one_node_slurm.sh [STUDY]
set -euo pipefail

if [ -z "${LOFA_OWN_NETWORK:-}" ]; then
    # In a network namespace with only a loopback device, no other machine can reach the daemons.
    LOFA_OWN_NETWORK=1 exec unshare --net --uts --mount "$0" "$@"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, the resolver finds no address at all

study=${1:-demo}
scratch=$(mktemp -d)
daemons=()
stop() {
    [ ${#daemons[@]} -eq 0 ] || kill "${daemons[@]}" || true
    wait
    rm -rf "$scratch"
}
trap stop EXIT

chmod 755 "$scratch"
cd "$scratch"
mkdir etc state spool
mount --bind etc /etc/slurm  # for our processes only; Snakemake hides SLURM_CONF from srun
cat >etc/slurm.conf <<CONF
ClusterName=lofa
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost CPUs=2 RealMemory=8000
EnforcePartLimits=ALL
PartitionName=short Nodes=localhost Default=YES State=UP MaxTime=30
CONF

mungekey --create --keyfile munge.key
munged --foreground --key-file munge.key --socket "$scratch/munge.socket" --pid-file munge.pid \
    --seed-file munge.seed 2>munge.log &
daemons+=($!)
sleep 1
slurmctld -D 2>slurmctld.log &
daemons+=($!)
slurmd -D 2>slurmd.log &
daemons+=($!)
timeout 60 srun true || { tail ./*.log; exit 1; }

run() {
    lofa workflow "$1"
    if ! (cd "$1" && snakemake "${@:2}" -- "$study" >"../$1.log" 2>&1); then
        find . \( -path "./$1.log" -o -path '*/slurm_logs/*.log' \) -exec tail -n 30 {} +
        exit 1
    fi
}
# This Slurm keeps no accounts, so only squeue knows about its jobs.
run cluster --profile profiles/slurm --slurm-status-command squeue --slurm-no-account \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
run local --cores 2

diff --recursive --exclude 'provenance.json*' --exclude 'overview.html*' cluster/results local/results
diff --recursive cluster/figures local/figures
echo "$(find cluster/results -name 'seed*.npz' | wc -l) cells in" \
    "$(cat cluster/.snakemake/log/*.log | grep -c 'has been submitted') Slurm jobs: the same bytes as a local run."
