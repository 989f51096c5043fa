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
silence=60        # Seconds without a sign of life before a worker is given up.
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

# Runs one of Slurm's commands on this cluster, without the filters that the user may have exported.
plainly() (
  unset SLURM_CLUSTERS "${!SQUEUE_@}" "${!SCONTROL_@}" "${!SACCT_@}"
  SLURM_TIME_FORMAT=%s "$@"
)

# job_field JOB FIELD
job_field() {
  local answer
  answer=$(plainly squeue --noheader --all --states=all --jobs="$1" --Format="$2:40") &&
    [[ -n $answer ]] && echo "${answer%% *}"
}

# Prints a field of this job's record. The controller of a busy cluster does not always answer the
# first time.
ask_slurm() {
  local pause
  for pause in 1 4 0; do
    job_field "$SLURM_JOB_ID" "$1" && return
    sleep "$pause"
  done
  return 1
}

# A job that was submitted from inside another inherits the variables that describe that one, and
# srun would take them as requests. `dcsweep submit` passes none on, but a plain sbatch does.
forget_enclosing_job() {
  local variable memory
  if [[ -n ${SLURM_STEP_ID:-} ]]; then
    for variable in "${!SLURM_STEP@}" "${!SLURM_CPU_BIND@}" "${!SLURM_PTY_@}" "${!SLURM_PMI@}" \
      "${!PMI_@}" "${!PMIX_@}" SLURM_DISTRIBUTION SLURM_MPI_TYPE; do
      [[ $variable == PMIX_MCA_* ]] || unset "$variable"
    done
  fi
  [[ ! ${SLURM_TRES_PER_TASK:-} =~ cpu[:=]([0-9]+) ]] ||
    ((BASH_REMATCH[1] == ${SLURM_CPUS_PER_TASK:-1})) || unset SLURM_TRES_PER_TASK
  memory=("${!SLURM_MEM_PER_@}")
  ((${#memory[@]} > 1)) || return 0
  case $(plainly scontrol show job "$SLURM_JOB_ID") in
    *MemPerTres=*) unset SLURM_MEM_PER_CPU SLURM_MEM_PER_NODE ;;
    *MinMemoryCPU=*) unset SLURM_MEM_PER_NODE SLURM_MEM_PER_GPU ;;
    *) unset SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU ;;
  esac
}

# Open MPI speaks PMIx; MPICH and its kin speak PMI-2.
detect_launcher() {
  local plugin=pmi2 mpirun=mpirun.mpich options=(-ppn "${SLURM_NTASKS_PER_NODE:-1}")
  local ranks=${SLURM_NTASKS:-$((${SLURM_JOB_NUM_NODES:-1} * ${SLURM_NTASKS_PER_NODE:-1}))}
  if [[ $("$dcsweep" --version) == *'Open MPI'* ]]; then
    plugin=pmix mpirun=mpirun.openmpi options=(--map-by node)
  fi
  [[ -z ${SLURM_NTASKS:-} ]] || options=()
  if [[ $plugin == pmix ]]; then
    options+=(--bind-to none)
    ((EUID != 0)) || options+=(--allow-run-as-root)
  fi
  # Debian's mpirun is a link to one of the MPIs that are installed; a module's is the right one.
  [[ $(command -v mpirun) == /usr/bin/mpirun ]] && command -v "$mpirun" >/dev/null || mpirun=mpirun
  if [[ $(srun --mpi=list 2>&1) == *$plugin* ]]; then
    launcher=(srun "--mpi=$plugin" --kill-on-bad-exit=1)
  elif command -v "$mpirun" >/dev/null; then
    launcher=("$mpirun" -n "$ranks" "${options[@]}")
  else
    launcher=(srun --mpi=pmi2 --kill-on-bad-exit=1)
  fi
  # A lone task, too, needs its worker in a process that can die.
  ((ranks > 1)) || run_options+=(-j 1)
}

# Slurm's warning can be late, lost, or a minute early, so the sweep also watches the clock.
set_deadline() {
  local left
  unset DCSWEEP_END_TIME
  export DCSWEEP_MARGIN=$margin
  end_time=$(ask_slurm EndTime)
  [[ $end_time =~ ^[0-9]+$ ]] || { end_time='' && return; }
  left=$((end_time - $(date +%s)))
  DCSWEEP_MARGIN=$((margin < left / 2 ? margin : left / 2))
  export DCSWEEP_END_TIME=$((end_time - DCSWEEP_MARGIN))
}

