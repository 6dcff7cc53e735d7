package calc_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
	"cumul/model"
)

// These tests hold each short cut to the result that it stands in for.

// mixedBook has a line of each kind that is kept from one edit to the next. Its claims are in the given unit, so that no
// other test has left them in a cache.
func mixedBook(unit float64) string {
	return line(
		`"poisson", mean = 3`,
		fmt.Sprint(`"pareto", shape = 2.5, scale = `, 7*unit),
		fmt.Sprint("limit = ", 40*unit),
	) +
		line(
			`"negbin", mean = 20, contagion = 0.1`,
			fmt.Sprint(`"weibull", shape = 0.8, scale = `, unit),
			"mixing = 0.02",
		) +
		line(
			`"pig", mean = 2, contagion = 0.3`,
			fmt.Sprint(`"lognormal", sdlog = 1, meanlog = `, math.Log(3*unit)),
			fmt.Sprint("aggregate_limit = ", 30*unit),
		)
}

// figures returns every number of a report, and its error, but for the times.
func figures(r calc.Report) (all []float64) {
	for _, table := range r.Tables {
		for _, row := range table.Rows {
			for j, c := range row {
				if table.Columns[j].Name != "ms" && !math.IsNaN(c.Number) {
					all = append(all, c.Number, c.Error)
				}
			}
		}
	}
	return all
}

func TestWhatIsKeptChangesNoResult(t *testing.T) {
	text := mixedBook(1.2345)
	fresh := figures(run(t, calc.Aggregate, build(t, text)))
	for i, change := range []string{"calc.amounts=1e-6,0.5,1e7", "calc.levels=0.01,0.999999", "line.1.count.mean=30", "mixing=0.1"} {
		run(t, calc.Aggregate, build(t, text, change))
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(i)*200*time.Microsecond)
		far := build(t, text, change, "calc.amounts=1e12")
		_, _ = calc.Aggregate(ctx, far, calc.Options{Plots: true}) // wherever it stops
		cancel()
		if again := figures(run(t, calc.Aggregate, build(t, text))); !slices.Equal(again, fresh) {
			t.Errorf("after %s the figures are\n%v, not\n%v", change, again, fresh)
		}
	}
}

func cancelledOnFirstFigure(t *testing.T, m *model.Model) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := calc.Aggregate(ctx, m, calc.Options{Plots: true, Partial: func(calc.Report) { cancel() }}); err == nil {
		t.Error("a cancelled analysis gave no error")
	}
}

// The same book in a currency whose unit is a power of two has the same grids, and shares nothing that is kept.
func TestACancelledAnalysisLeavesNothingHalfDone(t *testing.T) {
	cancelledOnFirstFigure(t, build(t, mixedBook(1.777)))
	after := run(t, calc.Aggregate, build(t, mixedBook(1.777), "calc.amounts=20,100,400"))
	clean := run(t, calc.Aggregate, build(t, mixedBook(2*1.777), "calc.amounts=40,200,800"))
	for _, method := range []string{"inversion", "fft"} {
		allNear(t, method, column(t, after, "cdf", method), column(t, clean, "cdf", method), 1e-8)
	}
}

// n exponential claims over β are a beta prime variable. The mixings cross the shapes of 8, 100 and 10,000.
func TestMixingAgainstItsClosedForm(t *testing.T) {
	for _, mixing := range []float64{5e-5, 2e-4, 0.009, 0.012, 0.15, 0.18, 1, 8} {
		for _, mean := range []float64{0.002, 4, 300} {
			m := build(
				t,
				line(fmt.Sprint(`"poisson", mean = `, mean), `"exponential", mean = 1`, fmt.Sprint("mixing = ", mixing)),
			)
			m.Calc.Amounts = []float64{1e-5, mean / 2, mean, 1.2*mean + 3, 30 * (mean + 1), 1e5}
			r := run(t, calc.Aggregate, m)
			shape, rate := 2+1/mixing, 1+1/mixing
			for _, method := range []string{"inversion", "fft"} {
				near(t, "the error", cell(t, r, "methods", "error", method), 0, 1e-6)
				for i, x := range m.Calc.Amounts {
					share := rate / (rate + x) // P(G(n)·rate/G(shape) > x) = I(rate/(rate + x); shape, n)
					above := overCounts(mean, 0, func(n float64) float64 { return mathext.RegIncBeta(shape, n, share) })
					beyond := func(n float64) float64 { return n * mathext.RegIncBeta(shape-1, n+1, share) }
					excess := overCounts(mean, 0, beyond) - x*above
					what := fmt.Sprint(method, " with the mixing ", mixing, " and ", mean, " claims, at ", x)
					for id, want := range map[string]float64{"cdf": 1 - above, "excess": excess} {
						table, _ := r.Table(id)
						got := table.Rows[i][table.Column(method)]
						near(t, id+" by "+what, got.Number, want, got.Error+1e-10*max(mean, 1))
					}
				}
			}
		}
	}
}

