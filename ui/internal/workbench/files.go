package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"cumul/model"
	"cumul/presets"
	"cumul/ui/internal/dialog"
	"cumul/ui/internal/document"
	"cumul/ui/internal/input"
	"cumul/ui/internal/journal"
	"cumul/ui/internal/source"
)

func answer(keys, label string, do func()) dialog.Answer {
	return dialog.Answer{Keys: strings.Fields(keys), Label: label, Do: do}
}

// leave ends any lesson and then goes on, after asking about unsaved work.
func (w *workbench) leave(verb string, then func()) {
	w.endLesson()
	if !w.doc.Dirty() {
		then()
		return
	}
	w.open(&dialog.Question{Title: "Unsaved changes",
		Text: filepath.Base(w.doc.Name) + " has changes that are not saved.", Answers: []dialog.Answer{
			answer("s ctrl+s", "save, and "+verb, func() { w.save(false, then) }),
			answer("d y", "discard them, and "+verb, then),
			answer("c n", "carry on working", func() {}),
		}})
}

func (w *workbench) quit() {
	w.leave("quit", func() {
		w.journal.Keep(nil)
		w.later(tea.Quit)
	})
}

func expand(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}

const newModel = "new model"

func (w *workbench) chooseFile() {
	var built []dialog.Item
	for _, p := range presets.All() {
		if m, err := presets.Load(p.Name); err == nil {
			built = append(built, dialog.Item{Name: p.Name, Detail: m.Title})
		}
	}
	w.open(dialog.NewPicker("Open a preset, a model or data", "", func(query string) []dialog.Item {
		folder, _ := filepath.Split(query)
		items := filesIn(folder)
		if folder == "" {
			fresh := []dialog.Item{{Name: newModel, Detail: "one line, to build on"}}
			items = slices.Concat(fresh, items, built, []dialog.Item{{Name: "../", Detail: "folder"}})
		}
		if found := dialog.Matching(items)(query); len(found) > 0 || query == "" {
			return found
		}
		return []dialog.Item{{Name: query}}
	}, func(item dialog.Item) error { return w.openFile(expand(item.Name)) }))
}

func filesIn(folder string) (items []dialog.Item) {
	entries, _ := os.ReadDir(cmp.Or(expand(folder), ".")) // a folder that is not there has no files
	for _, entry := range entries {
		switch name := folder + entry.Name(); {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			items = append(items, dialog.Item{Name: name + "/", Detail: "folder"})
		case source.IsData(name):
			items = append(items, dialog.Item{Name: name, Detail: "data to fit"})
		case strings.EqualFold(filepath.Ext(name), ".toml"):
			items = append(items, dialog.Item{Name: name, Detail: "model"})
		}
	}
	return items
}

func (w *workbench) openFile(name string) (err error) {
	opened := source.Source{Name: "untitled", Model: model.New()}
	if source.IsData(name) {
		return w.useData(name, "")
	} else if name != newModel {
		opened, err = source.Open(name)
		if err != nil {
			return err
		}
	}
	w.leave("open "+filepath.Base(name), func() {
		w.unpinAll()
		w.use(document.New(opened, nil), opened.Screen)
	})
	return nil
}

// stem returns the document's name without its extension.
func (w *workbench) stem() string { return strings.TrimSuffix(w.doc.Name, filepath.Ext(w.doc.Name)) }

// unlessThere does something to a file, after asking if it exists.
func (w *workbench) unlessThere(path string, do func() error) error {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return do()
	}
	w.open(&dialog.Question{Title: "The file exists", Text: path + " is already there.", Answers: []dialog.Answer{
		answer("y", "replace it", func() { w.complain(do()) }), answer("n", "keep it", func() {}),
	}})
	return nil
}

