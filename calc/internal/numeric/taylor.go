package numeric

import "math"

// Order is the highest power that a Taylor series keeps: Bowers' series needs
// five moments.
const Order = 5

// Taylor is a power series cut off after t^Order. Generating functions are
// carried this way, so that moments and cumulants follow by composition.
type Taylor [Order + 1]float64

// Factorial holds 0! to Order!.
var Factorial = Taylor{1, 1, 2, 6, 24, 120}

// Plus returns a + b.
func (a Taylor) Plus(b Taylor) Taylor {
	for k := range a {
		a[k] += b[k]
	}
	return a
}

// Times returns r·a.
func (a Taylor) Times(r float64) Taylor {
	for k := range a {
		a[k] *= r
	}
	return a
}

// Product returns a·b.
func (a Taylor) Product(b Taylor) (c Taylor) {
	for i := range a {
		for j := range Order + 1 - i {
			c[i+j] += a[i] * b[j]
		}
	}
	return c
}

// Of returns a(b(t) − b(0)), for a expanded about b(0).
func (a Taylor) Of(b Taylor) (c Taylor) {
	b[0] = 0
	for k := Order; k >= 0; k-- {
		c = c.Product(b)
		c[0] = a[k]
	}
	return c
}

// Exp returns e^a.
func (a Taylor) Exp() Taylor {
	return Taylor{1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120}.Of(a).Times(math.Exp(a[0]))
}

// Log1p returns ln(1 + a).
func (a Taylor) Log1p() Taylor {
	return Taylor{math.Log1p(a[0]), 1, -1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5}.Of(a.Times(1 / (1 + a[0])))
}

// Log returns ln a.
func (a Taylor) Log() Taylor {
	log := Taylor{math.Log(a[0])}
	a = a.Times(1 / a[0])
	a[0] = 0
	return a.Log1p().Plus(log)
}

// Derivative returns the k-th derivative at 0.
func (a Taylor) Derivative(k int) float64 { return a[k] * Factorial[k] }
