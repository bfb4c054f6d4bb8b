package record

import "strings"

// Settings are parameters as the scenario file set them, sorted by key.
type Settings []Setting

// Setting is one parameter.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Swept bool   `json:"swept,omitempty"` // the file gave an array of several values
}

// String returns key=value pairs joined by semicolons, as the CSV files hold them.
func (s Settings) String() string {
	pairs := make([]string, len(s))
	for i, setting := range s {
		pairs[i] = setting.Key + "=" + setting.Value
	}
	return strings.Join(pairs, ";")
}
