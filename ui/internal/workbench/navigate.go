package workbench

import (
	"cmp"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/calc"
	"cumul/model"
	"cumul/ui/internal/table"
)

// focus names a pane. The zero value is the editor.
type focus struct {
	kind paneKind
	id   string // a table's
}

type paneKind int

const (
	editorPane paneKind = iota
	tablePane
	plotPane
	notesPane
	screenTab // a screen's name in the top line, which can be clicked
)

// region is where a pane was last drawn.
type region struct {
	focus
	x, y, width, height int
}

// panes lists what tab visits, in order.
func (w *workbench) panes() []focus {
	all := []focus{{}}
	for _, t := range w.tables() {
		all = append(all, focus{tablePane, t.ID})
	}
	for _, r := range w.regions { // a wide terminal shows more tables than the view's own
		if r.kind == tablePane && !slices.Contains(all, r.focus) && w.tab().table(r.id) != nil {
			all = append(all, r.focus)
		}
	}
	if _, ok := w.tab().plot(w.view().Plot); ok {
		all = append(all, focus{kind: plotPane})
	}
	if len(w.notes()) > 0 {
		all = append(all, focus{kind: notesPane})
	}
	return all
}

// tables returns those of the view's tables that the report has.
func (w *workbench) tables() (tables []*table.Table) {
	for _, id := range w.view().Tables {
		if t := w.tab().table(id); t != nil {
			tables = append(tables, t)
		}
	}
	if preview := w.tab().table(previewID); preview != nil {
		tables = append(tables, preview)
	}
	return tables
}

func (w *workbench) changePane(by int) {
	all := w.panes()
	w.focusOn(all[(max(slices.Index(all, w.tab().focus), 0)+by+len(all))%len(all)])
}

func (w *workbench) focusOn(f focus) {
	t := w.tab()
	t.focus = f
	if f.kind == tablePane || f.kind == plotPane {
		t.prefersTable = f.kind == tablePane
	}
	if f.kind == tablePane {
		t.lastTable = f.id
	}
}

func (t *tab) scrollOf(f focus) *table.Scroll {
	if t.scrolls[f.id] == nil {
		t.scrolls[f.id] = new(table.Scroll)
	}
	return t.scrolls[f.id]
}

func (w *workbench) scroll(by int) { w.scrollPane(w.tab().focus, by) }

func (w *workbench) scrollPane(f focus, by int) {
	if t := w.tab(); f.kind == tablePane || f.kind == notesPane {
		t.scrollOf(f).Row += by
		t.lastScrolled = f.id
	} else {
		t.editor.Move(by)
	}
}

// sideways scrolls a table, or nudges. With the plot in focus it nudges too, so that a zoomed plot can be watched.
func (w *workbench) sideways(which int) {
	t := w.tab()
	direction := 2*(which%2) - 1
	if t.focus.kind == tablePane {
		t.scrollOf(t.focus).Column += direction
		return
	}
	var start model.Optional
	if p, _ := t.editor.Selected(); p.Path == "fit.h" {
		if h, ok := t.report.Table("h"); ok {
			start = model.Some(math.Round(100*h.Numbers("h")[len(h.Rows)-1]) / 100)
		}
	}
	w.take(t.editor.Nudge(direction, which > 1, start))
}

func (w *workbench) goTo(screen int) {
	w.at = screen
	w.refresh()
}

func (w *workbench) changeView(by int) {
	t, views := w.tab(), w.views()
	if w.at == len(w.tabs)-1 { // the Sweep screen's views are its tasks
		p, _ := w.model().Param("sweep.task")
		w.complain(w.set(p.Path, p.Choices[(slices.Index(p.Choices, p.String())+by+len(p.Choices))%len(p.Choices)]))
		return
	}
	t.view, t.lastTable = views[(w.viewIndex()+by+len(views))%len(views)].Name, ""
	if t.focus.kind == tablePane {
		t.focus.id = w.view().Tables[0]
	}
	w.refresh()
}

func (w *workbench) escape() {
	if t := w.tab(); t.running {
		w.cancel()
	} else {
		t.focus, w.zoomed = focus{}, false
	}
}

func (w *workbench) step(by int) {
	before := w.model()
	if !w.doc.Step(by) {
		w.say([]string{"There is nothing to undo.", "There is nothing to redo."}[(by+1)/2])
		return
	}
	w.changed()
	was := map[string]string{}
	for _, p := range before.Params() {
		was[p.Path] = p.String()
	}
	for _, p := range w.model().Params() {
		if was[p.Path] != p.String() {
			w.say([]string{"Undone: ", "Redone: "}[(by+1)/2] + p.Path + " is " + cmp.Or(p.String(), p.Blank) + ".")
			return
		}
	}
}

func (w *workbench) mouse(m tea.MouseMsg) {
	wheel := map[tea.MouseButton]int{tea.MouseButtonWheelUp: -1, tea.MouseButtonWheelDown: 1}[m.Button]
	if m.Action != tea.MouseActionPress {
		return
	}
	if len(w.dialogs) > 0 {
		if wheel != 0 {
			w.key(tea.KeyMsg{Type: map[int]tea.KeyType{-1: tea.KeyUp, 1: tea.KeyDown}[wheel]})
		}
		return
	}
	i := slices.IndexFunc(w.regions, func(r region) bool {
		return r.x <= m.X && m.X < r.x+r.width && r.y <= m.Y && m.Y < r.y+r.height
	})
	if i < 0 {
		return
	}
	switch r := w.regions[i]; {
	case wheel != 0 && r.kind != plotPane && r.kind != screenTab:
		w.scrollPane(r.focus, wheel)
	case m.Button != tea.MouseButtonLeft:
	case r.kind == screenTab:
		w.dispatch(r.id)
	default:
		w.focusOn(r.focus)
		if r.kind == editorPane {
			w.tab().editor.Click(m.Y - r.y - 1)
		}
	}
}

// notes returns what there is to say beside the result.
func (w *workbench) notes() []calc.Note {
	notes := slices.Clone(w.tab().report.Notes)
	if w.problem() != nil {
		notes = nil
	}
	rank := func(n calc.Note) int { return map[bool]int{true: 1}[n.Routine] }
	slices.SortStableFunc(notes, func(a, b calc.Note) int { return rank(a) - rank(b) })
	if about := w.model().About; about != "" && w.lesson == nil {
		notes = append(notes, calc.Note{About: "about", Text: about, Routine: true})
	}
	return notes
}
