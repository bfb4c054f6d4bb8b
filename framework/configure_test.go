package framework

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework/wire"
)

type Shared struct {
	Jitter bool `param:"jitter" default:"true"`
}

type everyType struct {
	Shared
	Beta  float64      `param:"beta" range:"(0,2]"`
	M     int          `param:"m" default:"3" range:"[0,inf)"`
	K     NumberOrWord `param:"k" default:"auto" words:"auto,stable" range:"[0,inf)"`
	Law   string       `param:"law" default:"pareto" words:"pareto,lomax"`
	Label string       `param:"label" default:""`
	File  *File        `param:"file"`
	XMin  *float64     `param:"xmin"`

	kept string
}

func (e everyType) Check() error {
	if e.XMin != nil && e.M == 0 {
		return &ParamError{"xmin", "needs m"}
	}
	return nil
}

func parsed(pairs string) Params {
	params := Params{}
	for pair := range strings.FieldsSeq(pairs) {
		key, value, _ := strings.Cut(pair, "=")
		params[key] = ParseValue(value)
	}
	return params
}

func TestConfigureSetsACopy(t *testing.T) {
	original := &everyType{kept: "kept"}
	got, err := Configure(original, parsed("beta=2 k=2.5 label=007 file=1e3 xmin=0 jitter=false"))
	want := &everyType{Beta: 2, M: 3, K: NumberOrWord{Number: 2.5}, Law: "pareto", Label: "007", File: new(File("1e3")), XMin: new(0.0), kept: "kept"}
	if err != nil || !reflect.DeepEqual(got, want) || original.Beta != 0 {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := Configure(everyType{}, parsed("beta=1")); err != nil || !got.Jitter || got.K.Word != "auto" || got.XMin != nil || got.File != nil {
		t.Errorf("defaults: got %+v, %v", got, err)
	}
}

func TestConfigureKeepsTheFieldsThatAreSet(t *testing.T) {
	set := everyType{Shared: Shared{true}, Beta: 2, M: 7, K: NumberOrWord{Number: 2.5}, Law: "lomax", Label: "007", File: new(File("f")), XMin: new(0.0)}
	if got, err := Configure(set, nil); err != nil || !reflect.DeepEqual(got, set) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := Configure(set, parsed("k=auto m=3 jitter=false")); err != nil || got.K.Word != "auto" || got.M != 3 || got.Jitter || got.Beta != 2 {
		t.Errorf("what is given must win, even at its default: got %+v, %v", got, err)
	}
	if _, err := Configure(everyType{Beta: 3}, nil); err == nil || !strings.Contains(err.Error(), "not 3") {
		t.Errorf("a field out of its range: got %v", err)
	}
	served := registry[everyType]{methods: map[string]everyType{"": set}, configured: map[string]everyType{}}
	if got, err := served.configure(&wire.Setting{Params: map[string]*wire.Value{"beta": {Kind: 1, Number: 1, Text: "1"}}}, 0); err != nil || got.M != 3 || got.XMin != nil {
		t.Errorf("a served method must take its defaults: got %+v, %v", got, err)
	}
}

func TestBadValuesBlameTheirParameter(t *testing.T) {
	for pairs, want := range map[string]string{
		"":                  `"beta" is missing; give a number > 0 and ≤ 2`,
		"beta=0":            `"beta" must be a number > 0 and ≤ 2, not 0`,
		"beta=2.1":          "not 2.1",
		"beta=nan":          `not "nan"`,
		"beta=true":         "not true",
		"beta=1 m=1.5":      `"m" must be a whole number ≥ 0`,
		"beta=1 m=1e19":     `"m" must be a whole number`,
		"beta=1 k=stabel":   `must be a number ≥ 0 or "auto" or "stable", not "stabel"; did you mean "stable"?`,
		"beta=1 law=3":      `must be "pareto" or "lomax"`,
		"beta=1 jitter=1":   "must be true or false",
		"bta=1":             `"bta" is unknown; did you mean "beta"?`,
		"something=1":       "choose from beta, file, jitter, k, label, law, m, xmin",
		"beta=1 m=0 xmin=1": `"xmin" needs m`,
	} {
		_, err := Configure(everyType{}, parsed(pairs))
		if _, blamed := errors.AsType[*ParamError](err); !blamed || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", pairs, err, want)
		}
	}
}

func TestEqualSettingsHaveOneCanonicalForm(t *testing.T) {
	schema, _ := SchemaOf(everyType{})
	got, err := schema.Check(parsed("beta=1.0e0 m=3 k=auto jitter=true law=lomax"))
	if err != nil || !reflect.DeepEqual(got, Params{"beta": Number(1), "law": Text("lomax")}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestUndeclaredParametersPassOn(t *testing.T) {
	type open struct {
		K    int    `param:"k"`
		Rest Params `param:"*"`
	}
	got, err := Configure(open{}, parsed("k=1 a=2.0 b=x"))
	if err != nil || got.K != 1 || got.Rest.String() != "a=2;b=x" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func declarationError[M any]() error {
	var method M
	_, err := SchemaOf(method)
	return err
}

func TestBadDeclarationsAreExplained(t *testing.T) {
	for want, err := range map[string]error{
		"neither a struct": declarationError[int](),
		"cannot have the type []int": declarationError[struct {
			K []int `param:"k"`
		}](),
		"must be exported": declarationError[struct {
			k int `param:"k"`
		}](),
		"is not an interval": declarationError[struct {
			K int `param:"k" range:"1..2"`
		}](),
		`the default of parameter "k" must be`: declarationError[struct {
			K int `param:"k" default:"0" range:"[1,2]"`
		}](),
		"also called": declarationError[struct {
			A, B int `param:"k"`
		}](),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
