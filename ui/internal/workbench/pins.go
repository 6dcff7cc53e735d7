package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/input"
	"cumul/ui/internal/screen"
)

// baseline is the name of the one pin that is not saved with the model.
const baseline = "pinned"

// pin is an earlier model, kept to compare with.
type pin struct {
	*calc.Scenario
	from    *model.Model
	release context.CancelFunc
	// saved is the model's scenario that it stands for, if any.
	saved model.Scenario
	// reports holds its result on each screen that shows it as one more curve and column.
	reports map[string]func() (calc.Report, error)
}

func (w *workbench) pinAs(name string, m *model.Model) error {
	if err := m.Validate(); err != nil {
		return fmt.Errorf("an invalid model cannot be pinned: %w", err)
	}
	w.unpin(name)
	ctx, release := context.WithCancel(context.Background())
	p := pin{Scenario: calc.Pin(ctx, name, m), from: m, release: release}
	p.reports = map[string]func() (calc.Report, error){}
	for _, s := range []screen.Screen{screen.Counts, screen.Ruin, screen.Price} {
		p.reports[s.Name] = sync.OnceValues(func() (calc.Report, error) {
			return s.Run(ctx, m, calc.Options{Plots: true, Omit: s.Costly})
		})
	}
	w.pins = append(w.pins, p)
	return nil
}

func (w *workbench) unpin(name string) {
	w.pinsVersion++
	w.pins = slices.DeleteFunc(slices.Clone(w.pins), func(p pin) bool {
		if p.Name == name {
			p.release()
		}
		return p.Name == name
	})
}

func (w *workbench) unpinAll() {
	for _, p := range w.pins {
		w.unpin(p.Name)
	}
}

// pinScenarios makes the pins follow the model's scenarios, through undo and reloading too.
func (w *workbench) pinScenarios() {
	scenarios := w.model().Scenarios
	for _, p := range w.pins {
		if p.saved != (model.Scenario{}) && !slices.Contains(scenarios, p.saved) {
			w.unpin(p.Name)
		}
	}
	for _, s := range scenarios {
		if slices.ContainsFunc(w.pins, func(p pin) bool { return p.saved == s }) {
			continue
		}
		m, err := w.model().Recall(s)
		if err == nil {
			err = w.pinAs(s.Name, m)
		}
		if err == nil {
			w.pins[len(w.pins)-1].saved = s
		}
		w.complain(err)
	}
}

func (w *workbench) keepScenario(name string) error {
	if name == "" || name == baseline {
		return errors.New("a scenario needs a name of its own")
	}
	m := w.model().Clone()
	if err := cmp.Or(m.Validate(), m.Keep(name)); err != nil {
		return err
	}
	w.nudge(m)
	w.say("The scenario is part of the model now, and ctrl+s saves it.")
	return nil
}

func (w *workbench) dropScenario(name string) {
	m := w.model().Clone()
	m.Drop(name)
	w.unpin(name)
	w.nudge(m)
}

func (w *workbench) goBackTo(p pin) {
	m := p.from.Clone()
	now := w.model().Clone()
	m.Title, m.About, m.Scenarios, m.Fit, m.Sweep = now.Title, now.About, now.Scenarios, now.Fit, now.Sweep
	w.edit(m)
}

func (w *workbench) togglePin() {
	if slices.ContainsFunc(w.pins, func(p pin) bool { return p.Name == baseline && p.from == w.model() }) {
		w.unpin(baseline)
		w.say("Unpinned.")
	} else {
		w.say("Pinned. Change something to see what it does; p twice unpins, and P keeps several scenarios by name.")
		w.complain(w.pinAs(baseline, w.model()))
	}
	w.refresh()
}

func (w *workbench) manageScenarios() {
	const add, compare, back, drop = "pin this model as…", "compare them", "go back to ", "drop "
	items := []dialog.Item{{Name: add, Detail: "under a name, which is saved with the model"}}
	if len(w.pins) > 0 {
		items = append(items, dialog.Item{Name: compare, Detail: "side by side, with their differences"})
	}
	for _, p := range w.pins {
		items = append(items, dialog.Item{Name: back + p.Name, Detail: "undo returns here"},
			dialog.Item{Name: drop + p.Name})
	}
	w.open(dialog.NewPicker("Scenarios", "", dialog.Matching(items), func(item dialog.Item) error {
		if name, ok := strings.CutPrefix(item.Name, back); ok {
			w.goBackTo(w.pins[slices.IndexFunc(w.pins, func(p pin) bool { return p.Name == name })])
		} else if name, ok := strings.CutPrefix(item.Name, drop); ok {
			w.dropScenario(name)
		} else if item.Name == compare {
			w.at, w.tabs[0].view, w.tabs[0].prefersTable = 0, "scenarios", true
		} else {
			w.open(&dialog.Prompt{Title: "Name the scenario", Line: input.New(fmt.Sprint("scenario ", len(w.pins)+1), true),
				Accept: w.keepScenario})
		}
		w.refresh()
		return nil
	}))
}

func (w *workbench) options() calc.Options {
	options := calc.Options{Plots: true}
	for _, p := range w.pins {
		options.Pinned = append(options.Pinned, p.Scenario)
	}
	return options
}

// analysis returns the present screen's, with the latest pin beside its result.
func (w *workbench) analysis() screen.Analysis {
	s, n := w.tab().Screen, len(w.pins)
	if n == 0 || w.pins[n-1].reports[s.Name] == nil {
		return s.Run
	}
	last := w.pins[n-1]
	return func(ctx context.Context, m *model.Model, options calc.Options) (calc.Report, error) {
		r, err := s.Run(ctx, m, options)
		if pinned, errPinned := last.reports[s.Name](); err == nil && errPinned == nil {
			r = screen.Beside(r, pinned, last.Name)
		}
		return r, err
	}
}
