package calc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"cumul/calc/internal/exact"
	"cumul/calc/internal/law"
	"cumul/calc/internal/numeric"
)

// reading is one method's column of the aggregate tables.
type reading struct {
	outcome
	name                               string
	cdf, excess, ratio, quantile, tvar []numeric.Estimate
	err, millis                        float64
	pending                            bool
	curves                             map[string]Series // by plot
}

// blank returns a reading with nothing in it.
func (s *study) blank(name string) *reading {
	nulls := func(like []float64) []numeric.Estimate { return slices.Repeat(exactly(null), len(like)) }
	amounts, levels := s.amounts(), s.model.Calc.Levels
	return &reading{
		name: name, err: null, millis: null,
		cdf: nulls(amounts), excess: nulls(amounts), ratio: nulls(amounts), quantile: nulls(levels), tvar: nulls(levels),
	}
}

// read runs a method and reads its distribution at the model's amounts and levels.
func (s *study) read(name string) *reading {
	start := time.Now()
	result, err := methods[name](s)
	r := s.blank(name)
	if err != nil {
		r.notes = []string{"It does not apply: " + err.Error() + "."}
		return r
	}
	r.outcome = result
	xs, f := s.amounts(), s.figuresOf(result)
	readAt := func(i int) { r.cdf[i], r.excess[i], r.ratio[i] = f.cdf(xs[i]), f.excess(xs[i]), f.ratio(xs[i]) }
	if r.aims { // an exact method does its work as it is read
		numeric.Each(s.ctx, len(xs), readAt)
	} else {
		for i := range xs {
			readAt(i)
		}
	}
	for i, p := range s.model.Calc.Levels {
		r.quantile[i] = f.quantile(p)
		r.tvar[i] = f.tvarFrom(p, r.quantile[i])
	}
	if r.proper {
		keepRising(s.amounts(), r.cdf)
	}
	if r.bound != nil {
		r.setError(s, r.bound())
	}
	r.millis = float64(time.Since(start).Nanoseconds()) / 1e6
	return r
}

// excessOf returns a distribution's excess premium, which is infinite if the true mean is.
func (s *study) excessOf(d distribution) func(float64) float64 {
	return func(x float64) float64 {
		switch {
		case math.IsNaN(x):
			return null
		case math.IsInf(s.mean(), 1):
			return math.Inf(1)
		}
		return d.Excess(x)
	}
}

// keepRising removes the falls that rounding leaves in a cdf.
func keepRising(xs []float64, cdf []numeric.Estimate) {
	order := make([]int, len(xs))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(xs[i], xs[j]) })
	highest := 0.0
	for _, i := range order {
		highest = numeric.Clamp(cdf[i].Value, highest, 1)
		cdf[i].Value = highest
	}
}

func (r *reading) setError(s *study, err float64) {
	r.err, r.notes = err, slices.Clone(r.notes)
	if r.aims && err > exact.Aim {
		r.notes = append(r.notes, missed(err, aim))
	}
	if !r.aims && !r.proper {
		return
	}
	for _, p := range s.model.Calc.Levels {
		if 1-p < 10*err && (r.aims || 1-p < err) {
			r.notes = append(r.notes, fmt.Sprintf("Its error is too large beside 1 − p to trust the quantile and TVaR at %g.", p))
			break
		}
	}
}

// probes returns the amounts at which two distributions are compared: the
// table's, a grid, and both sides of the largest jumps.
func (s *study) probes(other distribution) []float64 {
	const points, jumps = 120, 400
	lo, hi := s.between(0.001, 0.001)
	xs := slices.Concat(s.amounts(), spaced(lo, hi, points, false), []float64{0, -1e-300, lo / 2, 1.5 * hi})
	if s.skewed(hi) {
		xs = append(xs, spaced(max(s.truth().Median()/100, 1e-30*hi), hi, points, true)...)
	}
	atoms := [][]law.Atom{s.truth().Atoms.List}
	if lattice, ok := other.(computed); ok {
		atoms = append(atoms, lattice.Atoms.List)
	}
	for _, list := range atoms {
		mass, total := 0.0, law.NewAtoms(slices.Clone(list)).Mass()
		for _, atom := range list {
			if mass += atom.Mass; mass >= total/jumps || atom.Mass > 1e-4 {
				xs, mass = append(xs, atom.Amount, atom.Amount*(1-1000*law.Tie)), 0
			}
		}
	}
	return xs
}

// measure returns the reading with its distance from the truth as its error.
func (s *study) measure(r reading) *reading {
	truth, xs := s.truth(), s.probes(r.distribution)
	slices.Sort(xs)
	worst, at, outside := 0.0, 0, false
	gap := func(x float64) float64 {
		p := r.CDF(x)
		outside = outside || p < -1e-9 || p > 1+1e-9
		if math.IsNaN(p) {
			return 0
		}
		return math.Abs(p - truth.CDF(x))
	}
	for i, x := range xs {
		if d := gap(x); d > worst {
			worst, at = d, i
		}
	}
	lo, hi := xs[max(at-1, 0)], xs[min(at+1, len(xs)-1)]
	worst = max(worst, gap(numeric.Minimum(func(x float64) float64 { return -gap(x) }, lo, hi, (hi-lo)/50+1e-14*hi)))
	if r.proper { // a lattice has more jumps than were probed
		worst *= 1.02
	}
	r.setError(s, worst+s.best().Error())
	if outside {
		r.notes = append(r.notes, "The series leaves [0, 1] for some amounts; it is shown as it is.")
	}
	return &r
}

const aim = exact.Aim

// addMethod adds a row to the table of methods, for an analysis that has no timings, and a note if it missed its aim.
func (r *Report) addMethod(name string, err, aim float64) {
	if _, ok := r.Table("methods"); !ok {
		r.Tables = append(r.Tables, newTable("methods", "Methods", 1, Column{Name: "method"}, Column{Name: "error", Unit: Bound}))
	}
	r.Tables[slices.IndexFunc(r.Tables, func(t Table) bool { return t.ID == "methods" })].add(label(name), err)
	if err > aim {
		r.note(name, missed(err, aim))
	}
}

func missed(err, aim float64) string {
	return fmt.Sprintf("It could not reach an error of %.0e within its limits; its probabilities may be off by up to %.1e.", aim, err)
}
