package memo

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Shared is the context of a kept value that goes on working as it is read, by one calculation after another. It is
// cancelled once it is asked while all who use it are. The value may then be unfinished, so no one else can join.
type Shared struct {
	mu    sync.Mutex
	users []context.Context
	err   error
}

// Join adds a user, unless it is too late.
func (s *Shared) Join(user context.Context) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.users = slices.DeleteFunc(s.users, func(c context.Context) bool { return c.Err() != nil || c.Done() == user.Done() })
	s.users = append(s.users, user)
	return s.err == nil
}

// Err implements context.Context.
func (s *Shared) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.ContainsFunc(s.users, func(c context.Context) bool { return c.Err() == nil }) {
		s.err = context.Canceled
	}
	return s.err
}

// Done implements context.Context. It is nil, since the work only polls Err.
func (*Shared) Done() <-chan struct{} { return nil }

// Deadline implements context.Context.
func (*Shared) Deadline() (time.Time, bool) { return time.Time{}, false }

// Value implements context.Context. No user's values may reach what is shared.
func (*Shared) Value(any) any { return nil }
