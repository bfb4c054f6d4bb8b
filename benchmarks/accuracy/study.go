package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// outcome is one estimate.
type outcome struct {
	defined, covers bool
	squaredError    float64 // 0 unless defined
	width           float64 // of the interval
	noReturn        bool    // the sample was a path that never returned
}

// cell holds each estimator's outcomes on one law and size, in the order of the replicates.
type cell struct {
	source, params, n string
	estimators        []string
	outcomes          map[string][]outcome
}

func (c *cell) law() string {
	return strings.TrimSpace(c.source + " " + strings.ReplaceAll(c.params, ";", " "))
}

// readCells reads an estimates.csv.
func readCells(r io.Reader) ([]*cell, error) {
	reader := csv.NewReader(r)
	header, err := reader.Read()
	if err != nil {
		return nil, err
	}
	for _, name := range strings.Fields("source source_params n estimator truth status estimate lower upper note") {
		if !slices.Contains(header, name) {
			return nil, fmt.Errorf("the column %s is missing", name)
		}
	}
	var cells []*cell
	for {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return cells, checkPaired(cells)
		}
		if err != nil {
			return nil, err
		}
		field := func(name string) string { return record[slices.Index(header, name)] }
		o, err := readOutcome(field)
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		source, params, n := field("source"), field("source_params"), field("n")
		at := slices.IndexFunc(cells, func(c *cell) bool { return c.source == source && c.params == params && c.n == n })
		if at < 0 {
			at, cells = len(cells), append(cells, &cell{source: source, params: params, n: n, outcomes: map[string][]outcome{}})
		}
		c, estimator := cells[at], field("estimator")
		if c.outcomes[estimator] == nil {
			c.estimators = append(c.estimators, estimator)
		}
		c.outcomes[estimator] = append(c.outcomes[estimator], o)
	}
}

func readOutcome(field func(string) string) (outcome, error) {
	if field("status") != "ok" {
		return outcome{noReturn: strings.Contains(field("note"), "never returned")}, nil
	}
	number := func(name string) float64 {
		x, err := strconv.ParseFloat(field(name), 64)
		if err != nil {
			return math.NaN()
		}
		return x
	}
	truth, lower, upper := number("truth"), number("lower"), number("upper")
	miss := number("estimate") - truth
	if math.IsNaN(miss) {
		return outcome{}, errors.New("the estimate or the true value is not a number")
	}
	return outcome{defined: true, covers: lower <= truth && truth <= upper, squaredError: miss * miss, width: upper - lower}, nil
}

func checkPaired(cells []*cell) error {
	if len(cells) == 0 {
		return errors.New("it holds no estimates")
	}
	for _, c := range cells {
		for _, estimator := range c.estimators {
			if len(c.estimators) < 2 || len(c.outcomes[estimator]) != len(c.outcomes[champion]) {
				return fmt.Errorf("%s, n = %s: %s needs rivals with as many replicates; finish the run", c.law(), c.n, champion)
			}
		}
	}
	return nil
}
