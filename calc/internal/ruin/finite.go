package ruin

import (
	"context"
	"math"
	"sync"

	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// FiniteAim is the largest error that a probability of ruin in finite time should have.
const FiniteAim = 1e-5

// Finite computes ruin in finite time. Its methods may be called together, and share their lattices.
type Finite struct {
	ctx     context.Context
	process *Process
	premium float64

	mu    sync.Mutex
	walks map[walkKey]*walk
}

type walkKey struct {
	stencil *law.Stencil
	step    float64
}

// Finite prepares to compute ruin in finite time, for any loading above −1.
func (p *Process) Finite(ctx context.Context, loading float64) *Finite {
	return &Finite{ctx: ctx, process: p, premium: (1 + loading) * p.Mean, walks: map[walkKey]*walk{}}
}

func (f *Finite) walk(stencil *law.Stencil, step float64) *walk {
	f.mu.Lock()
	defer f.mu.Unlock()
	key := walkKey{stencil, step}
	if f.walks[key] == nil {
		f.walks[key] = newWalk(f.ctx, f.process, stencil, step, f.premium)
	}
	return f.walks[key]
}

// DicksonWaters returns 1 − δ(u, t) and 1 − δ*(u, t) on their lattice of the
// mean claim over beta, or NaN if that is too long. Surplus and time are rounded down to it.
func (f *Finite) DicksonWaters(beta, u, t float64) (discrete, strict float64) {
	step := f.process.MeanClaim / beta
	if !((u+f.premium*t)/step < mostWalk) {
		return math.NaN(), math.NaN()
	}
	w := f.walk(law.Linear, step)
	start := float64(cells(u, step))
	steps := float64(cells(f.premium*t, step))
	return numeric.Clamp(w.ruin(start+1, steps), 0, 1), numeric.Clamp(w.ruin(start, steps), 0, 1)
}

// Gap bounds ψ(u) − ψ(u, t) by the least of e^(t·(k(r) − premium·r) − r·u), over r up to the
// adjustment coefficient, where k is the claims' cumulant function (Gerber, 1979).
func (f *Finite) Gap(adjustment, u, t float64) float64 {
	if math.IsNaN(adjustment) {
		return 1
	}
	log := func(r float64) float64 {
		k, _, _ := f.process.exponent(r)
		return t*(k-f.premium*r) - r*u
	}
	return math.Exp(log(numeric.Minimum(log, 0, adjustment, adjustment/100)))
}

// Continuous returns ψ(u, t) and its error. Claims on a lattice give it
// exactly. Others are moved to finer and finer lattices, whose error falls as
// the square of the step, until two of Richardson's extrapolations agree.
func (f *Finite) Continuous(u, t float64) (psi, err float64) {
	// The first lattice has at most firstWalk points, and at least leastSteps of time.
	const firstWalk, leastSteps, rounding = 8192, 8, 1e-8
	income := f.premium * t
	if span := law.Span(0, f.process.atoms, (u+income)/mostWalk); span > 0 {
		psi = f.walk(law.Linear, span).ruin(u/span, income/span)
		if !math.IsNaN(psi) {
			return numeric.Clamp(psi, 0, 1), rounding
		}
	}
	step := min(f.process.Scale/2, income/leastSteps)
	step = max(step, min((u+income)/firstWalk, max(u, step)), (u+income)/(mostWalk/4))
	if u >= step { // then u is on every lattice, or else on the finer ones
		step = u / math.Ceil(u/step*(1-nearlyWhole))
	} else if u > 0 {
		step = u * math.Exp2(math.Ceil(math.Log2(step/u)))
	}
	last := math.NaN()
	extrapolated := math.NaN()
	gaps := [2]float64{1, 1}
	for err = 1; (u+income)/step <= mostWalk && err > FiniteAim/2 && f.ctx.Err() == nil; step /= 2 {
		value := f.interpolated(u/step, income/step, f.walk(law.Causal, step))
		if math.IsNaN(value) {
			break
		}
		next := value + (value-last)/3
		psi = value
		if !math.IsNaN(next - extrapolated) {
			gaps = [2]float64{gaps[1], math.Abs(next - extrapolated)}
			psi = next
			err = 2*max(gaps[1], min(gaps[0], math.Abs(value-last))/8) + rounding
		}
		last, extrapolated = value, next
	}
	return numeric.Clamp(psi, 0, 1), min(err, 1)
}

// interpolated reads between whole times and surpluses, where the lattice's ruin has corners that the true one has not.
func (f *Finite) interpolated(u, t float64, w *walk) float64 {
	return between(u, 0, func(u float64) float64 {
		return between(t, 4, func(t float64) float64 { return w.ruin(u, t) })
	})
}

// between interpolates f from the four whole numbers around x, if x is least or more.
func between(x float64, least int, f func(float64) float64) (sum float64) {
	whole, fraction := split(x)
	if fraction == 0 || whole < least {
		return f(x)
	}
	var weights [4]float64
	first := float64(max(whole-1, 0))
	numeric.Lagrange(x-first, weights[:])
	for i, weight := range weights {
		sum += weight * f(first+float64(i))
	}
	return sum
}
