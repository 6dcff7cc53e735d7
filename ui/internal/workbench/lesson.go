package workbench

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/charmbracelet/x/ansi"

	"cumul/presets"
	"cumul/ui/internal/course"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/document"
	"cumul/ui/internal/editor"
	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/screen"
	"cumul/ui/internal/source"
	"cumul/ui/internal/words"
)

// lesson is a course under way, and the user's own work, which waits for its end.
type lesson struct {
	*course.Course
	step int
	// fixed holds the step's figures that belong to another model than the one on the screen.
	fixed  map[int]float64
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
	w.restrict()
	t.editor.Focus(step.Focus)
	l.fixed = map[int]float64{}
	for n, f := range step.Figures {
		if f.Set != nil {
			v, err := stage.Figure(context.Background(), f)
			l.fixed[n] = v
			w.complain(err)
		}
	}
	w.refresh()
}

// projecting reports whether the screen is laid out for a class: a wide result, and only the parameters in play.
func (w *workbench) projecting() bool {
	return w.lesson != nil && !w.zoomed && w.at == w.lesson.Stages[w.lesson.step].Screen
}

// restrict gives the lesson's screen the editor that suits its layout.
func (w *workbench) restrict() {
	stage := w.lesson.Stages[w.lesson.step]
	if w.zoomed {
		w.tabs[stage.Screen].editor.Restrict(nil)
	} else {
		w.tabs[stage.Screen].editor.Restrict(stage.InPlay)
	}
}

// inPlay draws the parameters of the projector's layout side by side, below the top line.
func (w *workbench) inPlay() (lines []string) {
	if !w.projecting() {
		return nil
	}
	t := w.tab()
	items := t.editor.Strip(w.theme, t.focus == focus{})
	for _, line := range pane.Flow(items, 3, w.width-2) {
		lines = append(lines, pane.Left(" "+line, w.width))
	}
	strip := area{0, 1, w.width, len(lines)}
	for which, arrow := range []string{"◂", "▸"} {
		w.buttons = append(w.buttons, button{strip, arrow, func() { w.sideways(which) }})
	}
	for i, item := range items {
		w.buttons = append(w.buttons, button{strip, ansi.Strip(item), func() {
			t.focus = focus{}
			w.take(func() editor.Outcome { return t.editor.Click(i, 1) })
		}})
	}
	return lines
}

// lessonFigures draws the figures that the step quotes. Those of the model on the screen follow each change.
func (w *workbench) lessonFigures() (lines []string) {
	if !w.projecting() {
		return nil
	}
	var items []string
	for n, f := range w.lesson.Steps[w.lesson.step].Figures {
		v, fixed := w.lesson.fixed[n]
		style := w.theme.Strong
		if !fixed {
			v, _ = course.LookUp(w.tab().report, f) // a change may have taken its row away
		}
		if fixed || w.stale() {
			style = ""
		}
		label := cmp.Or(f.Label, words.Term(f.Column)+" at "+f.Row)
		items = append(items, w.theme.Faint.Render(figure.Safe(label))+" "+style.Render(course.Like(f.Says, v)))
	}
	for _, line := range pane.Flow(items, 4, w.width-2) {
		lines = append(lines, pane.Left(" "+line, w.width))
	}
	return lines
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
