package workbench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/atotto/clipboard"
	"github.com/aymanbagabas/go-osc52/v2"
	tea "github.com/charmbracelet/bubbletea"

	"cumul/model"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/export"
	"cumul/ui/internal/input"
	"cumul/ui/internal/source"
)

func (w *workbench) export() {
	if err := w.problem(); err != nil {
		w.complain(fmt.Errorf("there is no result to export: %w", err))
		return
	}
	w.open(&dialog.Prompt{
		Title: "Export this screen to", Line: input.New(w.stem()+"-"+w.tab().Name+".html", true),
		Hint: "The extension picks the format: .html to send, .xlsx with charts, .csv, .md, .json or .txt.",
		Accept: func(name string) error {
			name = expand(name)
			format, err := export.For(name)
			if err != nil {
				return err
			}
			if err := source.Protect(name, w.doc.Path, w.model()); err != nil {
				return err
			}
			return w.unlessThere(name, func() error { w.write(name, format); return nil })
		},
	})
}

// write computes the whole report afresh, away from the screen, and writes it.
func (w *workbench) write(path string, format export.Format) {
	run, options := w.analysis(), w.options()
	doc := export.Document{Source: w.doc.Name, Model: w.model(), Version: w.version}
	w.say("Writing " + path + "…")
	w.exports.Add(1)
	done := make(chan error, 1)
	go func() {
		defer w.exports.Done()
		var content []byte
		var err error
		doc.Report, err = run(context.Background(), doc.Model, options)
		if err == nil {
			content, err = format.Render(doc)
		}
		if err == nil {
			err = model.WriteFile(path, content)
		}
		done <- err
	}()
	w.later(func() tea.Msg {
		err := <-done
		return event(func(w *workbench) {
			w.say("Exported " + path + ".")
			w.complain(err)
		})
	})
}

// copyTable asks the terminal to take the table (OSC 52), which works over SSH
// too. Not every terminal will, so the local clipboard is tried as well.
func (w *workbench) copyTable() {
	t, tables := w.tab(), w.tables()
	if len(tables) == 0 || w.stale() || t.running {
		w.complain(errors.New("there is no finished table to copy"))
		return
	}
	chosen := tables[0]
	if focused := t.table(t.focus.id); focused != nil {
		chosen = focused
	}
	text := export.Clipboard(chosen.Table)
	sequence := osc52.New(text).String()
	if os.Getenv("TMUX") != "" {
		sequence += osc52.New(text).Tmux().String()
	}
	_, errTerminal := io.WriteString(w.terminal, sequence)
	if w.terminal == io.Writer(os.Stdout) && os.Getenv("SSH_TTY") == "" {
		w.later(func() tea.Msg {
			_ = clipboard.WriteAll(text) // a machine with no clipboard leaves it to the terminal
			return nil
		})
	}
	w.say(fmt.Sprintf("Copied “%s”, %d rows. Tab picks another table.", chosen.Title, len(chosen.Rows)))
	w.complain(errTerminal)
}
