// Package editor is the pane in which a model's parameters are changed. It
// never alters a model: each change is made on a copy, and handed back.
package editor

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/model"
	"cumul/ui/internal/input"
	"cumul/ui/internal/screen"
)

// Editor is a cursor on the parameters that one screen shows.
type Editor struct {
	// Suggest returns values to offer for a text parameter.
	Suggest func(p model.Param) []string

	screen   screen.Screen
	model    *model.Model
	rows     []row
	unfolded map[string]bool
	implied  map[string]string

	cursor, column, first int
	// wanted is a path to move the cursor to, when the next model arrives.
	wanted string
	typing *input.Line
	// cycle is the model from which a run of changes to one choice started, so
	// that passing through a family with fewer parameters loses nothing.
	cycle struct {
		path       string
		from, last *model.Model
	}
}

// Outcome is what a key led to. At most one field is set.
type Outcome struct {
	// Model is the changed model.
	Model *model.Model
	// Err says why the key could not be carried out.
	Err error
	// Pick is a parameter whose value should be picked from a list.
	Pick *model.Param
}

// New returns an editor of a model.
func New(s screen.Screen, m *model.Model) *Editor {
	e := &Editor{screen: s, model: m, unfolded: map[string]bool{}, implied: map[string]string{}}
	e.build()
	e.move(0)
	for _, end := range s.Starts {
		if i := slices.IndexFunc(e.rows, func(r row) bool {
			return strings.HasSuffix(r.key, end) && r.kind == value && !r.params[0].Derived
		}); i >= 0 {
			e.cursor = i
			break
		}
	}
	return e
}

// Show makes the editor show a model, with the cursor where it was.
func (e *Editor) Show(m *model.Model) {
	if m == e.model && e.wanted == "" {
		return
	}
	key := e.current().key
	e.model, e.typing = m, nil
	clear(e.implied)
	e.build()
	if wanted := e.wanted; wanted == "" || !e.Focus(wanted) {
		if i := slices.IndexFunc(e.rows, func(r row) bool { return r.key == key }); i >= 0 {
			e.cursor = i
		}
	}
	e.wanted = ""
	e.move(0)
}

// Focus moves the cursor to a parameter, or to the first inside a table of them. It reports whether this screen has it.
func (e *Editor) Focus(path string) bool {
	if p, err := e.model.Param(parentOf(path)); err == nil && p.Kind == model.Numbers {
		e.unfolded[append(slices.Clone(p.Rows), p.Path)[0]] = true
		e.build()
	}
	for i, r := range e.rows {
		if j := slices.IndexFunc(r.params, func(p model.Param) bool {
			return strings.HasPrefix(p.Path+".", path+".")
		}); j >= 0 {
			e.cursor = i
			e.column = len(r.params) - 1 - j
			e.typing = nil
			return true
		}
	}
	return false
}

func (e *Editor) current() row {
	if e.cursor >= len(e.rows) {
		return row{}
	}
	return e.rows[e.cursor]
}

// active returns the index of the column that the cursor is in. Columns count from the right, where the
// probabilities are.
func (e *Editor) active(r row) int {
	if r.kind != element {
		return 0
	}
	return len(r.params) - 1 - e.column%len(r.params)
}

// Selected returns the parameter under the cursor, if there is one.
func (e *Editor) Selected() (model.Param, bool) {
	if r := e.current(); len(r.params) > 0 {
		return r.params[e.active(r)], true
	}
	return model.Param{}, false
}

// Typing reports whether a value is being typed.
func (e *Editor) Typing() bool { return e.typing != nil }

// move goes up or down by rows, and stops on one that can be selected.
func (e *Editor) move(by int) {
	e.cursor = max(min(e.cursor+by, len(e.rows)-1), 0)
	if e.current().kind == heading && by < 0 && e.cursor > 0 {
		e.cursor--
	} else if e.current().kind == heading && e.cursor+1 < len(e.rows) {
		e.cursor++
	}
}

// Move is the mouse wheel's, or the arrow keys', motion.
func (e *Editor) Move(by int) {
	e.typing = nil
	e.move(by)
}

// Click selects the row that is drawn at a line of the pane.
func (e *Editor) Click(line int) {
	if i := e.first + line; 0 <= line && i < len(e.rows) {
		e.Move(i - e.cursor)
	}
}

// Type takes a key while a value is being typed.
func (e *Editor) Type(key tea.KeyMsg) Outcome {
	switch key.Type {
	case tea.KeyEsc:
		e.typing = nil
	case tea.KeyEnter, tea.KeyTab, tea.KeyUp, tea.KeyDown:
		p, _ := e.Selected()
		out := e.Set(p, e.typing.Value())
		if out.Err == nil {
			e.Move(map[tea.KeyType]int{tea.KeyUp: -1, tea.KeyDown: 1}[key.Type])
		}
		return out
	default:
		e.typing.Update(key)
	}
	return Outcome{}
}

// NextColumn moves across a table's row.
func (e *Editor) NextColumn() { e.column++ }

func (e *Editor) fold(open bool) {
	key := e.current().params[0].Path
	e.unfolded[key] = open
	e.build()
	if !open {
		e.Focus(key)
	}
}
