package workbench

import (
	"fmt"
	"slices"

	"cumul/presets"
	"cumul/ui/internal/course"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/document"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/source"
)

// lesson is a course under way, and the user's own work, which waits for its end.
type lesson struct {
	*course.Course
	step   int
	own    *document.Document
	screen string
	pins   []pin
}

func (w *workbench) chooseLesson() {
	const leave = "leave"
	lessons, err := presets.Lessons()
	w.complain(err)
	var items []dialog.Item
	for _, l := range lessons {
		items = append(items, dialog.Item{Name: l.Name, Detail: l.Title})
	}
	start := ""
	if w.lesson != nil {
		items = append(items, dialog.Item{Name: leave, Detail: "go back to your own model"})
		start = w.lesson.Name
	}
	w.open(dialog.NewPicker("Lessons", start, dialog.Matching(items), func(item dialog.Item) error {
		if item.Name == leave {
			w.endLesson()
			return nil
		}
		c, err := course.New(lessons[slices.Index(items, item)])
		if err == nil {
			w.startLesson(c)
		}
		return err
	}))
}

func (w *workbench) startLesson(c *course.Course) {
	if w.lesson == nil {
		w.lesson = &lesson{own: w.doc, screen: w.tab().Name, pins: w.pins}
		w.pins = nil
	}
	w.lesson.Course = c
	w.showStep(0)
}

func (w *workbench) endLesson() {
	if l := w.lesson; l != nil {
		w.unpinAll()
		w.lesson, w.pins = nil, l.pins
		w.use(l.own, l.screen)
	}
}

func (w *workbench) turnPage(by int) {
	switch l := w.lesson; {
	case l == nil:
		w.say("n and b turn the pages of a lesson; press l to start one.")
	case l.step+by >= len(l.Steps):
		w.chooseLesson()
	default:
		w.showStep(max(l.step+by, 0))
	}
}

func (w *workbench) showStep(i int) {
	l := w.lesson
	step, stage := l.Steps[i], l.Stages[i]
	l.step, w.zoomed = i, false
	w.unpinAll()
	if stage.Pinned != nil {
		w.complain(w.pinAs(step.Pin, stage.Pinned))
	}
	w.use(document.New(source.Source{Name: l.Name, Model: stage.Model}, nil), screen.All()[stage.Screen].Name)
	t := w.tab()
	t.view, t.prefersTable = step.View, step.Show == "table"
	if step.Focus != "" {
		t.editor.Focus(step.Focus)
	}
	w.refresh()
}

// lessonBox draws the present step's text.
func (w *workbench) lessonBox(most int) []string {
	l := w.lesson
	if l == nil {
		return nil
	}
	step := l.Steps[l.step]
	lines := figure.Wrap(step.Text, w.width-pane.Margin)
	if step.Try != "" {
		for _, line := range figure.Wrap("Try: "+step.Try, w.width-pane.Margin) {
			lines = append(lines, w.theme.Focused.Render(line))
		}
	}
	box := pane.Box{Title: figure.Safe(l.Title), Aside: fmt.Sprintf("%d of %d", l.step+1, len(l.Steps))}
	return box.Draw(w.theme, lines, w.width, min(len(lines)+2, most))
}
