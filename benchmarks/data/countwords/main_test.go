package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"reflect"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/testenv"
)

func TestFrequencies(t *testing.T) {
	got := frequencies("The _Rays_, the rays' THE 12 mix'd Æther; æther-like")
	want := framework.Sample{Values: []float64{1, 2, 3}, Counts: []int64{2, 2, 1}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCommittedCountsAreReproduced(t *testing.T) {
	testenv.Tool(t, "go")
	text, err := opticks()
	if errors.Is(err, fs.ErrNotExist) {
		testenv.Missing(t, "this Go distribution has no src/testdata")
	}
	if err != nil {
		t.Fatal(err)
	}
	committed, err := os.ReadFile("../opticks-words.csv")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(committed, csv(frequencies(text))) {
		t.Error("opticks-words.csv is not what this program writes")
	}
}
