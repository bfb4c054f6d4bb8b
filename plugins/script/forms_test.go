package script

import (
	"reflect"
	"strings"
	"testing"
)

func TestOtherFormsOfAReply(t *testing.T) {
	for line, same := range map[string]string{
		`{"xi":0.5,"se":0.05}`:                              `{"xi":{"estimate":0.5,"se":0.05}}`,
		`{"xi":0.5,"lower":0.25,"upper":1}`:                 `{"xi":{"estimate":0.5,"lower":0.25,"upper":1}}`,
		`{"xi":-1,"se":0.1,"undefined":"light"}`:            `{"xi":{"estimate":-1,"se":0.1},"undefined":"light"}`,
		`{"estimate":1,"quantiles":{"1e-05":31.6,"0.5":2}}`: `{"estimate":1,"quantiles":[null,31.6]}`,
		`{"estimate":1,"probabilities":{"70":[0.01]}}`:      `{"estimate":1,"probabilities":[0.01]}`,
		`{"estimate":1,"extras":{"a":true,"b":[false]}}`:    `{"estimate":1,"extras":{"a":1,"b":0}}`,
		`{"verdict":"cut off"}`:                             `{"undefined":"the method gives no β","verdict":"cut off"}`,
		`{"quantiles":[4,9],"note":"sizes alone"}`:          `{"undefined":"sizes alone","quantiles":[4,9]}`,
		`{"estimate":3,"xi":0.3333}`:                        `{"estimate":3,"xi":{"estimate":0.3333}}`,
	} {
		got, err := parsed(t, line).estimate(asked)
		want, wantErr := parsed(t, same).estimate(asked)
		if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v, %v", line, got, err, want, wantErr)
		}
	}
	for line, phrase := range map[string]string{
		`{"estimate":2,"xi":2}`:                     "β = 1/ξ",
		`{"estimate":2,"xi":-0.5}`:                  "β = 1/ξ",
		`{"xi":{"estimate":0.5,"se":0.1},"se":0.4}`: "give them once",
		`{"xi":0.5,"lower":0.1}`:                    "half an interval",
		`{"verdict":"cut off","se":1}`:              "belong to",
		`{"note":"nothing"}`:                        "none of the keys",
	} {
		if _, err := parsed(t, line).estimate(asked); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: got the error %v; want %q", line, err, phrase)
		}
	}
}
