package calc

import (
	"context"
	"errors"
	"math"
	"slices"

	"cumul/calc/internal/count"
	"cumul/calc/internal/numeric"
	"cumul/model"
)

// Counts sets each line's claim count beside a Poisson count of the same mean.
// The tables are count_moments and counts.
func Counts(ctx context.Context, m *model.Model, options Options) (Report, error) {
	return guard(ctx, m, func() (Report, error) {
		s, err := newStudy(ctx, m, options)
		if err != nil {
			return Report{}, err
		}
		if len(m.Lines) == 0 {
			return Report{}, errors.New("the model has no [[line]], so it has no claim count")
		}
		moments := newTable("count_moments", "Moments of the count", 1,
			slices.Concat(columns(Label, "name"), columns(Plain, "mean", "variance"), columns(Ratio, "dispersion"), columns(Probability, "none"))...)
		for _, line := range s.book.Lines {
			mean, variance := count.Mean(line.Count), count.Variance(line.Count)
			moments.add(label(line.Name), mean, variance, variance/mean, count.PMF(line.Count, 0))
		}
		r := Report{Title: m.Title, Tables: []Table{s.countsTable(true), moments}}
		if options.Plots {
			r.Plots = countPlots(r.Tables[0])
		}
		return r, nil
	})
}

func countPlots(t Table) []Plot {
	x := Axis{Label: "claims k"}
	tail := plotOf(t, x, Axis{Label: "P(N = k)", Log: true})
	tail.ID, tail.Title = "count_tail", "Count probabilities, on a log scale"
	peak := 0.0
	for _, series := range tail.Series {
		peak = max(peak, slices.Max(series.Y))
		for i, p := range series.Y {
			if p < leastCount/10 {
				series.Y[i] = null
			}
		}
	}
	slight := func(row []Cell) bool {
		return !slices.ContainsFunc(row[1:], func(c Cell) bool { return c.Number > peak/1000 })
	}
	for len(t.Rows) > 4 && slight(t.Rows[len(t.Rows)-1]) {
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
	for len(t.Rows) > 4 && slight(t.Rows[0]) {
		t.Rows = t.Rows[1:]
	}
	return []Plot{plotOf(t, x, Axis{Label: "P(N = k)"}), tail}
}

// leastCount is the probability above which a number of claims has a row.
const leastCount = 1e-9

func (s *study) countsTable(withPoisson bool) Table {
	const mostRows, mostCells = 1000, 100_000
	t := newTable("counts", "Count probabilities", 1, Column{Name: "k", Unit: Whole})
	var all []count.Count
	for _, line := range s.book.Lines {
		t.addColumn(line.Name, Small)
		if all = append(all, line.Count); withPoisson {
			t.addColumn("Poisson", Small)
			all = append(all, count.Poisson{Mean: count.Mean(line.Count)})
		}
	}
	ks := likelyCounts(all, min(mostRows, mostCells/len(all)))
	cells := make([]Cell, 0, len(ks)*len(t.Columns))
	for _, k := range ks {
		cells = append(cells, Cell{Number: float64(k)})
		for _, c := range all {
			cells = append(cells, Cell{Number: count.PMF(c, k)})
		}
		t.Rows, cells = append(t.Rows, slices.Clip(cells)), cells[len(cells):]
	}
	return t
}

// likelyCounts lists the numbers of claims that some count makes likely, thinned to about most.
func likelyCounts(all []count.Count, most int) (ks []int) {
	var ranges [][2]int
	for _, c := range all {
		if lo, hi := count.Support(c, leastCount); count.PMF(c, lo) > 0 || hi > lo {
			ranges = append(ranges, [2]int{lo, hi})
		}
		if count.PMF(c, 0) > leastCount {
			ranges = append(ranges, [2]int{0, 0})
		}
	}
	slices.SortFunc(ranges, func(a, b [2]int) int { return a[0] - b[0] })
	size, next := 0, 0
	for i := range ranges {
		ranges[i][0] = max(ranges[i][0], next)
		size, next = size+max(ranges[i][1]-ranges[i][0]+1, 0), max(next, ranges[i][1]+1)
	}
	stride := int(math.Round(numeric.RoundStep(max(float64(size)/float64(most), 1))))
	for _, r := range ranges {
		for k := (r[0] + stride - 1) / stride * stride; k <= r[1]; k += stride {
			ks = append(ks, k)
		}
	}
	return ks
}