# USR1 serves for TERM too: a launcher passes it on, where on TERM it would kill the ranks.
# shellcheck disable=SC2317  # Called from the traps.
stop_sweep() {
  signal=$1
  [[ -z $sweep ]] || kill -USR1 "$sweep" 2>/dev/null
}

# The master watches the workers, and this watches the master, which touches its lock every second.
# Before that, starting MPI and reading the job may take long. Counting naps leaves out the time for
# which the job is suspended.
watch_master() {
  local touched last still=0 limit=$((10 * silence))
  last=$({ stat -c %y - <"$lock"; } 2>/dev/null)
  while ((++still <= limit)); do
    sleep 1
    touched=$({ stat -c %y - <"$lock"; } 2>/dev/null)
    [[ $touched == "$last" ]] || last=$touched still=0 limit=$((silence + 5))
  done
  say "no sign of the master for $limit s; ending the ranks"
  kill -TERM "$sweep" && sleep 10 && kill -KILL "$sweep"
}

# Sets `status`. The sweep runs in the background, as bash delays traps for a foreground command.
run_sweep() {
  local watcher
  status=75
  [[ -z $signal ]] || return
  DCSWEEP_ATTEMPT=$attempt "${launcher[@]}" "$dcsweep" run "${job[@]}" "${run_options[@]}" </dev/null &
  sweep=$!
  watch_master &
  watcher=$!
  while kill -0 "$sweep" 2>/dev/null; do
    wait "$sweep"
    # KILL follows TERM, perhaps before the sweep has saved.
    [[ $signal != TERM ]] || replace_if_dropped
  done
  wait "$sweep"
  status=$? sweep=''
  kill "$watcher" 2>/dev/null
}

# A word that changes whenever a result or a checkpoint is saved.
progress() { "$dcsweep" status --progress "$store" 2>/dev/null; }

# A launcher's exit status proves nothing: it can be 0 after a stop, and an error after the last
# task. The store may still be that of a smaller job, hence the dry run.
finish_if_complete() {
  local counts
  counts=$("$dcsweep" status --json "$store" 2>/dev/null)
  [[ $counts == *'"finished":true'* ]] || return
  [[ $("$dcsweep" run "${job[@]}" --dry-run 2>/dev/null) == 'Would run 0 '* ]] ||
    { ((status < 2)) && [[ ${DCSWEEP_MASTER:-} == last ]]; } || return
  status=0
  [[ $counts != *'"failed":0,'* ]] || finish "the sweep is finished"
  status=1
  finish "the sweep is finished, but tasks failed; see dcsweep status"
}

# The clock is only a last resort: a job may run past its limit, and be cancelled then.
hit_time_limit() {
  local reason
  reason=$(ask_slurm Reason) && { [[ $reason == TimeLimit ]]; return; }
  [[ -n $end_time ]] && (($(date +%s) >= end_time))
}

# scancel, preemption and the time limit all send TERM; only Slurm knows which it was.
was_ended_by_slurm() {
  local state
  state=$(ask_slurm State) || { [[ $signal == TERM ]] && return; }
  [[ -n $state && $state != RUNNING && $state != SUSPENDED ]]
}

# With a GraceTime the job still runs, and only its ranks get TERM.
was_preempted() { [[ $(ask_slurm PreemptTime) =~ ^[1-9] ]]; }

# was_requeued [STATUS] gives that status if Slurm does not answer.
was_requeued() {
  local restarts
  restarts=$(ask_slurm RestartCnt) || return "${1:-1}"
  ((restarts != ${SLURM_RESTART_COUNT:-0}))
}

# While a job is ending, Slurm does not say whether it was cancelled, so its successor asks again.
predecessor_was_cancelled() {
  [[ -n ${DCSWEEP_PREDECESSOR:-} ]] || return
  [[ $(job_field "$DCSWEEP_PREDECESSOR" State 2>/dev/null ||
    plainly sacct -nXP --jobs="$DCSWEEP_PREDECESSOR" --format=State 2>/dev/null) == CANCELLED* ]]
}

# nodes_answer COUNT [SRUN_OPTION...]
nodes_answer() {
  SLURM_OVERLAP=1 timeout 30 srun --mpi=none --nodes="$1" --ntasks="$1" --ntasks-per-node=1 "${@:2}" \
    true </dev/null >/dev/null 2>&1
}

# If srun fails on this very node too, its settings are at fault, unless this node is the one that
# is cut off.
lost_a_node() {
  ((SLURM_JOB_NUM_NODES > 1)) && ! nodes_answer "$SLURM_JOB_NUM_NODES" || return
  nodes_answer 1 --nodelist="$SLURMD_NODENAME" || ! ask_slurm State >/dev/null
}

