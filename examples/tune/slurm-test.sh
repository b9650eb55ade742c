#!/bin/bash
# Tests tune against a real, one-node Slurm. Opt in by running it as root on a
# Debian machine that can be spared: it installs any missing packages, and leaves
# them installed. It takes about three minutes.
#
# The daemons get their own network, process and host-name namespaces, and keep
# their key, sockets and state in a temporary folder. They can reach nothing but
# loopback, and the kernel ends them when the script ends.
set -euo pipefail

fail() {
	echo "FAIL: $*" >&2
	tail -n 12 ./*.log >&2 2>/dev/null || true
	exit 1
}

enter_namespaces() {
	[ "$(id -u)" = 0 ] || fail "run this as root"
	if ! hash slurmctld slurmd srun munged jq ip 2>/dev/null; then
		apt-get update
		DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
			slurmctld slurmd slurm-client munge jq iproute2
	fi
	local script
	script=$(realpath "$0")
	dir=$(mktemp -d)
	trap 'rm -rf "$dir"' EXIT
	chmod 755 "$dir" # munged insists that its socket can be reached
	go build -C "$(dirname "$script")" -o "$dir/tune" .
	cd "$dir"
	env -i PATH="$PATH" unshare --net --pid --uts --mount-proc --fork --kill-child bash "$script" --inside
}

# await WHAT COMMAND... retries the command until it succeeds.
await() {
	local what=$1 deadline=$((SECONDS + 60))
	shift
	until "$@" >/dev/null 2>&1; do
		((SECONDS < deadline)) || fail "gave up waiting for $what"
		sleep 0.1
	done
}

expect() { [ "$2" = "$3" ] || fail "$1: got '$2', want '$3'"; }
node_is_idle() { [ "$(sinfo -h -o %t)" = idle ]; }
jobs_are() { [ "$(squeue -h -n "$1" -t "$2" | wc -l)" = "$3" ]; }
no_jobs() { jobs_are "$1" pending,running,completing 0; }
holding() { [ "$(find . -name 'held.*' | wc -l)" = "$1" ]; }
count() { cut -d, -f2 "$1.csv" | grep -cx "$2" || true; }
tally() { echo "$(count "$1" "done") done, $(count "$1" failed) failed, $(count "$1" abandoned) lost"; }
ids() { jq -r --arg state "$2" 'select(.state == $state) | .id' "$1.jsonl" | sort -n | xargs; }
hold() { rm -f held.* && touch hold; }

start_slurm() {
	hostname localhost
	ip link set lo up
	ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo sees no IPv4
	mkdir state spool
	export SLURM_CONF=$PWD/slurm.conf
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=tune
		SlurmctldHost=localhost(127.0.0.1)
		SlurmUser=root
		AuthInfo=socket=$PWD/munge.socket
		StateSaveLocation=$PWD/state
		SlurmdSpoolDir=$PWD/spool
		SlurmctldPidFile=$PWD/slurmctld.pid
		SlurmdPidFile=$PWD/slurmd.pid
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		EnforcePartLimits=ALL
		JobAcctGatherType=jobacct_gather/linux
		JobAcctGatherFrequency=1
		JobAcctGatherParams=OverMemoryKill
		MailProg=/bin/true
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU_Memory
		DefMemPerCPU=200
		SlurmdParameters=config_overrides
		NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=1000
		PartitionName=main Nodes=localhost Default=YES MaxTime=60
	EOF
	mungekey --create --keyfile "$PWD/munge.key"
	munged --foreground --key-file "$PWD/munge.key" --socket "$PWD/munge.socket" \
		--pid-file "$PWD/munge.pid" --seed-file "$PWD/munge.seed" >munged.out 2>&1 &
	await munged test -S munge.socket
	slurmctld -D >slurmctld.log 2>&1 &
	slurmd -D >slurmd.log 2>&1 &
	await "the node" node_is_idle
	srun --version

	# The job waits while the file "hold" exists. Asked to end, it prints a value
	# that is too good and exits with 0, as a program that saves its work might.
	cat >job <<-'EOF'
		#!/bin/bash
		trap 'echo -1; exit 0' TERM
		[ -e hold ] && touch "held.$SLURM_JOB_ID"
		while [ -e hold ]; do sleep 0.1; done
		echo "$SLURM_JOB_ID" >>finished
		awk -v x="$1" 'BEGIN { print (x - 0.3) ^ 2 }'
	EOF
	chmod +x job
}

# study NAME BUDGET WORKERS SRUN-ARGUMENT... starts tune, as the process $tune.
study() {
	./tune -float x=0:1 -budget "$2" -workers "$3" -journal "$1.jsonl" -csv "$1.csv" \
		-- srun --job-name="$1" "${@:4}" '{x}' >>"$1.log" 2>&1 &
	tune=$!
}

finish() {
	local status=0
	wait "$tune" 2>/dev/null || status=$?
	expect "tune's exit status" "$status" "$1"
}

test_trials_run_side_by_side() {
	hold
	study spread 9 3 ./job
	await "three jobs at once" holding 3
	rm hold
	finish 0
	expect trials "$(tally spread)" "9 done, 0 failed, 0 lost"
	expect "jobs that finished" "$(sort -u finished | wc -l)" 9
}

test_cancelled_jobs_are_lost_runs() {
	hold
	study cancel 6 5 ./job
	await "four running jobs" holding 4
	await "a queued job" jobs_are cancel pending 1
	scancel --name=cancel --state=pending
	await "the queued job's loss" grep -q abandoned cancel.jsonl
	scancel --name=cancel --state=running
	await "four jobs in place of the cancelled" holding 8
	rm hold
	finish 0
	expect trials "$(tally cancel)" "6 done, 0 failed, 5 lost"
	expect "partial results taken" "$(jq -s 'map(select(.value == -1)) | length' cancel.jsonl)" 0
}

test_a_failed_node_is_a_lost_run() {
	hold
	study node 2 1 ./job
	await "a running job" holding 1
	scontrol update nodename=localhost state=down reason=test
	await "the loss" grep -q abandoned node.jsonl
	rm hold
	scontrol update nodename=localhost state=resume
	finish 0
	expect trials "$(tally node)" "2 done, 0 failed, 1 lost"
}

test_a_killed_coordinator_resumes() {
	study resume 3 1 ./job
	finish 0
	hold
	study resume 8 3 ./job
	await "three running jobs" holding 3
	kill -KILL "$tune"
	finish 137
	await "the orphaned jobs to end" no_jobs resume
	expect "results before resuming" "$(ids resume "done")" "0 1 2"
	rm hold finished
	study resume 8 3 ./job
	finish 0
	expect "results after resuming" "$(ids resume "done")" "0 1 2 3 4 5 6 7"
	expect "jobs run after resuming" "$(wc -l <finished)" 5
}

test_an_interrupt_empties_the_queue() {
	hold
	study interrupt 9 5 ./job
	await "four running jobs" holding 4
	await "a queued job" jobs_are interrupt pending 1
	kill -TERM "$tune"
	finish 130
	await "the jobs to end" no_jobs interrupt
	rm hold
	expect trials "$(tally interrupt)" "0 done, 0 failed, 5 lost"
}

test_queueing_does_not_use_up_the_timeout() {
	hold
	srun --job-name=blocker --cpus-per-task=4 ./job 0 >/dev/null 2>&1 &
	await "a full node" holding 1
	./tune -float x=0:1 -budget 1 -timeout 5s -csv wait.csv -- srun --job-name=wait ./job '{x}' >wait.log 2>&1 &
	tune=$!
	await "a queued job" jobs_are wait pending 1
	sleep 6
	rm hold
	finish 0
	expect trials "$(tally wait)" "1 done, 0 failed, 0 lost"
}

test_waiting_inside_an_allocation_does_not_either() {
	hold
	salloc --job-name=steps --cpus-per-task=4 bash -c '
		srun --cpus-per-task=4 ./job 0 &
		until compgen -G "held.*"; do sleep 0.1; done
		(sleep 7 && rm hold) &
		./tune -float x=0:1 -budget 1 -timeout 4s -csv steps.csv -- srun --cpus-per-task=4 ./job {x}
	' >steps.log 2>&1 || fail "tune inside salloc"
	expect trials "$(tally steps)" "1 done, 0 failed, 0 lost"
}

test_a_timeout_ends_a_job_that_a_shell_started() {
	hold
	./tune -float x=0:1 -budget 1 -timeout 5s -csv shell.csv \
		-- sh -c 'srun --job-name=shell ./job {x} >shell.out; tail -1 shell.out' >shell.log 2>&1 &
	tune=$!
	await "a running job" holding 1
	finish 1
	await "the job to end" no_jobs shell
	rm hold
	expect trials "$(tally shell)" "0 done, 1 failed, 0 lost"
}

test_a_cutoff_ends_a_job_and_leaves_a_bound() {
	./tune -int seconds=1:300:299 -default seconds=1 -goal wall -cutoff -time 1h -budget 2 -journal cut.jsonl -csv cut.csv \
		-- srun --job-name=cut sleep '{seconds}' >cut.log 2>&1 || fail "tune with -cutoff"
	await "the job to end" no_jobs cut
	expect trials "$(tally cut), $(count cut stopped) stopped" "1 done, 0 failed, 0 lost, 1 stopped"
	expect "bounds with a cost" "$(jq -s 'map(select(.censored and .value > 1 and .cost >= .value and .cost < 30)) | length' cut.jsonl)" 1
}

test_crashes_are_bad_points() {
	study crash 2 1 sh -c 'exit 3'
	finish 1
	expect trials "$(tally crash)" "0 done, 2 failed, 0 lost"
	# shellcheck disable=SC2016 # the task expands the variable
	study task 1 1 --ntasks=2 --kill-on-bad-exit sh -c '[ "$SLURM_PROCID" = 0 ] && exit 3; sleep 60'
	finish 1
	expect "trials with one crashed task" "$(tally task)" "0 done, 1 failed, 0 lost"
	study greedy 1 1 --cpus-per-task=99 ./job
	finish 1
	expect "trials that no node can run" "$(tally greedy)" "0 done, 1 failed, 0 lost"
	study long 1 1 --time=61 ./job
	finish 1
	expect "trials that ask for too long" "$(tally long)" "0 done, 1 failed, 0 lost"
}

test_the_memory_limit_is_a_bad_point() {
	study memory 1 1 --mem=20 sh -c 'dd if=/dev/zero bs=100M count=1 | sleep 50'
	finish 1
	expect trials "$(tally memory)" "0 done, 1 failed, 0 lost"
	grep -qi "memory limit" memory.csv || fail "the cause is not the memory limit"
}

test_the_time_limit_is_a_bad_point() {
	hold
	study slow 1 1 --time=1 ./job
	finish 1
	rm hold
	expect trials "$(tally slow)" "0 done, 1 failed, 0 lost"
}

if [ "${1-}" != --inside ] || [ $$ != 1 ]; then
	enter_namespaces
	exit
fi
start_slurm
for name in trials_run_side_by_side cancelled_jobs_are_lost_runs a_failed_node_is_a_lost_run \
	a_killed_coordinator_resumes an_interrupt_empties_the_queue queueing_does_not_use_up_the_timeout \
	waiting_inside_an_allocation_does_not_either a_timeout_ends_a_job_that_a_shell_started \
	a_cutoff_ends_a_job_and_leaves_a_bound crashes_are_bad_points the_memory_limit_is_a_bad_point the_time_limit_is_a_bad_point; do
	"test_$name"
	echo "ok: ${name//_/ }"
done
scontrol shutdown
echo PASS
