package count

import (
	"math"
	"math/rand/v2"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// renewal is Berger's (1981) count: an equilibrium renewal count whose waiting
// time is 0 with probability 1 − h. His power series cancels once the mean
// passes a few claims, so it is taken as he interprets it: mean·h events, each
// bringing k ≥ 1 claims with probability h·(1 − h)^(k−1).
type renewal struct {
	events Count
	h      float64
}

// waits gives the equilibrium number of events, by the waiting time between them.
var waits = map[string]func(mean, shape float64) Count{
	"halfnormal":  func(mean, _ float64) Count { return halfNormalEvents(mean) },
	"exponential": func(mean, _ float64) Count { return Poisson{mean} },
	"gamma":       gammaEvents,
}

func newRenewal(c model.Count) Count {
	events := waits[c.Wait](c.Mean*c.H, c.Shape)
	if c.H == 1 {
		return events
	}
	return renewal{events, c.H}
}

func (r renewal) LogPGF(u complex128) (log, slope complex128) {
	inverse := numeric.Reciprocal(complex(r.h, 0) - numeric.Scale(u, 1-r.h))
	log, slope = r.events.LogPGF(u * inverse)
	return log, numeric.Scale(slope*inverse*inverse, r.h)
}

func (r renewal) Expand(u float64) numeric.Taylor {
	below := r.h - (1-r.h)*u
	if below <= 0 {
		return unbounded()
	}
	cluster := numeric.Taylor{u, 1}.Product(numeric.Taylor{below, r.h - 1}.Log().Times(-1).Exp())
	return r.events.Expand(cluster[0]).Of(cluster)
}

// LogPMF sums over the number of events. The terms have one peak, which is
// found by bisection; the sum runs outwards from it until they vanish.
func (r renewal) LogPMF(k int) float64 {
	if k == 0 {
		return r.events.LogPMF(0)
	}
	term := func(j int) float64 { return r.events.LogPMF(j) + Binomial{k - 1, r.h}.LogPMF(j-1) }
	lo, hi := 1, k
	if t, ok := r.events.(table); ok {
		lo, hi = max(t.first, 1), min(t.first+len(t.p)-1, k)
	}
	peak := lo
	for top := hi; peak < top; {
		if mid := (peak + top) / 2; term(mid+1) > term(mid) {
			peak = mid + 1
		} else {
			top = mid
		}
	}
	best, sum := term(peak), 1.0
	if math.IsInf(best, -1) {
		return best
	}
	for _, direction := range [...]int{-1, 1} {
		for j, last := peak+direction, 1.0; lo <= j && j <= hi && last > 1e-17; j += direction {
			last = math.Exp(term(j) - best)
			sum += last
		}
	}
	return best + math.Log(sum*r.h)
}

func (r renewal) Draw(source *rand.Rand) int {
	events := r.events.Draw(source)
	if events == 0 {
		return 0
	}
	return events + NegBin{float64(events) * (1 - r.h) / r.h, 1 / float64(events)}.Draw(source)
}
