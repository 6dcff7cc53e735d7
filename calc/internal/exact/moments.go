package exact

import (
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// Moments are the cumulants of a loss.
type Moments struct {
	Cumulants numeric.Taylor
	// Index is the order from which they are infinite.
	Index float64
}

// Cumulant returns the k-th cumulant, or +Inf.
func (m Moments) Cumulant(k int) float64 {
	if v := m.Cumulants.Derivative(k); float64(k) < m.Index && numeric.Finite(v) {
		return v
	}
	return math.Inf(1)
}

// SD returns the standard deviation.
func (m Moments) SD() float64 {
	mean, variance := m.Cumulant(1), m.Cumulant(2)
	if variance < 1e-15*mean*mean { // only rounding
		return 0
	}
	return math.Sqrt(variance)
}

// Plus returns the moments of the sum of two independent losses.
func (m Moments) Plus(other Moments) Moments {
	return Moments{m.Cumulants.Plus(other.Cumulants), min(m.Index, other.Index)}
}

// Mixed returns the moments of the loss over β.
func (m Moments) Mixed(mixing law.Mixing) Moments {
	if m.Cumulants[1] == 0 && m.Index > 1 {
		return m
	}
	return Moments{mixing.Cumulants(m.Cumulants), mixing.Tail(law.Tail{Index: m.Index}).Index}
}

// PartMoments returns the moments of a part's total.
func PartMoments(p book.Part) Moments {
	if p.Empty() {
		return Moments{Index: math.Inf(1)}
	}
	return Moments{p.Cumulants(), p.Tail().Index}
}

// LayerMoments returns the moments of a layer of a computed total, whose own moments are known.
func LayerMoments(total *law.Law, whole Moments, attachment, limit float64) Moments {
	const remote = 1e-9 // a layer this seldom reached would be lost in a difference of moments
	if math.IsInf(whole.Index, 1) && numeric.Finite(limit) && total.Smooth != nil && total.Survival(attachment+limit) == 0 {
		limit = math.Inf(1) // a limit that is never reached leaves the known moments in use
	}
	if outOfReach(total, attachment) {
		limit = 0
	} else if math.IsInf(limit, 1) && attachment > total.Floor {
		limit = max(lightEnd(total)-attachment, 0)
	}
	// What is paid for certain is set aside, or it would swamp the higher moments.
	sure := numeric.Clamp(total.Floor-attachment, 0, limit)
	if total.Survival(attachment) < 1-1e-12 {
		sure = 0
	}
	attachment, limit = attachment+sure, limit-sure
	layer := Moments{Index: math.Inf(1)}
	switch {
	case limit == 0:
	case numeric.Finite(limit):
		cut := total.Layer(attachment, limit)
		raw := cut.LimitedMoments(limit)
		if raw[1] = cut.Limited(limit); raw[1] > 0 { // or it is only rounding
			layer.Cumulants = raw.Log1p()
		}
	case sure > 0 || attachment == 0:
		layer = whole
		layer.Cumulants[1] -= attachment
	case total.Survival(attachment) < remote:
		layer = Moments{total.Layer(attachment, limit).Moments().Log1p(), whole.Index}
	default: // E e^(tS) − E e^(t·min(S, d)) = e^(td)·(E e^(t(S − d)⁺) − 1)
		raw := whole.Cumulants.Exp().Plus(total.LimitedMoments(attachment).Times(-1))
		raw[0], raw[1] = 0, max(whole.Cumulants[1]-total.Limited(attachment), 0)
		layer = Moments{raw.Product(numeric.Taylor{0, -attachment}.Exp()).Log1p(), whole.Index}
	}
	layer.Cumulants[1] += sure
	return layer
}

// lostInRounding is the chance below which a computed total's light tail is noise.
const lostInRounding = 1e-11

// lightEnd returns where a computed total's tail can be cut, or +Inf if it falls too slowly for that.
// The tail is read too, since a heavy one with a high limit counts as bounded.
func lightEnd(total *law.Law) float64 {
	const lightIndex = 30
	if total.Tail.Index > lightIndex && total.Tail.Rate > 0 {
		if end := 2*total.Exceeded(lostInRounding) - total.Floor; total.Survival(end) < lostInRounding/100 {
			return end
		}
	}
	return math.Inf(1)
}

// outOfReach reports whether a computed total passes x by no more than rounding.
func outOfReach(total *law.Law, x float64) bool {
	return x > 0 && total.Smooth != nil && total.Survival(x) < lostInRounding*total.Survival(0) && numeric.Finite(lightEnd(total))
}
