package numeric

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The functions here work on long power series: probabilities on a lattice.
// When the context is cancelled they return early, with an unfinished result.

// Negligible is the size below which the ends of a lattice distribution are dropped.
const Negligible = 1e-24

// Trim returns the first index and the run of g outside which it is negligible.
func Trim(g []float64) (first int, run []float64) {
	last := len(g)
	for last > 0 && math.Abs(g[last-1]) < Negligible {
		last--
	}
	for first < last && math.Abs(g[first]) < Negligible {
		first++
	}
	return first, g[first:last]
}

// Convolve returns the first n terms of the product of two series.
func Convolve(ctx context.Context, a, b []float64, n int) []float64 {
	out := make([]float64, n)
	firstA, a := Trim(a)
	firstB, b := Trim(b)
	for i, v := range a {
		at := firstA + firstB + i
		if at >= n || i%256 == 0 && ctx.Err() != nil {
			break
		}
		if length := min(len(b), n-at); v != 0 {
			floats.AddScaled(out[at:at+length], v, b[:length])
		}
	}
	return out
}

// Power returns the first n terms of f^k by repeated squaring, which is
// stable where Panjer's binomial recursion is not.
func Power(ctx context.Context, f []float64, k, n int) []float64 {
	result := []float64{1}
	for ; k > 1; k /= 2 {
		if k%2 == 1 {
			result = Convolve(ctx, result, f, n)
		}
		f = Convolve(ctx, f, f, n)
	}
	if k == 0 {
		f = []float64{1}
	}
	return Convolve(ctx, result, f, n)
}

// Panjer returns the first n terms of g(s) = Σ (a + b·j/s)·f(j)·g(s − j), the
// sum over j from 1 to s, with g(0) = e^logStart (Panjer, 1981). That start
// underflows from about 700 claims, so the terms are carried with a separate
// exponent.
func Panjer(ctx context.Context, a, b, logStart float64, f []float64, n int) []float64 {
	const ceiling, floor = 1e120, 1e-280 // of a term on its present scale
	first, run := Trim(f[:min(len(f), n)])
	m := max(first+len(run)-1, 0)
	weighted := make([]float64, m+1)
	for j := range weighted[1:] {
		weighted[j+1] = float64(j+1) * f[j+1]
	}
	byF := newKernel(f[:m+1])
	byWeight := newKernel(weighted)
	g := make([]float64, n)
	g[0] = 1
	done := 0 // the terms before this one are already on their true scale
	settle := func(upTo int) {
		floats.Scale(math.Exp(logStart), g[done:upTo])
		done = upTo
	}
	for s := 1; s < n && (s%512 != 0 || ctx.Err() == nil); s++ {
		g[s] = b / float64(s) * byWeight.before(g, s)
		if a != 0 {
			g[s] += a * byF.before(g, s)
		}
		if size := math.Abs(g[s]); size > ceiling {
			settle(max(done, s-m))
			floats.Scale(1/ceiling, g[done:s+1])
			logStart += math.Log(ceiling)
		} else if size < floor {
			g[s] = 0 // subnormal numbers are very slow
		}
	}
	settle(n)
	return g
}

// kernel takes the sums Σ f(j)·g(s − j) over j ≥ 1, densely or sparsely as suits f.
type kernel struct {
	reversed []float64
	sparse   []int
}

func newKernel(f []float64) kernel {
	k := kernel{reversed: slices.Clone(f[1:]), sparse: []int{}}
	slices.Reverse(k.reversed)
	for j, v := range f {
		if j > 0 && v != 0 {
			k.sparse = append(k.sparse, j)
			if len(k.sparse) > len(f)/6 {
				k.sparse = nil
				break
			}
		}
	}
	return k
}

func (k kernel) before(g []float64, s int) (sum float64) {
	m := len(k.reversed)
	if k.sparse == nil {
		length := min(m, s)
		return floats.Dot(k.reversed[m-length:], g[s-length:s])
	}
	for _, j := range k.sparse {
		if j > s {
			break
		}
		sum += k.reversed[m-j] * g[s-j]
	}
	return sum
}
