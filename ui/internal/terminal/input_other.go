//go:build !unix

package terminal

import tea "github.com/charmbracelet/bubbletea"

// inputOptions gives none: Windows hands over whole events, not escape sequences.
func inputOptions(func(tea.Msg)) []tea.ProgramOption { return nil }

func askBackground() tea.Msg { return nil }
