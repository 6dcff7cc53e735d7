// Package workbench is the interactive screen. It joins the editor, the tables
// and the plots, and starts a calculation after each change.
package workbench

import (
	"os"

	"github.com/charmbracelet/lipgloss"

	"cumul/model"
	"cumul/ui/internal/course"
	"cumul/ui/internal/journal"
	"cumul/ui/internal/source"
	"cumul/ui/internal/terminal"
	"cumul/ui/internal/theme"
)

// Start is what the workbench opens with.
type Start struct {
	Source source.Source
	// Saved is the model as its source has it, if it has been changed since.
	Saved   *model.Model
	Version string
	// Learn opens Lesson or, if that is nil, the menu of lessons.
	Learn  bool
	Lesson *course.Course
}

// Run runs the workbench until the user quits, and restores the terminal.
func Run(start Start) error {
	w := newWorkbench(start, theme.New(lipgloss.DefaultRenderer()), journal.Folder(), os.Stdout)
	defer w.close()
	return terminal.Run(w)
}
