package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
	"cumul/model"
)

func fitTo(t *testing.T, data string, changes ...string) *model.Model {
	return build(t, line(`"poisson", mean = 1`, `"exponential", mean = 1`), append(changes, "fit.data="+data)...)
}

func sample(n int, draw func(*rand.Rand) float64) (values []float64, text string) {
	source := rand.New(rand.NewPCG(uint64(n), 3))
	lines := []string{"loss"}
	for range n {
		values = append(values, draw(source))
		lines = append(lines, fmt.Sprint(values[len(values)-1]))
	}
	return values, strings.Join(lines, "\n")
}

func TestEachSeverityIsFoundInItsOwnLosses(t *testing.T) {
	for family, c := range map[string]struct {
		draw func(*rand.Rand) float64
		want []float64
	}{
		"gamma": {func(r *rand.Rand) float64 {
			return distuv.Gamma{Alpha: 2, Beta: 0.01, Src: r}.Rand()
		}, []float64{2, 100}},
		"weibull":   {func(r *rand.Rand) float64 { return 100 * math.Pow(r.ExpFloat64(), 1/0.7) }, []float64{0.7, 100}},
		"lognormal": {func(r *rand.Rand) float64 { return math.Exp(5 + r.NormFloat64()) }, []float64{5, 1}},
		"pareto":    {func(r *rand.Rand) float64 { return 200 * math.Expm1(r.ExpFloat64()/2) }, []float64{2, 200}},
		"burr": {func(r *rand.Rand) float64 {
			return 100 * math.Sqrt(math.Expm1(r.ExpFloat64()/1.2))
		}, []float64{1.2, 2, 100}},
		"mixexp": {func(r *rand.Rand) float64 {
			return []float64{50, 50, 50, 400}[r.IntN(4)] * r.ExpFloat64()
		}, []float64{50, 400, 0.25}},
	} {
		_, text := sample(8000, func(r *rand.Rand) float64 {
			for {
				if x := c.draw(r); x > 20 {
					return min(x, 900)
				}
			}
		})
		r := run(t, fitting, fitTo(t, text, "fit.kind=severity", "fit.truncate=20", "fit.censor=900",
			"fit.families=exponential,"+family))
		for i, want := range c.want {
			near(t, family, column(t, r, "parameters", "value")[i], want, min(4*column(t, r, "parameters", "se")[i], want/3))
		}
		if own, wrong := cell(t, r, "fits", "ad_p", family), cell(t, r, "fits", "ad_p", "exponential"); !(own > 0.005) ||
			wrong != 0.005 {
			t.Errorf("%s has a p-value of %g, and the exponential %g", family, own, wrong)
		}
	}
}

func TestALargeSampleKeepsItsClosedForms(t *testing.T) {
	values, text := sample(20000, func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) })
	r := run(t, fitting, fitTo(t, text, "fit.kind=severity", "fit.families=exponential,invgauss"))
	mean := stat.Mean(values, nil)
	harmonic := stat.HarmonicMean(values, nil)
	near(t, "the exponential's mean", cell(t, r, "parameters", "value", "exponential")/mean, 1, 1e-7)
	near(t, "its log-likelihood", cell(t, r, "fits", "loglik", "exponential"), -20000*(1+math.Log(mean)), 1e-3)
	near(t, "the inverse Gaussian's shape", cell(t, r, "parameters", "value", "invgauss", "shape")*(1/harmonic-1/mean),
		1, 1e-6)
}

// Stephens (1974): with both parameters estimated, A² of a normal sample passes 0.752 one time in twenty, not 2.492.
func TestPValuesAllowForEstimation(t *testing.T) {
	for n := 60; n < 90; n++ {
		_, text := sample(n, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64() + 0.4*r.ExpFloat64()) })
		r := run(t, fitting, fitTo(t, text, "fit.kind=severity", "fit.families=lognormal"))
		if ad, p := cell(t, r, "fits", "ad"), cell(t, r, "fits", "ad_p"); ad > 0.85 && p > 0.06 || ad < 0.6 && p < 0.06 {
			t.Errorf("A² = %.3f has a p-value of %g", ad, p)
		}
	}
}

func TestCountsWithExposure(t *testing.T) {
	source := rand.New(rand.NewPCG(4, 4))
	rows := []string{"claims,years"}
	for range 6000 {
		years := 0.1 + 2*source.Float64()
		rows = append(rows, fmt.Sprint(distuv.Poisson{Lambda: 0.8*years*distuv.Gamma{Alpha: 2, Beta: 2,
			Src: source}.Rand() + 1e-300, Src: source}.Rand(), ",", years))
	}
	r := run(t, fitting, fitTo(t, strings.Join(rows, "\n"), "fit.data=x", "fit.column=claims", "fit.exposure=years"))
	for name, want := range map[string]float64{"mean": 0.8, "contagion": 0.5} {
		near(t, name, cell(t, r, "parameters", "value", "negbin", name), want,
			min(4*cell(t, r, "parameters", "se", "negbin", name), 0.15))
	}
}

