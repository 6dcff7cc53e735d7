package calc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
	"cumul/model"
)

// gammaSeries returns the cdf of a Poisson number of gamma claims of scale 1, as a series.
func gammaSeries(mean, shape, x float64) (sum float64) {
	reach := 10*math.Sqrt(mean) + 30
	for k := math.Floor(max(mean-reach, 0)); k < mean+reach; k++ {
		if p := (distuv.Poisson{Lambda: mean}).Prob(k); k == 0 {
			sum += p
		} else {
			sum += p * mathext.GammaIncReg(k*shape, x)
		}
	}
	return sum
}

// honest checks each method against the truth, to within its own stated error, and that error against 1e-6.
func honest(t *testing.T, m *model.Model, truth func(x float64) float64) {
	t.Helper()
	r := run(t, calc.Aggregate, m)
	for _, method := range m.Calc.Methods {
		stated := cell(t, r, "methods", "error", method)
		near(t, method+"'s stated error", stated, 0, 1e-6)
		for i, x := range column(t, r, "cdf", "x") {
			near(t, fmt.Sprint(method, " at ", x), column(t, r, "cdf", method)[i], truth(x), stated)
		}
	}
}

func TestFromFewClaimsToAMillion(t *testing.T) {
	for _, mean := range []float64{0.001, 1, 1000, 1e6} {
		for _, shape := range []float64{0.2, 1, 40} {
			for _, unit := range []float64{1e-3, 1e12} {
				m := build(t, line(fmt.Sprint(`"poisson", mean = `, mean),
					fmt.Sprint(`"gamma", scale = `, unit, `, shape = `, shape)), "calc.methods=inversion,fft")
				if mean <= 1000 && shape >= 1 {
					m.Calc.Methods = append(m.Calc.Methods, "panjer")
				}
				honest(t, m, func(x float64) float64 { return gammaSeries(mean, shape, x/unit) })
			}
		}
	}
}

func TestLikelyClaimsOfOneAmountAreBinomial(t *testing.T) {
	m := build(t, line(`"binomial", trials = 100, mean = 95`, `"discrete", amounts = [0.1], probabilities = [1]`),
		"calc.methods=inversion,fft,panjer,depril", "calc.amounts=8.5,9,9.5,9.55,10")
	honest(t, m, func(x float64) float64 { return distuv.Binomial{N: 100, P: 0.95}.CDF(math.Floor(10*x + 1e-9)) })
}

func TestTheCDFIncludesItsJump(t *testing.T) {
	m := build(t, line(`"fixed", mean = 2`, `"steps", amounts = [0, 1], cdf = [0, 0.5]`),
		"calc.methods=inversion,fft,panjer", "calc.amounts=0.5,1,1.5,1.999999,2")
	honest(t, m, func(x float64) float64 {
		if x <= 1 {
			return x * x / 8
		}
		return (1-(2-x)*(2-x)/2)/4 + (x-1)/2 + math.Floor(x/2)/4
	})
}

// One exponential claim over a gamma β is Pareto.
func TestMixing(t *testing.T) {
	for _, path := range []string{"mixing", "line.1.mixing"} {
		m := build(t, line(`"fixed", mean = 1`, `"exponential", mean = 1`), path+"=0.25", "calc.methods=inversion,fft")
		honest(t, m, func(x float64) float64 { return 1 - math.Pow(5/(5+x), 6) })
	}
}

// A geometric number of exponential claims is exponential, which gives every term and table a closed form.
func TestAggregateTermsAndDerivedTables(t *testing.T) {
	geometric := func(terms ...string) string {
		return line(`"negbin", mean = 4, contagion = 1`, `"exponential", mean = 1`, terms...)
	}
	survival := func(x float64) float64 { return 0.8 * math.Exp(-x/5) }
	honest(t, build(t, geometric("aggregate_deductible = 2", "aggregate_limit = 10"), "calc.methods=inversion,fft,panjer",
		"calc.amounts=0,3,9.99,10"), func(x float64) float64 {
		return max(1-survival(x+2), math.Floor(x/10))
	})
	r := run(t, calc.Aggregate, build(t, geometric(), "calc.levels=0.99", "calc.basic_limit=1"))
	near(t, "the quantile", column(t, r, "quantile", "fft")[0], 5*math.Log(80), 1e-4)
	near(t, "TVaR", column(t, r, "tvar", "fft")[0], 5*math.Log(80)+5, 1e-4)
	for i, entry := range column(t, r, "charge", "entry_ratio") {
		near(t, "the charge", column(t, r, "charge", "charge")[i], 5*survival(4*entry)/4, 1e-6)
		near(t, "the savings", column(t, r, "charge", "savings")[i], 5*survival(4*entry)/4+entry-1, 1e-6)
	}
	for i, limit := range column(t, r, "ilf", "limit") {
		near(t, "the limit factor", column(t, r, "ilf", "line 1")[i], math.Expm1(-limit)/math.Expm1(-1), 1e-9)
	}
}

