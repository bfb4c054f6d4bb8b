package scenario

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/property"
	"github.com/tailbench/tailbench/internal/usage"
)

const minimal = `[[estimator]]
method = "hill"
[[scenario]]
source = "zeta"
`

const full = `[study] # it's [[[[[[[[[[[[[[[[[[ a comment
name = "café"
seed = -4
replicates = 2e3
level = 0.9
timeout = "90s"

[[estimator]]
method = "exponential"
name = "exp"
params = { m = [0, 1], k = [2.5, "auto"], z = true }

[[scenario]]
source = "bessel"
n = [1000, 1e5]
diagnostics = 0
params.text = '''
[[[[[[[[[[[[[[[[[[.................."'''''

[[scenario]]
name = "own"
source = "data"
replicates = 7
truth = 1
[[scenario.estimator]]
method = "mine"

[[plugin]]
name = "mine"
script = ["Rscript", "mine.R"]
role = "source"
`

func mustParse(t *testing.T, content string) *File {
	t.Helper()
	f, err := Parse("dir/study.toml", []byte(content))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestDefaults(t *testing.T) {
	f := mustParse(t, minimal)
	s := f.Scenarios[0]
	got := fmt.Sprintln(f.Name, f.Seed, f.Level, f.Timeout, f.Dir(), s.Name, s.Replicates, s.Diagnostics, s.Sizes, s.Estimators[0].Name, len(s.Params.Points()))
	if want := "study 1 0.95 10m0s dir zeta 1000 1 [0] hill 1\n"; got != want {
		t.Errorf("got %s want %s", got, want)
	}
}

func TestEveryKey(t *testing.T) {
	f := mustParse(t, full)
	if f.Name != "café" || f.Seed != -4 || f.Level != 0.9 || f.Timeout != 90*time.Second {
		t.Errorf("study: %+v", f)
	}
	first, own := f.Scenarios[0], f.Scenarios[1]
	if first.Replicates != 2000 || first.Diagnostics != 0 || first.Own || !reflect.DeepEqual(first.Sizes, []int64{1000, 100000}) {
		t.Errorf("first scenario: %+v", first)
	}
	if own.Replicates != 7 || own.Truth != 1 || !own.Own || len(own.Estimators) != 1 || own.Estimators[0].Method != "mine" {
		t.Errorf("second scenario: %+v", own)
	}
	if p := f.Plugins[0]; !p.Script || !p.Source || !reflect.DeepEqual(p.Command, []string{"Rscript", "mine.R"}) {
		t.Errorf("plugin: %+v", p)
	}
	var settings []string
	for _, point := range first.Estimators[0].Params.Points() {
		settings = append(settings, point.Settings.String())
		if point.Params.String() != point.Settings.String() || !point.Settings[0].Swept || point.Settings[2].Swept {
			t.Errorf("point %+v", point)
		}
	}
	if got, want := strings.Join(settings, " "), "k=2.5;m=0;z=true k=2.5;m=1;z=true k=auto;m=0;z=true k=auto;m=1;z=true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFilesSavedOnWindows(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{
		"UTF-8 with a mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE unmarked": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16BE unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\r\n", "\r"} {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(full, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			if f := mustParse(t, saved); f.Text != full || (len(f.Notes) > 0) != (name == "Windows-1252") {
				t.Errorf("%s, %q: notes %q, text %q", name, end, f.Notes, f.Text)
			}
		}
	}
}

func sweepOf(keys, values int) string {
	var text strings.Builder
	for key := range keys {
		fmt.Fprintf(&text, "params.p%d = [", key)
		for value := range values {
			fmt.Fprintf(&text, "%d,", value)
		}
		text.WriteString("]\n")
	}
	return text.String()
}

