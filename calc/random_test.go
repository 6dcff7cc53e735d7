package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// dice draws the parts of random models. Every amount is a multiple of unit.
type dice struct {
	*rand.Rand
	unit float64
}

func (d dice) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

// spread draws evenly on a log scale, to three digits.
func (d dice) spread(lo, hi float64) float64 {
	v := math.Exp(d.between(math.Log(lo), math.Log(hi)))
	scale := math.Pow(10, 2-math.Floor(math.Log10(v)))
	return math.Round(v*scale) / scale
}

func (d dice) money(lo, hi float64) string { return fmt.Sprint(d.spread(lo, hi) * d.unit) }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) count(mostClaims float64) string {
	mean := d.spread(0.001, mostClaims)
	if d.oneIn(2) {
		mean = d.spread(0.5, 50)
	}
	text := []func() string{
		func() string { return fmt.Sprintf(`"poisson", mean = %v`, mean) },
		func() string { return fmt.Sprintf(`"negbin", mean = %v, contagion = %v`, mean, d.spread(1e-4, 5)) },
		func() string { return fmt.Sprintf(`"pig", mean = %v, contagion = %v`, mean, d.spread(1e-4, 5)) },
		func() string { return fmt.Sprintf(`"genpoisson", mean = %v, lambda = %v`, mean, d.spread(0.01, 0.9)) },
		func() string {
			return fmt.Sprintf(`"binomial", mean = %v, trials = %v`, mean, math.Ceil(mean*d.spread(1, 20)))
		},
		func() string { return fmt.Sprintf(`"fixed", mean = %v`, math.Ceil(mean)) },
		func() string { return `"table", probabilities = [0.25, 0.5, 0, 0.125, 0.125]` },
		func() string {
			wait := []string{`"halfnormal"`, `"exponential"`,
				fmt.Sprintf(`"gamma", shape = %v`, d.spread(0.3, 10))}[d.IntN(3)]
			return fmt.Sprintf(`"renewal", mean = %v, h = %v, wait = %s`, min(mean, 2000), d.spread(0.1, 1), wait)
		},
		func() string {
			return fmt.Sprintf(`"delaporte", mean = %v, contagion = %v, certain = %v`, mean, d.spread(1e-3, 2), d.spread(0.05, 0.9))
		},
		func() string { return fmt.Sprintf(`"neyman", mean = %v, cluster = %v`, mean, d.spread(0.05, 50)) },
		func() string { return fmt.Sprintf(`"logarithmic", mean = %v`, 1+min(mean, 20)) },
	}[d.IntN(11)]()
	if d.oneIn(7) {
		text += fmt.Sprintf(", p0 = %v", float64(d.IntN(5))/5)
	}
	return text
}

func (d dice) severity() string {
	text := []func() string{
		func() string { return `"exponential", mean = ` + d.money(0.3, 3) },
		func() string {
			return fmt.Sprintf(`"mixexp", means = [%s, %s], weights = [0.95, 0.05]`, d.money(0.01, 1), d.money(1, 100))
		},
		func() string {
			return fmt.Sprintf(`"gamma", shape = %v, scale = %s`, d.spread(0.05, 300), d.money(0.1, 3))
		},
		func() string {
			return fmt.Sprintf(`"weibull", shape = %v, scale = %s`, d.spread(0.25, 10), d.money(0.3, 3))
		},
		func() string {
			return fmt.Sprintf(`"lognormal", meanlog = %v, sdlog = %v`, math.Log(d.unit), d.spread(0.05, 3))
		},
		func() string {
			return fmt.Sprintf(`"invgauss", mean = %s, shape = %s`, d.money(0.3, 3), d.money(0.03, 30))
		},
		func() string {
			return fmt.Sprintf(`"pareto", shape = %v, scale = %s`, d.spread(0.6, 8), d.money(0.3, 3))
		},
		func() string {
			return fmt.Sprintf(`"pareto1", shape = %v, min = %s`, d.spread(0.6, 8), d.money(0.3, 3))
		},
		func() string {
			return fmt.Sprintf(`"burr", shape1 = %v, shape2 = %v, scale = %s`, d.spread(0.7, 4),
				d.spread(0.7, 4), d.money(0.3, 3))
		},
		func() string {
			return fmt.Sprintf(`"steps", amounts = [0, %s, %s, %s], cdf = [0, 0.5, 0.8, %v]`, d.money(0.05, 0.9),
				d.money(1, 4), d.money(5, 100), []float64{0.9, 1}[d.IntN(2)])
		},
		func() string {
			return fmt.Sprintf(`"discrete", amounts = [%v, %v, %v], probabilities = [0.6, 0.3, 0.1]`, d.unit,
				float64(2+d.IntN(3))*d.unit, float64(5+d.IntN(40))*d.unit)
		},
		func() string {
			damage := []string{`"uniform"`, fmt.Sprintf(`"mbbefd", c = %v`, d.spread(1, 6))}[d.IntN(2)]
			return fmt.Sprintf(`"exposure", shape = %v, min = %s, cap = %s, damage = %s`, d.spread(0.6, 4),
				d.money(0.3, 3), d.money(5, 100), damage)
		},
		func() string { // amounts that nearly share a lattice leave a ripple in the total
			near := func(k int) float64 { return (float64(k) + math.Round(d.between(-30, 30))/1000) * d.unit }
			return fmt.Sprintf(`"discrete", amounts = [%v, %v, %v], probabilities = [0.4, 0.35, 0.25]`, near(1+d.IntN(7)),
				near(8+d.IntN(5)), near(13+d.IntN(9)))
		},
		d.manyAmounts,
		d.manySteps,
		d.furtherSeverity, d.furtherSeverity, d.furtherSeverity, d.furtherSeverity,
		d.splice, d.events,
	}[d.IntN(21)]()
	if d.oneIn(8) {
		text += ", shift = " + d.money(0.1, 3)
	}
	return text
}