// Poisson lines with one severity share every year's total in proportion to their means.
func TestSharesOfTVaR(t *testing.T) {
	r := run(t, calc.Aggregate, build(t, line(`"poisson", mean = 3`,
		`"gamma", shape = 2, scale = 1`)+line(`"poisson", mean = 1`, `"gamma", shape = 2, scale = 1`), "calc.levels=0.99"))
	allNear(t, "the shares", column(t, r, "shares", "tvar_share"), []float64{0.75, 0.25}, 1e-5)
}

// Far out, a total of claims with an infinite mean is large because one claim is.
func TestAnInfiniteMean(t *testing.T) {
	r := run(t, calc.Aggregate,
		build(t, line(`"poisson", mean = 3`, `"pareto1", shape = 0.5, min = 1`), "calc.amounts=1.5,1e8"))
	allNear(t, "the cdf", column(t, r, "cdf", "fft"),
		[]float64{math.Exp(-3) * (1 + 3*(1-math.Pow(1.5, -0.5))), 1 - 3e-4}, 1e-6)
	if excess := column(t, r, "excess", "fft"); !math.IsInf(excess[0], 1) {
		t.Errorf("the excess premium is %v", excess)
	}
	noted(t, r, "np", "infinite")
}

func TestGeneralizedPoissonByItsFormula(t *testing.T) {
	honest(t, build(t, line(`"genpoisson", mean = 5, lambda = 0.4`, `"discrete", amounts = [2], probabilities = [1]`),
		"calc.methods=panjer,fft"), func(x float64) (sum float64) {
		for k := 0.0; 2*k <= x; k++ {
			sum += 3 * math.Pow(3+0.4*k, k-1) * math.Exp(-3-0.4*k) / math.Gamma(k+1)
		}
		return sum
	})
}

func TestTheIndividualModelAgainstConvolution(t *testing.T) {
	m := build(t, "life", "calc.methods=depril,fft,panjer")
	masses := append([]float64{1}, make([]float64, 400)...)
	for _, p := range m.Portfolio.Classes() {
		for range int(p.Count) {
			for s := len(masses) - 1; s >= 0; s-- {
				masses[s] *= 1 - p.Q
				if s >= int(p.Amount/1e4) {
					masses[s] += p.Q * masses[s-int(p.Amount/1e4)]
				}
			}
		}
	}
	truth := func(x float64) (sum float64) {
		for _, mass := range masses[:int(x/1e4)+1] {
			sum += mass
		}
		return sum
	}
	honest(t, m, truth)
	for order := 1.0; order < 5; order++ {
		m.Calc.Methods, m.Calc.Order = []string{"depril-truncated", "kornya", "hipp"}, order
		r := run(t, calc.Aggregate, m)
		for _, method := range m.Calc.Methods {
			bound := cell(t, r, "methods", "error", method)
			near(t, method+"'s bound", bound, 0, 3*math.Pow(0.1, order))
			for i, x := range column(t, r, "cdf", "x") {
				near(t, method, column(t, r, "cdf", method)[i], truth(x), bound)
			}
		}
	}
}

// A fixed number of gamma claims is gamma, which three approximations then match exactly and the rest nearly.
func TestApproximationsOfAGammaTotal(t *testing.T) {
	m := build(t, line(`"fixed", mean = 50`, `"gamma", shape = 2, scale = 1`), "calc.methods=all")
	r := run(t, calc.Aggregate, m)
	for method, within := range map[string]float64{"gamma": 1e-9, "pearson": 1e-9, "laguerre": 1e-9, "esscher": 5e-4,
		"edgeworth": 1e-4, "np": 5e-4, "lognormal": 0.01, "normal": 0.015} {
		for i, x := range column(t, r, "cdf", "x") {
			truth := mathext.GammaIncReg(100, x)
			near(t, method, column(t, r, "cdf", method)[i], truth, min(within, cell(t, r, "methods", "error", method)))
			near(t, method+"'s excess", column(t, r, "excess", method)[i],
				100*mathext.GammaIncRegComp(101, x)-x*(1-truth), 15*within)
		}
	}
}

