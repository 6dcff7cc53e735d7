package exact

import (
	"math"
	"sync"

	"cumul/calc/internal/law"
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

// ladder reads the remainder from rungs, each four times as wide as the last
// and computed when first needed. One grid could not follow both a density
// that is unbounded at zero and a tail that runs over many decades.
type ladder struct {
	*problem
	method Method
	aim    float64
	combs  func() []comb

	mu    sync.Mutex
	rungs map[int]*rung
	err   float64
}

// rung holds the remainder from a quarter of its width above lo, to its width.
type rung struct {
	width, step float64
	cdf, area   []float64
	last        bool // too little lies beyond it to compute
}

func newLadder(p *problem, m Method) *ladder {
	return &ladder{problem: p, method: m, aim: m.aim(), rungs: map[int]*rung{}, combs: sync.OnceValue(p.findCombs)}
}

func (l *ladder) worst() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err
}

// find returns the rung that holds y = x − lo, or the last if y is beyond it.
func (l *ladder) find(y float64) *rung {
	const lowest, highest = -100, 160 // as far as squares of amounts can go
	level := int(numeric.Clamp(math.Ceil(math.Log2(y/l.width)/2), lowest, highest))
	if l.lo > 0 {
		level = max(level, 0)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for k := min(level, 0); ; k++ {
		r := l.rungs[k]
		if r == nil {
			r = l.climb(k)
			l.rungs[k] = r
		}
		if k == level || r.last || r.width > 1e140 {
			return r
		}
	}
}

// climb computes one rung, halving the step until two grids agree.
func (l *ladder) climb(level int) *rung {
	const (
		firstSteps = 64
		// Up to tailSteps, a small tail probability is also given four digits of its own.
		tailSteps, tailDigits = 2048, 1e-4
	)
	r := &rung{width: math.Ldexp(l.width, 2*level)}
	solve := l.method.grids(l.problem, r.width)
	best, _ := solve(firstSteps)
	err, steps := 1.0, firstSteps
	for l.ctx.Err() == nil {
		next, ok := solve(2 * steps)
		if !ok {
			break
		}
		from := steps / 4
		if l.lo > 0 && level == 0 {
			from = 2
		}
		gap := distance(best.cdf, next.cdf, from, steps)
		best, steps = next, 2*steps
		if err = safety * gap; err > l.aim && steps < 1<<14 {
			continue
		}
		err += l.hidden(best.cdf, r.width/float64(steps))
		if err <= l.aim && (steps >= tailSteps || err <= max(tailDigits*(l.mass-best.cdf[steps/4]), 1e-10)) {
			break
		}
	}
	r.step, r.cdf, r.area = r.width/float64(steps), best.cdf, best.area()
	beyond := l.mass - r.cdf[steps]
	r.last = level >= 0 && (beyond < 1e-10 || level >= 9 && beyond < 1e-7 || !(err < 1))
	if !(err < 1) {
		err = 1
	}
	l.err = max(l.err, err)
	return r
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

func (r *rung) read(values []float64, y float64) (sum float64) {
	var weights [6]float64
	position := numeric.Clamp(y, 0, r.width) / r.step
	first := max(int(position)-2, 0)
	numeric.Lagrange(position-float64(first), weights[:])
	for j, w := range weights {
		sum += w * values[first+j]
	}
	if !numeric.Finite(sum) {
		return 0 // the rung's error is 1
	}
	return sum
}

// tiny is a remainder too small to compute.
const tiny = 1e-15

func (l *ladder) survival(x float64) float64 {
	y := x - l.lo
	if y <= 0 || l.mass < tiny {
		return max(l.mass, 0)
	}
	r := l.find(y)
	rest := numeric.Clamp(l.mass-r.read(r.cdf, y), 0, l.mass)
	if y > r.width {
		return min(l.farTail(func(claim *law.Law) float64 { return claim.Survival(y) }), rest+1e-10)
	}
	return rest
}

// area integrates survival from 0 to x.
func (l *ladder) area(x float64) float64 {
	y := x - l.lo
	if y <= 0 || l.mass < tiny {
		return x * max(l.mass, 0)
	}
	r := l.find(y)
	area := l.mass*(l.lo+min(y, r.width)) - r.read(r.area, y)
	if y > r.width {
		area += l.farTail(func(claim *law.Law) float64 { return claim.Limited(y) - claim.Limited(r.width) })
	}
	return area
}