// randomModel returns the text of a model that may have any family and term. One seed gives one model, in any unit.
func randomModel(seed uint64, unit, mostClaims float64) string {
	d := dice{rand.New(rand.NewPCG(seed, 7)), unit}
	lines := []string{"format = 1"}
	sometimes := func(n int, key, value string) {
		if d.oneIn(n) {
			lines = append(lines, key+" = "+value)
		}
	}
	sometimes(10, "mixing", fmt.Sprint(d.spread(0.001, 0.5)))
	for range []int{1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 8}[d.IntN(12)] { // ripples are sought in at most six
		d.unit = unit
		if d.oneIn(4) { // a line of far larger claims stretches the grids, and puts the others inside one step
			d.unit *= float64(10 * (1 + d.IntN(30)))
		}
		countAt := len(lines) + 1
		lines = append(lines, "[[line]]", "count = { family = "+d.count(mostClaims)+" }",
			"severity = { family = "+d.severity()+" }")
		sometimes(10, "inflation", fmt.Sprint(d.spread(0.01, 0.5)))
		sometimes(12, "franchise", d.money(0.05, 2))
		sometimes(10, "share", fmt.Sprint(d.spread(0.1, 1)))
		if counted := lines[countAt]; strings.Contains(counted, `"poisson"`) && !strings.Contains(counted, "p0") &&
			d.oneIn(2) {
			lines[countAt] = `count = { family = "poisson" }`
			lines = append(lines, "classes = "+d.classes())
		}
		sometimes(5, "deductible", d.money(0.05, 2))
		sometimes(3, "limit", d.money(0.5, 100))
		sometimes(10, "mixing", fmt.Sprint(d.spread(0.001, 0.5)))
		sometimes(12, "aggregate_deductible", d.money(0.5, 20))
		sometimes(10, "aggregate_limit", d.money(2, 200))
	}
	if d.oneIn(15) {
		lines = append(lines, fmt.Sprintf("[portfolio]\namounts = [%v, %v]\nq = [%v, 0.6]\npolicies = [%d, 3]", unit,
			3*unit, d.spread(0.001, 0.3), 1+d.IntN(200)))
	}
	// past 8 classes they are joined, and past 200 not listed
	if !strings.HasPrefix(lines[len(lines)-1], "[portfolio]") && d.oneIn(15) {
		n := []int{7, 10, 190, 220}[d.IntN(4)]
		amounts := d.list(n, func(int) float64 { return float64(1+d.IntN(60)) * unit })
		lines = append(lines,
			"[portfolio]\namounts = "+amounts+"\nq = "+d.list(n, func(int) float64 { return d.spread(0.001, 0.45) }))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (d dice) list(n int, value func(i int) float64) string {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprint(value(i))
	}
	return "[" + strings.Join(values, ", ") + "]"
}

// manyAmounts is a list of losses. Its sizes lie on both sides of each limit on
// the atoms that are searched (64), transformed (200), shifted (3,000) and kept as corners (5,000).
func (d dice) manyAmounts() string {
	n := []int{50, 80, 190, 230, 1000, 3500, 6000}[d.IntN(7)]
	sdlog := d.spread(0.2, 1.5)
	rounding := []float64{1e2, 1e3, 1e7}[d.IntN(3)]
	amounts := d.list(n, func(int) float64 {
		return math.Ceil(rounding*math.Exp(sdlog*d.NormFloat64())) / rounding * d.unit
	})
	return `"discrete", amounts = ` + amounts + ", probabilities = " +
		d.list(n, func(int) float64 { return 1 / float64(n) })
}

func (d dice) manySteps() string {
	n, at := 20+d.IntN(300), 0.0
	amounts := d.list(n, func(i int) float64 {
		at += float64(min(i, 1)) * d.spread(0.001, 0.1) * (1 + at)
		return math.Log1p(at) * d.unit
	})
	return `"steps", amounts = ` + amounts + ", cdf = " +
		d.list(n, func(i int) float64 { return math.Sqrt(float64(i) / float64(n)) })
}

func (d dice) furtherSeverity() string {
	a, b, scale := d.spread(0.7, 5), d.spread(0.7, 4), d.money(0.3, 3)
	return []string{
		fmt.Sprintf(`"gpd", xi = %.2f, scale = %s`, d.between(-1.2, 1.2), scale),
		fmt.Sprintf(`"llogis", shape = %v, scale = %s`, a, scale),
		fmt.Sprintf(`"invgamma", shape = %v, scale = %s`, a, scale),
		fmt.Sprintf(`"invweibull", shape = %v, scale = %s`, a, scale),
		fmt.Sprintf(`"trgamma", shape1 = %v, shape2 = %v, scale = %s`, a, b, scale),
		fmt.Sprintf(`"invtrgamma", shape1 = %v, shape2 = %v, scale = %s`, a, b, scale),
		fmt.Sprintf(`"trbeta", shape1 = %v, shape2 = %v, shape3 = 1.5, scale = %s`, a, b, scale),
		fmt.Sprintf(`"beta", shape1 = %v, shape2 = %v, max = %s`, a, b, scale),
		fmt.Sprintf(`"pert", min = %s, mode = %s, max = %s`, d.money(0.01, 0.2), scale, d.money(4, 30)),
		fmt.Sprintf(`"gamma", mean = %s, cv = %v, above = %s`, scale, b, d.money(0.1, 3)),
	}[d.IntN(10)]
}

func (d dice) splice() string {
	return fmt.Sprintf(`"mixture", parts = [{ weight = 0.8, family = "lognormal", mean = %s, cv = 1, below = %[2]s }, `+
		`{ weight = 0.2, family = "pareto1", shape = %[3]v, min = %[2]s }]`, d.money(0.3, 2), d.money(1, 5), d.spread(0.8, 4))
}

// events has certain losses beside uncertain ones, some of which are often total.
func (d dice) events() string {
	n := 1 + d.IntN(30)
	means := make([]float64, n)
	amounts := d.list(n, func(i int) float64 {
		means[i] = d.spread(0.1, 30) * d.unit
		return means[i]
	})
	sds := d.list(n, func(i int) float64 { return means[i] * d.spread(0.02, 1.5) * float64(min(d.IntN(5), 1)) })
	exposures := d.list(n, func(i int) float64 { return means[i] * d.spread(5, 100) })
	rates := d.list(n, func(int) float64 { return d.spread(0.001, 1) })
	return `"events", rates = ` + rates + ", amounts = " + amounts + ", sds = " + sds + ", exposures = " + exposures
}

// classes lie on both sides of the number that are summed one by one (16).
func (d dice) classes() string {
	rows := make([]string, []int{2, 12, 40}[d.IntN(3)])
	for i := range rows {
		rows[i] = fmt.Sprintf(
			"{ claims = %v, sum_insured = %v, limit = %s }",
			d.spread(0.01, 3),
			d.spread(0.3, 3),
			d.money(1, 50),
		)
	}
	return "[" + strings.Join(rows, ", ") + "]"
}
