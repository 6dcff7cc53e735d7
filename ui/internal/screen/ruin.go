package screen

import (
	"context"
	"strings"

	"cumul/calc"
	"cumul/model"
)

// Ruin shows the probability of ruin.
var Ruin = Screen{
	Name:  "ruin",
	Title: "Ruin",
	Run: func(ctx context.Context, m *model.Model, options calc.Options) (calc.Report, error) {
		options.OrYearly = true
		return calc.Ruin(ctx, m, options)
	},
	Sections: []string{
		"ruin.",
		"line.",
		"mixing",
		"contagion",
		"dependence.",
		"portfolio.",
		"price.layers",
		"calc.view",
		"calc.seed",
	},
	Hides: func(m *model.Model, path string) bool {
		ofModel := !strings.HasPrefix(path, "ruin.") && path != "calc.seed"
		return ofModel && !m.Ruin.OfModel() || strings.HasPrefix(path, "price.") && m.Calc.IsGross()
	},
	Starts: []string{"ruin.loading"},
	Costly: []string{"target", "finite"},
	views: func(m *model.Model, _ bool) []View {
		views := []View{view("ultimate", "the chance of ever being ruined", "ruin", "ultimate", "summary")}
		if len(m.Ruin.Horizons) > 0 {
			views = append(views, view("finite", "the chance of ruin within each time", "finite", "finite", "summary"))
		}
		views = append(views, view("paths", "a few simulated histories", "paths", "ultimate", "summary"))
		target := view("target", "the loading that each surplus needs", "ruin", "target", "summary")
		deficit := view("deficit", "how deep ruin is", "deficit", "deficit", "summary")
		target.Conditional, deficit.Conditional = true, true // on ruin in continuous time
		return append(views, target, deficit)
	},
}
