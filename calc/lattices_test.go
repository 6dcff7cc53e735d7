package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"cumul/calc"
)

// roundedLine is a Poisson line whose losses are whole hundreds, before inflation and a deductible.
type roundedLine struct {
	claims, inflation, deductible float64
	chances                       []float64 // of 0, 100, 200, …
}

func (l roundedLine) text() string {
	var d dice
	n := len(l.chances)
	return line(fmt.Sprint(`"poisson", mean = `, l.claims),
		`"discrete", amounts = `+d.list(n, func(i int) float64 { return 100 * float64(i) })+
			", probabilities = "+d.list(n, func(i int) float64 { return l.chances[i] }),
		fmt.Sprint("inflation = ", l.inflation), fmt.Sprint("deductible = ", l.deductible))
}

// totals lists the year by its number of paid claims and their sum in hundreds, with plain convolutions.
func (l roundedLine) totals() (amounts, masses []float64) {
	step := 100 * (1 + l.inflation)
	first, paid := int(l.deductible/step)+1, 0.0
	for _, chance := range l.chances[first:] {
		paid += chance
	}
	count, power := distuv.Poisson{Lambda: l.claims * paid}, []float64{1}
	for n := 0.0; count.Survival(n-1) > 1e-13; n++ {
		next, weight := make([]float64, len(power)+len(l.chances)), count.Prob(n)
		for j, mass := range power {
			if weight*mass > 1e-15 {
				amounts, masses = append(amounts, float64(j)*step-n*l.deductible), append(masses, weight*mass)
			}
			for k := first; k < len(l.chances); k++ {
				next[j+k] += mass * l.chances[k] / paid
			}
		}
		power = next
	}
	return amounts, masses
}

func newRoundedLine(d dice, deductible float64) roundedLine {
	l := roundedLine{d.spread(2, 60), d.spread(0.01, 0.09), deductible, make([]float64, 20+d.IntN(60))}
	sum := 0.0
	for k := 1; k < len(l.chances); k++ {
		l.chances[k] = d.Float64() / float64(k+10)
		sum += l.chances[k]
	}
	for k := range l.chances {
		l.chances[k] /= sum
	}
	return l
}

// One such line is listed exactly. Two have atoms that no grid shows, and the error must allow for them.
func TestRoundedLossesAfterInflationAndADeductible(t *testing.T) {
	for seed := range uint64(8) {
		d := dice{rand.New(rand.NewPCG(seed, 5)), 1}
		first := newRoundedLine(d, math.Round(d.between(150, 900)))
		text, most := first.text(), 1e-9
		amounts, masses := first.totals()
		others, below := []float64{0}, []float64{0, 1}
		if seed%2 == 1 {
			second := newRoundedLine(d, 0)
			text, most = text+second.text(), 1e-3
			sums, chances := second.totals()
			step := 100 * (1 + second.inflation)
			others = make([]float64, int(sums[len(sums)-1]/step)+1000)
			below = make([]float64, len(others)+1)
			for i, sum := range sums {
				below[int(math.Round(sum/step))+1] += chances[i]
			}
			for j := range others {
				others[j], below[j+1] = float64(j)*step, below[j]+below[j+1]
			}
		}
		m := build(t, text)
		moments := only(t, calc.Aggregate, m, "moments")
		for z := -1.0; z < 3; z += 0.37 {
			x := cell(t, moments, "moments", "mean", "total") + z*cell(t, moments, "moments", "sd", "total")
			m.Calc.Amounts = append(m.Calc.Amounts, x)
		}
		cdf, _ := only(t, calc.Aggregate, m, "cdf").Table("cdf")
		for i, x := range m.Calc.Amounts {
			want := 0.0
			for j, amount := range amounts {
				want += masses[j] * below[sort.SearchFloat64s(others, x-amount)]
			}
			for _, got := range cdf.Rows[i][1:3] {
				near(t, fmt.Sprint("seed ", seed, ": F at ", x), got.Number, want, got.Error+1e-10)
				near(t, fmt.Sprint("seed ", seed, ": its error"), got.Error, 0, most)
			}
		}
	}
}
