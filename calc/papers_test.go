package calc_test

import (
	"math"
	"testing"

	"cumul/calc"
)

// Each test reproduces a printed table, to the digits that it prints.

func TestHeckmanMeyersTables(t *testing.T) {
	for _, table := range []struct {
		name    string
		changes []string
		want    []float64
	}{
		{"10.1, no contagion", []string{"line.1.count.contagion=0"}, []float64{.1394, .0516, .0165, .0046, .0012}},
		{"10.1, contagion", nil, []float64{.2132, .1125, .0570, .0279, .0133}},
		{"10.2, small", []string{"line.1.count.contagion=0", "line.1.expected_loss=250k", "calc.amounts=600k,800k,1m,1.2m"},
			[]float64{.0296, .0060, .0010, .0002}},
		{"10.2, large", []string{"line.1.count.contagion=0", "line.1.expected_loss=1m"},
			[]float64{.4202, .2665, .1528, .0791, .0371}},
	} {
		r := run(t, calc.Aggregate, build(t, "products", append([]string{"calc.amounts=600k,800k,1m,1.2m,1.4m",
			"calc.methods=inversion,fft,panjer"}, table.changes...)...))
		for _, method := range []string{"inversion", "fft", "panjer"} {
			allNear(t, table.name+" by "+method, column(t, r, "ratio", method), table.want, 0.5e-4)
		}
		allNear(t, table.name+" as discounts", column(t, r, "discount", "discount"), table.want, 0.5e-4)
	}
}

func TestBurneyTable1(t *testing.T) {
	r := run(t, calc.Aggregate, build(t, "poisson-exponential"))
	allNear(t, "the exact cdf", column(t, r, "cdf", "fft"),
		[]float64{.00234, .15470, .54489, .84384, .96236, .99308, .99897, .99987}, 0.6e-5)
	allNear(t, "np in the tail, as corrected", column(t, r, "cdf", "np")[6:], []float64{.99890, .99986}, 0.6e-5)
}

func TestBergersH(t *testing.T) {
	r := run(t, fitting, build(t, "thyrion"))
	near(t, "h by least squares", cell(t, r, "h", "h", "ls"), 0.86, 0.005)
	near(t, "h by moments", cell(t, r, "h", "h", "moments"), 0.83, 0.005)
	counts := run(t, calc.Counts, build(t, "berger"))
	allNear(t, "his probabilities at h = 0.86", column(t, counts, "counts", "Motor")[:4],
		[]float64{.826453, .140327, .027016, .005067}, 1e-6)
}

func TestLeviPartratHurricanes(t *testing.T) {
	r := run(t, fitting, build(t, "hurricanes", "fit.families=exponential,pareto1,lognormal"))
	near(t, "the exponential's mean", cell(t, r, "parameters", "value", "exponential"), 638.2, 0.05)
	near(t, "the Pareto's shape", cell(t, r, "parameters", "value", "pareto1"), 0.465141, 1e-6)
	near(t, "meanlog", cell(t, r, "parameters", "value", "lognormal"), 5.19853, 1e-5)
	near(t, "the exponential's A²", cell(t, r, "fits", "ad", "exponential"), 5.98054, 1e-5)
	allNear(t, "their rank tests", column(t, r, "checks", "statistic")[:4],
		[]float64{-0.333, -0.464, 0.054, 0.25}, 0.0005)
}

func TestHuyghuesBeaufondTables(t *testing.T) {
	r := run(t, calc.Price, build(t, "exposure"))
	for name, want := range map[string][]float64{
		"extrapolated": {3.3, .83, .37, .21, .13, .093, .068, .052, .041, .033},
		"capped":       {3.3, .82, .36, .20, .11, .073, .045, .026, .011, 0},
	} {
		for i, got := range column(t, r, "extrapolation", name) {
			// he cuts some second digits, and rounds others
			near(t, name, got, want[i], math.Pow(10, math.Floor(math.Log10(max(want[i], 1e-9)))-1))
		}
	}
	fitted := run(t, fitting, build(t, "sums-insured"))
	near(t, "Annexe 1's α, as corrected", cell(t, fitted, "parameters", "value", "pareto1"), 0.40723, 1e-5)
	near(t, "its χ²", cell(t, fitted, "fits", "chi2", "pareto1"), 8.568, 1e-3)
}

func TestElBassiouniTable2(t *testing.T) {
	r := run(t, fitting, build(t, "loss-ratios"))
	allNear(t, "the forecasts", column(t, r, "companies", "loss_ratio"), []float64{65.9, 69.6, 72.0, 61.6}, 0.05)
	allNear(t, "the margins, at the true 99.9% point", column(t, r, "companies", "margin"),
		[]float64{15.79, 25.54, 30.56, 18.23}, 0.005)
}

func TestDicksonWatersTables(t *testing.T) {
	r := run(t, calc.Ruin, build(t, "dickson-waters", "ruin.surplus=0,1,10", "ruin.horizons=10"))
	allNear(t, "1 − δ(u, 10)", column(t, r, "finite", "discrete"), []float64{1 - .2239, 1 - .3953, 1 - .9687}, 0.5e-4)
	allNear(t, "ψ(u, 10)", column(t, r, "finite", "ruin"), []float64{1 - .2146, 1 - .3874, 1 - .9681}, 0.5e-4)
	r = run(t, calc.Ruin, build(t, "dickson-waters", "ruin.surplus=0,2,10", "ruin.horizons="))
	allNear(t, "1 − δ(u)", column(t, r, "ultimate", "discrete"), []float64{1 - .0950, 1 - .2454, 1 - .6353}, 0.5e-4)
}

func TestDufresneGerberShiuTables(t *testing.T) {
	r := run(t, calc.Ruin, build(t, "gamma-process", "ruin.surplus=0,1,2,3,4,5", "ruin.step=0.01"))
	allNear(t, "Table 2", column(t, r, "ultimate", "ruin"), []float64{.6667, .3229, .1764, .0977, .0544, .0303}, 0.5e-4)
	near(t, "Table 1's lower bound", column(t, r, "ultimate", "lower")[1], .321352, 0.5e-6)
	near(t, "Table 1's upper bound", column(t, r, "ultimate", "upper")[1], .324488, 0.5e-6)
}

func TestVentersRatesOnLine(t *testing.T) {
	r := run(t, calc.Price, build(t, "venter"))
	allNear(t, "the expected losses", column(t, r, "layers", "expected")[:2], []float64{.499251, .007574}, 0.5e-6)
	allNear(t, "the charges", column(t, r, "layers", "hazard"),
		[]float64{.602821, .490740, .460965, .443690, .431624, .422405}, 1e-6)
}
