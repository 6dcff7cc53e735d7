package numeric

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// Node is a point and its weight in a quadrature rule.
type Node struct{ X, Weight float64 }

var gaussRules [17]struct {
	once  sync.Once
	nodes []Node
}

// Gauss returns the n-point Gauss–Legendre rule on [0, 1], in rising order, for n up to 16.
func Gauss(n int) []Node {
	rule := &gaussRules[n]
	rule.once.Do(func() {
		for k := range n {
			x, w := quad.Legendre{}.FixedLocationSingle(n, k, 0, 1)
			rule.nodes = append(rule.nodes, Node{x, w})
		}
		slices.SortFunc(rule.nodes, func(a, b Node) int { return cmp.Compare(a.X, b.X) })
	})
	return rule.nodes
}

// IntegrateTail returns the integral over (from, ∞) of a positive function
// that in the end decays like x^−(1+decay); decay is +Inf for a faster fall.
// piece integrates it over one interval. The intervals start at the given
// width and double, so a power tail is a geometric series whose rest is known.
func IntegrateTail(piece func(lo, hi float64) float64, from, width, decay float64) float64 {
	const settled, mostDoublings = 1e-12, 700 // the second spans a float64's range
	ratio := math.Exp2(-decay)
	sum, last := 0.0, math.Inf(1)
	for range mostDoublings {
		term := piece(from, from+width)
		sum += term
		rest := term * ratio / (1 - ratio)
		if term <= last && math.Abs(term-ratio*last) <= settled*(sum+rest)*(1-ratio) && term*(1-ratio) <= sum {
			return sum + rest
		}
		if !Finite(sum) {
			break
		}
		from, width, last = from+width, 2*width, term
	}
	return math.Inf(1)
}

// Lagrange fills weights with the coefficients that interpolate, at u, values
// given at 0, 1, …, len(weights)−1.
func Lagrange(u float64, weights []float64) {
	left := 1.0
	for j := range weights {
		weights[j] = left
		left *= (u - float64(j)) * inverses[j+1]
	}
	right, last := 1.0, len(weights)-1
	for j := last; j >= 0; j-- {
		weights[j] *= right
		right *= (float64(j) - u) * inverses[last-j+1]
	}
}
