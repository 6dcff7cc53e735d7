package calc

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"cumul/calc/internal/numeric"
	"cumul/model"
)

// inquiry follows one result as a model's parameters change.
type inquiry struct {
	result
	ctx     context.Context
	model   *model.Model
	options Options
	base    answer
	points  []float64

	mu   sync.Mutex
	errs map[string]float64 // the largest of each method that was used
}

func newInquiry(ctx context.Context, m *model.Model, options Options) (q *inquiry, err error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	q = &inquiry{result: results[m.Sweep.Result], ctx: ctx, model: m, options: options, errs: map[string]float64{}}
	if q.base, err = q.find(ctx, m); err != nil {
		return nil, err
	}
	if q.points = m.Sweep.At; len(q.points) == 0 || q.point == "" {
		q.points = slices.DeleteFunc(slices.Clone(q.base.usual()), func(x float64) bool { return x == 0 && q.point == "x" && len(m.Calc.Amounts) == 0 })
	}
	if len(q.points) == 0 {
		return nil, &model.FieldError{Path: "sweep.at", Reason: "is empty; say where to read the result"}
	}
	for _, point := range m.Sweep.At {
		if q.point == "p" && !(0 < point && point < 1) || q.point == "u" && point < 0 || q.point == "layer" && !slices.Contains(q.base.usual(), point) {
			return nil, &model.FieldError{Path: "sweep.at", Reason: fmt.Sprintf("is %s, which is not a %s of this model", plain(point), map[string]string{"p": "level", "u": "surplus", "layer": "layer"}[q.point])}
		}
	}
	return q, nil
}

// focus returns the one point for a question that has room for only one: the user's first, or a middle one.
func (q *inquiry) focus() float64 {
	if len(q.model.Sweep.At) > 0 || q.point == "layer" {
		return q.points[0]
	}
	return q.points[len(q.points)/2]
}

// describe names the result at a point: "ratio at x = 600000".
func (q *inquiry) describe(point float64) string {
	if q.point == "" {
		return q.model.Sweep.Result
	}
	return fmt.Sprintf("%s at %s = %s", q.model.Sweep.Result, q.point, plain(point))
}

// setting is a value for the parameter at a path or, for a list, a factor.
type setting struct {
	path  string
	value float64
}

// with reads the answer of the model with some parameters changed. The error says why there is none.
func (q *inquiry) with(read func(answer), settings ...setting) error {
	m := q.model.Clone()
	for _, s := range settings {
		if p, _ := m.Param(s.path); p.Kind == model.Numbers {
			floats.Scale(s.value, p.List())
			continue
		}
		setNumber(m, s.path, s.value)
		m.Rebalance(s.path)
	}
	a, err := q.find(q.ctx, m)
	if err == nil {
		read(a)
		q.record(a)
	}
	return err
}

// value returns the result at one point, or null.
func (q *inquiry) value(point float64, settings ...setting) numeric.Estimate {
	v := numeric.Exact(null)
	_ = q.with(func(a answer) { v = a.at(point) }, settings...) // a value that the model refuses has no result
	return v
}

func (q *inquiry) record(a answer) {
	if a.bound != nil {
		err := a.bound()
		q.mu.Lock()
		defer q.mu.Unlock()
		q.errs[a.method] = max(q.errs[a.method], err)
	}
}

// addAccuracy adds the methods that were used. It must not run beside record.
func (q *inquiry) addAccuracy(r *Report) {
	for _, method := range slices.Sorted(maps.Keys(q.errs)) {
		wanted := math.Inf(1)
		if _, exact := engines[method]; exact && !q.model.Calc.Step.Set || method == "ultimate" {
			wanted = aim
		}
		r.addMethod(method, q.errs[method], wanted)
	}
}

// Variables returns the paths of the numbers on which the result that m.Sweep names depends.
func Variables(m *model.Model) (paths []string) {
	section := results[m.Sweep.Result].section
	idle := []string{"ruin.beta", "ruin.step", "ruin.target", "ruin.prior", "price.threshold", "price.frequency"}
	for _, p := range m.Params() {
		if shapesLoss(p.Path) && (section != "ruin." || m.Ruin.Process == "claims") || section != "" && strings.HasPrefix(p.Path, section) {
			if p.Kind == model.Number && !slices.Contains(idle, p.Path) {
				paths = append(paths, p.Path)
			}
		}
	}
	return paths
}

// variable returns the numeric parameter at path and its present value, which
// is null if it has none. Errors name the setting that gave the path.
func (q *inquiry) variable(path, setting string) (model.Param, float64, error) {
	p, err := q.model.Param(path)
	if err != nil {
		return p, 0, &model.FieldError{Path: setting, Reason: "cannot be used: " + err.Error()}
	}
	if p.Kind != model.Number {
		return p, 0, &model.FieldError{Path: setting, Reason: "is " + p.Path + ", which is not a single number"}
	}
	if v, ok := p.Value(); ok {
		return p, v, nil
	}
	if v, ok := Implied(q.model, p.Path); ok {
		return p, v, nil
	}
	return p, null, nil
}