submit_successor() (
  local parent=$SLURM_JOB_ID variable
  cd "$first_folder" || exit
  # This allocation's settings would leak into the next.
  for variable in "${!SLURM_@}" "${!SRUN_@}"; do
    [[ $variable =~ ^SLURM_(CONF.*|CLUSTERS|JWT)$ ]] || unset "$variable"
  done
  unset SBATCH_WAIT
  sbatch --parsable "${sbatch_options[@]}" --dependency="afterany:$parent" \
    "$0" "--rounds-before=$round" "--predecessor=$parent" "${arguments[@]}"
)

# Slurm may end a job for a preemption or a lost node without requeueing it.
replace_if_dropped() {
  [[ -z $successor ]] && was_ended_by_slurm && ! was_requeued || return
  was_preempted || [[ $(ask_slurm Reason) == NodeDown ]] || return
  successor=$(submit_successor) && say "not requeued; the sweep goes on as job ${successor%%;*}"
}

finish() {
  say "$1"
  exit "$status"
}

finish_if_ended() {
  was_ended_by_slurm && ! hit_time_limit || return
  replace_if_dropped
  ((status != 0)) || status=75
  finish "cancelled or preempted; the work is saved, and submitting again resumes it"
}

status=75 signal='' sweep='' successor='' first_folder=$PWD round=$((${SLURM_RESTART_COUNT:-0} + 1))
: "${SLURM_JOB_ID:?run this script with sbatch}"
trap 'stop_sweep USR1' USR1
trap 'stop_sweep TERM' TERM
unset DCSWEEP_PREDECESSOR DCSWEEP_MASTER
while [[ ${1:-} == --rounds-before=* || ${1:-} == --predecessor=* ]]; do
  if [[ $1 == --rounds* ]]; then ((round += ${1#*=})); else export DCSWEEP_PREDECESSOR=${1#*=}; fi
  shift
done
arguments=("$@")
! predecessor_was_cancelled || finish "job $DCSWEEP_PREDECESSOR was cancelled, so this one ends too"
forget_enclosing_job

# With --export=NONE, srun would keep from the ranks all that is set below.
export SLURM_EXPORT_ENV=ALL
set_up
# A set-up line may have turned these on, and a stop is no error here.
set +eu
find_job "$@" || exit
lock=$(realpath -m -- "$store").lock run_options=(--silence "${silence}s")
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 MKL_NUM_THREADS=1
# From Slurm 22.05 on, srun does not inherit this from the job.
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
((${#launcher[@]})) || detect_launcher
set_deadline
say "round $round of at most $max_rounds, with ${launcher[*]}"

# Ranks that die are started again in the same allocation, as long as that leads anywhere.
at_start=$(progress) fruitless=0 excuse=''
for ((attempt = 1; ; ++attempt)); do
  before=$(progress)
  run_sweep
  finish_if_complete
  finish_if_ended
  was_preempted && excuse=preempted && break
  if [[ -n $signal ]] || (($(date +%s) >= ${DCSWEEP_END_TIME:-2**62})); then break; fi
  if ((status == 2)); then
    [[ -z $DCSWEEP_MASTER && $SLURM_JOB_NUM_NODES -gt 1 ]] ||
      finish "ended with status 2; the cause is above"
    say "the fault may be that node's alone; trying the master on another"
    export DCSWEEP_MASTER=last
    continue
  fi
  [[ $(progress) == "$before" ]] || fruitless=-1
  ((status != 75 || fruitless >= 0)) || break
  lost_a_node && excuse='a node does not answer' && break
  ((++fruitless < 3 && attempt < max_rounds)) || break
  say "the ranks ended with status $status, and work remains; starting them again"
done

((status != 0)) || status=75
[[ -n $excuse || $(progress) != "$at_start" ]] ||
  finish "stopping, as this round made no progress (status $status); check the time and launcher"
((status != 1 || fruitless < 3)) || finish "ended with status 1; the cause is above"
status=75
[[ $excuse == preempted ]] || ((round < max_rounds)) ||
  finish "stopping at max_rounds = $max_rounds; submit again to go on"
say "${excuse:+$excuse, and }work remains; asking for another round"
# Without "Incomplete", Slurm would also requeue a job that has just been cancelled.
plainly scontrol requeue Incomplete "$SLURM_JOB_ID"
was_requeued $? && finish "requeued"
finish_if_ended
successor=$(submit_successor) || finish "could not submit a successor; submit again to go on"
finish "cannot requeue; the sweep goes on as job ${successor%%;*}"
