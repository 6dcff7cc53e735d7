package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cumul/calc"
	"cumul/model"
)

// measure nudges the first line's count before each run, as a key would, so that no run repeats another.
func measure(b *testing.B, name string, analyse analysis, m *model.Model, omit ...string) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		_, _ = analyse(b.Context(), m, calc.Options{Omit: omit}) // the model is on the screen before the first key
		for b.Loop() {
			if len(m.Lines) > 0 {
				m.Lines[0].Count.Mean *= 1 - 1e-12
				m.Lines[0].ExpectedLoss.Value *= 1 - 1e-12
			}
			if _, err := analyse(b.Context(), m, calc.Options{Omit: omit}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// measureAfresh changes the first line's inflation, so that nothing of its claim can have been kept.
func measureAfresh(b *testing.B, name string, m *model.Model) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			m.Lines[0].Inflation += 1e-9
			if _, err := calc.Aggregate(b.Context(), m, calc.Options{Omit: usuallyOmitted}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// usuallyOmitted are the tables that the workbench computes only for their own views.
var usuallyOmitted = []string{"shares", "counts", "periods", "correlations", "independent"}

func eventTable(b *testing.B, events int) *model.Model {
	source := rand.New(rand.NewPCG(1, 1))
	text := []byte("event,rate,loss\n")
	for i := range events {
		loss := math.Round(math.Exp(14 + 1.8*source.NormFloat64()))
		text = fmt.Appendf(text, "%d,%.6g,%.0f\n", i+1, source.ExpFloat64()*2000/math.Sqrt(loss)/float64(events), loss)
	}
	return withFile(b, line(`"poisson", mean = 3`, `"events", file = "data.csv"`), text)
}

func riskProfile(b *testing.B, rows int) *model.Model {
	text := []byte("sum insured,premium\n")
	for i := range rows {
		text = fmt.Appendf(text, "%.0f,%g\n", 1e5*math.Pow(500, float64(i)/float64(rows)), 1e7/float64(rows))
	}
	return withFile(
		b,
		line(`"negbin", contagion = 0.05`, `"mbbefd", c = 3`, `profile = "data.csv"`, "loss_ratio = 0.6"),
		text,
	)
}

func withFile(b *testing.B, text string, data []byte) *model.Model {
	dir := b.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "data.csv"), data, 0o600); err != nil {
		b.Fatal(err)
	}
	m, err := model.Parse("benchmark", []byte("format = 1\n"+text), dir)
	if err != nil {
		b.Fatal(err)
	}
	return m
}

// BenchmarkBook has the user's own kinds of model, in pairs that differ tenfold in one size.
func BenchmarkBook(b *testing.B) {
	for _, n := range []int{1, 10} {
		events := eventTable(b, 30000*n)
		measure(b, fmt.Sprint("events=", 30000*n), calc.Aggregate, events, usuallyOmitted...)
		measureAfresh(b, fmt.Sprint("events-afresh=", 30000*n), events)
		profile := riskProfile(b, 500*n)
		measure(b, fmt.Sprint("profile=", 500*n), calc.Aggregate, profile, usuallyOmitted...)
		measureAfresh(b, fmt.Sprint("profile-afresh=", 500*n), profile)

		claims := line(
			fmt.Sprint(`"negbin", contagion = 0.03, mean = `, 60*n),
			`"lognormal", mean = 1e5, cv = 4`,
			"limit = 5e6",
		)
		for name, layer := range map[string]string{"net": "", "net-reinstated": ", reinstatements = 1"} {
			m := build(b, claims+layers("attachment = 2e6, limit = 3e6"+layer), "calc.view=net")
			measure(b, fmt.Sprint(name, "/claims=", 60*n), calc.Aggregate, m, usuallyOmitted...)
		}
		for _, lines := range []int{2, 3} {
			m := build(b, joined(slices.Repeat([]string{lognormalLimit}, lines*n), copulas[0]))
			measure(b, fmt.Sprint("copula/lines=", lines*n), calc.Aggregate, m, usuallyOmitted...)
		}
	}
}

var lognormalLimit = line(`"negbin", mean = 100, contagion = 0.1`, `"lognormal", meanlog = 9, sdlog = 1.5`,
	"limit = 1e6")

func BenchmarkExact(b *testing.B) {
	for _, method := range []string{"inversion", "fft", "panjer"} {
		measure(b, "products/"+method, calc.Aggregate, build(b, "products", "calc.methods="+method))
		measure(b, "lognormal-limit/"+method, calc.Aggregate, build(b, lognormalLimit, "calc.methods="+method))
	}
	measure(b, "products-mixing/inversion", calc.Aggregate, build(b, "products", "calc.methods=inversion", "mixing=0.05"))
}

// BenchmarkApproximation reports each method's own time, apart from the exact result that measures its error.
func BenchmarkApproximation(b *testing.B) {
	for _, method := range model.Methods()[8:] {
		b.Run(method, func(b *testing.B) {
			m, millis := build(b, "products", "calc.methods="+method), 0.0
			for b.Loop() {
				millis += cell(b, run(b, calc.Aggregate, m), "methods", "ms", method)
			}
			b.ReportMetric(millis/float64(b.N), "own-ms")
		})
	}
}

func BenchmarkSimulation(b *testing.B) {
	m := build(b, "products", "calc.methods=montecarlo", "calc.simulations=1m")
	claims := cell(b, run(b, calc.Counts, m), "count_moments", "mean", "Products") * 1e6
	for b.Loop() {
		run(b, calc.Aggregate, m)
	}
	b.ReportMetric(claims*float64(b.N)/b.Elapsed().Seconds()/1e6, "million-claims/s")
}

func lives(b *testing.B, classes int, each float64) *model.Model {
	m := build(b, "life", "calc.methods=depril,fft")
	m.Portfolio = model.Portfolio{}
	for i := range classes {
		p := &m.Portfolio
		p.Amounts = append(p.Amounts, float64(1+i%20))
		p.Q = append(p.Q, 0.0005+0.01*float64(i)/float64(classes))
		p.Policies = append(p.Policies, each)
	}
	return m
}

func BenchmarkMillionLives(b *testing.B) {
	measure(b, "depril,fft", calc.Aggregate, lives(b, 1000, 1000))
}

// BenchmarkGrowth has pairs that differ tenfold in one size.
func BenchmarkGrowth(b *testing.B) {
	for _, n := range []int{1, 10} {
		measure(b, fmt.Sprint("claims=", 10000*n), calc.Aggregate,
			build(b, lognormalLimit, fmt.Sprint("line.1.count.mean=", 10000*n)))
		m := build(b, "products")
		s := &m.Lines[0].Severity
		s.Amounts, s.CDF = nil, nil
		for i := range 200*n + 1 {
			x := 250000 * math.Pow(float64(i)/float64(200*n), 3)
			s.Amounts = append(s.Amounts, x)
			s.CDF = append(s.CDF, 1-math.Pow(1+x/2000, -0.8))
		}
		measure(b, fmt.Sprint("steps=", 200*n), calc.Aggregate, m)
		measure(b, fmt.Sprint("lines=", 25*n), calc.Aggregate, build(b, strings.Repeat(lognormalLimit, 25*n)))
		measure(b, fmt.Sprint("policies=", 2000*n), calc.Aggregate, lives(b, 2000*n, 1))
	}
}

func BenchmarkFit(b *testing.B) {
	measure(b, "thyrion", fitting, build(b, "thyrion"))
	b.Run("2000-exposures", func(b *testing.B) {
		m, data := build(b, "title = 'counts'"), largeCounts(2000, 0.1)
		for b.Loop() {
			if _, err := calc.Fit(b.Context(), m, data, calc.Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("100000-losses", func(b *testing.B) {
		m := build(b, "title = 'losses'\n[fit]\nkind = 'severity'")
		source := rand.New(rand.NewPCG(1, 1))
		data := model.Observed{}
		for range 100_000 {
			data.Losses.Amounts = append(data.Losses.Amounts, math.Exp(8+1.4*source.NormFloat64()))
		}
		for b.Loop() {
			data.Losses.Amounts[0]++ // or the simulated p-values would be remembered
			if _, err := calc.Fit(b.Context(), m, data, calc.Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkRuin(b *testing.B) {
	measure(b, "ultimate", calc.Ruin, build(b, "dickson-waters", "ruin.horizons=", "ruin.surplus="), "target")
	measure(b, "ultimate-pareto", calc.Ruin,
		build(b, line(`"poisson", mean = 1`, `"pareto", shape = 2, scale = 1`), "ruin.surplus=1,10,100"), "target")
	measure(b, "finite", calc.Ruin, build(b, "dickson-waters", "ruin.surplus=0,1,5,10", "ruin.horizons=1,10,40"))
	table := build(b, line(`"poisson", mean = 1`, `"lognormal", mean = 1, cv = 1.5`))
	table.Ruin.Surplus = floats.Span(make([]float64, 1000), 0, 99.9)
	table.Ruin.Horizons = floats.Span(make([]float64, 100), 1, 100)
	measure(b, "100-by-1000", calc.Ruin, table)
}

func BenchmarkTower(b *testing.B) {
	for _, basis := range []string{"claim", "aggregate"} {
		m := build(b, lognormalLimit, "price.basis="+basis)
		width := map[string]float64{"claim": 1e5, "aggregate": 5e5}[basis]
		for i := range 10 {
			m.Price.Layers = append(m.Price.Layers, model.Layer{Attachment: width * float64(i), Limit: model.Some(width)})
		}
		for range 9 {
			if _, err := m.Add("price.principles"); err != nil {
				b.Fatal(err)
			}
		}
		measure(b, basis, calc.Price, m)
	}
}

func BenchmarkSensitivity(b *testing.B) {
	measure(b, "sweep-100", calc.Sweep, build(b, "products", "sweep.vary.points=100"))
	measure(b, "tornado", calc.Tornado, build(b, "products"))
}
