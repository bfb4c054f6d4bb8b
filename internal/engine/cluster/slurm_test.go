package cluster

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

func TestScriptKeepsTextAsText(t *testing.T) {
	const odd = "it's $HOME `id` \"x\" \\ *\n#SBATCH; exit 9"
	a := array{tasks: []int64{1, 2, 3, 7, 9, 10}, shards: 10, dir: t.TempDir(), command: []string{"printf", "<%s>", odd}, out: [2]string{odd, "~"}}
	cmd := exec.Command(testenv.Tool(t, "sh"))
	cmd.Stdin, cmd.Env = strings.NewReader(a.script()), append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
	got, err := cmd.Output()
	if want := "<" + odd + "><--shard><7/10><--out><" + odd + "7~>"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if !strings.Contains(a.script(), "\n#SBATCH --array=1-3,7,9-10\n") {
		t.Error(a.script())
	}
}

func TestCPUsFollowTheGrant(t *testing.T) {
	for _, c := range []struct {
		perTask, onNode string
		want            int
	}{{"", "48", 48}, {"3", "48", 3}, {"16", "1", 1}, {"", "", runtime.GOMAXPROCS(0)}} {
		t.Setenv("SLURM_CPUS_PER_TASK", c.perTask)
		t.Setenv("SLURM_CPUS_ON_NODE", c.onNode)
		if got := CPUs(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestTheUsersThrottleIsKept(t *testing.T) {
	for _, options := range []string{"--array=%2", "--array=1-99%2", "--array %2", "-a 0-9%2", "-a%2 --time=5"} {
		var last string
		for _, argument := range (array{tasks: []int64{1, 2, 3, 5}, options: strings.Fields(options)}).arguments() {
			if strings.HasPrefix(argument, "--array") {
				last = argument
			}
		}
		if last != "--array=1-3,5%2" {
			t.Errorf("with %s, sbatch obeys %s", options, last)
		}
	}
}

// standIns puts shell scripts on PATH in place of Slurm's commands, and returns
// a job file. They follow the manual pages, and keep their state in $STATE.
func standIns(t *testing.T, bodies map[string]string) (jobFile string) {
	t.Helper()
	shell, dir := testenv.Tool(t, "sh"), t.TempDir()
	for name, body := range bodies {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!"+shell+"\n"+body+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("STATE", filepath.Join(dir, "state"))
	return filepath.Join(dir, "job")
}

func TestAJobIsFollowedOnItsOwnCluster(t *testing.T) {
	file := standIns(t, map[string]string{
		"sbatch":  `echo '42;far'`,
		"squeue":  `case "$*" in *--clusters=far*) printf 'CLUSTER: far\nRUNNING\nPENDING\n';; *) echo 'Invalid job id specified' >&2; exit 1;; esac`,
		"scancel": `test "$*" = '--clusters=far 42'`,
	})
	if _, err := (array{tasks: []int64{1, 2}}).submit(file); err != nil {
		t.Fatal(err)
	}
	j, found, err := recall(file)
	if !found || err != nil {
		t.Fatalf("a rerun finds no job: %v", err)
	}
	if running, unfinished, err := j.tasks(); running != 1 || unfinished != 2 || err != nil {
		t.Errorf("%d running and %d unfinished, want 1 and 2: %v", running, unfinished, err)
	}
	if err := j.cancel(); err != nil {
		t.Error(err)
	}
}

func TestTheUsersEnvironmentDoesNotReachSlurmsCommands(t *testing.T) {
	file := standIns(t, map[string]string{
		"sbatch":  `test -z "$SLURM_CPUS_PER_TASK" && echo 7`,
		"squeue":  `test -n "$SQUEUE_PARTITION$SQUEUE_STATES" || echo RUNNING`,
		"scancel": `test -z "$SCANCEL_STATE"`,
	})
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SQUEUE_PARTITION", "SQUEUE_STATES", "SCANCEL_STATE"} {
		t.Setenv(name, "16")
	}
	j, err := (array{tasks: []int64{1}}).submit(file)
	if err != nil {
		t.Fatal(err)
	}
	if _, unfinished, err := j.tasks(); unfinished != 1 || err != nil {
		t.Errorf("%d tasks are seen, want 1: %v", unfinished, err)
	}
	if err := j.cancel(); err != nil {
		t.Error(err)
	}
}

func TestAnArrayIsFoundAfterSbatchTimedOut(t *testing.T) {
	const timesOut = `
name=$(sed -n 's/^#SBATCH --job-name=//p'); comment=$name
for word; do case $word in --job-name=*) name=${word#*=};; --comment=*) comment=${word#*=};; esac; done
echo "42 $name $comment" > "$STATE"
echo 'Socket timed out on send/recv operation' >&2; exit 1`
	for _, options := range [][]string{nil, {"--job-name=mine"}, {"--comment=a b"}, {"--job-name=mine", "--comment=a b"}} {
		file := standIns(t, map[string]string{"sbatch": timesOut, "squeue": `echo '41 tailbench-0123 (null)'; cat "$STATE"`})
		if _, err := (array{tasks: []int64{1}, logDir: "/logs", options: options}).submit(file); err == nil {
			t.Fatal("the time-out passes unreported")
		}
		if j, found, err := recall(file); !found || j.id != "42" || err != nil {
			t.Errorf("with %q, a rerun finds %+v, %t, %v; want job 42", options, j, found, err)
		}
	}

	file := standIns(t, map[string]string{"sbatch": `exit 1`, "squeue": `echo '41 tailbench-0123 (null)'`})
	_, _ = (array{tasks: []int64{1}}).submit(file)
	if j, found, err := recall(file); found || err != nil {
		t.Errorf("after a refusal, a rerun finds %+v, %v", j, err)
	}
}
