package splitchain

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	scalesSearched    = 3   // the largest ε tried, in scales of a step
	nodesPerBandwidth = 4   // binning then adds 1% to the kernel's variance
	kernelCutoff      = 4   // in bandwidths
	mostNodes         = 500 // from the center to the edge of the largest set; bounds the grid to about 30 MB
)

// estimatedDensity is the Nadaraya-Watson estimate
//
//	π̂(x, y) = Σ K(x − X_t)·K(y − X_{t+1}) / Σ K(x − X_t)
//
// with a Gaussian K. It is computed from binned steps on a square grid around
// the center, and is bilinear between the nodes.
type estimatedDensity struct {
	center, spacing float64
	widest          float64
	middle          int         // index of the node at the center
	nodes           [][]float64 // π̂·spacing, by x and then y
	least           []float64   // of the nodes at most i from the middle in both directions
}

// bandwidth follows Scott's rule for two dimensions, with the visits near the
// center as the sample size: a null recurrent path spends few steps there.
// Smoothing lifts the density's tails and so overstates q(ε). At 0.7 of the
// rule, on Gaussian walks of 10^6 steps, the excess of regenerations falls
// from 10% to 4% with hardly more spread.
func (near neighbourhood) bandwidth() float64 {
	return 0.7 * near.scale * math.Pow(float64(max(near.visits, 1)), -1.0/6)
}

// estimateDensity covers the sets that the search tries, and the one of half-width epsilon.
func estimateDensity(path []float64, near neighbourhood, factor, epsilon float64) *estimatedDensity {
	h := factor * near.bandwidth()
	d := &estimatedDensity{center: near.center, widest: scalesSearched * near.scale}
	covered := max(d.widest, epsilon)
	d.spacing = max(h/nodesPerBandwidth, covered/mostNodes, math.SmallestNonzeroFloat64)
	weights := gaussianWeights(h / d.spacing)
	d.middle = int(covered/d.spacing) + 2 + len(weights)/2

	steps, starts := d.bin(path)
	d.nodes = square(len(steps))
	starts = smooth(starts, weights)
	for i := range steps {
		steps[i] = smooth(steps[i], weights)
	}
	for i, row := range d.nodes {
		for j, weight := range weights {
			if from := i + j - len(weights)/2; starts[i] > 0 && 0 <= from && from < len(steps) {
				floats.AddScaled(row, weight/starts[i], steps[from])
			}
		}
	}

	least := math.Inf(1)
	for ring := range d.middle + 1 {
		low, high := d.middle-ring, d.middle+ring
		for i := low; i <= high; i++ {
			least = min(least, d.nodes[low][i], d.nodes[high][i], d.nodes[i][low], d.nodes[i][high])
		}
		d.least = append(d.least, least)
	}
	return d
}

// bin shares each step among the four nodes around it. A step that leaves the
// grid still counts among those that start at its x.
func (d *estimatedDensity) bin(path []float64) (steps [][]float64, starts []float64) {
	size := 2*d.middle + 1
	steps, starts = square(size), make([]float64, size)
	edge := (float64(d.middle) - 0.5) * d.spacing
	for t, x := range path[:len(path)-1] {
		if math.Abs(x-d.center) >= edge {
			continue
		}
		i, u := split(d.position(x))
		starts[i] += 1 - u
		starts[i+1] += u
		if y := path[t+1]; math.Abs(y-d.center) < edge {
			j, v := split(d.position(y))
			steps[i][j] += (1 - u) * (1 - v)
			steps[i][j+1] += (1 - u) * v
			steps[i+1][j] += u * (1 - v)
			steps[i+1][j+1] += u * v
		}
	}
	return steps, starts
}

// position returns where x lies on the grid, in nodes.
func (d *estimatedDensity) position(x float64) float64 {
	return (x-d.center)/d.spacing + float64(d.middle)
}

func (d *estimatedDensity) at(x, y float64) float64 {
	return d.interpolate(d.position(x), d.position(y))
}

func (d *estimatedDensity) interpolate(x, y float64) float64 {
	i, u := split(x)
	j, v := split(y)
	return (1-u)*((1-v)*d.nodes[i][j]+v*d.nodes[i][j+1]) + u*((1-v)*d.nodes[i+1][j]+v*d.nodes[i+1][j+1])
}

func (d *estimatedDensity) reach() float64 { return d.widest }

// floor is exact, since a piecewise bilinear function is least at a node, at a
// corner of the square, or where a side crosses a grid line.
func (d *estimatedDensity) floor(epsilon float64) float64 {
	radius, middle := epsilon/d.spacing, float64(d.middle)
	low, high := middle-radius, middle+radius
	least := d.least[int(radius)]
	for line := math.Floor(low); line < high+1; line++ {
		along := min(max(line, low), high)
		least = min(least, d.interpolate(low, along), d.interpolate(high, along), d.interpolate(along, low), d.interpolate(along, high))
	}
	return least
}

func split(position float64) (node int, beyond float64) {
	node = int(position)
	return node, position - float64(node)
}

func square(size int) [][]float64 {
	rows := make([][]float64, size)
	for i := range rows {
		rows[i] = make([]float64, size)
	}
	return rows
}

// gaussianWeights returns an odd number of weights that add up to 1.
func gaussianWeights(sd float64) []float64 {
	half := int(kernelCutoff * sd)
	weights := make([]float64, 2*half+1)
	weights[half] = 1
	for i := 1; i <= half; i++ {
		z := float64(i) / sd
		weights[half+i] = math.Exp(-z * z / 2)
		weights[half-i] = weights[half+i]
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// smooth convolves values with symmetric weights.
func smooth(values, weights []float64) []float64 {
	smoothed, half := make([]float64, len(values)), len(weights)/2
	for i := range smoothed {
		from, to := max(i-half, 0), min(i+half+1, len(values))
		smoothed[i] = floats.Dot(values[from:to], weights[from-i+half:to-i+half])
	}
	return smoothed
}
