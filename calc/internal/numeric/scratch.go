package numeric

import "sync"

// Scratch lends working memory. A short run spends more time touching fresh pages than computing.
type Scratch struct {
	memory []complex128
	used   int
}

var scratches sync.Pool

// mostKept is the longest run that is worth keeping.
const mostKept = 1 << 17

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
	if n > mostKept {
		return make([]complex128, n)
	}
	taken := s.Raw(n)
	clear(taken)
	return taken
}

// Copy returns a copy of z.
func (s *Scratch) Copy(z []complex128) []complex128 { return append(s.Raw(len(z))[:0], z...) }

// Raw returns n numbers that are left from an earlier use.
func (s *Scratch) Raw(n int) []complex128 {
	const least = 4096
	if n > mostKept {
		return make([]complex128, n)
	}
	if s.used+n > len(s.memory) {
		s.memory = make([]complex128, max(s.used+n, 2*len(s.memory), least))
	}
	s.used += n
	return s.memory[s.used-n : s.used : s.used]
}