func (w *workbench) save(rename bool, then func()) {
	write := func(path string) error {
		if err := w.doc.Save(path); err != nil {
			return err
		}
		w.keepDraft()
		w.watch()
		w.say("Saved " + path + ".")
		then()
		return nil
	}
	w.doc.Look()
	switch {
	case w.doc.Problem() != nil:
		w.complain(fmt.Errorf("the model cannot be saved until it is valid: %w", w.doc.Problem()))
	case rename || w.doc.Path == "":
		w.open(&dialog.Prompt{Title: "Save the model as", Line: input.New(w.stem()+".toml", true),
			Accept: func(name string) error {
				name = expand(name)
				if name == "" || source.IsData(name) {
					return errors.New("a model's file needs a name that ends in .toml; e exports a report")
				} else if filepath.Ext(name) == "" {
					name += ".toml"
				}
				if source.IsInput(name, w.model()) {
					return errors.New(name + " holds data that this model reads; choose another name")
				}
				return w.unlessThere(name, func() error { return write(name) })
			}})
	case w.doc.Conflict():
		w.open(&dialog.Question{Title: "The file has changed",
			Text: w.doc.Path + " was changed by something else after it was opened here.", Answers: []dialog.Answer{
				answer("y", "replace it with this model", func() { w.complain(write(w.doc.Path)) }),
				answer("s", "save under another name", func() { w.save(true, then) }),
				answer("r", "reload it; undo brings this model back", w.reload),
			}})
	default:
		w.complain(write(w.doc.Path))
	}
}

func (w *workbench) reload() {
	if w.doc.Path == "" && len(w.model().Files()) > 0 {
		w.say("The data have not changed.")
		w.rereadData()
		return
	}
	if err := w.doc.Reload(); err != nil {
		w.complain(err)
		return
	}
	w.changed()
	w.say("Reloaded " + w.doc.Path + "; u brings back what was here.")
}

// rereadData takes the model's data files as they are now, and reports whether any had changed.
func (w *workbench) rereadData() bool {
	if !w.doc.RereadData() {
		return false
	}
	w.changed()
	w.say("The data have changed on disk, and have been read again.")
	return true
}

// tick is the time to look at the model's file.
type tick struct{}

func (w *workbench) watch() {
	if !w.watching && (w.doc.Path != "" || len(w.model().Files()) > 0) {
		w.watching = true
		w.later(tea.Tick(500*time.Millisecond, func(time.Time) tea.Msg { return tick{} }))
	}
}

// lookAtFile reloads a file that has changed, unless that would displace unsaved work. It reports whether it had
// changed.
func (w *workbench) lookAtFile() bool {
	w.watching = false
	w.watch()
	if len(w.dialogs) > 0 || w.tab().editor.Typing() {
		return false
	}
	if !w.doc.Look() {
		return w.rereadData()
	}
	if w.doc.Dirty() {
		w.complain(errors.New(w.doc.Path +
			" has changed on disk, and you have unsaved changes; r reloads it, and ctrl+s will ask"))
	} else {
		w.reload()
	}
	return true
}

// keepDraft journals the user's own document. A lesson's is not worth keeping.
func (w *workbench) keepDraft() {
	if w.lesson == nil {
		w.journal.Keep(w.doc.Draft())
	}
}

func (w *workbench) offerDrafts(drafts []journal.Draft) {
	if len(drafts) == 0 {
		return
	}
	draft := drafts[0]
	restore := func() {
		doc, err := document.Recover(draft)
		w.complain(err)
		if err == nil {
			w.complain(w.journal.HandOver(draft))
			w.use(doc, w.tab().Name)
			w.say("Recovered. It is not saved until you press ctrl+s.")
		}
	}
	w.open(&dialog.Question{
		Title: "Recover unsaved work?", Text: fmt.Sprintf("%s had unsaved changes when cumul last stopped, on %s.",
			cmp.Or(draft.Path, draft.Name), draft.Time.Format("2 January at 15:04")),
		Answers: []dialog.Answer{
			answer("r y enter", "recover them", restore),
			answer("d", "discard them", func() { w.complain(draft.Discard()); w.offerDrafts(drafts[1:]) }),
			answer("n", "not now", func() { w.offerDrafts(drafts[1:]) }),
		},
	})
}
