package loss

import (
	"context"
	"sync"
	"sync/atomic"

	"cumul/calc/internal/book"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/memo"
)

// year is a line's computed year, kept for the edits that leave the line alone.
type year struct {
	shared  memo.Shared
	compute func() (Line, error)
	done    atomic.Pointer[computedYear]
}

type computedYear struct {
	Line
	worst func() float64
}

// Size implements memo.Sized.
func (y *year) Size() int {
	if done := y.done.Load(); done != nil {
		return done.Gross.Size() + done.Claim.Size()
	}
	return 0
}

type yearKey struct {
	method grid.MethodKey
	line   book.LineKey
}

var keptYears = memo.Cache[yearKey, *year]{Budget: 48 << 20, Growing: true}

// keptYear returns a line's year as one claim. A year that has missed its aim somewhere is not used again, since its
// stated error would then depend on what was read before.
func keptYear(ctx context.Context, method grid.Method, line book.Line) (Line, error) {
	key := yearKey{method.Key(), line.Key()}
	for {
		fresh := &year{}
		fresh.compute = sync.OnceValues(func() (Line, error) {
			computed, worst, err := newYear(&fresh.shared, method, line)
			if err == nil {
				fresh.done.Store(&computedYear{computed, worst})
			}
			return computed, err
		})
		y := keptYears.Of(key, func() *year { return fresh })
		done := y.done.Load()
		missed := done != nil && done.Gross.Smooth != nil && done.worst() > method.Aim()
		if !missed && y.shared.Join(ctx) || y == fresh {
			return y.compute()
		}
		keptYears.Forget(key)
	}
}
