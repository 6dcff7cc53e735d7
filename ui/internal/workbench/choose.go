package workbench

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/explain"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/input"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/theme"
)

// suggest returns the values that a text parameter is likely to take.
func (w *workbench) suggest(p model.Param) (values []string) {
	fit := w.tabs[screen.Index("fit")]
	switch p.Path {
	case "sweep.vary.path", "sweep.across.path", "sweep.for":
		return calc.Variables(w.model())
	case "fit.use":
		fits, _ := fit.report.Table("fits")
		for _, row := range fits.Rows {
			values = append(values, row[0].Text)
		}
	case "fit.column", "fit.exposure", "fit.weights":
		if fit.data != nil {
			return fit.data.Columns()
		}
	case "fit.sheet":
		if fit.data != nil {
			return fit.data.Sheets()
		}
	}
	return values
}

func (w *workbench) pickValue(p model.Param) {
	var items []dialog.Item
	if p.Kind == model.Text {
		items = append(items, dialog.Item{Name: p.Blank})
	}
	for j, name := range p.Choices {
		item := dialog.Item{Name: name, Detail: explain.Summary(p.Path, name)}
		if data := w.tab().data; data != nil &&
			slices.Contains([]string{"fit.column", "fit.exposure", "fit.weights"}, p.Path) {
			for _, row := range data.Preview(6) {
				item.Detail += row[j] + "   "
			}
		}
		items = append(items, item)
	}
	if p.Kind == model.Choices {
		w.tick(p.Path, items)
		return
	}
	w.open(dialog.NewPicker(p.Path, p.String(), dialog.Matching(items), func(item dialog.Item) error {
		if p.Kind == model.Text && item == items[0] {
			item.Name = ""
		}
		w.take(w.tab().editor.Set(p, item.Name))
		return nil
	}))
}

func (w *workbench) chooseMethods() {
	p, _ := w.model().Param("calc.methods")
	w.pickValue(p)
}

// tick opens a checklist of the names that a parameter may hold.
func (w *workbench) tick(path string, items []dialog.Item) {
	chosen := func() []string {
		p, _ := w.model().Param(path)
		return strings.FieldsFunc(p.String(), func(r rune) bool { return r == ',' || r == ' ' })
	}
	w.open(dialog.Checklist{
		Title: path, Ticked: func(name string) bool { return slices.Contains(chosen(), name) },
		Toggle: func(name string) {
			names := append(chosen(), name)
			if slices.Contains(chosen(), name) {
				names = slices.DeleteFunc(names, func(other string) bool { return other == name })
			}
			w.complain(w.set(path, strings.Join(names, ",")))
		},
		Explain: func(name string) { w.showEntries(name, explain.Choice(path, name)) },
	}.With(items))
}

func (w *workbench) find() {
	var items []dialog.Item
	for _, p := range w.model().Params() {
		items = append(items, dialog.Item{Name: p.Path, Detail: p.Label + ": " + p.Help})
	}
	matching := dialog.Matching(items)
	w.open(dialog.NewPicker("Find a parameter", "", func(query string) []dialog.Item {
		// an element of a list
		if p, err := w.model().Param(query); err == nil && p.Kind == model.Number && len(matching(query)) == 0 {
			return []dialog.Item{{Name: p.Path, Detail: p.Help}}
		}
		return matching(query)
	}, func(item dialog.Item) error { return w.reveal(item.Name) }))
}

// reveal moves the cursor to a parameter, on this screen if it is here.
func (w *workbench) reveal(path string) error {
	for _, at := range append([]int{w.at}, 0, 1, 2, 3, 4, 5) {
		t := w.tabs[at]
		t.editor.Show(w.model())
		if t.editor.Focus(path) {
			t.focus = focus{}
			w.goTo(at)
			return nil
		}
	}
	return errors.New(path + " has no effect on the model as it is now, so it is not shown")
}

func (w *workbench) explain() {
	t := w.tab()
	p, ok := t.editor.Selected()
	if t.focus != (focus{}) || !ok || p.Path == "calc.methods" {
		w.showEntries(t.Title, explain.Screen(t.Name, w.model()))
		return
	}
	w.showEntries(p.Path, explain.Param(w.model(), p))
}

