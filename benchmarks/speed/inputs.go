package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/plugins/iid"
)

func zetaSource() (framework.Source, error) {
	for _, source := range iid.Plugin().Sources {
		if source.Describe().Name == "zeta" {
			return framework.Configure(source, framework.Params{"beta": framework.Number(0.8)})
		}
	}
	return nil, fmt.Errorf("the plugin %s has no source zeta", iid.Plugin().Name)
}

func (b *bench) zetaFile(n int64) (string, error) {
	source, err := zetaSource()
	if err != nil {
		return "", err
	}
	drawn, err := source.Draw(framework.DrawRequest{N: n, Rand: framework.NewStream("speed").Rand(1)})
	if err != nil {
		return "", err
	}
	return b.valuesFile(drawn.Sample)
}

func (b *bench) wordsFile() (string, error) {
	if b.words != "" {
		return b.words, nil
	}
	data, err := datafile.Open(filepath.Join("benchmarks", "data", "opticks-words.csv"), datafile.Options{})
	if err != nil {
		return "", err
	}
	return b.valuesFile(data.Sample)
}

// valuesFile writes one value a line, shuffled so that no reader gains from their order.
func (b *bench) valuesFile(s framework.Sample) (string, error) {
	values := make([]float64, 0, s.N())
	for i, v := range s.Values {
		for range s.Counts[i] {
			values = append(values, v)
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	var text []byte
	for _, v := range values {
		text = append(strconv.AppendFloat(text, v, 'f', -1, 64), '\n')
	}
	path := filepath.Join(b.dir, "values.txt")
	return path, os.WriteFile(path, text, 0o666)
}
