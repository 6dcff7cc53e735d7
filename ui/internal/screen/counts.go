package screen

import (
	"strings"

	"cumul/calc"
	"cumul/model"
)

// Counts sets each claim count beside a Poisson count of the same mean.
var Counts = Screen{
	Name: "counts", Title: "Counts", Run: calc.Counts,
	Sections: []string{"line."},
	Hides: func(_ *model.Model, path string) bool {
		return !strings.Contains(path, ".count.") && !strings.HasSuffix(path, ".name") &&
			!strings.HasSuffix(path, ".expected_loss")
	},
	Starts: []string{".count.h", ".contagion", ".lambda", ".count.mean"},
	views: func(*model.Model, bool) []View {
		return []View{
			view("probabilities", "the chance of each number of claims", "counts", "counts", "count_moments"),
			view("tail", "the same on a log scale", "count_tail", "counts", "count_moments"),
		}
	},
}
