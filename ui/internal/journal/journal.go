// Package journal keeps unsaved work on disk, so that it outlives a crash or a closed terminal.
package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"cumul/model"
)

// Draft is an unsaved model. Its paths are absolute.
type Draft struct {
	Name string    `json:"name"`
	Path string    `json:"path"`
	Dir  string    `json:"dir"`
	Text string    `json:"text"`
	Time time.Time `json:"time"`
	// Saved is the text of the file at Path when it was last read or written.
	Saved string `json:"saved"`

	file string
}

// Journal is one workbench's draft. A lock beside it tells other workbenches that it is in use.
type Journal struct {
	file    string
	lock    *flock.Flock
	next    chan *Draft
	stopped chan struct{}
	err     atomic.Pointer[error]
}

// Folder returns where drafts are kept.
func Folder() string {
	if state := os.Getenv("XDG_STATE_HOME"); state != "" {
		return filepath.Join(state, "cumul")
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return filepath.Join(os.TempDir(), fmt.Sprint("cumul-", os.Getuid()))
	}
	return filepath.Join(base, "cumul")
}

// Open starts a journal in a folder. It writes nothing until there is a draft.
func Open(folder string) *Journal {
	j := &Journal{file: filepath.Join(folder, fmt.Sprintf("draft-%d-%d.json", time.Now().UnixNano(), os.Getpid())),
		next: make(chan *Draft, 1), stopped: make(chan struct{})}
	j.lock = flock.New(j.file + ".lock")
	go func() {
		defer close(j.stopped)
		for d := range j.next {
			err := j.write(d)
			j.err.Store(&err)
		}
	}()
	return j
}

func (j *Journal) write(d *Draft) error {
	if d == nil {
		_ = os.Remove(j.file) // there may be none
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(j.file), 0o700); err != nil {
		return err
	}
	_, errLock := j.lock.TryLock()
	text, err := json.Marshal(d)
	return errors.Join(errLock, err, model.WriteFile(j.file, text))
}

// Keep replaces the draft, or removes it if d is nil, without waiting for the disk.
func (j *Journal) Keep(d *Draft) {
	select {
	case <-j.next:
	default:
	}
	j.next <- d
}

// Err returns why the last draft could not be kept, or nil.
func (j *Journal) Err() error {
	if err := j.err.Load(); err != nil {
		return *err
	}
	return nil
}

// Close finishes writing. A draft that is left will be offered at the next start.
func (j *Journal) Close() {
	close(j.next)
	<-j.stopped
	_ = j.lock.Close() // the process's end would release it too
	_ = os.Remove(j.lock.Path())
}

// Abandoned returns the drafts in a folder whose workbenches have ended, the latest first.
func Abandoned(folder string) (drafts []Draft) {
	entries, _ := os.ReadDir(folder) // no folder, no drafts
	for _, entry := range entries {
		d := Draft{file: filepath.Join(folder, entry.Name())}
		if filepath.Ext(d.file) != ".json" {
			continue
		}
		lock := flock.New(d.file + ".lock")
		if free, _ := lock.TryLock(); free {
			if text, err := os.ReadFile(d.file); err == nil && json.Unmarshal(text, &d) == nil {
				drafts = append(drafts, d)
			}
			_ = lock.Close()
			_ = os.Remove(lock.Path())
		}
	}
	slices.SortFunc(drafts, func(a, b Draft) int { return b.Time.Compare(a.Time) })
	return drafts
}

// Discard removes an abandoned draft.
func (d Draft) Discard() error { return os.Remove(d.file) }

// HandOver makes an abandoned draft this journal's, with no moment at which it is on no disk.
func (j *Journal) HandOver(d Draft) error {
	_, err := j.lock.TryLock()
	return errors.Join(err, os.Rename(d.file, j.file))
}
