package exact

import (
	"math"
	"sync"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// ladder reads the remainder from rungs, each twice as wide as the last and
// computed when first needed. One grid could not follow both a density that is
// unbounded at zero and a tail that runs over many decades.
type ladder struct {
	*problem
	method Method
	aim    float64
	combs  func() []comb
	// resolution is how many steps a ripple needs to show on a grid.
	resolution float64
	// Just beyond a policy limit the cdf turns sharply, which a grid smears back
	// over the limit itself. So amounts up to the least atom are read from a ladder without the atoms.
	leastAtom float64
	short     *ladder

	mu    sync.Mutex
	rungs map[int]*rung
	err   float64
}

func newLadder(p *problem, m Method) *ladder {
	l := &ladder{problem: p, method: m, aim: m.aim(), rungs: map[int]*rung{}, combs: sync.OnceValue(p.findCombs), resolution: p.resolution(m), leastAtom: p.leastAtom()}
	if short := *p; l.leastAtom > 0 {
		short.short = true
		l.short = &ladder{problem: &short, method: m, aim: l.aim, rungs: map[int]*rung{}, combs: l.combs, resolution: l.resolution}
	}
	return l
}

// worst returns the largest error of the stretches that have been read.
func (l *ladder) worst() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.short != nil {
		return max(l.err, l.short.worst())
	}
	return l.err
}

func (l *ladder) record(err float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.err = max(l.err, err)
}

func (l *ladder) rung(level int) *rung {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.rungs[level] == nil {
		l.rungs[level] = &rung{ladder: l, level: level, width: math.Ldexp(l.width, level)}
	}
	return l.rungs[level]
}

// find returns the rung that holds y = x − lo, or the last if y is beyond it.
func (l *ladder) find(y float64) *rung {
	const highest = 320 // as far as squares of amounts can go
	lowest := -200 - max(math.Ilogb(l.width), 0)
	if l.leastAtom/2 < y && y <= l.leastAtom*(1+law.Tie) && y <= l.width {
		return l.short.find(y)
	}
	fraction, level := math.Frexp(y / l.width)
	if fraction == 0.5 {
		level--
	}
	if level < lowest && l.lo == 0 { // too near zero for any rung to tell
		l.record(l.rung(lowest).sketch(1))
	}
	if level = min(max(level, lowest), highest); math.IsInf(fraction, 1) {
		level = highest
	} else if l.lo > 0 {
		level = max(level, 0)
	}
	for k := 0; k < level; k++ {
		if r := l.rung(k); r.isLast() {
			return r
		}
	}
	return l.rung(level)
}

// idle reports whether the remainder is too small to compute, or no longer wanted.
// It then counts as nothing: left in place, it would be a tail that never ends.
func (l *ladder) idle() bool { return l.mass < 1e-15 || l.ctx.Err() != nil }

func (l *ladder) survival(q quantity, x float64) float64 {
	y := x - l.lo
	if l.idle() {
		return 0
	} else if y <= 0 {
		return l.mass
	}
	r := l.find(y)
	rest := numeric.Clamp(l.mass-r.read(q, y), 0, l.mass)
	if y > r.width {
		l.record(rest) // the tail is cut short here, so all that lies beyond is in doubt
		return min(l.farTail(func(claim *law.Law) float64 { return claim.Survival(y) }), rest+1e-10)
	}
	return rest
}

// sketch is survival from the coarse grid of a wide rung.
func (l *ladder) sketch(x float64) float64 {
	y := x - l.lo
	if l.idle() {
		return 0
	} else if y <= 0 {
		return l.mass
	} else if y > l.width { // a steep guess, so that a wider rung is computed only if the answer lies in it
		return (l.mass - l.rung(0).sketch(1)) * math.Pow(l.width/y, 8)
	}
	return l.mass - l.rung(0).sketch(y/l.width)
}

// area integrates survival from 0 to x.
func (l *ladder) area(x float64) float64 {
	y := x - l.lo
	if l.idle() {
		return 0
	} else if y <= 0 {
		return x * l.mass
	}
	r := l.find(y)
	area := l.mass*(l.lo+min(y, r.width)) - r.read(areas, y)
	if y > r.width {
		area += l.farTail(func(claim *law.Law) float64 { return claim.Limited(y) - claim.Limited(r.width) })
	}
	return area
}

// rounding returns the error that rounding and wrap-round leave on a rung. What wraps round is the probability beyond it.
func (r *rung) rounding() float64 {
	const leastShare = 0.02
	return roundingFloor * (max(r.mass-r.sketch(1), 0) + leastShare)
}

// survivalError bounds the error of survival(x).
func (l *ladder) survivalError(q quantity, x float64) float64 {
	y := x - l.lo
	if l.idle() || y <= 0 {
		return 0
	}
	r, read := l.find(y), q
	if l.method.blurred {
		read = areas
	}
	err := r.errorAt(read, y) + r.rounding()
	if y > r.width {
		err = l.survival(q, x) + err*math.Pow(r.width/y, farDecay)
	}
	return min(err, l.mass)
}

// farDecay is the power at which the doubt about a light tail is taken to fall, beyond the last grid.
const farDecay = 8

// areaError bounds the error of area(x).
func (l *ladder) areaError(x float64) float64 {
	y := x - l.lo
	if l.idle() || y <= 0 {
		return 0
	}
	r := l.find(y)
	err := r.errorAt(areas, y)*r.unit(areas) + r.rounding()*min(y, r.width)
	if y > r.width { // the claims' own tail is right but for a share of the order of the typical total over the amount
		err += (l.area(x) - l.area(l.lo+r.width)) * min(farDecay*l.typical/r.width, 1)
	}
	return min(err, l.mass*x)
}
