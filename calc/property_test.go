package calc_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"cumul/calc"
	"cumul/model"
)

var (
	models    = flag.Int("models", 14, "how many random models to try")
	firstSeed = flag.Uint64("seed", 1, "the first random model's seed")
	claims    = flag.Float64("claims", 100, "the most expected claims in a random line")
)

// eachModel runs a check on the random models, whose text it logs if that fails.
func eachModel(t *testing.T, check func(t *testing.T, seed uint64, m *model.Model)) {
	for seed := *firstSeed; seed < *firstSeed+uint64(*models); seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomModel(seed, 1, *claims)
			defer func() {
				if t.Failed() {
					t.Log("\n" + text)
				}
			}()
			check(t, seed, build(t, text))
		})
	}
}

// probe sets amounts across the distribution, and at the claims' corners.
func probe(t *testing.T, m *model.Model) {
	m.Calc.Methods, m.Calc.Levels = []string{"fft"}, []float64{0.001, 0.03, 0.2, 0.4, 0.6, 0.8, 0.95, 0.99, 0.9995}
	amounts := append(column(t, run(t, calc.Aggregate, m), "quantile", "fft"), 0)
	for _, l := range m.Lines {
		for _, corner := range append(slices.Clone(l.Severity.Amounts[:min(len(l.Severity.Amounts), 4)]), l.Limit.Value,
			l.AggregateLimit.Value, l.Severity.Min, l.Severity.Shift) {
			amounts = append(amounts, corner, 2*corner, 2.002*corner)
		}
	}
	slices.Sort(amounts)
	m.Calc.Amounts = slices.Compact(amounts)
}

// A method that misses six digits must say so, and that must be rare.
func TestExactMethodsAgreeWithinTheirErrors(t *testing.T) {
	var missed atomic.Int64
	t.Cleanup(func() {
		t.Logf("fft missed 1e-6 on %d of %d models", missed.Load(), *models)
		if missed.Load() > int64(1+*models/20) {
			t.Fail()
		}
	})
	eachModel(t, func(t *testing.T, _ uint64, m *model.Model) {
		probe(t, m)
		m.Calc.Methods = []string{"inversion", "fft"}
		if expected := column(t, run(t, calc.Counts, m), "count_moments", "mean"); slices.Max(expected) < 300 {
			m.Calc.Methods = append(m.Calc.Methods, "panjer", "depril", "montecarlo")
			m.Calc.Simulations = model.Some(20000)
		}
		r := run(t, calc.Aggregate, m)
		if i := slices.IndexFunc(r.Notes, func(n calc.Note) bool { return strings.Contains(n.Text, "widened") }); i >= 0 {
			t.Error(r.Notes[i])
		}
		for i, a := range m.Calc.Methods {
			errA := cell(t, r, "methods", "error", a)
			if i < 2 && !(errA <= 1e-6) {
				noted(t, r, a, "could not reach")
				t.Logf("%s reached only %.1e", a, errA)
				missed.Add(int64(i))
			}
			if math.IsNaN(errA) {
				noted(t, r, a, "does not apply")
				continue
			}
			for _, b := range m.Calc.Methods[:min(i, 2)] {
				slack := 1.0
				if a == "montecarlo" { // its band fails one model in a thousand; this one, one in a billion
					slack = 1.7
				}
				allNear(t, a+" against "+b, column(t, r, "cdf", a), column(t, r, "cdf", b),
					slack*errA+cell(t, r, "methods", "error", b))
			}
			if i < 3 && errA <= 1e-6 {
				checkShape(t, r, a)
			}
		}
	})
}

