// Package matrix multiplies the small matrices of a network. gonum's Sgemm
// does the same, but without AVX2 it makes the tuning several times as long.
package matrix

import "gonum.org/v1/gonum/blas/gonum"

// The size of the block of a product that addTile keeps in registers.
const (
	tileRows    = 4
	tileColumns = 16
)

// View is a matrix whose entry (i, j) is data[i·down + j·across].
type View struct {
	data                        []float32
	rows, columns, down, across int
}

// Rows returns the matrix that data holds row by row.
func Rows(data []float32, columns int) View {
	return View{data, len(data) / columns, columns, columns, 1}
}

// T returns the transpose.
func (v View) T() View { return View{v.data, v.columns, v.rows, v.across, v.down} }

// CopyTo stores the matrix row by row.
func (v View) CopyTo(data []float32) {
	for i := range v.rows {
		for j := range v.columns {
			data[i*v.columns+j] = v.data[i*v.down+j*v.across]
		}
	}
}

// AddProduct adds a·b to sum. b and sum are stored row by row.
func AddProduct(sum []float32, a View, b []float32) {
	columns, tiled := len(b)/a.columns, 0
	sum = sum[:a.rows*columns]
	if hasTiles && columns >= tileColumns {
		tiled = a.rows - a.rows%tileRows
	}
	whole := columns - columns%tileColumns
	for i := 0; i < tiled; i += tileRows {
		for j := 0; j < whole; j += tileColumns {
			addTile(&sum[i*columns+j], &a.data[i*a.down], &b[j], a.columns, columns, a.down, a.across)
		}
	}
	for i := range a.rows {
		from := 0
		if i < tiled {
			from = whole
		}
		for k := 0; k < a.columns && from < columns; k++ {
			gonum.Implementation{}.Saxpy(columns-from, a.data[i*a.down+k*a.across], b[k*columns+from:], 1, sum[i*columns+from:], 1)
		}
	}
}
