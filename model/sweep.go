package model

import "slices"

// Sweep asks how one result depends on the parameters.
type Sweep struct {
	// Task is what the workbench shows: "sweep", "tornado" or "solve".
	Task string
	// Result is the figure to follow. At holds the amounts, levels, surpluses
	// or layer numbers at which it is read, and Principle numbers a premium's principle.
	Result    string
	At        []float64
	Principle float64
	// Vary is the parameter that is swept, and Across an optional second.
	Vary, Across Range
	// Change is the share by which a tornado moves each parameter.
	Change float64
	// For is the path of the parameter to solve for, or "x" for the amount.
	For    string
	Target Optional
}

// Range is equally spaced values of the parameter at Path. What is left out is chosen to suit.
type Range struct {
	Path     string
	From, To Optional
	Points   float64
}

func (s *Sweep) describe(d *describer) {
	d.add(
		choice("task", &s.Task, []string{"sweep", "tornado", "solve"},
			"Sweep one or two parameters; rank them all by their effect; or find the value that meets a target."),
		choice("result", &s.Result, []string{
			"ratio",
			"excess",
			"cdf",
			"quantile",
			"tvar",
			"mean",
			"sd",
			"ruin",
			"expected",
			"upfront",
			"premium",
			"result",
			"loss_chance",
		},
			"The figure to follow. The last five are those of a layer."),
		list("at", &s.At, -maxAmount, maxAmount,
			"Where the result is read: amounts, levels p, surpluses, or the numbers of layers.").or("automatic").asLevel())
	if s.Result == "premium" {
		d.add(number("principle", &s.Principle, 1, maxLayers, "The number of the premium principle.").whole().by(1))
	}
	d.add(text("vary.path", &s.Vary.Path, "The parameter to sweep.").or("automatic").named("vary"))
	d.under("vary", s.Vary.describe)
	d.add(text("across.path", &s.Across.Path, "A second parameter to sweep, for a grid.").named("across"))
	if s.Across.Path != "" {
		d.under("across", s.Across.describe)
	}
	d.add(
		number("change", &s.Change, 0, 1,
			"The share by which the tornado moves each parameter up and down.").above().below().by(0.01),
		text(
			"for",
			&s.For,
			"What to solve for: a parameter's path, or x for the amount at which the result is read.",
		).or("x"),
		optional("target", &s.Target, -maxAmount, maxAmount, "none", "The value that the result should have."),
	)
}

func (r *Range) describe(d *describer) {
	d.add(
		optional("from", &r.From, -maxAmount, maxAmount, "automatic", "Its first value."),
		optional("to", &r.To, -maxAmount, maxAmount, "automatic", "Its last value."),
		number("points", &r.Points, 1, maxSweepPoints, "How many equally spaced values it takes.").whole().by(1))
}

// OfLayer reports whether the result is one of a layer.
func (s Sweep) OfLayer() bool {
	return slices.Contains([]string{"expected", "upfront", "premium", "result", "loss_chance"}, s.Result)
}
