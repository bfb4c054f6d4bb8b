package scenario

import (
	"strings"
	"testing"
)

func TestParseSweep(t *testing.T) {
	for spec, want := range map[string]string{
		"hill":                           "",
		"exponential:m=0,1":              "m=0 m=1",
		"hill:k=10,20,30":                "k=10 k=20 k=30",
		"hill:k=10, auto,jitter=true":    "jitter=true;k=10 jitter=true;k=auto",
		"exponential:k=1,2,m=0,1,2":      "k=1;m=0 k=1;m=1 k=1;m=2 k=2;m=0 k=2;m=1 k=2;m=2",
		"formula:f=max(x,1),separator=,": "f=max(x,1);separator=,",
	} {
		method, sweep, err := ParseSweep(spec)
		var got []string
		for _, params := range sweep {
			got = append(got, params.String())
		}
		if name, _, _ := strings.Cut(spec, ":"); err != nil || method != name || strings.Join(got, " ") != want {
			t.Errorf("%s: got %s %q, %v; want %s", spec, method, got, err, want)
		}
	}
	for spec, want := range map[string]string{
		"hill:k=10,,20":      "missing",
		"hill:10,20":         "is not key=value",
		"hill:k=10,20,k=30":  "given twice",
		"hill:fraction=0,05": "fraction=0.05 with a point",
		"many:a=1" + strings.Repeat(",1", 100) + ",b=1" + strings.Repeat(",1", 100): "more than 10000",
	} {
		if _, _, err := ParseSweep(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, want %q", spec, err, want)
		}
	}
}
