package matrix

import "golang.org/x/sys/cpu"

var hasTiles = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// addTile adds a tile of a·b to sum. The rows of b and sum are columns apart, and a has inner > 0 columns.
//
//go:noescape
func addTile(sum, a, b *float32, inner, columns, down, across int)
