package calc_test

import (
	"fmt"
	"math"
	"testing"

	"cumul/calc"
)

// What rounding leaves of such a line must not be taken for a tail.
func TestALineThatNeverPaysChangesNothing(t *testing.T) {
	counts := []string{
		`"fixed", mean = 1, p0 = 0.4`,
		`"fixed", mean = 3`,
		`"binomial", mean = 0.7, trials = 1`,
		`"binomial", mean = 0.9, trials = 2`,
		`"table", probabilities = [0.3, 0.7]`,
		`"poisson", mean = 1e-9`,
		`"poisson", mean = 0.3`,
		`"negbin", mean = 4, contagion = 0.1`,
	}
	severities := []string{`"steps", amounts = [0, 0.128, 3.3, 32.8], cdf = [0, 0.5, 0.8, 0.9]`,
		`"gamma", shape = 0.7, scale = 1.3`, `"pareto", shape = 1.5, scale = 1`}
	paying := line(`"poisson", mean = 3`, `"exponential", mean = 1`)
	alone := run(t, calc.Aggregate, build(t, paying, "calc.methods=fft", "calc.amounts=0,0.5,3,12"))
	for i, count := range counts {
		for j, severity := range severities {
			for k, terms := range []string{"aggregate_deductible = 200", "aggregate_deductible = 1e9",
				"aggregate_deductible = 200\naggregate_limit = 1e6", "aggregate_deductible = 1e4\nmixing = 0.02"} {
				t.Run(fmt.Sprint(i, j, k), func(t *testing.T) {
					t.Parallel()
					m := build(t, paying+line(count, severity, "limit = 2.22", terms), "calc.methods=inversion,fft",
						"calc.amounts=0,0.5,3,12")
					honest(t, m, func(x float64) float64 { return gammaSeries(3, 1, x) })
					r := run(t, calc.Aggregate, m)
					near(t, "the mean", cell(t, r, "moments", "mean", "total"), 3, 1e-6)
					near(t, "the deviation", cell(t, r, "moments", "sd", "total"), 2.449489743, 1e-6)
					near(t, "the skewness", cell(t, r, "moments", "skewness", "total"), 1.224744871, 1e-5)
					for _, table := range []string{"excess", "quantile", "tvar"} {
						allNear(t, table, column(t, r, table, "fft"), column(t, alone, table, "fft"), 1e-4)
					}
				})
			}
		}
	}
}

// So far out, a total is large because one claim is: E((S − d)⁺)^k tends to 3·k!·d^(k−α)/((α − 1)…(α − k)), times E
// β^−α under mixing.
func TestMomentsAboveARemoteAggregateDeductible(t *testing.T) {
	const shape = 3.5
	for mixing, factor := range map[float64]float64{
		0: 1, 0.05: math.Pow(21, shape) * math.Gamma(22-shape) / math.Gamma(22),
	} {
		for _, d := range []float64{1e4, 1e6, 1e9} {
			r := run(t, calc.Aggregate, build(t, line(`"poisson", mean = 3`, `"pareto", shape = 3.5, scale = 1`,
				fmt.Sprint("aggregate_deductible = ", d), fmt.Sprint("mixing = ", mixing)), "calc.methods=fft"))
			sd := cell(t, r, "moments", "sd", "total")
			want := 3 * factor * math.Pow(d, -shape)
			for k, got := range []float64{
				cell(t, r, "moments", "mean", "total"), sd * sd, cell(t, r, "moments", "skewness", "total") * sd * sd * sd,
			} {
				want *= float64(k+1) * d / (shape - float64(k+1))
				near(t, fmt.Sprint("with mixing ", mixing, ", moment ", k+1, " above ", d, " over its limit"),
					got/want, 1, 2e-3)
			}
		}
	}
}

// The rare line stretches the first grid over more than sixty decades.
func TestARareLineOfVastClaimsLeavesTheRestInFocus(t *testing.T) {
	text := line(`"poisson", mean = 3`, `"exponential", mean = 1`) +
		line(`"poisson", mean = 1e-10`, `"pareto", shape = 0.05, scale = 1e25`)
	honest(t, build(t, text, "calc.methods=inversion,fft", "calc.amounts=0.5,3,12"),
		func(x float64) float64 { return gammaSeries(3, 1, x) })
}

// A limit makes a tail bounded, but not light. The aggregate terms are too slight to matter.
func TestAggregateTermsKeepAHeavyTailBelowItsLimit(t *testing.T) {
	for limit, most := range map[string]string{"limit = 1e5": "none", "limit = 1e9": "none", "limit = 1e8": "1e14"} {
		text := line(`"poisson", mean = 3`, `"pareto", shape = 2.5, scale = 1`, limit)
		whole := run(t, calc.Aggregate, build(t, text, "calc.methods=fft"))
		cut := run(t, calc.Aggregate,
			build(t, text, "calc.methods=fft", "line.1.aggregate_deductible=1e-7", "line.1.aggregate_limit="+most))
		for _, moment := range []string{"mean", "sd", "skewness"} {
			near(t, limit+": the ratio in "+moment,
				cell(t, cut, "moments", moment, "total")/cell(t, whole, "moments", moment, "total"), 1, 1e-5)
		}
	}
}

func TestALayerLostInRoundingPaysNothing(t *testing.T) {
	r := run(t, calc.Aggregate,
		build(t, line(`"binomial", mean = 1.16, trials = 2`, `"gamma", shape = 14.5, scale = 0.897, shift = 0.145`,
			"limit = 4.06", "aggregate_deductible = 12.3"), "calc.methods=fft,panjer", "calc.amounts=0,8.125"))
	allNear(t, "the mean and deviation",
		[]float64{cell(t, r, "moments", "mean", "total"), cell(t, r, "moments", "sd", "total")}, []float64{0, 0}, 0)
	allNear(t, "the excess", column(t, r, "excess", "fft"), []float64{0, 0}, 0)
}

// Half of these claims are within rounding of the shift, yet none is at it.
func TestSimulatedClaimsStayAboveTheirShift(t *testing.T) {
	r := run(t, calc.Aggregate, build(t, line(`"fixed", mean = 1`, `"gamma", shape = 0.03, scale = 1, shift = 5`),
		"calc.methods=montecarlo", "calc.amounts=5", "calc.simulations=10000"))
	near(t, "F(5)", column(t, r, "cdf", "montecarlo")[0], 0, 0)
}

func TestAnAmountBelowEveryGridStatesItsError(t *testing.T) {
	r := run(t, calc.Aggregate, build(t, line(`"poisson", mean = 3`, `"gamma", shape = 0.01, scale = 1`),
		"calc.methods=fft,inversion", "calc.amounts=1e-290", "calc.levels=0.99"))
	for _, method := range []string{"fft", "inversion"} {
		near(t, method+" at 1e-290", column(t, r, "cdf", method)[0], gammaSeries(3, 0.01, 1e-290),
			cell(t, r, "methods", "error", method))
	}
}
