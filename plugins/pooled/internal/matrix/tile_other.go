//go:build !amd64

package matrix

const hasTiles = false

func addTile(_, _, _ *float32, _, _, _, _ int) { panic("matrix: no tiles on this architecture") }
