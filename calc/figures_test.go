package calc

import (
	"strings"
	"testing"

	"cumul/calc/internal/numeric"
)

func TestMethodsThatDisagreeSaySoAndWidenTheirErrors(t *testing.T) {
	method := func(name string, p float64) *reading {
		return &reading{name: name, outcome: outcome{aims: true}, err: 1e-7, cdf: []numeric.Estimate{{Value: p, Error: 1e-7}}}
	}
	for _, r := range reconcile([]*reading{method("a", 0.5), method("b", 0.5001)}) {
		if r.err < 1e-4 || r.cdf[0].Error < 1e-4 || len(r.notes) != 1 || !strings.Contains(r.notes[0], "differs") {
			t.Errorf("%s has the error %g and the notes %q", r.name, r.err, r.notes)
		}
	}
	for _, r := range reconcile([]*reading{method("a", 0.5), method("b", 0.5000001)}) {
		if r.err != 1e-7 || r.notes != nil {
			t.Errorf("%s agrees, but has the error %g and the notes %q", r.name, r.err, r.notes)
		}
	}
}
