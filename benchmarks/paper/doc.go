// Package paper holds a scenario file for each experiment of Bertail,
// Clémençon and Fernández. Its tests run them with the tailbench binary.
package paper
