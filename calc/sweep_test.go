package calc_test

import (
	"math"
	"strings"
	"testing"

	"cumul/calc"
)

func TestAGridGivesHeckmanAndMeyersTables(t *testing.T) {
	r := run(t, calc.Sweep, build(t, "products", "sweep.at=600k", "sweep.vary.path=line.1.expected_loss",
		"sweep.vary.from=250k", "sweep.vary.to=1m", "sweep.vary.points=4",
		"sweep.across.path=line.1.count.contagion", "sweep.across.from=0", "sweep.across.to=0.25", "sweep.across.points=2"))
	none := column(t, r, "grid", "contagion=0")
	allNear(t, "no contagion", []float64{none[0], none[1], none[3]}, []float64{.0296, .1394, .4202}, 0.5e-4)
	near(t, "contagion", column(t, r, "sweep", "ratio")[3], .2132, 0.5e-4)
}

func TestAValueThatTheModelRefusesHasNoResult(t *testing.T) {
	r := run(t, calc.Sweep, build(t, "products", "sweep.result=mean", "sweep.vary.path=mixing", "sweep.vary.from=-0.1",
		"sweep.vary.to=0.1", "sweep.vary.points=3"))
	if means := column(t, r, "sweep", "mean"); !math.IsNaN(means[0]) || math.Abs(means[2]-500000) > 1e-3 {
		t.Errorf("the means are %v", means)
	}
	noted(t, r, "sweep", "mixing is -0.1")
}

// The sd of a compound Poisson total is in proportion to the claims' size, and to the root of their number.
func TestATornadoRanksTheParameters(t *testing.T) {
	r := run(t, calc.Tornado, build(t, "poisson-exponential", "sweep.result=sd"))
	allNear(t, "the swings", column(t, r, "tornado", "swing"),
		[]float64{0.2 * math.Sqrt(20), math.Sqrt(22) - math.Sqrt(18)}, 1e-9)
}

func TestGoalSeek(t *testing.T) {
	for _, c := range []struct {
		preset  string
		changes []string
		want    float64
	}{
		{"poisson-exponential", []string{"sweep.result=sd", "sweep.for=line.1.count.mean", "sweep.target=100"}, 5000},
		{"poisson-exponential", []string{"sweep.result=mean", "sweep.for=line.1.limit", "sweep.target=5"}, math.Ln2},
		{"poisson-exponential", []string{"sweep.result=mean", "sweep.for=line.1.deductible", "sweep.target=1"}, math.Ln10},
		{"poisson-exponential", []string{"sweep.result=sd", "sweep.for=mixing", "sweep.target=5"}, 5.0 / 120},
		{"dickson-waters", []string{"sweep.result=ruin", "sweep.target=0.01"}, 11 * math.Log(100/1.1)},
		{"dickson-waters", []string{"sweep.result=ruin", "sweep.for=ruin.loading", "sweep.at=0", "sweep.target=0.2"}, 4},
		{"venter", []string{"sweep.result=expected", "sweep.for=line.1.count.mean", "sweep.target=0.998501748"}, 2},
	} {
		m := build(t, c.preset, c.changes...)
		r := run(t, calc.Solve, m)
		near(t, strings.Join(c.changes, " "), column(t, r, "solution", "value")[0]/c.want, 1, 1e-5)
		if err := r.Proposals[0].Apply(m); err != nil {
			t.Error(err)
		}
	}
}

func TestAGoalOutOfReachGivesTheRange(t *testing.T) {
	r := run(t, calc.Solve,
		build(t, "poisson-exponential", "sweep.result=mean", "sweep.for=line.1.limit", "sweep.target=11"))
	allNear(t, "the range", column(t, r, "reach", "result"), []float64{0, 10}, 1e-3)
	if len(r.Proposals) > 0 {
		t.Error("it proposes a solution")
	}
}