// checkShape checks that the cdf rises, and that the excess premium starts at the mean and falls at the rate 1 − F,
// which makes it convex.
func checkShape(t *testing.T, r calc.Report, method string) {
	t.Helper()
	xs := column(t, r, "cdf", "x")
	cdf := column(t, r, "cdf", method)
	excess := column(t, r, "excess", method)
	if !slices.IsSorted(cdf) || cdf[0] < 0 || cdf[len(cdf)-1] > 1 {
		t.Errorf("%s: the cdf is %v", method, cdf)
	}
	mean := cell(t, r, "moments", "mean", "total")
	if math.IsInf(mean, 1) {
		return
	}
	near(t, method+"'s excess at 0", excess[0], mean, 1e-12*mean)
	for i := 1; i < len(xs); i++ {
		fall := excess[i-1] - excess[i]
		width := xs[i] - xs[i-1]
		if slack := 2e-6*min(width, 10*mean) + 1e-6*mean + 1e-13*width; fall > width*(1-cdf[i-1])+slack ||
			fall < width*(1-cdf[i])-slack {
			t.Errorf("%s: from %g to %g the excess falls by %g, but F goes from %g to %g", method,
				xs[i-1], xs[i], fall, cdf[i-1], cdf[i])
		}
	}
}

func TestTheCurrencyUnitChangesNoProbability(t *testing.T) {
	eachModel(t, func(t *testing.T, seed uint64, m *model.Model) {
		probe(t, m)
		unit := []float64{1e-3, 7, 1e6, 1e10}[seed%4]
		scaled := build(t, randomModel(seed, unit, *claims), "calc.methods=fft")
		for _, x := range m.Calc.Amounts {
			scaled.Calc.Amounts = append(scaled.Calc.Amounts, x*unit)
		}
		a := run(t, calc.Aggregate, m)
		b := run(t, calc.Aggregate, scaled)
		allNear(t, "the cdf in another unit", column(t, b, "cdf", "fft"), column(t, a, "cdf", "fft"),
			cell(t, a, "methods", "error", "fft")+cell(t, b, "methods", "error", "fft"))
	})
}

// Every analysis gives a report with its plots, whatever the model: no fault, and no curve of another length than
// its axis.
func TestEveryAnalysisTakesEveryModel(t *testing.T) {
	eachModel(t, func(t *testing.T, seed uint64, m *model.Model) {
		m.Calc.Methods = append(model.Methods()[8:], "fft", "kornya")
		m.Ruin.Horizons = []float64{0.5}
		m.Ruin.Surplus = []float64{0, 3}
		m.Price.Basis = []string{"claim", "aggregate"}[seed%2]
		m.Price.Layers = []model.Layer{
			{Attachment: 1, Limit: model.Some(2), Reinstatements: model.Some(1), Rate: 1}, {Attachment: 3},
		}
		for range 9 {
			if _, err := m.Add("price.principles"); err != nil {
				t.Fatal(err)
			}
		}
		for name, analyse := range map[string]analysis{
			"aggregate": calc.Aggregate, "counts": calc.Counts, "ruin": calc.Ruin, "price": calc.Price,
		} {
			r, err := analyse(t.Context(), m, calc.Options{Plots: true})
			if err != nil {
				t.Errorf("%s: %v", name, err)
			}
			for _, p := range r.Plots {
				if slices.ContainsFunc(p.Series, func(s calc.Series) bool {
					return len(s.X)+len(p.Bars) != len(s.Y) || !slices.IsSorted(s.X)
				}) {
					t.Errorf("%s: the plot %s is malformed", name, p.ID)
				}
			}
		}
	})
}

// Each method runs alone, so that neither's errors are widened by the other's results.
func TestEveryFigureIsWithinItsOwnError(t *testing.T) {
	eachModel(t, func(t *testing.T, _ uint64, m *model.Model) {
		probe(t, m)
		byFFT := run(t, calc.Aggregate, m)
		m.Calc.Methods = []string{"inversion"}
		byInversion := run(t, calc.Aggregate, m)
		for _, id := range []string{"moments", "cdf", "excess", "quantile", "tvar"} {
			first, _ := byFFT.Table(id)
			second, _ := byInversion.Table(id)
			for i, row := range first.Rows {
				for j, a := range row {
					b := second.Rows[i][j]
					if math.Abs(a.Number-b.Number) > a.Error+b.Error+1e-10*math.Abs(a.Number) {
						t.Errorf("%s.%s in row %d: %.12g ± %.2g against %.12g ± %.2g", id, first.Columns[j].Name,
							i+1, a.Number, a.Error, b.Number, b.Error)
					}
				}
			}
		}
	})
}
