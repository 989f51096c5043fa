#!/bin/bash
# Runs a sweep until it is finished, over as many allocations as that takes. Edit the options and
# settings, then:
#
#   sbatch sweep.sbatch JOB.toml
#
# `dcsweep submit` writes this same script from a job's [slurm] table.
#SBATCH --job-name=dcsweep
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --output=dcsweep-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120

dcsweep=${DCSWEEP:-dcsweep}
launcher=()       # Such as (srun --mpi=pmi2) or (mpirun); empty to detect one.
margin=120        # Seconds before the time limit at which to save; as in --signal above.
max_rounds=20     # Allocations at most.
sbatch_options=() # For a successor: any that you give on sbatch's command line.

set_up() {
  : # module load gcc openmpi hdf5
}

# Sets `store`, and `job` to the arguments of `dcsweep run`.
find_job() {
  job=("${1:?usage: sbatch sweep.sbatch JOB.toml}")
  store=$("$dcsweep" submit --print-store "$1")
}

# ---- The rest is the same for every job. ----

say() { echo "dcsweep: $(date '+%F %T') job $SLURM_JOB_ID: $*" >&2; }

# The controller of a busy cluster does not always answer the first time.
ask_slurm() {
  local pause
  for pause in 1 4 0; do
    SLURM_TIME_FORMAT=%s squeue --noheader --jobs="$SLURM_JOB_ID" --format="$1" && return
    sleep "$pause"
  done
  return 1
}

detect_launcher() {
  local plugins
  plugins=$(srun --mpi=list 2>&1)
  if [[ $plugins == *pmix* ]]; then
    launcher=(srun --mpi=pmix --kill-on-bad-exit=1)
  elif command -v mpirun >/dev/null; then
    launcher=(mpirun -n "${SLURM_NTASKS:-1}" --bind-to none)
    ((EUID != 0)) || launcher+=(--allow-run-as-root)
  else
    launcher=(srun --mpi=pmi2 --kill-on-bad-exit=1)
  fi
}

# Slurm's warning can be late, lost, or a minute early, so the sweep also watches the clock.
set_deadline() {
  local left
  unset DCSWEEP_END_TIME
  end_time=$(ask_slurm %e)
  [[ $end_time =~ ^[0-9]+$ ]] || { end_time='' && return; }
  left=$((end_time - $(date +%s)))
  export DCSWEEP_END_TIME=$((end_time - (margin < left / 2 ? margin : left / 2)))
}

# USR1 serves for TERM too: a launcher passes it on, where on TERM it would kill the ranks.
# shellcheck disable=SC2317  # Called from the traps.
stop_sweep() {
  signal=$1
  [[ -z $sweep ]] || kill -USR1 "$sweep" 2>/dev/null
}

# Sets `status`. The sweep runs in the background, as bash delays traps for a foreground command.
run_sweep() {
  status=75
  [[ -z $signal ]] || return
  "${launcher[@]}" "$dcsweep" run "${job[@]}" </dev/null &
  sweep=$!
  while kill -0 "$sweep" 2>/dev/null; do wait "$sweep"; done
  wait "$sweep"
  status=$? sweep=''
}

# A word that changes whenever a result or a checkpoint is saved.
progress() { "$dcsweep" status --progress "$store"; }

out_of_time() { [[ -n $end_time ]] && (($(date +%s) >= end_time)); }

# scancel, preemption and the time limit all send TERM; only Slurm knows which it was.
was_ended_by_slurm() {
  local state
  state=$(ask_slurm %T) || { [[ $signal == TERM ]] && return; }
  [[ -n $state && $state != RUNNING ]]
}

submit_successor() (
  local parent=$SLURM_JOB_ID variable
  cd "$first_folder" || exit
  # This allocation's settings would leak into the next.
  for variable in "${!SLURM_@}" "${!SRUN_@}"; do
    [[ $variable == SLURM_CONF* || $variable == SLURM_CLUSTERS ]] || unset "$variable"
  done
  sbatch --parsable "${sbatch_options[@]}" --dependency="afterany:$parent" \
    "$0" "--rounds-before=$round" "$@"
)

finish() {
  say "$1"
  exit "$status"
}

signal='' sweep='' first_folder=$PWD round=$((${SLURM_RESTART_COUNT:-0} + 1))
: "${SLURM_JOB_ID:?run this script with sbatch}"
trap 'stop_sweep USR1' USR1
trap 'stop_sweep TERM' TERM
if [[ ${1:-} == --rounds-before=* ]]; then
  round=$((round + ${1#*=}))
  shift
fi

set_up
# A set-up line may have turned these on, and a stop is no error here.
set +eu
find_job "$@" || exit
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 MKL_NUM_THREADS=1
# From Slurm 22.05 on, srun does not inherit this from the job.
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
((${#launcher[@]})) || detect_launcher
set_deadline
say "round $round of at most $max_rounds, with ${launcher[*]}"

# A crashed task ends every rank, and the next start records it as failed and goes on. Under srun
# the master is told to stop first, so a crash looks like any other stop and takes a new round.
for ((attempt = 1; ; ++attempt)); do
  before=$(progress)
  run_sweep
  case $status in
    0) finish "the sweep is finished" ;;
    1 | 2) finish "ended with status $status; the cause is above" ;;
  esac
  if ! out_of_time && was_ended_by_slurm; then
    finish "cancelled or preempted; the work is saved, and submitting again resumes it"
  fi
  [[ $(progress) != "$before" ]] ||
    finish "stopping, as this round made no progress (status $status); check the time and launcher"
  [[ $status != 75 && -z $signal ]] || break
  ((attempt < max_rounds)) || finish "stopping after $attempt crashes; submit again to go on"
  say "the ranks died with status $status; starting them again"
done

status=75
((round < max_rounds)) || finish "stopping at max_rounds = $max_rounds; submit again to go on"
say "work remains; asking for another round"
if ! out_of_time && scontrol requeue "$SLURM_JOB_ID"; then finish "requeued"; fi
successor=$(submit_successor "$@") || finish "could not submit a successor; submit again to go on"
finish "cannot requeue; the sweep goes on as job ${successor%%;*}"