func TestACoarseStepStatesItsError(t *testing.T) {
	for _, way := range []string{"rounding", "mean", "lower", "upper"} {
		r := run(t, calc.Aggregate,
			build(t, "poisson-exponential", "calc.methods=panjer,fft", "calc.step=0.5", "calc.discretize="+way))
		stated := cell(t, r, "methods", "error", "panjer")
		for i, x := range column(t, r, "cdf", "x") {
			gap := column(t, r, "cdf", "panjer")[i] - gammaSeries(10, 1, x)
			if math.Abs(gap) > stated || stated < 0.01 || way == "lower" && gap > 0 || way == "upper" && gap < 0 {
				t.Errorf("%s is off by %g at %g, and states %g", way, gap, x, stated)
			}
		}
	}
}

func TestSimulationIsTheSameOnAnyNumberOfCores(t *testing.T) {
	m := build(t, "retro", "calc.methods=montecarlo", "calc.simulations=5000")
	all := column(t, run(t, calc.Aggregate, m), "cdf", "montecarlo")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	allNear(t, "one core's result", column(t, run(t, calc.Aggregate, m), "cdf", "montecarlo"), all, 0)
}

func TestSettingsPastTheirLimitsAreRefused(t *testing.T) {
	for path, changes := range map[string][]string{
		"calc.step":        {"calc.step=1e-6"},
		"calc.simulations": {"calc.methods=montecarlo", "calc.simulations=20m", "line.1.expected_loss=1bn"},
	} {
		_, err := calc.Aggregate(t.Context(), build(t, "products", changes...), calc.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s gives %v", path, err)
		}
	}
}

func TestQuickMethodsArriveBeforeASlowOneIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := calc.Aggregate(ctx, build(t, "products", "calc.methods=fft,montecarlo", "calc.simulations=20m"),
		calc.Options{Partial: func(r calc.Report) {
			if cdf, _ := r.Table("cdf"); !cdf.Columns[1].Pending && cdf.Columns[2].Pending {
				cancel()
			}
		}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestANewFamilyKeepsTheMoments(t *testing.T) {
	base := line(`"negbin", mean = 10, contagion = 0.2`, `"gamma", shape = 0.5, scale = 100`)
	was := run(t, calc.Aggregate, build(t, base))
	for _, change := range []string{
		"count.family=pig", "count.family=genpoisson", "count.family=renewal", "count.family=table",
		"severity.family=weibull", "severity.family=lognormal",
		"severity.family=invgauss", "severity.family=pareto", "severity.family=pareto1", "severity.family=burr",
		"severity.family=mixexp", "severity.family=discrete",
	} {
		now := run(t, calc.Aggregate, build(t, base, "line.1."+change))
		for _, moment := range []string{"mean", "sd"} {
			near(t, change+": the "+moment, cell(t, now, "moments", moment, "total")/cell(t, was, "moments", moment, "total"),
				1, 1e-4)
		}
	}
}

func TestAPinnedModelIsReadAtThePresentAmounts(t *testing.T) {
	pinned := calc.Pin(t.Context(), "before", build(t, "products", "line.1.count.contagion=0"))
	r, err := calc.Aggregate(t.Context(), build(t, "products", "calc.amounts=600k,1m"),
		calc.Options{Pinned: []*calc.Scenario{pinned}, Plots: true})
	if err != nil {
		t.Fatal(err)
	}
	allNear(t, "the pinned ratios", column(t, r, "ratio", "before"), []float64{.1394, .0165}, 0.5e-4)
	near(t, "the difference", cell(t, r, "scenarios", "now − before", "ratio 600000"), .2132-.1394, 1e-4)
	if changes, _ := r.Table("changes"); len(changes.Rows) != 1 ||
		!slices.ContainsFunc(r.Plots[0].Series, func(s calc.Series) bool { return s.Name == "before" }) {
		t.Errorf("the changes are %v, or the plot lacks the pinned curve", changes.Rows)
	}
}
