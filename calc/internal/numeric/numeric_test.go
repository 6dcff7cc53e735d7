package numeric

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestTransformsMatchGonum(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 1))
	for n := 4; n <= 4096; n *= 2 {
		values, signal := make([]float64, n), NewSignal(n)
		for j := range values {
			values[j] = source.NormFloat64()
			signal.Add(j, values[j])
		}
		spectrum := signal.Spectrum()
		for k, want := range fourier.NewFFT(n).Coefficients(nil, values) {
			if cmplx.Abs(spectrum[k]-want) > 1e-11 {
				t.Fatalf("term %d of %d is %v, want %v", k, n, spectrum[k], want)
			}
		}
		back := Synthesize(spectrum)
		for j, want := range values {
			if math.Abs(back.At(j)-want) > 1e-13 {
				t.Fatalf("value %d of %d comes back as %v, want %v", j, n, back.At(j), want)
			}
		}
	}
}

func TestExpAndLogMatchTheStandardLibrary(t *testing.T) {
	source := rand.New(rand.NewPCG(2, 2))
	for range 200_000 {
		draw := func(hi float64) float64 { return source.NormFloat64() * math.Pow(10, -8+(8+hi)*source.Float64()) }
		z := complex(draw(1.5), draw(6.5))
		if got, want := Exp(z), cmplx.Exp(z); cmplx.Abs(got-want) > 1e-15*cmplx.Abs(want) {
			t.Fatalf("Exp(%v) is %v, want %v", z, got, want)
		}
		if got, want := Log(z), cmplx.Log(z); cmplx.Abs(got-want) > 6e-16*max(cmplx.Abs(want), 1) {
			t.Fatalf("Log(%v) is %v, want %v", z, got, want)
		}
	}
}

func TestACurveTransformsLikeItsFunction(t *testing.T) {
	curve := Fit(func(x float64) float64 { return math.Exp(-x) / 2 * (1 + x) },
		[]float64{0, 1e-3, 1, 60}, Tolerance{Area: 1e-18})
	line := Line{Damping: 0.01, Spacing: 0.37}
	out := make([]complex128, 3000)
	Expansions(nil).Extend(curve).AddLaplace(line, out[:100], Borrow())
	Expansions(nil).Extend(curve).AddLaplace(line.From(100), out[100:], Borrow())
	byNodes := curve.Laplace(line, len(out))
	for k, got := range out {
		if s := line.At(k) + 1; cmplx.Abs(got-(1/s+1/(s*s))/2) > 1e-11 || cmplx.Abs(got-byNodes[k]) > 1e-13 {
			t.Fatalf("the transform at %v is %v", line.At(k), got)
		}
	}
}

func TestAMinimumBesideAnInfiniteValue(t *testing.T) {
	f := func(x float64) float64 {
		if x > 1 {
			return math.Inf(1)
		}
		return -x
	}
	for _, hi := range []float64{1.5, 2, 3, 5, 9} {
		if x := Minimum(f, 0, hi, 0.2); x > 1 || x < 0.8 {
			t.Errorf("up to %g, the minimum is at %g", hi, x)
		}
	}
}
