package terminal

import (
	"io"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
)

// painter writes each frame's changed lines to the terminal at once. Bubble
// Tea's own renderer polls, which at its usual rate costs 1% of a core when
// idle and up to 16 ms a key. It is left only the top line, once a second.
type painter struct {
	tea.Model
	terminal io.Writer
	shown    []string
}

// Init implements tea.Model.
func (p *painter) Init() tea.Cmd { return tea.Batch(askBackground, p.Model.Init()) }

// Update implements tea.Model.
func (p *painter) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg.(type) {
	case tea.WindowSizeMsg, tea.ResumeMsg:
		p.shown = nil
	}
	_, cmd := p.Model.Update(msg)
	return p, cmd
}

// View implements tea.Model. Every line of a frame is as wide as the terminal, so none needs erasing.
func (p *painter) View() string {
	lines := strings.Split(p.Model.View(), "\n")
	var changes strings.Builder
	for i, line := range lines {
		if line != "" && (i >= len(p.shown) || line != p.shown[i]) {
			changes.WriteString(ansi.CursorPosition(1, i+1) + line)
		}
	}
	p.shown = lines
	if changes.Len() > 0 {
		_, _ = io.WriteString(p.terminal, changes.String()) // a terminal that has gone ends the program by itself
	}
	return lines[0]
}