func TestBinomialAndZeroModifiedCounts(t *testing.T) {
	r := run(t, fitting, build(t, "thyrion", "fit.policies=1296,3456,3456,1536,256", "fit.families=binomial,negbin"))
	allNear(t, "the binomial's mean and trials", column(t, r, "parameters", "value")[:2], []float64{1.6, 4}, 1e-6)
	noted(t, r, "negbin", "boundary")
	r = run(t, fitting, build(t, "thyrion", "fit.families=zm-poisson"))
	mean := cell(t, r, "parameters", "value", "zm-poisson", "mean")
	near(t, "the mean of the policies with claims", mean/-math.Expm1(-mean), 2028.0/1621, 1e-6)
	near(t, "p0", cell(t, r, "parameters", "value", "zm-poisson", "p0"), 7840.0/9461, 1e-12)
}

func TestYearlyCountsInTheThousands(t *testing.T) {
	r := run(t, fitting, fitTo(t, "year,claims\n2015,10210\n2016,11930\n2017,9514\n2018,10877\n2019,12240\n2020,9105"))
	for _, family := range []string{"poisson", "negbin", "genpoisson", "pig", "renewal"} {
		near(t, family+"'s mean", cell(t, r, "parameters", "value", family, "mean"), 10646, 1)
		sum := 0.0
		for _, e := range column(t, r, "expected", family) {
			sum += e
		}
		near(t, family+"'s expected years", sum, 6, 1e-4)
	}
}

