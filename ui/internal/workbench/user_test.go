package workbench

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"cumul/ui/internal/source"
	"cumul/ui/internal/theme"
)

// user presses keys and reads the screen, as Bubble Tea's loop would pass them on.
type user struct {
	testing.TB
	*workbench
	clipboard bytes.Buffer
	messages  chan tea.Msg
}

func sit(t testing.TB, name string, width, height int) *user {
	t.Helper()
	opened, err := source.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	renderer := lipgloss.NewRenderer(new(bytes.Buffer))
	renderer.SetColorProfile(termenv.ANSI256)
	renderer.SetHasDarkBackground(true)
	u := &user{TB: t, messages: make(chan tea.Msg, 1<<16)}
	u.workbench = newWorkbench(Start{Source: opened, Version: "test"}, theme.New(renderer), t.TempDir(), &u.clipboard)
	t.Cleanup(u.close)
	u.start(u.Init())
	u.send(tea.WindowSizeMsg{Width: width, Height: height})
	return u
}

func (u *user) start(cmd tea.Cmd) {
	if cmd != nil {
		go func() { u.messages <- cmd() }()
	}
}

func (u *user) send(msg tea.Msg) {
	if batch, ok := msg.(tea.BatchMsg); ok {
		for _, cmd := range batch {
			u.start(cmd)
		}
		return
	}
	_, cmd := u.Update(msg)
	u.start(cmd)
	u.View()
}

var keyNames = func() map[string]tea.KeyType {
	names := map[string]tea.KeyType{"space": tea.KeySpace}
	for k := tea.KeyType(-100); k < 128; k++ {
		if name := k.String(); len(name) > 1 && k != tea.KeyRunes {
			names[name] = k
		}
	}
	return names
}()

// press takes named keys, and types any other word.
func (u *user) press(keys string) {
	for word := range strings.FieldsSeq(keys) {
		if digit, ok := strings.CutPrefix(word, "alt+"); ok {
			u.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(digit), Alt: true})
		} else if k, ok := keyNames[word]; ok && k == tea.KeySpace {
			u.send(tea.KeyMsg{Type: k, Runes: []rune{' '}})
		} else if ok {
			u.send(tea.KeyMsg{Type: k})
		} else {
			u.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(word)})
		}
	}
}

func (u *user) pastes(text string) {
	u.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
}

// until passes on what arrives from the background until a condition holds, or a generous time is up.
func (u *user) until(done func() bool) bool {
	for limit := time.After(30 * time.Second); !done(); {
		select {
		case msg := <-u.messages:
			u.send(msg)
		case <-limit:
			return false
		}
	}
	return true
}

func (u *user) settle() { u.until(func() bool { return !u.tab().running }) }

func (u *user) screen() string { return ansi.Strip(u.View()) }

// sees checks the settled screen against regular expressions.
func (u *user) sees(patterns ...string) {
	u.Helper()
	u.settle()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(u.screen()) {
			u.Fatalf("the screen lacks %s:\n%s", pattern, u.screen())
		}
	}
}

// lacks checks that the settled screen matches none of some regular expressions.
func (u *user) lacks(patterns ...string) {
	u.Helper()
	u.settle()
	for _, pattern := range patterns {
		if regexp.MustCompile(pattern).MatchString(u.screen()) {
			u.Fatalf("the screen has %s:\n%s", pattern, u.screen())
		}
	}
}

// clicks presses the left button on the first character of some text.
func (u *user) clicks(text string) {
	u.Helper()
	u.settle()
	for y, line := range strings.Split(u.screen(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			u.send(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseButtonLeft})
			return
		}
	}
	u.Fatalf("there is no %q to click:\n%s", text, u.screen())
}

// plotted returns the lines of the plot's pane.
func (u *user) plotted() (lines []string) {
	u.settle()
	for _, r := range u.regions {
		for y := r.y; y < r.y+r.height && r.kind == plotPane; y++ {
			lines = append(lines, ansi.Strip(ansi.Cut(u.lines[y], r.x, r.x+r.width)))
		}
	}
	return lines
}
