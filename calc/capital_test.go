package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
)

var threeLines = []string{
	line(`"poisson", mean = 4`, `"gamma", shape = 2, scale = 1`),
	line(`"negbin", mean = 2, contagion = 0.3`, `"lognormal", meanlog = 0.5, sdlog = 0.8`, "limit = 20"),
	line(`"poisson", mean = 0.5`, `"exponential", mean = 6`),
}

var copulas = []string{
	`"gaussian"` + "\ncorrelation = 0.5", `"t"` + "\ncorrelation = 0.4\ndf = 4",
	`"clayton"` + "\ntheta = 2", `"gumbel"` + "\ntheta = 1.6", `"frank"` + "\ntheta = 4",
}

func joined(lines []string, copula string) string {
	return strings.Join(lines, "") + "[dependence]\ncopula = " + copula + "\n"
}

func TestIndependenceIsRecovered(t *testing.T) {
	for n, aim := range map[int]float64{2: 1e-6, 3: 1e-4} {
		lines := threeLines[:n]
		want := column(
			t,
			run(t, calc.Aggregate, build(t, strings.Join(lines, ""), "calc.amounts=3,12,25,50")),
			"cdf",
			"fft",
		)
		for _, copula := range []string{`"gaussian"` + "\ncorrelation = 0", `"gumbel"` + "\ntheta = 1"} {
			r := only(t, calc.Aggregate, build(t, joined(lines, copula), "calc.amounts=3,12,25,50"), "cdf")
			stated := cell(t, r, "methods", "error", "fft")
			near(t, "the error", stated, 0, aim)
			allNear(t, copula, column(t, r, "cdf", "fft"), want, stated+1e-6)
		}
	}
}

// Beside lines that pay next to nothing, the total is the first line, whatever joins them.
func TestEachLineKeepsItsOwnDistribution(t *testing.T) {
	slight := line(`"poisson", mean = 3`, `"exponential", mean = 1e-7`)
	want := column(t, run(t, calc.Aggregate, build(t, threeLines[0], "calc.amounts=2,8,20")), "cdf", "fft")
	for _, copula := range copulas {
		for others := 1; others <= 2; others++ {
			lines := append([]string{threeLines[0]}, slices.Repeat([]string{slight}, others)...)
			r := only(t, calc.Aggregate, build(t, joined(lines, copula), "calc.amounts=2,8,20", "calc.methods=fft"), "cdf")
			allNear(t, copula, column(t, r, "cdf", "fft"), want, cell(t, r, "methods", "error", "fft")+1e-6)
		}
	}
}

func TestAGaussianCopulaAgainstSimulatedYears(t *testing.T) {
	const years, band, correlation = 400_000, 3.1e-3, 0.6
	source := rand.New(rand.NewPCG(3, 4))
	for n := 2; n <= 4; n++ {
		var lines []string
		for i := range n {
			lines = append(
				lines,
				line(`"fixed", mean = 1`, fmt.Sprintf(`"lognormal", meanlog = 0, sdlog = %g`, 0.3*float64(i+1))),
			)
		}
		totals := make([]float64, years)
		for y := range totals {
			common := math.Sqrt(correlation) * source.NormFloat64()
			for i := range n {
				totals[y] += math.Exp(0.3 * float64(i+1) * (common + math.Sqrt(1-correlation)*source.NormFloat64()))
			}
		}
		m := build(t, joined(lines, fmt.Sprint(`"gaussian"`+"\ncorrelation = ", correlation)), "calc.amounts=1.5,3,6,12")
		r := only(t, calc.Aggregate, m, "correlations")
		for i, x := range m.Calc.Amounts {
			near(t, fmt.Sprint(n, " lines, F at ", x), column(t, r, "cdf", "fft")[i], shareUpTo(totals, x), band)
		}
		implied := math.Expm1(correlation*0.3*0.6) / math.Sqrt(math.Expm1(0.09)*math.Expm1(0.36))
		table, _ := r.Table("correlations")
		near(t, "the first two lines' correlation", table.Rows[1][1].Number, implied, 1e-4)
	}
}

