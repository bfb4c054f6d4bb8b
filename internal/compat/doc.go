// Package compat holds the test of this build against the last release.
package compat
