package calc

import (
	"context"
	"fmt"
	"slices"

	"cumul/calc/internal/fit"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

var usualCounts = []string{"poisson", "negbin", "genpoisson", "pig", "renewal"}

// yourH names the renewal count with the h that the user chose.
const yourH = "your-h"

func fitCounts(ctx context.Context, m *model.Model, counts model.Counts, options Options) (Report, error) {
	settings, tally := m.Fit, fit.NewTally(counts)
	families, ways := settings.Families, []string(nil)
	if len(families) == 0 {
		families = usualCounts
	}
	if slices.Contains(families, "renewal") {
		if ways = []string{"ls", "moments", "ml"}; tally.Mean > 100 && settings.By != "ls" { // least squares of so few counts in each class says nothing
			ways = ways[1:]
		}
	}
	all := make([]fit.CountFit, len(families)+len(ways))
	numeric.Each(ctx, len(all), func(i int) {
		if i < len(families) {
			all[i] = tally.Count(ctx, families[i], settings.By, settings)
		} else if by := ways[i-len(families)]; by != settings.By {
			all[i] = tally.Count(ctx, "renewal", by, settings)
		}
	})
	fits, hs := slices.Clone(all[:len(families)]), all[len(families):]
	if i := slices.Index(ways, settings.By); i >= 0 {
		hs[i] = fits[slices.Index(families, "renewal")]
	}
	if settings.H.Set {
		own := tally.WithH(ctx, yourH, settings)
		if fits, hs, ways = append(fits, own), append(hs, own), append(ways, "your h"); settings.Use == "" && own.Err == nil {
			settings.Use = yourH
		}
	}
	results := make([]*fit.Result, len(fits))
	for i := range fits {
		results[i] = &fits[i].Result
	}
	chosen, err := chosenFit(results, settings.Use)
	if err != nil {
		return Report{}, err
	}
	r := Report{Title: m.Title, Proposals: []Proposal{proposeCount(m, fits[chosen])}}
	r.noteData(counts.Notes)
	summary := fmt.Sprintf("Mean %s, variance %s.", plain(tally.Mean), plain(tally.Variance))
	if tally.Rows != nil {
		summary = fmt.Sprintf("Mean %s for one unit of exposure.", plain(tally.Mean/tally.Unit))
	}
	r.inform("fits", summary+" Fitted by "+settings.By+".")
	for _, f := range fits {
		if f.ByRows {
			r.inform(f.Family, "Its χ² sets each row against its own mean, which is the stricter test here.")
		}
	}
	r.addFits(results, chosen, settings.Use, countClasses(tally.Starts), tally.Observed)
	r.addH(ways, hs)
	if options.Plots {
		shown := []int{chosen}
		for _, i := range []int{slices.Index(families, "renewal"), slices.Index(families, "poisson"), ranked(results)[0]} {
			if i >= 0 && len(shown) < 3 && results[i].Err == nil && !slices.Contains(shown, i) {
				shown = append(shown, i)
			}
		}
		r.Plots = countFitPlots(tally, results, shown)
	}
	return r, nil
}

func countClasses(starts []int) []Cell {
	cells := make([]Cell, len(starts))
	for i, k := range starts {
		if cells[i].Number = float64(k); i == len(starts)-1 {
			cells[i].Text = fmt.Sprintf("%d+", k)
		} else if starts[i+1] > k+1 {
			cells[i].Text = fmt.Sprintf("%d to %d", k, starts[i+1]-1)
		}
	}
	return cells
}

func (r *Report) addH(ways []string, fits []fit.CountFit) {
	t := newTable("h", "Berger's h", 1, slices.Concat(columns(Label, "by"), columns(Ratio, "h", "low", "high"), columns(Expectation, "loglik"), columns(Small, "squares"))...)
	for i, f := range fits {
		if f.Err == nil {
			t.add(label(ways[i]), f.Count.H, f.Estimates[1].Low, f.Estimates[1].High, f.LogLik, f.Squares)
		}
	}
	if t.Rows != nil {
		r.Tables = append(r.Tables, t)
	}
}

func proposeCount(m *model.Model, f fit.CountFit) Proposal {
	what := "the " + f.Family + " count"
	if f.Family == yourH {
		what = "the count with your h"
	}
	p, line := proposeFit(m, what, f.Rejections())
	p.set(line+"count.family", f.Count.Family)
	p.set(line+"count.p0", "")
	if f.Count.Family == "renewal" {
		if p.set(line+"count.wait", f.Count.Wait); f.Count.Wait == "gamma" {
			p.setNumbers(line+"count.shape", f.Count.Shape)
		}
	}
	for _, e := range f.Estimates {
		p.setEstimate(line+"count.", e)
	}
	return p
}

func countFitPlots(tally *fit.Tally, results []*fit.Result, shown []int) []Plot {
	n := len(tally.Starts)
	if !tally.Open {
		n--
	}
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(tally.Starts[i])
	}
	// Classes may differ in width, so each is drawn as its policies for one number of claims.
	perClaim := func(policies []float64) []float64 {
		ys := slices.Clone(policies[:n])
		for i := range min(n, len(tally.Starts)-1) {
			ys[i] /= float64(tally.Starts[i+1] - tally.Starts[i])
		}
		return ys
	}
	series := []Series{{Name: "observed", X: xs, Y: perClaim(tally.Observed), Points: true}}
	for _, i := range shown {
		series = append(series, Series{Name: results[i].Family, X: xs, Y: each(perClaim(results[i].Expected), func(e float64) float64 {
			if e < 1e-3/float64(tally.Starts[len(tally.Starts)-1]/n+1) {
				return null
			}
			return e
		})})
	}
	x := Axis{Label: "claims k"}
	return []Plot{
		{ID: "tail", Title: "Observed against fitted, on a log scale", X: x, Y: Axis{Label: "policies", Log: true}, Series: series},
		{ID: "fit", Title: "Observed against fitted", X: x, Y: Axis{Label: "policies"}, Series: series},
	}
}
