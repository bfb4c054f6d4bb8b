package slurm

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

func TestScriptKeepsTextAsText(t *testing.T) {
	const odd = "it's $HOME `id` \"x\" \\ *\n#SBATCH; exit 9"
	array := Array{Tasks: []int64{1, 2, 3, 7, 9, 10}, Shards: 10, Dir: t.TempDir(), Command: []string{"printf", "<%s>", odd}, Out: [2]string{odd, "~"}}
	cmd := exec.Command(testenv.Tool(t, "sh"))
	cmd.Stdin, cmd.Env = strings.NewReader(array.Script()), append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
	got, err := cmd.Output()
	if want := "<" + odd + "><--shard><7/10><--out><" + odd + "7~>"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if !strings.Contains(array.Script(), "\n#SBATCH --array=1-3,7,9-10\n") {
		t.Error(array.Script())
	}
}

func TestCPUsFollowTheGrant(t *testing.T) {
	t.Setenv("SLURM_CPUS_PER_TASK", "")
	t.Setenv("SLURM_CPUS_ON_NODE", "48")
	if CPUs() != 48 {
		t.Errorf("got %d of the node's 48", CPUs())
	}
	t.Setenv("SLURM_CPUS_PER_TASK", "3")
	if CPUs() != 3 {
		t.Errorf("got %d of the task's 3", CPUs())
	}
}
