package datafile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A file is read in place, and a stream through a copy of its start.
func TestFileAndStreamReadAlike(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	lines := func(format string) string {
		var text strings.Builder
		for text.Len() <= smallFile {
			fmt.Fprintf(&text, format, int(1/r.Float64()), int(1/r.Float64()))
		}
		return text.String()
	}
	for name, text := range map[string]string{
		"values":        lines("%d\n%d\r\n"),
		"two columns":   "a,b\n" + lines("%d,%d\n"),
		"late word":     lines("%d\n%d\n") + "word\n",
		"JSON":          "[" + lines("%d,%d,") + "1]",
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(lines("%d\n%d\n"), ""), "\x00") + "\x00",
		"no line break": lines("%d %d "),
	} {
		path := filepath.Join(t.TempDir(), "data")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, kept := range []int{10_001, len(text), len(text) + 1} {
			limit := standardLimits()
			limit.kept = kept
			file, err := os.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			got, gotErr := read(file, Options{}, limit)
			if err := file.Close(); err != nil {
				t.Fatal(err)
			}
			want, wantErr := read(strings.NewReader(text), Options{}, limit)
			if !reflect.DeepEqual(got, want) || fmt.Sprint(gotErr) != fmt.Sprint(wantErr) {
				t.Errorf("%s, keeping %d bytes: the file gives %v and %v, the stream %v and %v", name, kept, got.Notes, gotErr, want.Notes, wantErr)
			}
		}
	}
}

func TestPackedOrderIsThePlainOne(t *testing.T) {
	t.Parallel()
	wholes := []number{{value: 0}, {value: 127}, {value: 128}, {value: 1<<53 - 1}}
	for _, other := range []number{{value: 3}, {value: 0.5}, {value: -2}, {value: math.Copysign(0, -1)}, {value: 1e300}, {value: 1234, doubt: ','}} {
		for before := range len(wholes) + 1 {
			var packed order
			var plain series
			for i, x := range slices.Concat(wholes[:before], []number{other}, wholes) {
				packed.add(x)
				plain.add(x)
				if i%3 == 2 {
					packed.reserve(4 * i)
				}
			}
			same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
			if n, got, want := packed.len(), packed.under(','), plain.under(','); n != len(want) || !slices.EqualFunc(got, want, same) {
				t.Errorf("got %d numbers, %v; want %v", n, got, want)
			}
		}
	}
}
