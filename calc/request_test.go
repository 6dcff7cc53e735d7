package calc_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"cumul/calc"
)

var analyses = map[string]struct {
	run    analysis
	preset string
}{
	"aggregate": {calc.Aggregate, "retro"}, "counts": {calc.Counts, "berger"}, "ruin": {calc.Ruin, "dickson-waters"},
	"price": {calc.Price, "exposure"}, "sweep": {calc.Sweep, "products"}, "fit": {fitting, "hurricanes"},
}

func TestATableIsTheSameWhenItIsAskedForAlone(t *testing.T) {
	for name, a := range analyses {
		m := build(t, a.preset)
		whole := run(t, a.run, m)
		for _, want := range whole.Tables {
			alone, err := a.run(t.Context(), m, calc.Options{Only: []string{want.ID}})
			got, _ := alone.Table(want.ID)
			if err != nil || len(got.Rows) != len(want.Rows) || !reflect.DeepEqual(got.Columns, want.Columns) {
				t.Fatalf("%s.%s alone is %+v, %v", name, want.ID, got, err)
			}
			last := want.Columns[len(want.Columns)-1].Name
			same := func(a, b float64) bool { return a == b || a != a && b != b }
			if last != "ms" && !slices.EqualFunc(got.Numbers(last), want.Numbers(last), same) {
				t.Errorf("%s.%s.%s alone is %v, want %v", name, want.ID, last, got.Numbers(last), want.Numbers(last))
			}
		}
	}
}

func TestATableThatNobodyAsksForIsSkipped(t *testing.T) {
	r, err := calc.Aggregate(t.Context(), build(t, "retro"), calc.Options{Only: []string{"methods"}})
	if _, computed := r.Table("shares"); err != nil || computed || !slices.Contains(r.Skipped, "shares") {
		t.Errorf("it skipped %v, %v", r.Skipped, err)
	}
}

func TestACancelledAnalysisIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, a := range analyses {
		if _, err := a.run(ctx, build(t, a.preset), calc.Options{Plots: true}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}