// A discrete line beside exponential claims: F(x) = Σ P(the line is a)·P(the others ≤ x − a). The line's own atoms come
// from Panjer's recursion. The cases have atoms that are listed quickly, listed at length, thinned, condensed, and too slight to list.
func TestLongListsOfAtoms(t *testing.T) {
	discrete := `"discrete", amounts = [101, 233, 517, 1009, 2003], probabilities = [0.4, 0.3, 0.15, 0.1, 0.05]`
	amounts, chances := []int{101, 233, 517, 1009, 2003}, []float64{0.4, 0.3, 0.15, 0.1, 0.05}
	for _, c := range []struct{ claims, others, deductible float64 }{{0.3, 1, 0}, {3, 1, 0}, {40, 1, 0}, {40, 12, 0}, {40, 1, 12000}, {300, 9, 0}} {
		atoms := make([]float64, int(400*c.claims+7000*math.Sqrt(c.claims)+20000))
		atoms[0] = math.Exp(-c.claims)
		for s := 1; s < len(atoms); s++ {
			for j, a := range amounts {
				if a <= s {
					atoms[s] += c.claims * float64(a) / float64(s) * chances[j] * atoms[s-a]
				}
			}
		}
		m := build(
			t,
			line(fmt.Sprint(`"poisson", mean = `, c.claims), discrete, fmt.Sprint("aggregate_deductible = ", c.deductible))+
				line(fmt.Sprint(`"poisson", mean = `, c.others), `"exponential", mean = 300`),
		)
		centre := math.Round(390*c.claims + 300*c.others - c.deductible)
		m.Calc.Amounts = []float64{centre, centre + 1000}
		r := only(t, calc.Aggregate, m, "cdf")
		// The other line's cdf at each whole amount.
		others := make([]float64, int(centre)+1001)
		for y := range others {
			term, poisson := math.Exp(-float64(y)/300), distuv.Poisson{Lambda: c.others}
			others[y] = 1
			for k := 0.0; k < 60; k++ { // P(N > k)·P(k whole claims fit below y)
				others[y] -= poisson.Survival(k) * term
				term *= float64(y) / 300 / (k + 1)
			}
		}
		for i, x := range m.Calc.Amounts {
			want := 0.0
			for s, mass := range atoms[:min(len(atoms), int(x+c.deductible)+1)] {
				want += mass * others[int(x)-max(s-int(c.deductible), 0)]
			}
			for _, method := range []string{"inversion", "fft"} {
				stated := cell(t, r, "methods", "error", method)
				near(t, "the error", stated, 0, 1e-6)
				near(t, fmt.Sprint(method, c, " at ", x), column(t, r, "cdf", method)[i], want, stated)
			}
		}
	}
}

// Up to its limit L a claim's total is that of unlimited claims, and at L it gains the years with just one claim, of L.
// The Lévy distribution's sums are Lévy: P(n claims ≤ x) = erfc(n/√(2x)). An inverse Gaussian of a vast mean is that.
func TestAnAmountAtTheLimitHasSixDigits(t *testing.T) {
	const claims = 1.79
	for _, limit := range []float64{0.5, 3, 3000, 1e7} {
		m := build(t, line(fmt.Sprint(`"poisson", mean = `, claims), `"invgauss", mean = 1e15, shape = 1`,
			fmt.Sprint("limit = ", limit), "share = 0.5"), "calc.levels=0.5")
		m.Calc.Amounts = []float64{0.2 * limit, 0.26 * limit, 0.4999 * limit, 0.5 * limit}
		r := only(t, calc.Aggregate, m, "cdf")
		for i, x := range m.Calc.Amounts {
			want := 1 - overCounts(claims, 0, func(n float64) float64 { return math.Erf(n / math.Sqrt(4*x)) })
			if i == 3 {
				want += claims * math.Exp(-claims) * math.Erf(1/math.Sqrt(2*limit))
			}
			for _, method := range []string{"inversion", "fft"} {
				stated := cell(t, r, "methods", "error", method)
				near(t, "the error", stated, 0, 1e-6)
				near(t, fmt.Sprint(method, " at ", x), column(t, r, "cdf", method)[i], want, stated)
			}
		}
	}
}