// Poisson lines of like claims under one factor are one negative binomial line. Other counts add c·(E N)² to theirs.
func TestSharedContagion(t *testing.T) {
	claim := `"exponential", mean = 1`
	two := "contagion = 0.2\n" + line(`"poisson", mean = 2`, claim) + line(`"poisson", mean = 3`, claim)
	got := column(t, run(t, calc.Aggregate, build(t, two, "calc.amounts=1,5,15")), "cdf", "fft")
	for i, x := range []float64{1, 5, 15} {
		none := math.Pow(1+0.2*5, -1/0.2)
		want := none + overCounts(5, 0.2, func(n float64) float64 { return distuv.Gamma{Alpha: n, Beta: 1}.CDF(x) })
		near(t, fmt.Sprint("F at ", x), got[i], want, 1e-6)
	}
	own := "contagion = 0.2\n" + line(`"negbin", mean = 2, contagion = 0.5`, claim) + line(`"poisson", mean = 3`, claim)
	variance := 2*5 + 0.2*5*5 + 0.5*2*2*(1+0.2)
	near(t, "sd", cell(t, run(t, calc.Aggregate, build(t, own)), "moments", "sd", "total"), math.Sqrt(variance), 1e-6)
}

func TestAllocationsAddUp(t *testing.T) {
	books := map[string]string{
		"independent": strings.Join(threeLines, ""), "contagion": "contagion = 0.1\n" + threeLines[0] + threeLines[2],
		"two": joined(threeLines[:2], copulas[3]), "three": joined(threeLines, copulas[0]),
	}
	for name, book := range books {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := build(t, book, "calc.levels=0.99", "price.basis=aggregate", "price.assets=0.99", "price.cost_of_capital=0.1")
			r := run(t, calc.Aggregate, m)
			assets, tvar, sum := column(t, r, "quantile", "fft")[0], column(t, r, "tvar", "fft")[0], 0.0
			for i, part := range column(t, r, "shares", "tvar") {
				sum += part
				if alone := column(t, r, "shares", "tvar_alone")[i]; part > alone {
					t.Errorf("line %d has a share of %g, above its own TVaR of %g", i+1, part, alone)
				}
			}
			near(t, "the shares' sum", sum, tvar, 1e-3*tvar)

			limited := cell(t, r, "moments", "mean", "total") - 0.01*(tvar-assets)
			premium := (limited + 0.1*assets) / 1.1
			allocated := column(t, only(t, calc.Price, m, "allocation"), "allocation", "premium")
			for principle := range slices.Chunk(allocated, len(m.Lines)+1) {
				near(t, "the book's premium", principle[len(m.Lines)], premium, 1e-4*premium)
			}
			// The last line takes what the others leave, so the test is that it gets the same in another place.
			slices.Reverse(m.Lines)
			reversed := column(t, only(t, calc.Price, m, "allocation"), "allocation", "premium")
			near(t, "the last line's premium", reversed[0], allocated[len(m.Lines)-1], 1e-3*premium)
		})
	}
}

func TestNoMethodIgnoresDependence(t *testing.T) {
	m := build(t, joined(threeLines[:2], copulas[0]), "calc.methods=all", "calc.amounts=30")
	r := run(t, calc.Aggregate, m)
	apart := run(t, calc.Aggregate, build(t, threeLines[0]+threeLines[1], "calc.methods=all", "calc.amounts=30"))
	for _, method := range m.Calc.Methods {
		if with := column(t, r, "cdf", method)[0]; math.IsNaN(with) {
			noted(t, r, method, "does not apply")
		} else if without := column(t, apart, "cdf", method)[0]; !(with < without-0.003) {
			t.Errorf("%s gives %g, and %g for independent lines", method, with, without)
		}
	}
}

// With one exponential claim a year and the premium c, ψ(u) = (1 − R)·e^(−Ru), where e^(−Rc) = 1 − R.
func TestYearlyRuinWithAnExponentialYear(t *testing.T) {
	const premium = 1.25
	adjustment := 0.5
	for range 500 {
		adjustment = -math.Expm1(-adjustment * premium)
	}
	m := build(t, line(`"fixed", mean = 1`, `"exponential", mean = 1`), "ruin.process=yearly", "ruin.loading=0.25",
		"ruin.surplus=0,2,10", "ruin.horizons=2")
	r := run(t, calc.Ruin, m)
	for i, u := range m.Ruin.Surplus {
		near(t, fmt.Sprint("ψ at ", u), column(t, r, "ultimate", "ruin")[i], (1-adjustment)*math.Exp(-adjustment*u), 1e-5)
		inTwoYears := math.Exp(-u-premium) + (u+premium)*math.Exp(-u-2*premium)
		near(t, fmt.Sprint("ψ in two years at ", u), column(t, r, "finite", "ruin")[i], inTwoYears, 1e-5)
	}
}
