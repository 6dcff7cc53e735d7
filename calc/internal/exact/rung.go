package exact

import (
	"math"
	"sync"

	"cumul/calc/internal/numeric"
)

// grid holds the remainder at lo + j·step, from j = 0 to a little past its width.
type grid struct {
	cdf  []float64
	area func() []float64 // the integral of cdf
}

// gridder computes a grid of n steps, and returns false when that is too much work.
type gridder func(n int) (grid, bool)

// margin is how many points a grid has past its width, for interpolation.
const margin = 4

// safety turns the gap between two grids into a bound on the finer one's
// error. It is large enough for a jump, which no grid resolves.
const safety = 5

// quantity is one of the two things that a grid holds.
type quantity int

const (
	probabilities quantity = iota
	areas
	// sharpProbabilities are probabilities that are refined further, to place a quantile.
	sharpProbabilities
	quantities
)

const (
	firstSteps = 64
	stretches  = 16 // of a rung's width; all but the lowest rung use only the upper half
)

// rung holds the remainder from half its width above lo, to its width. Each
// stretch is read from the coarsest grid that agrees there with the one before,
// so a corner costs a fine grid only to those who ask near it.
type rung struct {
	*ladder
	level int
	width float64

	mu     sync.Mutex
	solve  gridder
	grids  []grid // each has twice the steps of the last
	spent  bool   // there can be no more
	chosen [quantities][stretches]choice
}

// choice is the grid from which a stretch is read, and its error there in terms of probability.
type choice struct {
	values []float64
	err    float64
}

// values returns a quantity on grid i, or nil if that grid is out of reach.
func (r *rung) values(q quantity, i int) []float64 {
	if r.solve == nil {
		r.solve = r.method.grids(r.problem, r.width)
	}
	for len(r.grids) <= i && !r.spent {
		g, ok := r.solve(firstSteps << len(r.grids))
		if r.spent = !ok || r.ctx.Err() != nil; ok {
			r.grids = append(r.grids, grid{g.cdf, sync.OnceValue(g.area)})
		}
	}
	switch {
	case i >= len(r.grids):
		return nil
	case q == areas:
		return r.grids[i].area()
	}
	return r.grids[i].cdf
}

// unit returns the error in a quantity that counts as an error of 1 in probability.
func (r *rung) unit(q quantity) float64 {
	switch {
	case q != areas:
		return 1
	case r.method.blurred: // in the mixed total's probabilities
		return (r.lo + r.width) / 40
	}
	return r.width / 20
}

// choose halves the step until two grids agree on a stretch.
func (r *rung) choose(q quantity, stretch int) choice {
	// Up to tailSteps, a small tail probability is also given four digits of its own.
	const overlap = 6
	tailSteps, tailDigits := 2048, 1e-4
	if q == sharpProbabilities {
		tailDigits = 1e-6
	}
	best, err := r.values(q, 0), 1.0
	for i, steps := 1, firstSteps; r.values(q, i) != nil; i, steps = i+1, 2*steps {
		from, to := stretch*steps/stretches, (stretch+1)*steps/stretches
		err = safety * distance(best, r.values(q, i), max(from-overlap, 2), min(to+overlap, steps))
		cdf := r.values(probabilities, i)
		if best, err = r.values(q, i), err/r.unit(q); err <= r.aim || steps >= 1<<13 || 2*steps == r.method.mostSteps {
			err += r.hidden(q, cdf[max(2*(from-overlap), 0):min(2*(to+overlap), 2*steps)], r.width/float64(2*steps)) / r.unit(q)
		}
		if 2*steps == r.method.mostSteps || err <= r.aim && (2*steps >= tailSteps || err <= max(tailDigits*(r.mass-cdf[2*from]), 1e-10)) {
			break
		}
	}
	if !(err < 1) {
		err = 1
	}
	if q == probabilities || q == areas && (r.method.blurred || err > r.aim) {
		r.record(err)
	}
	return choice{best, err}
}

// distance returns the greatest gap between a grid and one of half its step,
// at the points of the finer. It is NaN if either is.
func distance(coarse, fine []float64, from, to int) (gap float64) {
	for j := from; j <= to; j++ {
		c := coarse[j-2 : j+4]
		between := (150*(c[2]+c[3]) - 25*(c[1]+c[4]) + 3*(c[0]+c[5])) / 256
		gap = max(gap, math.Abs(fine[2*j]-c[2]), math.Abs(fine[2*j+1]-between))
	}
	return gap
}

func (r *rung) stretch(q quantity, share float64) choice {
	r.mu.Lock()
	defer r.mu.Unlock()
	i := min(int(share*stretches), stretches-1)
	if r.chosen[q][i].values == nil {
		r.chosen[q][i] = r.choose(q, i)
	}
	return r.chosen[q][i]
}

// errorAt returns the error of a quantity at y, in terms of probability.
func (r *rung) errorAt(q quantity, y float64) float64 {
	return r.stretch(q, numeric.Clamp(y/r.width, 0, 1)).err
}

func (r *rung) read(q quantity, y float64) float64 {
	share := numeric.Clamp(y/r.width, 0, 1)
	v := interpolate(r.stretch(q, share).values, share)
	if !numeric.Finite(v) {
		r.record(1)
		return 0
	}
	return v
}

func (r *rung) sketch(share float64) float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return interpolate(r.values(probabilities, 0), share)
}

func interpolate(values []float64, share float64) (sum float64) {
	var weights [6]float64
	position := share * float64(len(values)-margin)
	first := max(int(position)-2, 0)
	numeric.Lagrange(position-float64(first), weights[:])
	for j, w := range weights {
		sum += w * values[first+j]
	}
	return sum
}

// isLast reports whether too little lies beyond the rung to compute.
func (r *rung) isLast() bool {
	values := r.stretch(probabilities, 1).values
	beyond := r.mass - values[len(values)-margin]
	return beyond < 1e-10 || r.level >= 18 && beyond < 1e-7 || !numeric.Finite(beyond) || r.width > 1e140
}
