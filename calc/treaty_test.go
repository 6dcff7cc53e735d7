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
	"cumul/model"
)

func layers(each ...string) string {
	return "[price]\nlayers = [{ " + strings.Join(each, " }, { ") + " }]\n"
}

// programmes take each route: one total, a function of one, two totals, and simulation.
var programmes = map[string][]string{
	"quota share":   {"attachment = 0, share = 0.4"},
	"excess":        {"attachment = 1, limit = 2"},
	"stop loss":     {`attachment = 3, limit = 4, basis = "aggregate", share = 0.8`},
	"reinstated":    {"attachment = 1, limit = 2, reinstatements = 1"},
	"corridor":      {"attachment = 1, limit = 2, aggregate_deductible = 0.5, corridor = [1, 2]"},
	"excess + stop": {"attachment = 1, limit = 2", `attachment = 3, limit = 2, basis = "aggregate"`},
	"two reinstated": {
		"attachment = 1, limit = 1, reinstatements = 1", "attachment = 2, limit = 2, reinstatements = 0",
	},
}

func clamp(x, most float64) float64 { return min(max(x, 0), most) }

// cededIn applies the contract's words to one year's claims.
func cededIn(claims []float64, programme []model.Layer) (ceded float64) {
	gross, stopped := 0.0, 0.0
	for _, x := range claims {
		gross += x
	}
	for _, l := range programme {
		limit, y := l.Limit.Or(math.Inf(1)), 0.0
		for _, x := range claims {
			y += clamp(x-l.Attachment, limit)
		}
		if l.Basis == "aggregate" {
			stopped += l.Share.Or(1) * clamp(gross-ceded-l.Attachment, limit)
			continue
		}
		y = clamp(y-l.AggregateDeductible, (1+l.Reinstatements.Or(math.Inf(1)))*limit)
		if corridor := l.Listed().Corridor; corridor != nil {
			y -= clamp(y-corridor[0], corridor[1]-corridor[0])
		}
		ceded += l.Share.Or(1) * y
	}
	return ceded + stopped
}

