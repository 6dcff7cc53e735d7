package numeric

import (
	"math"
	"slices"
)

// Polyline is a continuous function of x ≥ 0 that is straight on each piece. The first piece starts at 0, and the last
// has no end. The nil Polyline is 0 everywhere.
type Polyline []Piece

// Piece is the part of a Polyline from one amount To another, where it starts at Value.
type Piece struct{ From, To, Value, Slope float64 }

// At returns the value of the piece's line at x.
func (p Piece) At(x float64) float64 {
	if p.Slope == 0 {
		return p.Value
	}
	return p.Value + p.Slope*(x-p.From)
}

// Straight returns value + slope·x.
func Straight(value, slope float64) Polyline { return Polyline{{0, math.Inf(1), value, slope}} }

// Identity is x itself.
var Identity = Straight(0, 1)

// Ramp returns min(max(x − from, 0), width).
func Ramp(from, width float64) (f Polyline) {
	return f.with(0, 0, 0).with(from, 0, 1).with(from+width, width, 0)
}

// with ends the last piece at from, and starts another there, unless that goes straight on.
func (f Polyline) with(from, value, slope float64) Polyline {
	const rounding = 1e-13
	if math.Abs(slope) < rounding {
		slope = 0
	}
	n := len(f)
	switch {
	case !Finite(from):
		return f
	case n > 0 && from <= f[n-1].From*(1+rounding):
		if n > 1 {
			f[n-2].To = math.Inf(1)
		}
		return f[:n-1].with(f[n-1].From, f[n-1].Value, slope)
	case n > 0 && math.Abs(slope-f[n-1].Slope) < rounding:
		return f
	case n > 0:
		f[n-1].To = from
	}
	return append(f, Piece{from, math.Inf(1), value, slope})
}

func (f Polyline) piece(x float64) Piece {
	for _, p := range f {
		if x < p.To {
			return p
		}
	}
	return f.Last()
}

// Last returns the piece that has no end.
func (f Polyline) Last() Piece {
	if f == nil {
		return Piece{To: math.Inf(1)}
	}
	return f[len(f)-1]
}

// At returns the value at x, or at 0 if x is below that.
func (f Polyline) At(x float64) float64 { return f.piece(x).At(max(x, 0)) }

// Linear returns the slope, and whether the function is that times x.
func (f Polyline) Linear() (slope float64, ok bool) {
	return f.Last().Slope, len(f) <= 1 && f.Last().Value == 0
}

// Is reports whether the function is slope·x.
func (f Polyline) Is(slope float64) bool {
	own, linear := f.Linear()
	return linear && own == slope
}

// Times returns r·f.
func (f Polyline) Times(r float64) (g Polyline) {
	for _, p := range f {
		g = g.with(p.From, r*p.Value, r*p.Slope)
	}
	return g
}

// Plus returns f + g.
func (f Polyline) Plus(g Polyline) (sum Polyline) {
	const rounding = 1e-14 // of the terms, below which their sum is 0
	knots := []float64{0}
	for _, p := range slices.Concat(f, g) {
		knots = append(knots, p.From)
	}
	slices.Sort(knots)
	for _, x := range slices.Compact(knots) {
		value := f.At(x) + g.At(x)
		if math.Abs(value) < rounding*math.Abs(f.At(x)) {
			value = 0
		}
		sum = sum.with(x, value, f.piece(x).Slope+g.piece(x).Slope)
	}
	return sum
}

// Minus returns f − g.
func (f Polyline) Minus(g Polyline) Polyline { return f.Plus(g.Times(-1)) }

// Of returns x → f(inner(x)).
func (f Polyline) Of(inner Polyline) (g Polyline) {
	for _, p := range inner {
		knots := []float64{p.From, p.To}
		for _, outer := range f {
			if x := p.From + (outer.From-p.Value)/p.Slope; p.From < x && x < p.To {
				knots = append(knots, x)
			}
		}
		slices.Sort(knots)
		for i, x := range knots[:len(knots)-1] {
			slope, within := 0.0, p.At(min((x+knots[i+1])/2, 2*x+1))
			if within >= 0 {
				slope = p.Slope * f.piece(within).Slope
			}
			g = g.with(x, f.At(p.At(x)), slope)
		}
	}
	return g
}

// Inverse returns the greatest x at which a function that never falls is at most y. That may be +Inf.
func (f Polyline) Inverse(y float64) float64 {
	const rounding = 1e-13
	for _, p := range f {
		if p.Slope > 0 && p.At(p.To) > y*(1+rounding) {
			return p.From + max(y-p.Value, 0)/p.Slope
		}
	}
	return math.Inf(1)
}

// Below returns the stretches on which the function is below y, by more than rounding. A stretch that is flat includes
// its ends.
func (f Polyline) Below(y float64) (stretches []Piece) {
	const rounding = 1e-12
	for _, p := range f {
		meets := p.From + (y-p.Value)/p.Slope
		switch {
		case p.Slope > 0:
			p.To = min(p.To, meets)
		case p.Slope < 0 && meets > p.From:
			p.From, p.Value = meets, y
		case p.Slope == 0 && p.Value >= y-rounding*(math.Abs(y)+p.From):
			continue
		}
		if p.From < p.To {
			stretches = append(stretches, p)
		}
	}
	return stretches
}
