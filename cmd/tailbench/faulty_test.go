package main

import (
	"os"
	"strings"

	"github.com/tailbench/tailbench/internal/faulty"
)

// serveFaultyPlugin is the program faulty-plugin.
func serveFaultyPlugin() { faulty.Main(strings.Join(os.Args[1:], " ")) }