func TestDegenerateDataGiveANoteOrAClearError(t *testing.T) {
	noted(t, run(t, fitting, build(t, "thyrion", "fit.policies=50")), "negbin", "no claims at all")
	noted(t, run(t, fitting, build(t, "thyrion", "fit.policies=0,0,30")), "renewal", "boundary")
	noted(t, run(t, fitting, fitTo(t, "loss\n5\n5\n5", "fit.kind=severity")), "gamma", "too few")
	near(t, "three losses' mean", cell(t, run(t, fitting, fitTo(t, "loss\n1\n2\n9", "fit.kind=severity")),
		"parameters", "value", "exponential"), 4, 1e-6)
	for want, m := range map[string]*model.Model{
		"nothing to fit":       build(t, "products", "fit.kind=severity", "fit.data=loss\n0\n0", "fit.column=loss"),
		"below the truncation": fitTo(t, "loss\n5\n50", "fit.kind=severity", "fit.truncate=10"),
		"needs bands":          fitTo(t, "loss\n5\n50", "fit.kind=severity", "fit.by=chi2"),
		"two years":            fitTo(t, "company,year,ratio\nA,2001,60\nB,2001,70", "fit.kind=ratios"),
	} {
		if _, err := fitting(t.Context(), m, calc.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestAFitGoesIntoTheModel(t *testing.T) {
	for _, c := range []struct {
		preset  string
		changes []string
		want    float64
	}{
		{"thyrion", []string{"fit.use=negbin"}, 1000 * 2028.0 / 9461},
		{"thyrion", []string{"fit.h=0.5", "line.1.expected_loss=5"}, 1000 * 2028.0 / 9461},
		{"thyrion", []string{"fit.families=zm-poisson"}, 1000 * 2028.0 / 9461},
		{"hurricanes", []string{"fit.families=gamma"}, 668.2 * 1.121212},
		{"hurricanes", []string{"fit.families=mixexp"}, 668.2 * 1.121212},
		{"hurricanes", []string{"fit.families=gamma", "fit.as=steps"}, 668.2 * 1.121212},
		{"hurricanes", []string{"fit.families=gamma", "fit.as=observed"}, 668.2 * 1.121212},
	} {
		m := build(t, c.preset, c.changes...)
		if err := run(t, fitting, m).Proposals[0].Apply(m); err != nil {
			t.Fatal(c.changes, err)
		}
		near(t, fmt.Sprint("the mean total after ", c.changes),
			cell(t, run(t, calc.Aggregate, m), "moments", "mean", "total")/c.want, 1, 1e-5)
	}
}

// With equal premiums and no gaps, REML gives the estimates of a two-way analysis of variance.
func TestYearEffects(t *testing.T) {
	logs := [][]float64{{4.1, 4.4, 3.9, 4.3}, {4.0, 4.5, 3.7, 4.1}, {4.3, 4.5, 4.0, 4.6}}
	text := "company,year,ratio,premium"
	byYear := make([]float64, 4)
	within := 0.0
	for i, row := range logs {
		for j, v := range row {
			text += fmt.Sprintf("\n%c,%d,%v,1", 'A'+i, 2001+j, math.Exp(v))
			byYear[j] += v / 3
		}
		within += 3 * stat.Variance(row, nil)
	}
	residual := (within - 9*stat.Variance(byYear, nil)) / 6
	allNear(t, "θ₁ and θ₂", column(t, run(t, fitting, fitTo(t, text, "fit.kind=ratios")), "variance", "value"),
		[]float64{residual, stat.Variance(byYear, nil) - residual/3}, 1e-7)
}

// exposedCounts returns rows of overdispersed claims, with exposures from 1 to 100 times a unit.
func exposedCounts(seed uint64, rows int, unit float64) string {
	source := rand.New(rand.NewPCG(seed, 4))
	lines := []string{"claims,exposure"}
	for range rows {
		exposure := math.Round(math.Exp(4.6 * source.Float64()))
		mean := 0.4 * exposure * distuv.Gamma{Alpha: 2, Beta: 2, Src: source}.Rand()
		lines = append(lines, fmt.Sprint(distuv.Poisson{Lambda: mean, Src: source}.Rand(), ",", exposure*unit))
	}
	return strings.Join(lines, "\n")
}

// sameFits checks that two reports have the same families and estimates, but for the factor that each parameter
// should have.
func sameFits(t *testing.T, a, b calc.Report, convert func(family, name string, value float64) float64) {
	t.Helper()
	parameters, _ := a.Table("parameters")
	for _, row := range parameters.Rows {
		family, name, se := row[0].Text, row[1].Text, row[3].Number
		// along a ridge, only the likelihood is pinned down
		if want := convert(family, name, row[2].Number); se < math.Abs(row[2].Number) {
			near(t, family+" "+name, cell(t, b, "parameters", "value", family, name), want, 1e-5*math.Abs(want))
		}
	}
	if i := slices.IndexFunc(slices.Concat(a.Notes, b.Notes), func(n calc.Note) bool {
		return strings.Contains(n.Text, "settle") || strings.Contains(n.Text, "rough")
	}); i >= 0 {
		t.Error(slices.Concat(a.Notes, b.Notes)[i])
	}
}

func TestNoCountFitDependsOnTheUnitOfExposure(t *testing.T) {
	for seed, unit := range []float64{1e-4, 365.25, 1e9} {
		fit := func(unit float64) calc.Report {
			return run(t, fitting,
				fitTo(t, exposedCounts(uint64(seed), 30, unit), "fit.data=x", "fit.column=claims", "fit.exposure=exposure"))
		}
		a, b := fit(1), fit(unit)
		sameFits(t, a, b, func(_, name string, value float64) float64 {
			if name == "mean" {
				return value / unit
			}
			return value
		})
		for _, name := range []string{"loglik", "chi2"} {
			allNear(t, name, column(t, b, "fits", name), column(t, a, "fits", name), 1e-3)
		}
	}
}

func TestNoSeverityFitDependsOnTheUnitOfMoney(t *testing.T) {
	for n, unit := range []float64{1e-3, 7.45, 1e8, 0.37} {
		values, _ := sample(150+n, func(r *rand.Rand) float64 { return math.Exp(7 + 1.2*r.NormFloat64()) })
		fit := func(unit float64) calc.Report {
			text := "loss"
			for _, x := range values {
				if n == 3 {
					x = 250 * max(math.Round(x/250), 1)
				}
				text += fmt.Sprint("\n", x*unit)
			}
			return run(t, fitting, fitTo(t, text, "fit.kind=severity"))
		}
		sameFits(t, fit(1), fit(unit), func(family, name string, value float64) float64 {
			switch {
			case name == "meanlog":
				return value + math.Log(unit)
			case strings.HasPrefix(name, "mean"), name == "scale", name == "min", family == "invgauss":
				return value * unit
			}
			return value
		})
	}
}

// No h that is tried by hand, with the sample mean, may beat the optimum; and the mean is known no better than a
// Poisson count's would be.
func TestBergersHIsATrueOptimum(t *testing.T) {
	settings := []string{"fit.data=x", "fit.column=claims", "fit.exposure=exposure", "fit.families=renewal,poisson"}
	for seed := range uint64(2) {
		data := exposedCounts(seed, 120, 1)
		r := run(t, fitting, fitTo(t, data, settings...))
		if se, least := cell(t, r, "parameters", "se", "renewal", "mean"), cell(t, r, "parameters",
			"se", "poisson"); !(se > least) {
			t.Errorf("the mean's standard error is %g, below the Poisson's %g", se, least)
		}
		for _, h := range []string{"0.05", "0.1", "0.15", "0.2", "0.3", "0.6"} {
			tried := run(t, fitting, fitTo(t, data, append(settings, "fit.families=poisson", "fit.h="+h)...))
			if own, best := cell(t, tried, "fits", "loglik", "your-h"), cell(t, r, "fits", "loglik", "renewal"); own > best {
				t.Errorf("h = %s gives %g, above the optimum %g", h, own, best)
			}
		}
	}
}

func TestChiSquareSeesEachRow(t *testing.T) {
	data, want := "claims,exposure", 0.0
	for i := 1.0; i <= 40; i++ { // a rate of 0.1 in all, but half or one and a half times that on each row
		claims := 4 * math.Ceil(i/2) * (0.5 + math.Mod(i, 2))
		data += fmt.Sprint("\n", claims, ",", 40*math.Ceil(i/2))
		want += math.Ceil(i / 2)
	}
	r := run(t, fitting, fitTo(t, data, "fit.data=x", "fit.column=claims", "fit.exposure=exposure",
		"fit.families=poisson"))
	allNear(t, "χ², its degrees and p", []float64{cell(t, r, "fits", "chi2"), cell(t, r, "fits", "df"),
		cell(t, r, "fits", "chi2_p")}, []float64{want, 39, 0}, 1e-8)
	if len(r.Proposals[0].Warnings) == 0 {
		t.Error("a rejected fit is proposed with no warning")
	}
}

func TestALongTailKeepsTheFirstClassesApart(t *testing.T) {
	policies := "fit.policies=500,100,200,50,80,20,30" + strings.Repeat(",0", 400) + ",1"
	r := run(t, fitting, build(t, "thyrion", policies, "fit.families=negbin"))
	allNear(t, "the first classes", column(t, r, "expected", "observed")[:3], []float64{500, 100, 200}, 0)
	near(t, "p", cell(t, r, "fits", "chi2_p"), 0, 1e-9)
}

func TestRoundedLossesAreIntervals(t *testing.T) {
	for name, round := range map[string]func(r *rand.Rand, x float64) float64{
		"up to a unit": func(_ *rand.Rand, x float64) float64 { return 500 * max(math.Round(x/500), 1) },
		"down to zero": func(_ *rand.Rand, x float64) float64 { return 500 * math.Round(x/500) },
		"half of them": func(r *rand.Rand, x float64) float64 {
			return []float64{x, 250 * max(math.Round(x/250), 1)}[r.IntN(2)]
		},
	} {
		_, text := sample(2000, func(r *rand.Rand) float64 { return round(r, math.Exp(7+1.1*r.NormFloat64())) })
		r := run(t, fitting, fitTo(t, text, "fit.kind=severity", "fit.families=lognormal,pareto1,gamma"))
		noted(t, r, "data", "rounded")
		if fits, _ := r.Table("fits"); fits.Rows[0][0].Text != "lognormal" {
			t.Errorf("%s: the best family is %s", name, fits.Rows[0][0].Text)
		}
		allNear(t, name, column(t, r, "parameters", "value")[:2], []float64{7, 1.1}, 0.08)
	}
}

func TestASortedFileIsNotCalledDependent(t *testing.T) {
	values, _ := sample(200, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) })
	slices.Sort(values)
	text, source := "year,loss", rand.New(rand.NewPCG(1, 1))
	for _, x := range values {
		text += fmt.Sprint("\n", 2000+source.IntN(20), ",", x)
	}
	r := run(t, fitting, fitTo(t, text, "fit.kind=severity", "fit.families=lognormal"))
	noted(t, r, "checks", "sorted")
	if least := slices.Min(column(t, r, "checks", "p")); least < 0.01 {
		t.Errorf("a check has p = %g", least)
	}
}

// The excesses over 1,000 average 1,000 once the censored one is allowed for, so e^−1 of the ground-up claims were
// seen.
func TestANewLineTakesItsCountAndTermsFromTheData(t *testing.T) {
	m := model.New()
	m.Fit = fitTo(t, "year,loss\n2020,1100\n2020,1400\n2021,1500\n2023,3000", "fit.kind=severity",
		"fit.families=exponential", "fit.truncate=1000", "fit.censor=3000").Fit
	if err := run(t, fitting, m).Proposals[0].Apply(m); err != nil {
		t.Fatal(err)
	}
	l := m.Lines[0]
	allNear(t, "the line", []float64{l.Severity.Mean, l.Count.Mean, l.Deductible, l.Limit.Value},
		[]float64{1000, math.E, 1000, 2000}, 1e-3)
}

func TestAnInfiniteMeanIsNotInstalledInSilence(t *testing.T) {
	if warnings := run(t, fitting, build(t, "hurricanes",
		"fit.use=pareto1")).Proposals[0].Warnings; !strings.Contains(strings.Join(warnings, " "), "infinite") {
		t.Errorf("the warnings are %q", warnings)
	}
}
