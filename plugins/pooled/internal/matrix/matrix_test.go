package matrix

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"

	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func random(count int, seed int) []float32 {
	r, data := trial.Rand(seed), make([]float32, count)
	for i := range data {
		data[i] = float32(r.NormFloat64())
	}
	return data
}

func TestAddProductAgainstSgemm(t *testing.T) {
	for _, size := range [][3]int{{1, 7, 16}, {4, 1, 16}, {8, 20, 32}, {11, 5, 37}, {6, 9, 3}} {
		rows, inner, columns := size[0], size[1], size[2]
		a, b, want := random(rows*inner, 1), random(inner*columns, 2), random(rows*columns, 3)
		plain, turned, transpose := slices.Clone(want), slices.Clone(want), make([]float32, len(a))
		gonum.Implementation{}.Sgemm(blas.NoTrans, blas.NoTrans, rows, columns, inner, 1, a, inner, b, columns, 1, want, columns)
		Rows(a, inner).T().CopyTo(transpose)
		AddProduct(plain, Rows(a, inner), b)
		AddProduct(turned, Rows(transpose, rows).T(), b)
		for i := range want {
			if math.Abs(float64(plain[i]-want[i])) > 1e-5 || turned[i] != plain[i] {
				t.Fatalf("%v: entry %d is %g, or %g from the transpose; want %g", size, i, plain[i], turned[i], want[i])
			}
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	const rows, size = 128, 256
	a, weights, sum := random(rows*size, 1), random(size*size, 2), make([]float32, rows*size)
	b.Run("AddProduct", func(b *testing.B) {
		for b.Loop() {
			AddProduct(sum, Rows(a, size), weights)
		}
	})
	b.Run("Sgemm", func(b *testing.B) {
		for b.Loop() {
			gonum.Implementation{}.Sgemm(blas.NoTrans, blas.NoTrans, rows, size, size, 1, a, size, weights, size, 1, sum, size)
		}
	})
}
