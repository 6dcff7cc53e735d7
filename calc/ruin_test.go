package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"

	"cumul/calc"
)

// exponentialRuin is ψ(u, t) for unit exponential claims at a unit rate (Asmussen and Albrecher, Ruin Probabilities,
// V.1.3).
func exponentialRuin(loading, u, t float64) float64 {
	rate := 1 / (1 + loading)
	root, time := math.Sqrt(rate), t/rate
	return rate*math.Exp(-(1-rate)*u) - quad.Fixed(func(a float64) float64 {
		size := rate * math.Exp(2*root*time*math.Cos(a)-(1+rate)*time+u*(root*math.Cos(a)-1))
		return size * (math.Cos(u*root*math.Sin(a)) - math.Cos(u*root*math.Sin(a)+2*a)) / (1 + rate - 2*root*math.Cos(a))
	}, 0, math.Pi, 2000, nil, 0)/math.Pi
}

func TestFiniteRuinWithExponentialClaims(t *testing.T) {
	for _, process := range [][]string{
		nil, {"ruin.process=tempered", "ruin.mean=1", fmt.Sprint("ruin.sd=", math.Sqrt2), "ruin.index=1"},
	} {
		r := run(t, calc.Ruin, build(t, "dickson-waters",
			append(process, "ruin.loading=0.17", "ruin.surplus=0,0.003,0.37,7.1,55", "ruin.horizons=0.01,1.3,150,4000")...))
		stated := cell(t, r, "methods", "error", "finite")
		near(t, "the stated error", stated, 0, 1e-5)
		for i, got := range column(t, r, "finite", "ruin") {
			u := column(t, r, "finite", "u")[i]
			horizon := column(t, r, "finite", "t")[i]
			near(t, fmt.Sprint("ψ at ", u, horizon), got, exponentialRuin(0.17, u, horizon), stated)
		}
	}
}

func TestRuinWithClaimsOfOneSize(t *testing.T) {
	r := run(t, calc.Ruin, build(t, line(`"poisson", mean = 1`, `"discrete", amounts = [1], probabilities = [1]`),
		"ruin.loading=0.25", "ruin.surplus=0.5,1,2,3.3", "ruin.horizons=0.3"))
	for i, u := range column(t, r, "ultimate", "u") {
		survive := 0.0 // Erlang's formula
		for k := 0.0; k <= u; k++ {
			survive += 0.2 * math.Pow(0.8*(k-u), k) / math.Gamma(k+1) * math.Exp(0.8*(u-k))
		}
		near(t, "ψ(u)", column(t, r, "ultimate", "ruin")[i], 1-survive, 1e-6)
	}
	near(t, "ruin by the first claim", column(t, r, "finite", "ruin")[0], -math.Expm1(-0.3), 1e-8)
}

func TestFiniteRuinAgainstSimulation(t *testing.T) {
	const paths = 200_000
	r := run(t, calc.Ruin, build(t, line(`"poisson", mean = 2`, `"pareto", shape = 1.5, scale = 1`, "limit = 24"),
		"ruin.loading=-0.1", "ruin.surplus=7", "ruin.horizons=3"))
	source := rand.New(rand.NewPCG(1, 1))
	ruined := 0.0
	premium := 0.9 * 2 * 1.6
	for range paths {
		for time, paid := source.ExpFloat64()/2, 0.0; time < 3; time += source.ExpFloat64() / 2 {
			paid += min(math.Expm1(source.ExpFloat64()/1.5), 24)
			if paid > 7+premium*time {
				ruined++
				break
			}
		}
	}
	near(t, "ψ(7, 3)", column(t, r, "finite", "ruin")[0], ruined/paths, 4*math.Sqrt(0.25/paths))
	near(t, "ultimate ruin", column(t, r, "ultimate", "ruin")[0], 1, 0)
	noted(t, r, "ruin", "certain")
}

// From no surplus, survival to t is E max(ct − S(t), 0)/ct.
func TestTheGammaProcessFromZero(t *testing.T) {
	r := run(t, calc.Ruin, build(t, "gamma-process", "ruin.surplus=0", "ruin.horizons=2",
		"ruin.observed=1,2,3", "ruin.prior=4"))
	near(t, "ψ(0, 2)", column(t, r, "finite", "ruin")[0],
		1-(3*mathext.GammaIncReg(2, 3)-2*mathext.GammaIncReg(3, 3))/3, 1e-5)
	near(t, "the updated claims", cell(t, r, "summary", "value", "updated_claims"), 1.5, 1e-12)
}

func TestTheBoundsHoldForEveryProcess(t *testing.T) {
	for _, changes := range [][]string{
		{"ruin.process=invgauss"}, {"ruin.process=tempered", "ruin.index=-0.8"},
		{"ruin.process=tempered", "ruin.index=0.3"},
		{"line.1.severity.family=lognormal"}, {"line.1.severity.family=pareto", "line.1.severity.shape=1.3"},
		{"line.1.limit=2", "line.1.deductible=0.5"},
	} {
		r := run(t, calc.Ruin, build(t, "dickson-waters", append(changes, "ruin.horizons=")...))
		lower := column(t, r, "ultimate", "lower")
		upper := column(t, r, "ultimate", "upper")
		for i, psi := range column(t, r, "ultimate", "ruin") {
			near(t, fmt.Sprint(changes), psi, (lower[i]+upper[i])/2, min((upper[i]-lower[i])/2+1e-6, 0.01))
		}
	}
}

func TestTheQuestionTurnedRound(t *testing.T) {
	r := run(t, calc.Ruin, build(t, "dickson-waters", "ruin.horizons="))
	near(t, "the surplus", cell(t, r, "summary", "value", "target_surplus"), 11*math.Log(100/1.1), 1e-3)
	for i, loading := range column(t, r, "target", "loading") {
		near(t, "ψ at that loading", math.Exp(-loading/(1+loading)*column(t, r, "target", "u")[i])/(1+loading), 0.01, 1e-6)
	}
	near(t, "the deficit", column(t, r, "deficit", "given_ruin")[1], -math.Expm1(-column(t, r, "deficit", "y")[1]), 1e-9)
}

func TestACountThatIsNotPoissonIsNeverTakenForOne(t *testing.T) {
	m := build(t, "products", "ruin.surplus=1m")
	r := run(t, calc.Ruin, m)
	noted(t, r, "ruin", "not Poisson")
	if !slices.ContainsFunc(column(t, r, "ultimate", "ruin"), math.IsNaN) {
		t.Error("it has a probability of ruin")
	}
	if err := r.Proposals[0].Apply(m); err != nil {
		t.Fatal(err)
	}
	near(t, "the expected claims, once it is Poisson",
		cell(t, run(t, calc.Ruin, m), "summary", "value", "expected_claims"), 500000, 1e-3)
}
