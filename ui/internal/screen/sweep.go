package screen

import (
	"context"
	"strings"

	"cumul/calc"
	"cumul/model"
)

// task is one of the Sweep screen's questions.
type task struct {
	run  Analysis
	keys []string // the settings that only it uses
	view View
}

var tasks = map[string]task{
	"sweep":   {calc.Sweep, []string{"sweep.vary.", "sweep.across."}, view("sweep", "sweep", "grid")},
	"tornado": {calc.Tornado, []string{"sweep.change"}, view("tornado", "tornado", "tornado")},
	"solve":   {calc.Solve, []string{"sweep.for", "sweep.target"}, view("solve", "solution", "solution", "reach")},
}

// Sweep shows how one result depends on the parameters.
var Sweep = Screen{
	Name: "sweep", Title: "Sweep",
	Run: func(ctx context.Context, m *model.Model, options calc.Options) (calc.Report, error) {
		return tasks[m.Sweep.Task].run(ctx, m, options)
	},
	Sections: []string{"sweep.", "line.", "mixing", "portfolio.", "calc.methods"},
	Hides: func(m *model.Model, path string) bool {
		for name, t := range tasks {
			for _, key := range t.keys {
				if name != m.Sweep.Task && strings.HasPrefix(path, key) {
					return true
				}
			}
		}
		return false
	},
	Starts: []string{"sweep.vary.path", "sweep.task"},
	Costly: []string{"sweep"},
	views:  func(m *model.Model, _ bool) []View { return []View{tasks[m.Sweep.Task].view} },
}
