# shellcheck shell=bash
# A one-node Slurm for check.sh, which calls this inside namespaces of its own: the only network
# there is loopback, mounts stay private, and every daemon ends when the script does.

# start_slurm FOLDER
start_slurm() {
  local home=$1
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, glibc resolves no address for Slurm
  hostname localhost
  mkdir -p "$home"/{state,spool}
  chmod a+x "$home/.." # munge wants its socket within everyone's reach
  mungekey --create --keyfile "$home/munge.key"
  munged --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munge.pid" --log-file "$home/munge.log" --seed-file "$home/munge.seed"

  mount --bind "$home" /etc/slurm # Snakemake does not pass SLURM_CONF on to its jobs
  # The node claims more than it has, so that the jobs' default sizes fit.
  cat >"$home/slurm.conf" <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmctldLogFile=$home/slurmctld.log
SlurmdLogFile=$home/slurmd.log
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES
CONF
  slurmctld
  slurmd
  for _ in {1..30}; do
    [ "$(sinfo --noheader --format %T)" != idle ] || return 0
    sleep 1
  done
  tail "$home"/*.log >&2
  return 1
}
