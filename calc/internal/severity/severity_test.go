package severity

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"cumul/model"
)

// Every family that the model offers is matched to a mean, and then checked against its own draws and density.
func TestEachSeverityAgreesWithItself(t *testing.T) {
	m := model.New()
	families, _ := m.Param("line.1.severity.family")
	for _, family := range families.Choices {
		const draws = 40000
		if err := m.Set(families.Path, family); err != nil {
			t.Fatal(err)
		}
		s := m.Lines[0].Severity
		s.Losses = []float64{10, 40, 250}
		Match(&s, 100, 1.3)
		l, source := New(s), rand.New(rand.NewPCG(1, 1))
		x, above := 1.01*l.Median(), 0.0
		for range draws {
			if l.Draw(source) > x {
				above += 1.0 / draws
			}
		}
		if math.Abs(l.Mean()-100) > 0.01 || math.Abs(above-l.Survival(x)) > 0.01 {
			t.Errorf("%s has the mean %g, and survival %g where %g was drawn", family, l.Mean(), l.Survival(x), above)
		}
		if l.Moment == nil {
			continue
		}
		density := func(x float64) float64 { return math.Exp(NewParametric(s).LogDensity(x)) }
		if area := quad.Fixed(density, x, 3*x, 100, nil, 0); math.Abs(area-l.Survival(x)+l.Survival(3*x)) > 1e-10 || math.Abs(l.Limited(1e12)/l.Mean()-1) > 1e-7 {
			t.Errorf("%s: the density does not integrate to the cdf, or the survival function to the mean", family)
		}
	}
}
