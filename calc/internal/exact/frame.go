package exact

import (
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/count"
	"cumul/calc/internal/numeric"
)

// bounding returns the part itself, or the true distribution that stands in for a signed one.
func bounding(part book.Part) book.Part {
	if part.Envelope != nil {
		return *part.Envelope
	}
	return part
}

// frame finds where the total lies. It goes by the moments of capped claims,
// which exist and follow the body of the distribution whatever its tail.
func (p *problem) frame(windowed bool) {
	moments := make([]numeric.Taylor, len(p.parts))
	var mean, variance, largest, logNone float64
	for i, part := range p.parts {
		part = bounding(part)
		series, paid := part.Count.Expand(0), part.Claim.Survival(0)
		ceiling := min(part.Claim.Exceeded(0.01*min(paid, 1/series[1])), 1e100)
		moments[i] = part.Claim.LimitedMoments(ceiling)
		k := series.Of(moments[i])
		mean, variance, largest = mean+k[1], variance+max(2*k[2], 0), max(largest, ceiling)
		logNone += count.LogNone(part.Count, paid)
	}
	sd := max(math.Sqrt(variance), 1e-9*mean)
	p.sd, p.typical = sd, mean/max(-math.Expm1(logNone), 1e-300)
	p.width = max(mean+6*sd, 1.1*largest)
	if !windowed || mean < 10*sd {
		return
	}
	// Chernoff's bound, with e^−y ≤ 1 − y + y²/2. Undoing the damping
	// magnifies whatever is left below lo, hence so small a chance.
	const logChance = -46
	for h := 0.01 / sd; h < 100/sd; h *= 1.5 {
		log := 0.0
		for i, part := range p.parts {
			term, _ := bounding(part).Count.LogPGF(complex(min(h*(h*moments[i][2]-moments[i][1]), 0), 0))
			log += real(term)
		}
		if lo := (logChance - log) / h; lo > p.lo {
			p.lo, p.width = lo, max(mean+8*sd-lo, 1.2*damping/h, 1.1*largest)
		}
	}
}
