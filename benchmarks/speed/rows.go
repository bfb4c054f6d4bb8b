package main

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
)

type row struct {
	name    string
	measure func() (result, error)
}

func (b *bench) rows() []row {
	return []row{
		{"RMSE against k: `hill` and `moment` at 200 values of k, n = 5,000, 2,000 replicates", b.sweep},
		{"The same, `report` alone", b.sweepReport},
		{"Table 1", b.table1},
		{"`bessel`, β = 0.7, n = 10⁸, 2,000 paths", b.longPaths},
		{"`estimate` with no flags, word frequencies", b.plainEstimate},
		{"`estimate -m powerlaw`, 10⁷ Zeta values in a file", b.powerlawFile},
		{"`powerlaw:gof=1000`, word frequencies", b.goodnessOfFit},
		{"`hill` double bootstrap, 10⁶ Zeta values in a file", b.doubleBootstrap},
		{"One `zeta` sample, n = 10⁹, `exponential` and `pooled`", b.billion},
		{"`zeta`, n = 10⁴, 20,000 replicates, three fixed-k estimators", b.overhead},
		{"10⁶ replicates, n = 100", b.manyReplicates},
		{"Starting a process", b.startUp},
	}
}

func (b *bench) study(file string, flags ...string) (cost, error) {
	return b.cost(b.tailbench, append([]string{"run", filepath.Join("benchmarks", filepath.FromSlash(file)), "--out", b.results()}, flags...)...)
}

func faster(ours cost, peer string, theirs cost) result {
	return result{ours, peer + ", " + theirs.String(), fmt.Sprintf("%.1f times faster", theirs.seconds/ours.seconds)}
}

func (b *bench) sweep() (result, error) {
	ours, err := b.study("speed/sweep.toml")
	if absent := execute(b.python, "-c", "import numpy"); err != nil || absent != nil {
		return result{ours: ours, peer: "numpy is not installed"}, err
	}
	theirs, err := b.cost(b.python, filepath.Join("benchmarks", "speed", "peers", "sweep.py"))
	return slower(ours, "numpy", theirs), err
}

func (b *bench) sweepReport() (result, error) {
	stored := filepath.Join(b.dir, "sweep")
	if err := execute(b.tailbench, "run", filepath.Join("benchmarks", "speed", "sweep.toml"), "--out", stored); err != nil {
		return result{}, err
	}
	ours, err := b.cost(b.tailbench, "report", stored)
	return result{ours: ours}, err
}

func (b *bench) plainEstimate() (result, error) {
	file, err := b.wordsFile()
	if err != nil {
		return result{}, err
	}
	ours, err := b.cost(b.tailbench, "estimate", file)
	return result{ours: ours}, err
}

// startUp is what every plugin process pays before it can shake hands.
func (b *bench) startUp() (result, error) {
	seconds, err := b.seconds(b.tailbench, "--version")
	return result{ours: cost{seconds: seconds}}, err
}

func (b *bench) table1() (result, error) { return b.againstBaseline("paper/table1.toml", "C", 1) }

func (b *bench) longPaths() (result, error) {
	const stepsOfTable1, steps = 3 * (1e3 + 1e4 + 1e5 + 1e6), 1e8 // of a path in each cell
	return b.againstBaseline("speed/long-paths.toml", "C, by its cost per step", steps/stepsOfTable1)
}

func (b *bench) againstBaseline(file, peer string, scale float64) (result, error) {
	ours, err := b.study(file)
	if _, absent := exec.LookPath("cc"); err != nil || absent != nil {
		return result{ours: ours, peer: "cc is not installed"}, err
	}
	if b.baselineTime == 0 {
		program := filepath.Join(b.dir, "baseline.exe")
		if err := execute("cc", "-O3", "-march=native", "-fopenmp", b.baseline, "-lm", "-o", program); err != nil {
			return result{}, err
		}
		b.baselineTime, err = b.seconds(program)
	}
	return faster(ours, peer, cost{seconds: b.baselineTime * scale}), err
}

func (b *bench) powerlawFile() (result, error) {
	file, err := b.zetaFile(1e7)
	if err != nil {
		return result{}, err
	}
	return b.againstPlfit(file, "powerlaw")
}

func (b *bench) goodnessOfFit() (result, error) {
	file, err := b.wordsFile()
	if err != nil {
		return result{}, err
	}
	// plfit draws 0.25/e² samples: 1,001 here.
	return b.againstPlfit(file, "powerlaw:gof=1000", "-p", "exact", "-e", "0.0158")
}

func (b *bench) againstPlfit(file, method string, options ...string) (result, error) {
	ours, err := b.cost(b.tailbench, "estimate", file, "-m", method)
	if _, absent := exec.LookPath("plfit"); err != nil || absent != nil {
		return result{ours: ours, peer: "plfit is not installed"}, err
	}
	theirs, err := b.cost("plfit", append(options, file)...)
	return faster(ours, "plfit", theirs), err
}

func (b *bench) doubleBootstrap() (result, error) {
	file, err := b.zetaFile(1e6)
	if err != nil {
		return result{}, err
	}
	ours, err := b.cost(b.tailbench, "estimate", file, "-m", "hill")
	if absent := execute(b.python, "-c", "import tailestim"); err != nil || absent != nil {
		return result{ours: ours, peer: "tailestim is not installed"}, err
	}
	const program = `import sys, numpy, tailestim
x = numpy.loadtxt(sys.argv[1])
tailestim.HillEstimator().fit(x + numpy.random.uniform(-0.5, 0.5, len(x)))`
	seconds, err := b.seconds(b.python, "-c", program, file)
	return faster(ours, "tailestim", cost{seconds: seconds}), err
}

func (b *bench) billion() (result, error) {
	ours, err := b.study("speed/billion.toml")
	return result{ours: ours}, err
}

func (b *bench) overhead() (result, error) {
	ours, err := b.study("speed/overhead.toml")
	if err != nil {
		return result{}, err
	}
	parallel, parallelErr := b.fastest(func() error { return callDirectly(int64(runtime.GOMAXPROCS(0))) })
	loop, loopErr := b.fastest(func() error { return callDirectly(1) })
	r := slower(ours, "the same functions in one process", cost{seconds: parallel})
	r.peer += fmt.Sprintf("; on one processor, %.2f s", loop)
	r.verdict += fmt.Sprintf("; %.1f", ours.seconds/loop)
	return r, errors.Join(parallelErr, loopErr)
}

func (b *bench) manyReplicates() (result, error) {
	few, err := b.study("speed/many-replicates.toml", "--replicates", "1e5")
	if err != nil {
		return result{}, err
	}
	many, err := b.study("speed/many-replicates.toml")
	return slower(many, "10⁵ replicates", few), err
}

func slower(ours cost, peer string, theirs cost) result {
	return result{ours, peer + ", " + theirs.String(), fmt.Sprintf("%.1f times as long", ours.seconds/theirs.seconds)}
}
