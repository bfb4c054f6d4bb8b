package data

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

const histogram = "value,count\n1,60\n2,30\n9,10\n"

func sourceOf(t *testing.T, content string, params framework.Params) *Source {
	t.Helper()
	name := filepath.Join(t.TempDir(), "sizes.csv")
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	params["file"] = framework.Text(name)
	source, err := framework.Configure(&Source{}, params)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestFileAsItIs(t *testing.T) {
	source := sourceOf(t, histogram, framework.Params{})
	plan, err := source.Plan(0)
	if err != nil || plan.Size != 100 || !plan.Once || plan.Beta != 0 || !strings.Contains(strings.Join(plan.Notes, "\n"), "n = 100") {
		t.Fatalf("plan %+v, error %v", plan, err)
	}
	drawn, err := source.Draw(framework.DrawRequest{N: 100})
	want := framework.Sample{Values: []float64{1, 2, 9}, Counts: []int64{60, 30, 10}}
	if err != nil || !reflect.DeepEqual(drawn.Sample, want) {
		t.Errorf("sample %+v, error %v", drawn.Sample, err)
	}
	if _, err := source.Plan(99); err == nil || !strings.Contains(err.Error(), "resample = true") {
		t.Errorf("another n: %v", err)
	}
}

func TestResampleIsMultinomial(t *testing.T) {
	const n, replicates, share = 50, 4000, 0.1
	source := sourceOf(t, histogram, framework.Params{"resample": framework.Bool(true)})
	if plan, err := source.Plan(n); err != nil || plan.Once || plan.Size != 100 {
		t.Fatalf("plan %+v, error %v", plan, err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	var sum, squares float64
	for range replicates {
		drawn, err := source.Draw(framework.DrawRequest{N: n, Rand: r})
		if err != nil || drawn.Sample.N() != n {
			t.Fatalf("sample %+v, error %v", drawn.Sample, err)
		}
		excess := float64(drawn.Sample.CountAbove(2)) - n*share
		sum, squares = sum+excess, squares+excess*excess
	}
	variance := n * share * (1 - share)
	if math.Abs(sum/replicates) > 4*math.Sqrt(variance/replicates) || math.Abs(squares/replicates/variance-1) > 4*math.Sqrt(2.1/replicates) {
		t.Errorf("the count of nines is off by %g on average, with variance %g for %g", sum/replicates, squares/replicates, variance)
	}
}

func TestErrorsNameParametersThatSettleThem(t *testing.T) {
	const ambiguous = "a;b\n1,500;7\n2,250;7\n"
	params := framework.Params{}
	for _, step := range [][2]string{{"decimal", "comma"}, {"column", "a"}} {
		if _, err := sourceOf(t, ambiguous, params).Plan(0); err == nil || !strings.Contains(err.Error(), step[0]+` = "`) {
			t.Fatalf("without %s: %v", step[0], err)
		}
		params[step[0]] = framework.Text(step[1])
	}
	drawn, err := sourceOf(t, ambiguous, params).Draw(framework.DrawRequest{N: 2})
	if err != nil || !reflect.DeepEqual(drawn.Sample.Values, []float64{1.5, 2.25}) {
		t.Errorf("sample %+v, error %v", drawn.Sample, err)
	}
}

func TestTheFileIsTheLawOfItsResamples(t *testing.T) {
	source := sourceOf(t, "value,count\n1,61\n2,10\n5,19\n9,10\n", lawtest.Params("resample=true"))
	for exceedance, want := range map[float64]float64{0.999: 1, 0.39: 1, 0.389: 2, 0.29: 2, 0.1: 5, 0.099: 9, 0.01: 9} {
		if got, err := source.Quantile(20, exceedance); got != want || err != nil {
			t.Errorf("the size exceeded with probability %g is %g (%v), want %g", exceedance, got, err, want)
		}
	}
	if got, err := source.Quantile(20, 0.009); err == nil || !strings.Contains(err.Error(), "1/100") {
		t.Errorf("beyond the file's 100 observations: got %g (%v)", got, err)
	}
	for _, settings := range []string{"", "resample=true;cap=5"} {
		if got, err := sourceOf(t, histogram, lawtest.Params(settings)).Quantile(0, 0.05); err == nil {
			t.Errorf("%q: got the quantile %g", settings, got)
		}
	}
}

const log = "site,size,open\na,5,0\nb,1,0\na,3,1\na,9,0\nb,2,0\na,3,0\n"

func TestTimeOrderGoesToThoseWhoAsk(t *testing.T) {
	source := sourceOf(t, log, lawtest.Params("column=size"))
	plan, err := source.Plan(0)
	asked := lawtest.Draw(t, source, framework.DrawRequest{N: 6, Need: framework.TimeOrder})
	if err != nil || plan.Gives != framework.TimeOrder || !slices.Equal(asked.Series, []float64{5, 1, 3, 9, 2, 3}) {
		t.Errorf("planned %v (%v), and gave the series %v", plan.Gives, err, asked.Series)
	}
	if got := lawtest.Draw(t, source, framework.DrawRequest{N: 6}); got.Series != nil {
		t.Errorf("gave the series %v unasked", got.Series)
	}
}

func TestResamplesStayIncomplete(t *testing.T) {
	const n = 60_000
	source := sourceOf(t, log, lawtest.Params("column=size;censored=open;cap=8;resample=true"))
	plan, err := source.Plan(n)
	got := lawtest.Draw(t, source, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)})
	if want := framework.Censored | framework.Capped; err != nil || plan.Gives != want || got.Forms() != want {
		t.Fatalf("planned %v (%v), and drew %v", plan.Gives, err, got.Forms())
	}
	for row, sixths := range []float64{0, 0, 1, 0, 1} { // of the values 1, 2, 3, 5 and 8
		if censored := float64(got.CensoredAt(row)); math.Abs(censored-sixths*n/6) > 4*math.Sqrt(sixths*n/6) {
			t.Errorf("the value %g is censored %g times", got.Values[row], censored)
		}
	}
}

func TestACellTakesOneGroup(t *testing.T) {
	source := sourceOf(t, log, lawtest.Params("column=size;by=site;group=a"))
	if got := lawtest.Draw(t, source, framework.DrawRequest{N: 4}); !slices.Equal(got.Values, []float64{3, 5, 9}) {
		t.Errorf("the first group has the values %v", got.Values)
	}
	// A source that is configured again forgets what it has read.
	if got := lawtest.Draw(t, lawtest.Configure(t, source, "group=b"), framework.DrawRequest{N: 2}); !slices.Equal(got.Values, []float64{1, 2}) {
		t.Errorf("the second group has the values %v", got.Values)
	}
	for settings, blamed := range map[string]string{"by=site": "by", "group=a": "group", "by=site;group=c": "group"} {
		_, err := sourceOf(t, log, lawtest.Params("column=size;"+settings)).Plan(0)
		if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != blamed {
			t.Errorf("%s: got %v, want a refusal of %s", settings, err, blamed)
		}
	}
}
