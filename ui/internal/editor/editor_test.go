package editor

import (
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/model"
	"cumul/ui/internal/screen"
)

// types sends entries, each followed by enter, as the workbench would.
func types(t *testing.T, e *Editor, entries string) {
	t.Helper()
	for entry := range strings.FieldsSeq(entries) {
		for _, r := range entry {
			key := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}
			if e.Typing() {
				e.Type(key)
			} else if !e.Start(key) {
				t.Fatalf("%s cannot be typed at %s", entry, e.current().key)
			}
		}
		if out := e.Type(tea.KeyMsg{Type: tea.KeyEnter}); out.Model != nil {
			e.Show(out.Model)
		}
	}
}

func TestRowsEnterTheModelOnlyWhenWhole(t *testing.T) {
	m := model.New()
	if err := m.Set("line.1.severity.family", "steps"); err != nil {
		t.Fatal(err)
	}
	e := New(screen.Aggregate, m)
	e.Focus("line.1.severity.cdf.2")
	types(t, e, "0.6 0.9 9k 1 20k")
	e.Move(1)
	s := e.model.Lines[0].Severity
	if !slices.Equal(s.Amounts, []float64{0, 1000, 5000, 9000}) || !slices.Equal(s.CDF, []float64{0, 0.6, 0.9, 1}) {
		t.Errorf("the steps are %v and %v", s.Amounts, s.CDF)
	}
	if slices.ContainsFunc(e.rows, func(r row) bool { return r.kind == blank }) || len(m.Lines[0].Severity.CDF) != 3 {
		t.Error("the unfinished row is still there, or the first model was altered")
	}
}

func TestARareSettingIsFoldedUntilItIsUsed(t *testing.T) {
	m := model.New()
	shows := func(e *Editor) bool {
		return slices.ContainsFunc(e.rows, func(r row) bool { return r.key == "line.1.mixing" })
	}
	used := m.Clone()
	used.Lines[0].Mixing = 0.1
	e := New(screen.Aggregate, used)
	e.Show(m)
	if shows(New(screen.Aggregate, m)) || !shows(e) {
		t.Error("it is shown unused, or vanished on passing 0")
	}
}
