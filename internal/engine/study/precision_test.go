package study

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
)

// relativeError is that of the RMSE on ξ, by the delta method, in two plain passes.
func relativeError(estimates []framework.Estimate, beta float64) float64 {
	var squares []float64
	var mse, scatter float64
	for _, e := range estimates {
		miss := 1/e.Beta - 1/beta
		squares = append(squares, miss*miss)
		mse += squares[len(squares)-1] / float64(len(estimates))
	}
	for _, square := range squares {
		scatter += (square - mse) * (square - mse)
	}
	n := float64(len(squares))
	return math.Sqrt(scatter/(n-1)/n) / (2 * mse)
}

func TestPrecisionStopsAtOneReplicateHoweverItIsRun(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
study = { replicates = 150, precision = 0.04, scale = "xi" }
estimator = [{ method = "hill", params = { k = [10, 40] } }]
[[scenario]]
source = "pareto"
params = { beta = [0.5, 2], digits = 12 }
n = 60
[[scenario]]
name = "no truth"
source = "faulty"
n = 60
replicates = 130`)
	f.run("resumed", 2)
	if study, _ := f.stored("resumed"); study.Cells[0].Replicates != 150 || study.Cells[0].MostReplicates != 0 {
		t.Errorf("150 replicates are too few, and the cell is %+v", study.Cells[0])
	}
	f.edit("replicates = 150", "replicates = 1e6")
	f.run("resumed", 3)
	f.run("one", 1)
	f.run("four", 4)
	f.runShards("merged", 3)
	f.expectSame("one", "four", "resumed", "merged")

	study, estimates := f.stored("one")
	for i, cell := range study.Cells[:2] {
		worst := func(replicates int64) float64 {
			return max(relativeError(estimates[i][0][:replicates], cell.Entries[0].Truth), relativeError(estimates[i][1][:replicates], cell.Entries[1].Truth))
		}
		if worst(cell.Replicates) > 0.04 || worst(cell.Replicates*2/3) < 0.04 || cell.MostReplicates != 1e6 {
			t.Errorf("cell %d stops at %d with the error %g; a third earlier it is %g", i, cell.Replicates, worst(cell.Replicates), worst(cell.Replicates*2/3))
		}
	}
	if study.Cells[2].Replicates != 130 {
		t.Errorf("a cell without a truth has %d replicates", study.Cells[2].Replicates)
	}
	if said := f.run("merged", 1); said.reused != study.Rows() {
		t.Errorf("a second run reused %d of %d rows", said.reused, study.Rows())
	}

	f.edit("precision = 0.04", "precision = 0.2")
	f.run("one", 1)
	if coarse := f.estimates("one"); !reflect.DeepEqual(coarse[0][0], estimates[0][0][:112]) {
		t.Errorf("a coarse precision has %d replicates, or other ones", len(coarse[0][0]))
	}
}

func TestStoppingRuleIsNotFooledByALuckyFew(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	ok := func(beta float64) framework.Estimate { return framework.Estimate{Beta: beta} }
	steady := func(int64) framework.Estimate { return ok(2) }
	for name, c := range map[string]struct {
		first, second func(replicate int64) framework.Estimate
		from, to      int64 // 0 if it must not stop
	}{
		"no noise": {steady, steady, 112, 112},
		// For normal errors without bias the relative error is 1/√(2R), so R is 1,250. Its estimate
		// varies by 10%, and the second checkpoint adds up to 27%.
		"normal": {steady, func(int64) framework.Estimate { return ok(1 + random.NormFloat64()/10) }, 900, 2000},
		"wild just after the first checkpoint": {steady, func(r int64) framework.Estimate {
			if r == 105 {
				return ok(1000)
			}
			return ok(2)
		}, 0, 0},
		"one answer in twenty": {steady, func(r int64) framework.Estimate {
			if r%20 == 0 {
				return ok(2)
			}
			return framework.Undefined("")
		}, 1000, 1270},
		"one never answers": {steady, func(int64) framework.Estimate { return framework.Undefined("") }, 112, 112},
		"none answers":      {func(int64) framework.Estimate { return framework.Undefined("") }, func(int64) framework.Estimate { return framework.Undefined("") }, 0, 0},
	} {
		rule := newStoppingRule(record.Cell{Replicates: 5000, Entries: []record.Entry{{Truth: 1}, {Truth: 1}}}, score.Beta, 0.02)
		for r, more := int64(1), true; r <= 5000 && more; r++ {
			more = rule.add(r, []*record.Row{{Estimate: c.first(r)}, {Estimate: c.second(r)}})
		}
		if got := rule.forecast(); got.reached != (c.to > 0) || got.reached && (got.next < c.from || got.next > c.to) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
