// Package procgroup ends a process together with all that it started.
package procgroup
