package powerlaw

import "math"

// maximise finds the peak of a function that has one on [low, high], perhaps at
// an end. It walks uphill from start in doubling steps, and then narrows the
// bracket by parabolas, or by golden sections where those gain too little.
// A value that is not a finite number counts as the lowest.
func maximise(f func(x float64) float64, start, step, low, high float64) (at, peak float64) {
	type point struct{ x, y float64 }
	try := func(x float64) point {
		x = max(low, min(x, high))
		if y := f(x); y-y == 0 {
			return point{x, y}
		}
		return point{x, math.Inf(-1)}
	}
	tolerance := 1e-6 * step
	start = max(low, min(start, high))
	best := try(start)
	left, right := try(start-step), try(start+step)
	for left.y > best.y || right.y > best.y {
		if step *= 2; left.y > right.y {
			left, best, right = try(left.x-step), left, best
		} else {
			left, best, right = best, right, try(right.x+step)
		}
	}
	for last, before := math.Inf(1), math.Inf(1); right.x-left.x > 3*tolerance; {
		toLeft, toRight := left.x-best.x, right.x-best.x
		p, q := toRight*(best.y-left.y), -toLeft*(best.y-right.y)
		move, wider := (p*toRight+q*toLeft)/(2*(p+q)), toRight
		if -toLeft > toRight {
			wider = toLeft
		}
		switch {
		case !(math.Abs(move) < before/2):
			move = (2 - math.Phi) * wider
			before, last = last, math.Abs(wider)
		case math.Abs(move) < tolerance:
			move = math.Copysign(tolerance, wider)
			before, last = last, tolerance
		default:
			before, last = last, math.Abs(move)
		}
		switch next := try(best.x + move); {
		case next.x == best.x: // no number lies between
			return best.x, best.y
		case next.y > best.y && move > 0:
			left, best = best, next
		case next.y > best.y:
			best, right = next, best
		case move > 0:
			right = next
		default:
			left = next
		}
	}
	return best.x, best.y
}
