package price

import (
	"errors"
	"fmt"
	"math"

	"cumul/calc/internal/book"
	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

// remote is the probability below which a computed total's tail has too few digits to be magnified.
const remote = 1e-8

// Total is a year's total, ready to be cut into layers. Beyond the remote
// amount its tail is continued at the rate at which it is falling there.
type Total struct {
	law     *law.Law
	moments exact.Moments
	book    *book.Book

	edge, chance float64 // where the continuation starts, and the survival there
	fall         float64 // its rate, or its power
}

// NewTotal takes a book's computed total, and its exact moments.
func NewTotal(b *book.Book, total *law.Law, moments exact.Moments) *Total {
	t := &Total{law: total, moments: moments, book: b}
	some := total.Survival(0)
	t.edge = min(total.Exceeded(remote*max(some, 0.01)), 1e100)
	if t.chance = total.Survival(t.edge); t.edge >= total.Top || t.chance < 1e-3*remote {
		t.chance = 0
		return t
	}
	nearer := min(total.Exceeded(10*t.chance), t.edge*(1-1e-9))
	drop := math.Log(total.Survival(nearer*(1-1e-9)) / t.chance)
	switch t.fall = total.Tail.Index; {
	case total.Tail.Rate > 0:
		t.fall = drop / (t.edge - nearer)
	case t.fall > 2*drop/math.Log(t.edge/nearer):
		t.fall = drop / math.Log(t.edge/nearer)
	}
	return t
}

func (t *Total) continued(x float64) float64 {
	if t.law.Tail.Rate > 0 {
		return t.chance * math.Exp(t.fall*(t.edge-x))
	}
	return t.chance * math.Pow(t.edge/x, t.fall)
}

// Above returns the probability that the total is above x.
func (t *Total) Above(x float64) float64 {
	if x > t.edge {
		return t.continued(x)
	}
	return t.law.Survival(x)
}

// ofTotal is a layer of the total.
type ofTotal struct {
	*Total
	cut
	guessed float64 // the greatest share of a figure that came from the continued tail
}

// Cover returns a layer of the total.
func (t *Total) Cover(layer model.Layer) Cover { return &ofTotal{Total: t, cut: cutOf(layer)} }

func (c *ofTotal) Frequency() float64 { return c.Above(c.attachment) }

func (c *ofTotal) Doubts() []string {
	if c.guessed < 1e-3 {
		return nil
	}
	return []string{fmt.Sprintf("Up to %.2g%% of a figure comes from years rarer than 1 in 100 million, where the total's tail is extrapolated.", min(100*c.guessed, 99))}
}

// weight is a rising function of the total, with its slope. It grows like x^power.
type weight struct {
	at, slope func(float64) float64
	power     float64
}

// integral returns ∫ g(P(S > x)) dw(x) from lo to hi. g is nil for none, and heavier is what it does to the tail's index.
func (c *ofTotal) integral(g func(float64) float64, heavier float64, w weight, lo, hi float64) float64 {
	if math.IsInf(hi, 1) && c.law.Tail.Index*heavier <= w.power {
		return hi
	}
	body, tail, l := 0.0, 0.0, c.law
	if end := min(hi, c.edge); lo < end {
		if g != nil {
			l = l.Distorted(g, l.Tail)
			l.Noise = min(l.Noise, 1e-9) + g(remote*1.001) - g(remote)
		}
		layer := l.Layer(lo, end-lo)
		body = layer.Expect(func(y float64) float64 { return w.at(lo+y) - w.at(lo) }, func(y float64) float64 { return w.slope(max(lo+y, 1e-12*end)) }, math.Inf(1))
	}
	if from := max(lo, c.edge); from < hi && c.chance > 0 {
		piece := func(a, b float64) float64 {
			return numeric.Fit(func(x float64) float64 {
				s := c.continued(x)
				if g != nil {
					s = g(s)
				}
				if s == 0 {
					return 0
				}
				return s * w.slope(x)
			}, []float64{min(a, hi), min(b, hi)}, numeric.Tolerance{Area: 1e-12 * body}).Area()
		}
		decay, width := math.Inf(1), 1/c.fall
		if c.law.Tail.Rate == 0 {
			if width = from; math.IsInf(hi, 1) {
				decay = max(c.fall*heavier-w.power, 0.01)
			}
		}
		tail = numeric.IntegrateTail(piece, from, width, decay)
	}
	if tail > 0 && numeric.Finite(tail) {
		c.guessed = max(c.guessed, tail/(body+tail))
	}
	return body + tail
}

// excess returns E max(S − x, 0). The exact mean gives it best, until it is lost in that mean's rounding.
func (c *ofTotal) excess(x float64) float64 {
	if c.law.Survival(x) > 1e-4 || c.law.Tail.Index < 4 {
		return max(c.moments.Cumulant(1)-c.law.Limited(x), 0)
	}
	return c.moment(1, x, math.Inf(1))
}

// moment returns E y^k for the part y of the total between lo and hi.
func (c *ofTotal) moment(k, lo, hi float64) float64 {
	return c.integral(nil, 1, weight{
		func(x float64) float64 { return math.Pow(x-lo, k) }, func(x float64) float64 { return k * math.Pow(x-lo, k-1) }, k,
	}, lo, hi)
}

func (c *ofTotal) Limited(most float64) (float64, error) {
	if most = min(most, c.limit); math.IsInf(most, 1) {
		return c.excess(c.attachment), nil
	}
	return c.moment(1, c.attachment, c.attachment+most), nil
}

func (c *ofTotal) Variance() (float64, error) {
	if c.Frequency() > 1e-4 || math.IsInf(c.limit, 1) && c.law.Tail.Index < 5 {
		return exact.LayerMoments(c.law, c.moments, c.attachment, c.limit).Cumulant(2), nil
	}
	expected, _ := Expected(c)
	return c.moment(2, c.attachment, c.attachment+c.limit) - expected*expected, nil
}

func (c *ofTotal) covariance() (float64, error) {
	expected, _ := Expected(c)
	variance, _ := c.Variance()
	mean := c.moments.Cumulant(1)
	if math.IsInf(mean+variance, 1) {
		return math.Inf(1), nil
	}
	return c.withLoss(expected, variance+expected*expected, c.excess) - expected*mean, nil
}

func (c *ofTotal) utility(a float64) (float64, error) {
	if math.IsInf(c.limit, 1) && c.law.Tail.Rate <= 1/a {
		return c.limit, nil
	}
	// What is paid for certain is set aside, or e^(Y/a) could overflow for no reason.
	sure := numeric.Clamp(c.law.Floor-c.attachment, 0, c.limit)
	if c.law.Survival(c.attachment) < 1-1e-12 {
		sure = 0
	}
	from := c.attachment + sure
	w := weight{func(x float64) float64 { return math.Exp((x - from) / a) }, func(x float64) float64 { return math.Exp((x-from)/a) / a }, 0}
	if math.IsInf(c.limit, 1) && c.book.Plain() && c.Frequency() > 1e-3 { // E e^(S/a) is known exactly
		log := 0.0
		for _, part := range c.book.Parts() {
			k, ok := part.Tilted(1 / a)
			if log += k[0]; !ok {
				return c.limit, nil
			}
		}
		whole := math.Exp(log - from/a)
		if log-from/a > 40 {
			return a*log - c.attachment, nil
		}
		return sure + a*math.Log1p(whole-math.Exp(-from/a)-c.integral(nil, 1, w, 0, from)), nil
	}
	grown := c.integral(nil, 1, w, from, c.attachment+c.limit)
	if !numeric.Finite(grown) {
		return 0, errors.New("it rests on years too rare to compute; a is a risk tolerance in money, and this one is too small")
	}
	return sure + a*math.Log1p(grown), nil
}

func (c *ofTotal) transformed(t transform) (float64, error) {
	lo, hi := c.attachment, c.attachment+c.limit
	if t.survival != nil {
		same := powerOf(1, 1)
		return c.integral(t.survival, t.heavier, weight{same.amount, same.slope, 1}, lo, hi), nil
	}
	return c.integral(nil, 1, weight{t.amount, t.slope, 1 / t.heavier}, t.inverse(lo), t.inverse(hi)), nil
}
