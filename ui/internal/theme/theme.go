// Package theme holds the workbench's styles. Colour is never the only signal:
// under NO_COLOR, weight, underlining and glyphs say the same.
package theme

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// Style is the escape sequence that starts a style. It is worked out once,
// since a frame has thousands of styled pieces.
type Style string

// Render styles text, which must not hold styles of its own.
func (s Style) Render(text string) string {
	if s == "" || text == "" {
		return text
	}
	return string(s) + text + ansi.ResetStyle
}

// Theme is a set of styles that suits one terminal.
type Theme struct {
	Strong, Faint, Accent, Selected, Border, Focused, Differs, Warning, Error Style
	Series                                                                    []Style
}

// New returns the theme for a renderer's colours and background.
func New(r *lipgloss.Renderer) *Theme {
	colour := func(light, dark string) Style {
		start, _, _ := strings.Cut(r.NewStyle().Foreground(lipgloss.AdaptiveColor{Light: light, Dark: dark}).Render(
			"|"), "|")
		return Style(start)
	}
	const bold, faint, underline, reverse Style = "\x1b[1m", "\x1b[2m", "\x1b[4m", "\x1b[7m"
	accent := colour("25", "75")
	grey := colour("243", "245")
	orange := colour("130", "215")
	t := &Theme{
		Strong: bold, Faint: grey, Accent: accent, Selected: accent + reverse, Border: colour("249", "240"),
		Focused: accent + bold,
		Differs: orange, Warning: orange, Error: colour("160", "203") + bold,
		Series: []Style{accent, colour("28", "114"), orange, colour("127", "177"), colour("30", "80"),
			colour("160", "210"), colour("94", "186")},
	}
	if accent == "" {
		t.Faint, t.Differs = faint, underline
	}
	return t
}
