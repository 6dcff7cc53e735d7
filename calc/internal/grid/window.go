package grid

import (
	"math"
	"sync"

	"cumul/calc/internal/numeric"
)

// Grid holds the remainder at lo + j·step, from j = 0 to Margin points past its width.
type Grid struct {
	CDF  []float64
	Area func() []float64 // the integral of CDF
}

// Filler computes a grid of n steps, and returns false when that is too much work.
type Filler func(n int) (Grid, bool)

const (
	// Margin is how many points a grid has past its width, for interpolation.
	Margin = 4
	// LeastSteps is the grid that any model may have, whatever the work.
	LeastSteps = 1 << 11
	// MostSteps is the finest grid of a Fourier method.
	MostSteps = 1 << 18

	firstSteps = 64
	// sections divide a window's width. All but the narrowest window use only their upper half.
	sections = 16
	// safety turns the gap between two grids into a bound on the finer one's
	// error. It is large enough for a jump, which no grid resolves.
	safety = 5
	// faintestTail is the probability that a grid can still tell from rounding.
	faintestTail = 1e-10
)

// quantity is one of the things that a grid is read for.
type quantity int

const (
	probabilities quantity = iota
	areas
	// sharpProbabilities are probabilities that are refined further, to place a quantile.
	sharpProbabilities
	quantities
)

// window holds the remainder from lo to lo + width. Each section is read from the
// coarsest grid that agrees there with the one before, so a corner costs a fine
// grid only to those who ask near it.
type window struct {
	*remainder
	level int
	width float64

	mu        sync.Mutex
	fill      Filler
	grids     []Grid // each has twice the steps of the last
	exhausted bool   // there can be no more
	refined   [quantities][sections]refinement
}

// refinement is the grid from which a section is read, and its error there in terms of probability.
type refinement struct {
	values []float64
	err    float64
}

// values returns a quantity on grid i, or nil if that grid is out of reach.
func (w *window) values(q quantity, i int) []float64 {
	if w.fill == nil {
		w.fill = w.method.Grids(w.Split, w.width)
	}
	for len(w.grids) <= i && !w.exhausted {
		g, ok := w.fill(firstSteps << len(w.grids))
		w.exhausted = !ok || w.Context.Err() != nil
		if ok {
			w.grids = append(w.grids, Grid{g.CDF, sync.OnceValue(g.Area)})
		}
	}
	switch {
	case i >= len(w.grids):
		return nil
	case q == areas:
		return w.grids[i].Area()
	}
	return w.grids[i].CDF
}

// unit returns the error in a quantity that counts as an error of 1 in probability.
func (w *window) unit(q quantity) float64 {
	// A total's mean is seldom below a twentieth of the width. A mixed probability is a difference
	// of areas over one standard deviation of β, which is at least a fortieth of the amount.
	const meansAWidth, deviationsAnAmount = 20, 40
	switch {
	case q != areas:
		return 1
	case w.method.blurred:
		return (w.lo + w.width) / deviationsAnAmount
	}
	return w.width / meansAWidth
}

// refine halves the step until two grids agree on a section. The error is
//
//	safety·max |finer − coarser| over the section + the bound on ripples too fine for both.
func (w *window) refine(q quantity, section int) refinement {
	const (
		overlap = 6 // points on each side of the section, which interpolation reaches
		// Up to tailSteps, a small tail probability is also given some digits of its own.
		tailSteps = 2048
		// From rippleSteps the refinement may be cut short, so the ripples are counted even if the gap is still wide.
		rippleSteps = 8192
	)
	tailShare := 1e-4
	if q == sharpProbabilities {
		tailShare = 1e-6
	}
	best, err := w.values(q, 0), 1.0
	for i := 1; w.values(q, i) != nil; i++ {
		steps := firstSteps << (i - 1) // of the coarser grid
		from := section * steps / sections
		to := (section + 1) * steps / sections
		finer, cdf := w.values(q, i), w.values(probabilities, i)
		err = safety * distance(best, finer, max(from-overlap, 2), min(to+overlap, steps)) / w.unit(q)
		best = finer
		last := 2*steps == w.method.mostSteps
		if err <= w.aim || steps >= rippleSteps || last {
			near := cdf[max(2*(from-overlap), 0):min(2*(to+overlap), 2*steps)]
			err += w.aliasing(q, near, w.width/float64(2*steps)) / w.unit(q)
		}
		tailIsSure := 2*steps >= tailSteps || err <= max(tailShare*(w.mass-cdf[2*from]), faintestTail)
		if last || err <= w.aim && tailIsSure {
			break
		}
	}
	if !(err < 1) {
		err = 1
	}
	if q == probabilities || q == areas && (w.method.blurred || err > w.aim) {
		w.record(err)
	}
	return refinement{best, err}
}

// distance returns the greatest gap between a grid and one of half its step, at the points of the
// finer. Between its own points the coarser is read by Lagrange's six-point rule. It is NaN if either is.
func distance(coarse, fine []float64, from, to int) (gap float64) {
	for j := from; j <= to; j++ {
		c := coarse[j-2 : j+4]
		between := (150*(c[2]+c[3]) - 25*(c[1]+c[4]) + 3*(c[0]+c[5])) / 256
		gap = max(gap, math.Abs(fine[2*j]-c[2]), math.Abs(fine[2*j+1]-between))
	}
	return gap
}

// section returns the refinement at a share of the width.
func (w *window) section(q quantity, share float64) refinement {
	w.mu.Lock()
	defer w.mu.Unlock()
	i := min(int(share*sections), sections-1)
	if w.refined[q][i].values == nil {
		w.refined[q][i] = w.refine(q, i)
	}
	return w.refined[q][i]
}

// errorAt returns the error of a quantity at y, in terms of probability.
func (w *window) errorAt(q quantity, y float64) float64 {
	return w.section(q, numeric.Clamp(y/w.width, 0, 1)).err
}

// rounding returns the error that rounding and wrap-round leave. What wraps round is the probability beyond the window.
func (w *window) rounding() float64 {
	const leastShare = 0.02 // which is rounding's
	return roundingFloor * (max(w.mass-w.sketch(1), 0) + leastShare)
}

func (w *window) read(q quantity, y float64) float64 {
	share := numeric.Clamp(y/w.width, 0, 1)
	v := interpolate(w.section(q, share).values, share)
	if !numeric.Finite(v) {
		w.record(1)
		return 0
	}
	return v
}

// sketch reads the cdf from the coarsest grid.
func (w *window) sketch(share float64) float64 {
	w.mu.Lock()
	defer w.mu.Unlock()
	return interpolate(w.values(probabilities, 0), share)
}

// interpolate reads a grid at a share of its width, by Lagrange's six-point rule.
func interpolate(values []float64, share float64) (sum float64) {
	var weights [6]float64
	position := share * float64(len(values)-Margin)
	first := max(int(position)-2, 0)
	numeric.Lagrange(position-float64(first), weights[:])
	for j, w := range weights {
		sum += w * values[first+j]
	}
	return sum
}

// isLast reports whether too little lies beyond the window to compute.
func (w *window) isLast() bool {
	// From farLevel, a window is so wide that one large claim gives a tail of farTail to within the aim.
	const farLevel, farTail, widest = 18, 1e-7, 1e140
	values := w.section(probabilities, 1).values
	beyond := w.mass - values[len(values)-Margin]
	return beyond < faintestTail || w.level >= farLevel && beyond < farTail || !numeric.Finite(beyond) || w.width > widest
}