func TestMistakesNameTheirPlaceAndCure(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{"", "study.toml: there is no scenario"},
		{"seed = 1\n" + minimal, `study.toml:1: unknown key "seed"; choose from estimator, plugin, scenario, study; settings such as seed go under [study]`},
		{"[[scenarios]]\n", `:1: unknown key "scenarios"; did you mean "scenario"?`},
		{"[scenario]\nsource = 'zeta'", ":1: scenario must be tables written with two brackets, [[scenario]], not a table"},
		{"[[study]]\n" + minimal, ":1: study must be a table, written [study], not an array"},
		{"[[scenario]]\nsource = 'zeta'", ":1: scenario 1: there is no estimator"},
		{"[[estimator]]\nname = 'x'", `:1: estimator "x": the key method is missing`},
		{minimal + "beta = 1", `:5: scenario 1: unknown key "beta"; choose from`},
		{minimal + "N = 5", `did you mean "n"?`},
		{minimal + "n = 1.5", ":5: scenario 1: n must be a whole number"},
		{minimal + "n = 1e30", "n must be a whole number from 1 to 9007199254740992, not 1e+30"},
		{minimal + "n = '100'", `not "100"`},
		{minimal + "n = []", "n is an empty array"},
		{minimal + "n = [1000, 1e3]", "n lists 1000 twice"},
		{minimal + "params = 3", "params must be a table"},
		{minimal + "params = { b = nan }", "b must be a finite number"},
		{minimal + "params = { b = [[1]] }", "not an array"},
		{minimal + "params = { b = 2020-01-01 }", "not a date"},
		{minimal + "params = { b = [2, 2.0] }", "b lists 2 twice"},
		{minimal + "truth = 0", "truth must be a positive number"},
		{minimal + "name = ''", "name must be one line of text"},
		{minimal + "replicates = 1e9", "from 1 to 100000000"},
		{minimal + "[[scenario]]\nsource = 'zeta'", `:5: scenario 2: duplicate name "zeta", also at dir/study.toml:3`},
		{minimal + "[study]\nlevel = 95", ":6: [study]: level must be a number between 0 and 1"},
		{minimal + "[study]\ntimeout = 60", `timeout must be a positive time with its unit`},
		{minimal + "[[plugin]]\nname = 'p'", "give either command"},
		{minimal + "[[plugin]]\nname = 'p'\ncommand = './p'", ":7: plugin \"p\": command must be an array of texts"},
		{minimal + "[[plugin]]\nname = 'p'\ncommand = ['p']\nrole = 'source'", ":8: plugin \"p\": role belongs to a script"},
		{minimal + "[[plugin]]\nname = 'p'\nscript = ['p']\nrole = 'both'", `role must be "estimator" or "source"`},
		{minimal + "# β\nname = 'caf\xe9'", ":6: this line is not UTF-8"},
		{minimal + "name = “x”", ":5: broken TOML"},
		{minimal + `params.file = "C:\data"`, "write a path with /"},
		{minimal + "source = 'again'", ":5: broken TOML"},
		{minimal + sweepOf(30, 10), "the sweeps make 1e+30 cells, and the limit is 20000"},
		{"[[estimator]]\nmethod = 'hill'\n" + sweepOf(6, 10) + "[[scenario]]\nsource = 'zeta'", "1000000 pairs of cell and estimator"},
		{"\nx = " + strings.Repeat("[", 500_000), ":2: arrays, tables or dotted keys nest more than 16 deep"},
		{strings.Repeat("a.", 400_000) + "a = 1", "nest more than 16 deep"},
		{strings.Repeat("1\n", 1<<20), "at most 1 MiB"},
	} {
		_, err := Parse("dir/study.toml", []byte(c.content))
		if !usage.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200q:\n got %v\nwant %s", c.content, err, c.want)
		}
	}
}

func TestLineIsFoundAmongStatementsOfAnyLength(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		text, want := "[[estimator]]\nmethod = 'hill'\n", 0
		scenarios := rapid.IntRange(1, 6).Draw(t, "scenarios")
		guilty := rapid.IntRange(0, scenarios-1).Draw(t, "guilty")
		gap := func() string { return strings.Repeat("\n", rapid.IntRange(0, 12).Draw(t, "gap")) }
		for i := range scenarios {
			text += fmt.Sprintf("[[scenario]]%s\nsource = 's%d'\nparams.a = [%s1]\n%s", gap(), i, gap(), gap())
			n := 1
			if i == guilty {
				n, want = 0, strings.Count(text, "\n")+1
			}
			text += fmt.Sprintf("n = [%s%d]\n", gap(), n)
		}
		if _, err := Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("f:%d: ", want)) {
			t.Fatalf("want line %d, got %v", want, err)
		}
	})
}

func TestParseSpec(t *testing.T) {
	method, params, err := ParseSpec("formula:survival=min(1,j^-beta), beta=1e-1,separator=,,jitter=true,file=C:/a.txt")
	want := framework.Params{
		"survival": framework.Text("min(1,j^-beta)"), "beta": {Kind: framework.KindNumber, Number: 0.1, Text: "1e-1"},
		"separator": framework.Text(","), "jitter": framework.Bool(true), "file": framework.Text("C:/a.txt"),
	}
	if method != "formula" || err != nil || !reflect.DeepEqual(params, want) {
		t.Errorf("got %s %v %v", method, params, err)
	}
	for _, bad := range []string{"hill:k", "hill:k=", "zeta:beta=0,5", "hill:k=1,k=2"} {
		if _, _, err := ParseSpec(bad); !usage.Is(err) {
			t.Errorf("%s: %v", bad, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{minimal, full, minimal + sweepOf(2, 3), "\xff\xfe[\x00", `a = """\`, "scenario = [{ estimator = [{}] }]"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := Parse("fuzz.toml", content)
		if err != nil {
			if !usage.Is(err) || !strings.HasPrefix(err.Error(), "fuzz.toml") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		for _, s := range file.Scenarios {
			if cells := len(s.Params.Points()) * len(s.Sizes); cells < 1 || cells > MaxCells || s.Replicates < 1 || len(s.Estimators) == 0 {
				t.Fatalf("accepted %+v", s)
			}
		}
	})
}
