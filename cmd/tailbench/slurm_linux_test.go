package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailbench/tailbench/internal/testenv"
)

// testCluster is a real one-node Slurm on loopback, private to one test.
type testCluster struct {
	t    *testing.T
	conf string
}

func startCluster(t *testing.T) testCluster {
	t.Helper()
	for _, tool := range []string{"slurmctld", "slurmd", "munged", "mungekey", "sbatch"} {
		testenv.Tool(t, tool)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "Slurm's daemons need root")
	}
	dir, err := os.MkdirTemp("/tmp", "slurm") //nolint:usetesting // munge wants a short path that all may enter
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	in := func(name string) string { return filepath.Join(dir, name) }
	c := testCluster{t, in("slurm.conf")}
	settings := [][2]string{
		{"ClusterName", "test"}, {"SlurmctldHost", "localhost"}, {"SlurmUser", "root"},
		{"SlurmctldPort", freePort(t)}, {"SlurmdPort", freePort(t)},
		{"CommunicationParameters", "NoCtldInAddrAny,NoInAddrAny"}, // listen on loopback only
		{"AuthInfo", "socket=" + in("munge")}, {"ProctrackType", "proctrack/linuxproc"}, {"TaskPlugin", "task/none"},
		{"SelectType", "select/cons_tres"}, {"SelectTypeParameters", "CR_CPU"},
		{"SlurmdParameters", "config_overrides"}, // three CPUs, whatever the machine has
		{"SchedulerParameters", "batch_sched_delay=0"},
		{"StateSaveLocation", dir}, {"SlurmdSpoolDir", dir}, {"SlurmctldPidFile", in("controller.pid")}, {"SlurmdPidFile", in("node.pid")},
		{"NodeName", "localhost CPUs=3"}, {"PartitionName", "all Nodes=ALL Default=YES State=UP"},
	}
	var conf strings.Builder
	for _, s := range settings {
		fmt.Fprintf(&conf, "%s=%s\n", s[0], s[1])
	}
	if err := os.WriteFile(c.conf, []byte(conf.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Chmod(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	c.output("mungekey", "--create", "--keyfile", in("key"))
	c.daemon("munged", "--foreground", "--socket", in("munge"), "--key-file", in("key"), "--pid-file", in("munge.pid"), "--seed-file", in("seed"), "--origin", "127.0.0.1")
	w := workbench{t: t}
	w.eventually("munge listens", func() bool { _, err := os.Stat(in("munge")); return err == nil })
	c.daemon("slurmctld", "-D")
	c.daemon("slurmd", "-D", "-N", "localhost")
	w.eventually("the node is idle", func() bool {
		state, _ := c.command("sinfo", "--noheader", "--format=%T").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
	t.Cleanup(func() {
		c.output("scancel", "--partition=all")
		w.eventually("the queue is empty", func() bool { return len(c.queue("all")) == 0 })
	})
	return c
}

func freePort(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	_ = listener.Close()
	return port
}

func (c testCluster) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Env = append(os.Environ(), "SLURM_CONF="+c.conf)
	return cmd
}

func (c testCluster) output(name string, args ...string) string {
	c.t.Helper()
	out, err := c.command(name, args...).CombinedOutput()
	if err != nil {
		c.t.Fatalf("%s: %v: %s", name, err, out)
	}
	return string(out)
}

func (c testCluster) daemon(name string, args ...string) {
	c.t.Helper()
	cmd := c.command(name, args...)
	if err := cmd.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
	})
}

// queue returns the ids of the tasks in a state, or of all that have not ended.
func (c testCluster) queue(state string) []string {
	args := []string{"--noheader", "--array", "--format=%i"}
	if state != "all" {
		args = append(args, "--states="+state)
	}
	return strings.Fields(c.output("squeue", args...))
}

const slurmStudy = faultyPlugin + `
[[plugin]]
name = "brake"
script = ["sh", "brake.sh"]
[study]
replicates = 150
[[estimator]]
method = "faulty"
[[estimator]]
method = "hill"
params = { k = 20, jitter = true }
[[estimator]]
method = "occupation"
[[estimator]]
method = "brake"
[[scenario]]
source = "zeta"
params = { beta = [0.5, 1.5] }
n = 200
[[scenario]]
source = "bessel"
params = { beta = 0.7 }
n = [1000, 5000]
`

// brake makes task N last for minutes while the file brake-N exists, so the test decides when it ends.
const brake = `while read -r request; do
	if [ -e "brake-$SLURM_ARRAY_TASK_ID" ]; then sleep 1; fi
	echo '{"estimate": 1}'
done
`

func TestSlurmStudySurvivesCancelsAndAKilledHost(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	w := newWorkbench(t, slurmStudy)
	w.write("brake.sh", brake)
	release := func(task string) {
		if err := os.Remove(w.path("brake-" + task)); err != nil {
			t.Fatal(err)
		}
	}
	w.env = []string{"SLURM_CONF=" + c.conf}
	w.start("run", "study.toml", "--out", "calm", "--workers", "2").expect(0)
	for _, task := range []string{"1", "2", "3"} {
		w.write("brake-"+task, "")
	}
	onSlurm := []string{"run", "study.toml", "--out", "spread", "--slurm", "--shards", "3", "--sbatch", "--time=10 --comment='a b'"}
	underWay := func(shard string) func() bool {
		return func() bool {
			posted := w.lines("spread/shard-" + shard + "-of-3/.progress")
			return len(posted) == 1 && posted[0] != "0"
		}
	}

	run := w.start(onSlurm...)
	w.eventually("a task computes", underWay("1"))
	if err := run.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	run.expect(130, "submitted shards 1/3, 2/3, 3/3", "cancelling job array", "partial results")
	if left := c.queue("all"); len(left) > 0 {
		t.Fatalf("Ctrl-C left the tasks %v", left)
	}

	run = w.start(onSlurm...)
	w.eventually("all tasks run", func() bool { return len(c.queue("RUNNING")) == 3 })
	w.eventually("task 2 computes", underWay("2"))
	array, _, _ := strings.Cut(c.queue("RUNNING")[0], "_")
	c.output("scancel", array+"_2")
	release("1")
	release("3")
	run.expect(1, "shard 2/3 did not finish")
	if log := w.read("spread/slurm/shard-1.log"); !strings.Contains(log, "on 1 worker\n") || !strings.Contains(log, "reused") {
		t.Errorf("the task ignores its one CPU, or its earlier work:\n%s", log)
	}

	if script := w.start(append(onSlurm, "--dry-run")...).expect(0).stdout.String(); !strings.Contains(script, "#SBATCH --array=2\n") {
		t.Errorf("the script does not hold the unfinished shard alone:\n%s", script)
	}
	run = w.start(onSlurm...)
	w.eventually("the array is noted", func() bool {
		noted := w.lines("spread/slurm/job")
		return len(noted) == 1 && !strings.HasPrefix(noted[0], "tailbench")
	})
	if err := run.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	run.expect(-1)
	release("2")
	if said := w.start(onSlurm...).expect(0, "waiting for job array").stderr.String(); strings.Contains(said, "submitted shard") {
		t.Errorf("the array was submitted twice:\n%s", said)
	}
	w.expectSameResults("calm", "spread")

	w.start("run", "study.toml", "--out", "refused", "--slurm", "--shards", "2", "--sbatch=--partition=none").expect(1, "sbatch", "nvalid partition")
}