func only(t testing.TB, analyse analysis, m *model.Model, ids ...string) calc.Report {
	t.Helper()
	r, err := analyse(t.Context(), m, calc.Options{Only: ids})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// shareUpTo returns the share of some figures that are at most x.
func shareUpTo(figures []float64, x float64) (share float64) {
	for _, figure := range figures {
		if figure <= x {
			share += 1 / float64(len(figures))
		}
	}
	return share
}

func TestCededAndNetAgainstSimulatedYears(t *testing.T) {
	const years, band = 400_000, 3.1e-3 // Dvoretzky, Kiefer and Wolfowitz's, at 99.9%
	book := line(`"poisson", mean = 3`, `"exponential", mean = 1.5`)
	for name, programme := range programmes {
		for _, mixing := range []float64{0, 0.1} {
			if mixing > 0 && name != "excess" && name != "reinstated" {
				continue
			}
			t.Run(fmt.Sprint(name, mixing), func(t *testing.T) {
				t.Parallel()
				m := build(t, book+layers(programme...), fmt.Sprint("mixing=", mixing), "calc.methods=fft",
					"calc.amounts=0.3,1.1,2.6,4.2,7.7")
				source := rand.New(rand.NewPCG(1, 2))
				simulated := map[string][]float64{}
				for range years {
					beta, gross := 1.0, 0.0
					if mixing > 0 {
						beta = distuv.Gamma{Alpha: 2 + 1/mixing, Beta: 1 + 1/mixing, Src: source}.Rand()
					}
					var claims []float64
					for clock := source.ExpFloat64(); clock < 3; clock += source.ExpFloat64() {
						claims = append(claims, 1.5*source.ExpFloat64()/beta)
						gross += claims[len(claims)-1]
					}
					ceded := cededIn(claims, m.Price.Layers)
					simulated["ceded"] = append(simulated["ceded"], ceded)
					simulated["net"] = append(simulated["net"], gross-ceded)
				}
				mean := 0.0
				for view, figures := range simulated {
					m.Calc.View = view
					r := only(t, calc.Aggregate, m, "cdf")
					stated := cell(t, r, "methods", "error", "fft")
					near(t, view+" error", stated, 0, 1e-3)
					for i, x := range m.Calc.Amounts {
						near(t, fmt.Sprint(view, " F at ", x), column(t, r, "cdf", "fft")[i], shareUpTo(figures, x), band+stated)
					}
					mean += cell(t, r, "moments", "mean", "total")
				}
				near(t, "ceded + net", mean, 4.5, 1e-5)
			})
		}
	}
}

func TestALayerSplitInTwoChangesNothing(t *testing.T) {
	book := line(`"negbin", mean = 8, contagion = 0.2`, `"lognormal", meanlog = 0, sdlog = 1.2`)
	for _, basis := range []string{"claim", "aggregate"} {
		for _, view := range []string{"ceded", "net"} {
			cdf := func(programme ...string) []float64 {
				m := build(t, book+layers(programme...), "price.basis="+basis, "calc.view="+view, "calc.amounts=1,4.5,12,30")
				return column(t, only(t, calc.Aggregate, m, "cdf"), "cdf", "fft")
			}
			whole := cdf("attachment = 2, limit = 9")
			allNear(t, "by height", cdf("attachment = 2, limit = 4", "attachment = 6, limit = 5"), whole, 2e-6)
			allNear(t, "by share",
				cdf("attachment = 2, limit = 9, share = 0.3", "attachment = 2, limit = 9, share = 0.7"), whole, 2e-6)
		}
	}
}

// With N claims of 3 and a layer of 2 above 1 that pays twice, the net is 3N − 2·min(N, 2).
func TestTheNetOfDiscreteClaimsIsExact(t *testing.T) {
	book := line(`"poisson", mean = 2`, `"discrete", amounts = [3], probabilities = [1]`)
	m := build(t, book+layers(programmes["reinstated"]...), "calc.view=net", "calc.amounts=0,1,2,5,8")
	claims := distuv.Poisson{Lambda: 2}
	want := []float64{claims.CDF(0), claims.CDF(1), claims.CDF(2), claims.CDF(3), claims.CDF(4)}
	allNear(t, "F", column(t, run(t, calc.Aggregate, m), "cdf", "fft"), want, 1e-10)
}

// One exponential claim, with the premium 0.5 + Y kept from 1 to 2. So the reinsurer loses if Y is above 2.
func TestASwingRatedContract(t *testing.T) {
	book := line(`"fixed", mean = 1`, `"exponential", mean = 1`)
	r := run(
		t,
		calc.Price,
		build(t, book+layers("attachment = 0, swing = { basic = 0.5, factor = 1, min = 1, max = 2 }")),
	)
	premium := 1 + math.Exp(-0.5) - math.Exp(-1.5)
	sure(t, r, "contracts", "premium", 0, premium, 1e-6)
	sure(t, r, "contracts", "result", 0, premium-1, 1e-6)
	sure(t, r, "contracts", "loss_chance", 0, math.Exp(-2), 1e-6)
}

func TestGoalSeekFindsARetention(t *testing.T) {
	book := line(`"poisson", mean = 10`, `"pareto", shape = 2.5, scale = 3`) + layers("attachment = 5")
	m := build(t, book, "calc.view=net", "sweep.result=quantile", "sweep.at=0.995", "sweep.target=45",
		"sweep.for=price.layers.1.attachment")
	retention := column(t, run(t, calc.Solve, m), "solution", "value")[0]
	limited := build(t, book, fmt.Sprint("line.1.limit=", retention), "calc.levels=0.995")
	near(t, "VaR under that limit", column(t, run(t, calc.Aggregate, limited), "quantile", "fft")[0], 45, 1e-3)
}

func TestOverlappingLayersArePricedButHaveNoNet(t *testing.T) {
	m := build(t, lognormalLimit+layers("attachment = 1e4, limit = 5e4", "attachment = 4e4, limit = 5e4"))
	r := run(t, calc.Price, m)
	noted(t, r, "programme", "overlap from 40000 to 60000")
	if slices.ContainsFunc(column(t, r, "layers", "expected"), math.IsNaN) {
		t.Error("a layer has no expected loss")
	}
	m.Calc.View = "net"
	if _, err := calc.Aggregate(t.Context(), m, calc.Options{}); err == nil {
		t.Error("it has a net total")
	}
}
