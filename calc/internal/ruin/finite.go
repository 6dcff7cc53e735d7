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
	w, start, steps := f.walk(law.Linear, step), float64(cells(u, step)), float64(cells(f.premium*t, step))
	return numeric.Clamp(w.ruin(start+1, steps), 0, 1), numeric.Clamp(w.ruin(start, steps), 0, 1)
}

// Gap bounds ψ(u) − ψ(u, t) by a martingale inequality, given the adjustment coefficient.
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
	const firstWalk, leastSteps, rounding = 1 << 13, 8, 1e-8
	income := f.premium * t
	if span := law.Span(0, f.process.atoms, (u+income)/mostWalk); span > 0 {
		return numeric.Clamp(f.walk(law.Linear, span).ruin(u/span, income/span), 0, 1), rounding
	}
	step := f.process.Scale / 2
	for step > income/leastSteps || u > 0 && step > u {
		step /= 2
	}
	for (u+income)/step > firstWalk && (step < u/2 || u == 0) || (u+income)/step > mostWalk/4 {
		step *= 2
	}
	if u >= step {
		step = u / math.Ceil(u/step*(1-1e-10))
	}
	last, extrapolated, gaps := math.NaN(), math.NaN(), [2]float64{1, 1}
	for err = 1; (u+income)/step <= mostWalk && err > FiniteAim/2 && f.ctx.Err() == nil; step /= 2 {
		value := f.interpolated(u/step, income/step, f.walk(law.Causal, step))
		next := value + (value-last)/3
		if psi = value; !math.IsNaN(next - extrapolated) {
			gaps = [2]float64{gaps[1], math.Abs(next - extrapolated)}
			psi, err = next, 2*max(gaps[1], min(gaps[0], math.Abs(value-last))/8)+rounding
		}
		last, extrapolated = value, next
	}
	return numeric.Clamp(psi, 0, 1), min(err, 1)
}

// interpolated reads between whole times, where the lattice's ruin has corners that the true one has not.
func (f *Finite) interpolated(u, t float64, w *walk) (psi float64) {
	whole, fraction := split(t)
	if fraction == 0 || whole < 4 {
		return w.ruin(u, t)
	}
	var weights [4]float64
	numeric.Lagrange(1+fraction, weights[:])
	for i, weight := range weights {
		psi += weight * w.ruin(u, float64(whole-1+i))
	}
	return psi
}
