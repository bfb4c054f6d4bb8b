package iid

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func TestFormulaRefusals(t *testing.T) {
	for formula, want := range map[string]string{
		"":                               "cannot be read",
		"(j+1)^":                         "cannot be read",
		"(x+1)^-beta":                    "unknown name x",
		"sin(j)":                         "unknown name sin",
		"j > 3":                          "cannot be read",
		`"text"`:                         "cannot be read",
		"log(j, 2)":                      "too many arguments",
		"j^-beta":                        "+Inf at j = 0",
		"2*(j+1)^-beta":                  "2 at j = 0",
		"1 - j/10":                       "at j = 11",
		"sqrt(5.5-j)/5":                  "NaN at j = 6",
		"1 - (j+1)^-beta":                "rises from 0",
		"j == 777 ? 0.5 : (j+1)^-beta":   "at j = 777",
		"j < 1e9 ? (j+1)^-beta : 1e5/j":  "rises",
		"1":                              "must fall to 0",
		"0.001 + 0.999*(j+1)^-beta":      "must fall to 0",
		"0.5 + 0.5*(1+j^2)/(1+j^2)^1.25": "must fall to 0",
	} {
		_, err := framework.Configure(&Formula{}, lawtest.Params("beta=0.5;survival="+formula))
		if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != "survival" || !strings.Contains(refusal.Problem, want) {
			t.Errorf("%s: got %v, want a refusal with %q", formula, err, want)
		}
	}
}

func TestFormulaVocabulary(t *testing.T) {
	for formula, want := range map[string]float64{
		"1/2 + j**2 - 2^-1 * beta":              9.25,
		"-j^2":                                  -9,
		"ln(e) + log(e) + log2(8) + log10(100)": 7,
		"exp(log1p(j)) + expm1(0) + sqrt(4)":    6,
		"gamma(j+1) + exp(lgamma(beta))^2 / pi": 7,
		"min(1, j) + max(1, j) + abs(-beta)":    4.5,
		"floor(beta) + ceil(beta) + round(2.6)": 4,
		"j < 5 ? 1 : pow(j, 2)":                 1,
	} {
		f, err := compile(formula, 0.5)
		if err != nil {
			t.Errorf("%s: %v", formula, err)
		} else if got := f(3); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s is %g at j = 3, want %g", formula, got, want)
		}
	}
}

func TestFormulaNotesAnotherIndex(t *testing.T) {
	for formula, want := range map[string]string{
		"(j+1)^-beta":                       "",
		"(j+1)^-beta * (1 + beta*log(j+1))": "",
		"(1 + j^2)^(-beta/2)":               "",
		"1 - (j/(j+1))^beta":                "",
		"(j+1)^-(beta+1)":                   "falls like j^-2,",
		"0.9^j":                             "light tail",
		"max(0, 1 - j/10)":                  "light tail",
	} {
		plan, err := lawtest.Configure(t, &Formula{}, "beta=1;survival="+formula).Plan(10)
		if note := strings.Join(plan.Notes, ""); err != nil || !strings.Contains(note, want) || (note == "") != (want == "") {
			t.Errorf("%s: the note is %q, want %q (%v)", formula, note, want, err)
		}
	}
}

// j^2 overflows at 1.3e154, where the formula drops from 3% to 0.
func TestFormulaDoesNotClipWhereItOverflows(t *testing.T) {
	s := lawtest.Configure(t, &Formula{}, "beta=0.01;survival=(1 + j^2)^(-beta/2)")
	if _, err := s.Draw(framework.DrawRequest{N: 1000, Rand: lawtest.Rand(1)}); err == nil || !strings.Contains(err.Error(), "formula overflows") {
		t.Errorf("got %v", err)
	}
}
