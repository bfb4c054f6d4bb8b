package framework

import "math/rand/v2"

// Source draws samples.
type Source interface {
	// Describe is called before any parameter is set.
	Describe() SourceInfo
	// Plan is called before any work, for every cell of a study, so it should
	// be quick. An error refuses the cell. n is 0 when the scenario gives none.
	Plan(n int64) (Plan, error)
	// Draw returns one sample.
	Draw(req DrawRequest) (Drawn, error)
}

// QuantileSource is a source that knows the true quantiles of its law.
type QuantileSource interface {
	Source
	// Quantile returns the least x with P(S > x) ≤ exceedance, for samples of
	// size n. An error says why the source has none with its present parameters.
	Quantile(n int64, exceedance float64) (float64, error)
}

// SourceInfo is what a source says of itself.
type SourceInfo struct {
	Name    string
	Version string
	Help    string // one line
	Gives   Traits // with any parameters; Plan.Gives adds to it
}

// Plan is what a source will give with its present parameters.
type Plan struct {
	Beta  float64  // the true tail index; 0 if unknown
	Gives Traits   // in addition to SourceInfo.Gives; it includes the forms of incomplete samples
	Size  int64    // n of recorded data, for scenarios that give none; 0 if n is required
	Once  bool     // every replicate would be the same, so one is enough
	Notes []string // for the user, such as how a file was read
}

// DrawRequest asks for one sample. Only N and Rand may influence the frequency
// table and the chain's summary: a study gives the same sample to every
// estimator, whatever the others need.
type DrawRequest struct {
	N        int64      // sample size, or a chain's number of steps
	Rand     *rand.Rand // the only randomness allowed; valid during the call
	Need     Traits     // must be given
	Want     Traits     // for a diagnostic curve; may be left out where it would be costly
	Diagnose bool       // fill Drawn.Diagnostics
}

// Drawn is a sample with what its source has to show about it. Estimators see
// the sample alone.
type Drawn struct {
	Sample      Sample
	Diagnostics []Diagnostic
}
