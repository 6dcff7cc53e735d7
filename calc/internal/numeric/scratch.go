package numeric

import "sync"

// Scratch lends working memory. A short run spends more time touching fresh pages than computing.
type Scratch struct {
	memory []complex128
	used   int
}

var scratches sync.Pool

// Borrow returns a Scratch, which Release gives back.
func Borrow() *Scratch {
	if s, ok := scratches.Get().(*Scratch); ok {
		return s
	}
	return new(Scratch)
}

// Release ends the use of all that was taken.
func (s *Scratch) Release() {
	s.used = 0
	scratches.Put(s)
}

// Mark returns a function that frees what is taken from now on.
func (s *Scratch) Mark() (free func()) {
	used := s.used
	return func() { s.used = used }
}

// Take returns n zeros.
func (s *Scratch) Take(n int) []complex128 {
	const least = 2080 // which serves a grid of 2,048 steps
	if s.used+n > len(s.memory) {
		s.memory = make([]complex128, max(s.used+n, least))
	}
	taken := s.memory[s.used:][:n:n]
	s.used += n
	clear(taken)
	return taken
}
