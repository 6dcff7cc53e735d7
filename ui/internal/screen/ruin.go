package screen

import (
	"strings"

	"cumul/calc"
	"cumul/model"
)

// Ruin shows the probability of ruin.
var Ruin = Screen{
	Name: "ruin", Title: "Ruin", Run: calc.Ruin,
	Sections: []string{"ruin.", "line.", "mixing", "calc.seed"},
	Hides: func(m *model.Model, path string) bool {
		return m.Ruin.Process != "claims" && (strings.HasPrefix(path, "line.") || path == "mixing")
	},
	Starts: []string{"ruin.loading"},
	Costly: []string{"target", "finite"},
	views: func(m *model.Model, _ bool) []View {
		views := []View{view("ultimate", "the chance of ever being ruined", "ruin", "ultimate", "summary")}
		if len(m.Ruin.Horizons) > 0 {
			views = append(views, view("finite", "the chance of ruin within each time", "finite", "finite", "summary"))
		}
		return append(views,
			view("paths", "a few simulated histories", "paths", "ultimate", "summary"),
			view("target", "the loading that each surplus needs", "ruin", "target", "summary"),
			view("deficit", "how deep ruin is", "deficit", "deficit", "summary"))
	},
}
