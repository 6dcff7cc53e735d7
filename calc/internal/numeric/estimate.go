package numeric

import "math"

// Estimate is a computed value, and how far from the truth it may be.
type Estimate struct{ Value, Error float64 }

// Exact returns a value that has no error but rounding.
func Exact(value float64) Estimate { return Estimate{Value: value} }

// Exactly is Exact for several values.
func Exactly(values ...float64) []Estimate {
	estimates := make([]Estimate, len(values))
	for i, v := range values {
		estimates[i].Value = v
	}
	return estimates
}

// Null stands for a figure that is undefined, or not known.
var Null = math.NaN()

// Plus returns a + b. Their errors add.
func (a Estimate) Plus(b Estimate) Estimate { return Estimate{a.Value + b.Value, a.Error + b.Error} }

// Minus returns a − b. Their errors add.
func (a Estimate) Minus(b Estimate) Estimate { return a.Plus(b.Times(-1)) }

// Times returns r·a.
func (a Estimate) Times(r float64) Estimate { return Estimate{r * a.Value, math.Abs(r) * a.Error} }

// Product returns a·b.
func (a Estimate) Product(b Estimate) Estimate {
	return Estimate{a.Value * b.Value, math.Abs(a.Value)*b.Error + a.Error*(math.Abs(b.Value)+b.Error)}
}

// Over returns a/b. Its error is infinite if b may be 0.
func (a Estimate) Over(b Estimate) Estimate {
	ratio := a.Value / b.Value
	least := math.Abs(b.Value) - b.Error
	if least <= 0 && b.Error > 0 {
		return Estimate{ratio, math.Inf(1)}
	}
	return Estimate{ratio, (a.Error + math.Abs(ratio)*b.Error) / least}
}

// Through returns f(a), for a monotone f.
func (a Estimate) Through(f func(float64) float64) Estimate {
	value := f(a.Value)
	if a.Error == 0 || !Finite(value) {
		return Exact(value)
	}
	return Estimate{value, max(math.Abs(f(a.Value+a.Error)-value), math.Abs(f(a.Value-a.Error)-value))}
}

// Sqrt returns the root of a, which rounding may have left below 0.
func (a Estimate) Sqrt() Estimate {
	return a.Through(func(v float64) float64 { return math.Sqrt(max(v, 0)) })
}

// Within reports whether the error is at most a share of the value.
func (a Estimate) Within(share float64) bool { return a.Error <= share*math.Abs(a.Value) }

// Surer returns whichever of two estimates of one figure has the less error.
func Surer(a, b Estimate) Estimate {
	if b.Error < a.Error || math.IsNaN(a.Value+a.Error) {
		return b
	}
	return a
}
