// Package score measures estimators of a tail index against the truth and
// against each other. It reads and writes nothing.
//
// [Of] scores one estimator's estimates on a [Scale], and a [Tally] does so one
// estimate at a time. [Compare] holds a head-to-head among tallies of the same
// samples, and [Rank] joins the contests of many laws into one ranking.
//
// The measures and their Monte Carlo errors follow Morris, White and Crowther
// (2019), and the interval score Gneiting and Raftery (2007).
package score
