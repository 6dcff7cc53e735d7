package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
)

const principles = `principles = [{kind = "sd", value = 0.5}, {kind = "variance", value = 0.1}, {kind = "utility", value = 20}, {kind = "covariance", value = 0.1},
	{kind = "scale", value = 1.2}, {kind = "power", value = 1.1}, {kind = "hazard", value = 0.5}, {kind = "wang", value = 0.3}, {kind = "loading", value = 0.1, factor = 2}]`

// layerPremiums returns each principle's premium for a layer of one loss with the given survival function, by
// quadrature.
func layerPremiums(survival func(float64) float64, mean, from, to float64) map[string]float64 {
	integral := func(f func(x float64) float64) float64 { return quad.Fixed(f, from, to, 2000, nil, 0) }
	expected := integral(survival)
	square := integral(func(x float64) float64 { return 2 * (x - from) * survival(x) })
	together := integral(func(x float64) float64 { return (2*x - from) * survival(x) }) +
		(to-from)*quad.Fixed(survival, to, to+500, 2000, nil, 0)
	return map[string]float64{
		"expected": expected, "loading": 2.2 * expected, "sd": expected + 0.5*math.Sqrt(square-expected*expected),
		"variance": expected + 0.1*(square-expected*expected),
		"utility": 20 * math.Log1p(integral(func(x float64) float64 {
			return math.Exp((x-from)/20) / 20 * survival(x)
		})),
		"covariance": expected + 0.1*(together-expected*mean),
		"scale":      integral(func(x float64) float64 { return survival(x / 1.2) }),
		"power":      integral(func(x float64) float64 { return survival(math.Pow(x, 1/1.1)) }),
		"hazard":     integral(func(x float64) float64 { return math.Sqrt(survival(x)) }),
		"wang": integral(func(x float64) float64 {
			return distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(survival(x)) + 0.3)
		}),
	}
}

// The total of a geometric number of exponential claims is exponential, and so is a single claim.
func TestEveryPrincipleOnBothBases(t *testing.T) {
	for basis, c := range map[string]struct {
		model string
		some  float64
	}{
		"aggregate": {line(`"negbin", mean = 4, contagion = 1`, `"exponential", mean = 1`), 0.8},
		"claim":     {line(`"binomial", trials = 1, mean = 1`, `"exponential", mean = 5`), 1},
	} {
		layers := "layers = [{attachment = 3, limit = 10}, {attachment = 60, limit = 10}, {attachment = 8}]\n"
		r := run(t, calc.Price, build(t, c.model+"[price]\n"+layers+principles, "price.basis="+basis))
		for i, edges := range [][2]float64{{3, 13}, {60, 70}, {8, 900}} {
			for name, want := range layerPremiums(func(x float64) float64 { return c.some * math.Exp(-x/5) },
				5*c.some, edges[0], edges[1]) {
				near(t, fmt.Sprint(basis, " ", name, " ", edges), column(t, r, "layers", name)[i]/want, 1, 1e-4)
			}
		}
		for _, additive := range []string{"expected", "covariance", "scale", "power", "hazard", "wang", "loading"} {
			near(t, additive+"'s pieces over their whole", cell(t, r, "additivity", "ratio", additive), 1, 1e-5)
		}
		if sd, variance := cell(t, r, "additivity", "ratio", "sd"), cell(t, r, "additivity", "ratio",
			"variance"); sd < 1.01 || variance > 0.99 {
			t.Errorf("the pieces over the whole are %g under sd and %g under variance", sd, variance)
		}
	}
}

func TestReinstatementsAgainstSimulation(t *testing.T) {
	const years = 400_000
	r := run(t, calc.Price,
		build(t, line(
			`"poisson", mean = 3`,
			`"exponential", mean = 4`,
		)+"[price]\nlayers = [{attachment = 2, limit = 5, reinstatements = 1, reinstatement_rate = 0.5}]\n"+principles))
	source := rand.New(rand.NewPCG(2, 2))
	paid := make([]float64, years)
	whole := make([]float64, years)
	reinstated := 0.0
	grown := 0.0
	for i := range paid {
		for range int(distuv.Poisson{Lambda: 3, Src: source}.Rand()) {
			x := 4 * source.ExpFloat64()
			paid[i] = min(paid[i]+min(max(x-2, 0), 5), 10)
			whole[i] += x
		}
		reinstated += min(paid[i], 5) / years
		grown += math.Exp(paid[i]/20) / years
	}
	mean, sd := stat.MeanStdDev(paid, nil)
	for name, want := range map[string]float64{
		"expected": mean, "stdev": sd, "upfront": mean / (1 + 0.5*reinstated/5), "utility": 20 * math.Log(grown),
		"covariance": mean + 0.1*stat.Covariance(paid, whole, nil),
	} {
		near(t, name, column(t, r, "layers", name)[0], want, 0.03)
	}
}

func TestAPremiumThatDoesNotExist(t *testing.T) {
	for _, basis := range []string{"claim", "aggregate"} {
		r := run(t, calc.Price, build(t, line(`"poisson", mean = 2`,
			`"pareto", shape = 1.5, scale = 1`)+"[price]\nlayers = [{attachment = 0}]\n"+principles, "price.basis="+basis))
		near(t, "the expected loss", column(t, r, "layers", "expected")[0], 4, 1e-7)
		for _, kind := range []string{"sd", "variance", "utility", "covariance", "hazard"} {
			noted(t, r, kind, "does not exist")
			if !math.IsInf(column(t, r, "layers", kind)[0], 1) {
				t.Errorf("%s on %s has a premium", kind, basis)
			}
		}
	}
}

// Bernegger's exposure curve G gives the share of the expected loss below each damage ratio.
func TestAnMBBEFDCurveIsNotItsCDF(t *testing.T) {
	r := run(t, calc.Price, build(t,
		line(`"poisson", mean = 1`, `"exposure", shape = 0.05, min = 1, cap = 1.000000001, damage = "mbbefd", c = 3`)+
			"[price]\nlayers = [{attachment = 0, limit = 0.2}, {attachment = 0}, {attachment = 0.999999}]"))
	b := math.Exp(3.1 - 0.15*3*4)
	g := math.Exp(3 * (0.78 + 0.12*3))
	expected := column(t, r, "layers", "expected")
	near(t, "G(0.2)", expected[0]/expected[1], math.Log(((g-1)*b+(1-g*b)*math.Pow(b, 0.2))/(1-b))/math.Log(g*b), 1e-7)
	near(t, "the chance of a total loss", column(t, r, "layers", "frequency")[2], 1/g, 1e-6)
}
