// Package background keeps Bubble Tea from asking the terminal for its colour
// as every command starts. That takes 5 s where the terminal does not answer,
// and swallows whatever was typed ahead.
//
// Go initialises next the package whose import path sorts first among those
// that are ready. This one is ready as soon as Lip Gloss is, and sorts before
// Bubble Tea, so it must import nothing that Lip Gloss does not.
package background

import (
	"os"
	"strings"

	"github.com/charmbracelet/lipgloss"
)

func init() { lipgloss.SetHasDarkBackground(SeemsDark()) }

// SeemsDark guesses the background without asking. Some terminals set
// COLORFGBG, whose last field is 7 or 15 for white; most others are dark.
func SeemsDark() bool {
	colours := os.Getenv("COLORFGBG")
	return !strings.HasSuffix(colours, ";7") && !strings.HasSuffix(colours, ";15")
}
