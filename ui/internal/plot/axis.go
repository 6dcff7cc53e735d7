package plot

import (
	"math"
	"strings"

	"cumul/calc"
	"cumul/ui/internal/figure"
)

// axis is the range of one direction of a plot.
type axis struct {
	lo, hi float64
	log    bool
}

// share returns how far along the axis a value is, or NaN if it cannot be shown.
func (a axis) share(v float64) float64 {
	switch {
	case !a.shows(v):
		return math.NaN()
	case a.log:
		return (math.Log(v) - math.Log(a.lo)) / (math.Log(a.hi) - math.Log(a.lo))
	}
	return (v - a.lo) / (a.hi - a.lo)
}

func (a axis) value(share float64) float64 {
	if a.log {
		return math.Exp(math.Log(a.lo)*(1-share) + math.Log(a.hi)*share)
	}
	return a.lo + (a.hi-a.lo)*share
}

func (a axis) shows(v float64) bool { return math.Abs(v) < 1e300 && (v > 0 || !a.log) }

func (a axis) title(source calc.Axis) string {
	if a.log {
		return figure.Safe(source.Label) + " (log)"
	}
	return figure.Safe(source.Label)
}

// extent returns the axes that hold every point, and false if there is none.
func extent(p calc.Plot) (x, y axis, ok bool) {
	x = axis{math.Inf(1), math.Inf(-1), p.X.Log}
	y = axis{math.Inf(1), math.Inf(-1), p.Y.Log}
	for _, s := range p.Series {
		for i, v := range s.Y {
			if x.shows(s.X[i]) && y.shows(v) {
				x.lo = min(x.lo, s.X[i])
				x.hi = max(x.hi, s.X[i])
				y.lo = min(y.lo, v)
				y.hi = max(y.hi, v)
				ok = true
			}
		}
	}
	if !y.log && y.lo > 0 && y.lo < y.hi/4 {
		y.lo = 0
	}
	if !x.log && x.lo > 0 && x.lo < x.hi/100 {
		x.lo = 0
	}
	return x.widened(), y.widened(), ok
}

func (a axis) widened() axis {
	size := max(math.Abs(a.lo), math.Abs(a.hi))
	switch {
	case a.hi-a.lo > 1e-9*size && size > 1e-290:
	case size <= 1e-290 && !a.log:
		a.lo, a.hi = 0, 1
	default:
		a.lo -= size / 10
		a.hi += size / 10
	}
	return a
}

// tickStep is figure.RoundStep with a few more choices, since a terminal has few rows to waste.
func tickStep(x float64) float64 {
	step := figure.RoundStep(x)
	for _, lead := range []float64{1.5, 3, 4} {
		if other := lead * math.Pow(10, math.Floor(math.Log10(x))); other >= x {
			step = min(step, other)
		}
	}
	return step
}

// onRows widens a linear axis until round values fall exactly on rows, and
// returns those. The scale then also holds still while a curve moves a little.
func (a axis) onRows(rows int) (best axis, values []float64) {
	for apart := min(2, rows/4+1); apart <= min(max(rows/2, 1), 5); apart++ {
		intervals := float64(rows-1) / float64(apart)
		step := tickStep((a.hi - a.lo) / intervals)
		for (math.Floor(a.lo/step+1e-9)+intervals)*step < a.hi-1e-3*(a.hi-a.lo) && step < 10*(a.hi-a.lo) {
			step = tickStep(1.05 * step)
		}
		first := math.Floor(a.lo/step + 1e-9)
		if span := intervals * step; values == nil || span < 0.9*(best.hi-best.lo) {
			best = axis{lo: first * step, hi: first*step + span}
			values = nil
			for k := 0.0; k <= intervals; k++ {
				values = append(values, (first+k)*step+0)
			}
		}
	}
	return best, values
}

// rowLabels fits the axis to its rows, and returns a label or "" for each, from the top.
func (a *axis) rowLabels(rows int) (labels []string, width int) {
	labels = make([]string, rows)
	values, texts := figure.Ticks(a.lo, a.hi, a.log, min((rows+1)*2/3, 7))
	if !a.log && rows > 2 {
		*a, values = a.onRows(rows)
		texts = figure.Labels(values)
	} else if len(values) < 2 {
		values = []float64{a.lo, a.hi}
		texts = figure.Labels(values)
	}
	for k, v := range values {
		labels[min(max(int(math.Round((1-a.share(v))*float64(rows-1))), 0), rows-1)] = texts[k]
		width = max(width, len(texts[k]))
	}
	return labels, max(width, 5) // so that the plot does not shift as its labels change
}

// columnLabels returns the axis with its ticks, and the line of numbers, which starts indent columns earlier.
func (a axis) columnLabels(width, indent int) (rule []rune, numbers string) {
	rule = []rune(strings.Repeat("─", width))
	values, texts := figure.Ticks(a.lo, a.hi, a.log, max(width/9, 3))
	if len(values) < 2 {
		values = []float64{a.lo, a.hi}
		texts = figure.Labels(values)
	}
	for k, v := range values {
		j := min(max(int(math.Round(a.share(v)*float64(width-1))), 0), width-1)
		if start := min(indent+j-len(texts[k])/2, indent+width-len(texts[k])); start > len(numbers) {
			rule[j] = '┬'
			numbers = numbers + strings.Repeat(" ", start-len(numbers)) + texts[k]
		}
	}
	return rule, numbers
}
