package main

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestCount(t *testing.T) {
	const code = "package p\n\n// x is no identifier here.\nfunc f(x int) {\n\tf(x)\n\tprint(\"ab\")\n}\n"
	tables, err := count(fstest.MapFS{"p/p.go": {Data: []byte(code)}, "testdata/q.go": {Data: []byte("q")}})
	want := map[string][]float64{
		"identifiers": {1, 1, 1, 2, 2}, "identifier-pairs": {1, 1, 1, 1, 2},
		"function-lines": {4}, "string-sizes": {4}, "file-sizes": {1, float64(len(code))},
	}
	if err != nil || len(tables) != len(want) {
		t.Fatalf("got %d tables (%v)", len(tables), err)
	}
	for _, table := range tables {
		if slices.Sort(table.values); !slices.Equal(table.values, want[table.name]) {
			t.Errorf("%s: got %v, want %v", table.name, table.values, want[table.name])
		}
	}
}