// A line whose count has no reducible form is drawn by size as a whole, with all its jumps.
func TestSharesAddUpBesideADiscreteLine(t *testing.T) {
	r := run(t, calc.Aggregate, build(
		t,
		line(
			`"poisson", mean = 3.3, p0 = 0.3`,
			`"discrete", amounts = [977, 1000, 3260, 4000, 5001], probabilities = [0.35, 0.3, 0.1, 0.1, 0.15]`,
		)+
			line(
				`"negbin", mean = 1500, contagion = 0.004`,
				`"weibull", shape = 0.9, scale = 4`,
			),
		"calc.levels=0.9",
	))
	shares, whole := column(t, r, "shares", "tvar"), column(t, r, "tvar", "fft")[0]
	near(t, "the shares' sum", shares[0]+shares[1], whole, 1e-5*whole)
}

func TestRuinOfManySurplusesIsThatOfEach(t *testing.T) {
	for _, claims := range []string{
		line(`"poisson", mean = 8`, `"gamma", shape = 2, scale = 0.5`),
		line(`"poisson", mean = 1`, `"lognormal", mean = 1, cv = 1.5`, "limit = 2.5"),
		line(`"poisson", mean = 1`, `"discrete", amounts = [1, 2.5], probabilities = [0.6, 0.4]`),
		line(`"poisson", mean = 1`, `"discrete", amounts = [1, 2.51], probabilities = [0.6, 0.4]`),
	} {
		m := build(t, claims, "ruin.horizons=0.5,3,4.2,40")
		m.Ruin.Surplus = []float64{0, 0.1, 0.7, 1, 1.5, 2, 2.4, 2.5, 2.6, 3.5, 5, 8, 13.3, 20}
		all, surpluses := only(t, calc.Ruin, m, "finite"), m.Ruin.Surplus
		for half := range 2 {
			m.Ruin.Surplus = surpluses[7*half:][:7]
			few := only(t, calc.Ruin, m, "finite")
			stated := cell(t, all, "methods", "error", "finite") + cell(t, few, "methods", "error", "finite")
			for name, tolerance := range map[string]float64{"ruin": stated, "discrete": 1e-7, "strict": 1e-7} {
				allNear(t, name, column(t, all, "finite", name)[28*half:][:28], column(t, few, "finite", name), tolerance)
			}
		}
	}
}

// largeCounts returns rows of up to thousands of claims, whose rates vary by a gamma factor of the given variance.
func largeCounts(rows int, contagion float64) (data model.Observed) {
	source := rand.New(rand.NewPCG(3, 3))
	tally := map[int]float64{}
	for range rows {
		exposure := min(math.Exp(5+1.5*source.NormFloat64()), 8000)
		rate := 0.5
		if contagion > 0 {
			rate *= distuv.Gamma{Alpha: 1 / contagion, Beta: 1 / contagion, Src: source}.Rand()
		}
		claims := 0
		for at := source.ExpFloat64(); at < rate*exposure; at += source.ExpFloat64() {
			claims++
		}
		data.Counts.Rows = append(data.Counts.Rows, model.Exposed{Claims: claims, Exposure: exposure})
		tally[claims]++
	}
	for _, k := range slices.Sorted(maps.Keys(tally)) {
		data.Counts.Classes = append(data.Counts.Classes, model.Class{Claims: k, Policies: tally[k]})
	}
	return data
}

func TestTruePoissonCountsWithLargeExposuresPassTheirTest(t *testing.T) {
	var shown []int
	r, err := calc.Fit(
		t.Context(),
		build(t, "title = 'counts'"),
		largeCounts(2000, 0),
		calc.Options{Partial: func(r calc.Report) {
			fits, _ := r.Table("fits")
			shown = append(shown, len(fits.Rows))
		}},
	)
	if err != nil {
		t.Fatal(err)
	}
	if p := cell(t, r, "fits", "chi2_p", "poisson"); p < 0.01 {
		t.Errorf("χ² gives p = %g", p)
	}
	near(t, "the rate", cell(t, r, "parameters", "value", "renewal", "mean"), 0.5, 0.003)
	if !slices.Equal(shown, []int{1, 2, 3, 4}) {
		t.Errorf("the families appeared in the numbers %v", shown)
	}
}