func (w *workbench) showEntries(title string, entries []explain.Entry) {
	w.open(&dialog.Pager{Title: title, Lines: func(t *theme.Theme, width int) (lines []string) {
		for n, e := range entries {
			if n > 0 {
				lines = append(lines, "")
			}
			lines = append(lines, t.Focused.Render(figure.Safe(e.Name)))
			for _, part := range [][2]string{
				{"", e.Summary}, {"Formula", e.Formula}, {"Assumes", e.Assumes}, {"Source", e.Source},
			} {
				for i, line := range figure.Wrap(part[1], width-9) {
					if label := part[0] + strings.Repeat(" ", 9-len(part[0])); line != "" && i == 0 {
						lines = append(lines, t.Faint.Render(label)+line)
					} else if line != "" {
						lines = append(lines, strings.Repeat(" ", 9)+line)
					}
				}
			}
		}
		return lines
	}})
}

// applyProposal makes the change that the result suggests.
func (w *workbench) applyProposal() {
	proposals := w.tab().report.Proposals
	switch {
	case len(proposals) == 0:
		w.say("There is nothing to put into the model. The Fit screen and a goal seek give something.")
	case w.stale():
		w.say("The result is not for the present model yet.")
	case len(proposals[0].Warnings) > 0:
		w.open(&dialog.Question{Title: "Think twice", Text: strings.Join(proposals[0].Warnings, " "),
			Answers: []dialog.Answer{
				answer("y", proposals[0].Text, func() { w.apply(proposals[0]) }),
				answer("n", "leave the model as it is", func() {}),
			}})
	default:
		w.apply(proposals[0])
	}
}

func (w *workbench) apply(p calc.Proposal) {
	m := w.model().Clone()
	if err := p.Apply(m); err != nil {
		w.complain(err)
		return
	}
	w.edit(m)
	w.say("Done: " + p.Text + ". Press 1 to see the total, or u to undo.")
}

// ask opens the Sweep screen on a task. The result follows the screen that it was asked from.
func (w *workbench) ask(task string, pairs ...string) error {
	m, from := w.model(), w.tab().Name
	result, now := map[string]string{"ruin": "ruin", "price": "expected"}[from], m.Sweep.Result
	ofLayer := slices.Contains([]string{"expected", "upfront", "premium"}, now)
	if result == "" && from != "sweep" && (ofLayer || now == "ruin") {
		result = "ratio"
	}
	if result != "" && (result != "expected" || !ofLayer) {
		pairs = append([]string{"sweep.result", result}, pairs...)
	}
	w.at = screen.Index("sweep")
	defer w.refresh()
	return w.set(append([]string{"sweep.task", task}, pairs...)...)
}

func (w *workbench) tornado() { w.complain(w.ask("tornado")) }

// selectedNumber returns the path of the model's number under the cursor, or "".
func (w *workbench) selectedNumber() string {
	if p, ok := w.tab().editor.Selected(); ok && p.Kind == model.Number && !strings.HasPrefix(p.Path, "sweep.") &&
		!strings.HasPrefix(p.Path, "fit.") {
		return p.Path
	}
	return ""
}

func (w *workbench) sweepSelected() {
	if path := w.selectedNumber(); path != "" {
		w.complain(w.ask("sweep", "sweep.vary.path", path, "sweep.vary.from", "", "sweep.vary.to", ""))
	} else {
		w.complain(w.ask("sweep"))
	}
}

func (w *workbench) seekGoal() {
	w.complain(w.ask("solve", "sweep.for", w.selectedNumber()))
	w.tab().editor.Focus("sweep.target")
	goal, start := w.model().Sweep, ""
	if goal.Target.Set {
		start = strconv.FormatFloat(goal.Target.Value, 'g', -1, 64)
	}
	w.open(&dialog.Prompt{
		Title: "What should " + goal.Result + " be?", Line: input.New(start, true),
		Hint:   "Type the target. The result, and where it is read, can be changed in the pane on the left.",
		Accept: func(text string) error { return w.set("sweep.target", text) },
	})
}
