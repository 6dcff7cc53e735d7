// Package document is the model being worked on: its history, and its file.
package document

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"cumul/model"
	"cumul/ui/internal/journal"
	"cumul/ui/internal/source"
)

// mostUndo is how many changes can be undone one by one. The first model is always kept.
const mostUndo = 2000

// Document is a series of models, none of which is ever altered.
type Document struct {
	// Path is the model's file, or "" if it has none yet.
	Name, Path string

	history []*model.Model
	at      int
	text    []byte // the present model's
	problem error
	// dataStamps are those of the present model's data files, when it was last checked against them.
	dataStamps []model.Stamp

	// saved is the text of savedModel, which is what the file holds, but for the question. Both are nil for a draft.
	saved      []byte
	savedModel *model.Model
	stamp      model.Stamp
	// onDisk is the file as it was last read or written, and conflict means that it has been changed since by
	// something else.
	onDisk   []byte
	conflict bool
}

// New starts a document. saved is the model as its source has it, or nil if that is the same.
func New(s source.Source, saved *model.Model) *Document {
	d := &Document{Name: s.Name, Path: s.Path, history: []*model.Model{s.Model}}
	d.moveTo(0)
	d.markSaved(cmp.Or(saved, d.Model()))
	d.remember()
	return d
}

// Recover starts a document from a draft, whose file may have changed since.
func Recover(draft journal.Draft) (*Document, error) {
	m, err := model.ParseDraft(draft.Name, []byte(draft.Text), draft.Dir)
	if err != nil {
		return nil, err
	}
	d := New(source.Source{Name: draft.Name, Path: draft.Path, Model: m}, nil)
	d.saved, d.savedModel = nil, nil
	d.conflict = d.onDisk != nil && string(bytes.Runes(d.onDisk)) != draft.Saved
	return d, nil
}

func (d *Document) markSaved(m *model.Model) { d.saved, d.savedModel = m.Encode(), m }

// Ask changes the Sweep screen's question. That is only looking, so it is neither unsaved work nor a step to undo.
func (d *Document) Ask(question model.Sweep) {
	asking := func(m *model.Model) *model.Model {
		asked := *m // models are never altered, so they may share their lists
		asked.Sweep = question
		return &asked
	}
	for i, m := range d.history {
		d.history[i] = asking(m)
	}
	if d.savedModel != nil {
		d.markSaved(asking(d.savedModel))
	}
	d.moveTo(d.at)
}

func (d *Document) remember() {
	d.stamp, d.onDisk, d.conflict = model.StampOf(d.Path), nil, false
	if d.stamp != (model.Stamp{}) {
		d.onDisk, _ = os.ReadFile(d.Path) // one that cannot be read counts as changed
	}
}

// moveTo makes a model of the history the present one, with its data files as they are now.
func (d *Document) moveTo(at int) {
	d.dataStamps = stampsOf(d.history[at])
	d.history[at] = d.history[at].Refreshed()
	d.at = at
	d.text = d.history[at].Encode()
	d.problem = d.history[at].Validate()
}

func stampsOf(m *model.Model) (stamps []model.Stamp) {
	for _, path := range m.Files() {
		stamps = append(stamps, model.StampOf(path))
	}
	return stamps
}

// RereadData reports whether a data file has changed on disk. If so, the present model is a new one that reads it.
func (d *Document) RereadData() bool {
	if slices.Equal(d.dataStamps, stampsOf(d.Model())) {
		return false
	}
	d.history[d.at] = d.Model().Clone()
	d.moveTo(d.at)
	return true
}

// Model returns the present model.
func (d *Document) Model() *model.Model { return d.history[d.at] }

// Problem returns why the present model is invalid, or nil.
func (d *Document) Problem() error { return d.problem }

// Dirty reports whether there is work that has not been saved.
func (d *Document) Dirty() bool { return !bytes.Equal(d.text, d.saved) }

// Conflict reports whether the file has been changed by something else, and not reloaded.
func (d *Document) Conflict() bool { return d.conflict }

// Edit makes m the present model, and reports whether it is any different.
func (d *Document) Edit(m *model.Model) bool {
	if bytes.Equal(m.Encode(), d.text) && m.Dir() == d.Model().Dir() {
		return false
	}
	d.history = append(d.history[:d.at+1], m)
	if len(d.history) > mostUndo {
		d.history = slices.Delete(d.history, 1, 2)
	}
	d.moveTo(len(d.history) - 1)
	return true
}

// Step undoes (−1) or redoes (1) a change, and reports whether there was one.
func (d *Document) Step(by int) bool {
	if d.at+by < 0 || d.at+by >= len(d.history) {
		return false
	}
	d.moveTo(d.at + by)
	return true
}

// Save writes the model to path, which becomes its file.
func (d *Document) Save(path string) error {
	if err := d.Model().Save(path); err != nil {
		return err
	}
	d.Name, d.Path = path, path
	d.markSaved(d.Model())
	d.remember()
	return nil
}

// Look reports whether the file has been changed by something else since the last look.
func (d *Document) Look() bool {
	stamp := model.StampOf(d.Path)
	if stamp == d.stamp || stamp == (model.Stamp{}) {
		return false
	}
	now, _ := os.ReadFile(d.Path) // as above
	d.stamp, d.conflict = stamp, !bytes.Equal(now, d.onDisk)
	return d.conflict
}

// Reload takes the file as it is now. Undo brings back what was there before.
func (d *Document) Reload() error {
	if d.Path == "" {
		return errors.New("this model has no file to reload")
	}
	m, err := model.Load(d.Path)
	if err != nil {
		return err
	}
	d.Edit(m)
	d.RereadData()
	d.markSaved(d.Model())
	d.remember()
	return nil
}

// Draft returns the unsaved work, or nil if there is none.
func (d *Document) Draft() *journal.Draft {
	if !d.Dirty() {
		return nil
	}
	draft := &journal.Draft{Name: d.Name, Text: string(d.text), Saved: string(bytes.Runes(d.onDisk)), Time: time.Now()}
	draft.Dir, _ = filepath.Abs(d.Model().Dir())
	if d.Path != "" { // without a working directory, relative paths are the best there is
		draft.Path, _ = filepath.Abs(d.Path)
	}
	return draft
}
