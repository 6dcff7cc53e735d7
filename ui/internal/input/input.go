// Package input is a line of text being typed.
package input

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"cumul/ui/internal/figure"
	"cumul/ui/internal/pane"
	"cumul/ui/internal/theme"
)

// Line is bubbles' text input, with a cursor that shows without colour and does not blink.
type Line struct {
	text textinput.Model
	// selected means that typing replaces the text, as in a spreadsheet's cell.
	selected bool
}

// New returns a line that holds text.
func New(text string, selected bool) *Line {
	l := &Line{text: textinput.New()}
	l.text.KeyMap.Paste.SetEnabled(false) // the terminal pastes
	l.text.Cursor.SetMode(cursor.CursorHide)
	l.text.Focus()
	l.Set(text)
	l.selected = selected && text != ""
	return l
}

// Set replaces the text.
func (l *Line) Set(text string) {
	l.text.SetValue(figure.Safe(text))
	l.text.CursorEnd()
	l.selected = false
}

// Value returns the text.
func (l *Line) Value() string { return l.text.Value() }

// Update takes a key.
func (l *Line) Update(key tea.KeyMsg) {
	if key.Type == tea.KeyCtrlU || l.selected && key.Type == tea.KeyRunes {
		l.Set("")
	}
	l.selected = false
	if key.Type == tea.KeyRunes {
		key.Runes = []rune(figure.Safe(string(key.Runes)))
	}
	l.text, _ = l.text.Update(key)
}

// View returns the part of the line around its cursor, at most width columns wide.
func (l *Line) View(t *theme.Theme, width int) string {
	width = max(width, 1)
	runes := append([]rune(l.Value()), ' ')
	at := l.text.Position()
	from := max(at-width+1, 0)
	for from < at && pane.Width(string(runes[from:at+1])) > width {
		from++
	}
	if l.selected {
		return pane.Cut(t.Selected.Render(string(runes[from:at]))+" ", width)
	}
	return pane.Cut(string(runes[from:at])+t.Selected.Render(string(runes[at]))+string(runes[at+1:min(len(runes),
		at+1+width)]), width)
}
