package loss

import (
	"context"
	"slices"
	"sync"

	"cumul/calc/internal/book"
	"cumul/calc/internal/copula"
	"cumul/calc/internal/grid"
	"cumul/calc/internal/law"
)

// Joined is the sum of the lines and the portfolio, over the shared β.
type Joined struct {
	grid.Total
	Lines []Line
	// Unmixed is the sum before the shared β.
	Unmixed grid.Total
	// Copula is the lines' sum, if a copula joins them.
	Copula copula.Sum
}

// Compute takes a book through the stages by one method.
func Compute(ctx context.Context, method grid.Method, b *book.Book) (Joined, error) {
	if f, given, ok := outerFactor(b); ok {
		total, err := average(ctx, method.Aim(), f, b.HasCuts() && !b.Mixing.None(), b.Tail(), func(value float64) (node, error) {
			joined, err := Compute(ctx, method.Within(method.Aim()/2), given(value))
			return node{joined.Total, 1}, err
		})
		return Joined{Total: total}, err
	}
	if b.Contagion > 0 {
		b, _ = b.Merged()
	}
	method = shareAim(method, b)
	lines := make([]Line, len(b.Lines))
	for i, line := range b.Lines {
		var err error
		lines[i], err = NewLine(ctx, method, line)
		if err != nil {
			return Joined{}, err
		}
	}
	if b.Copula != nil {
		return joinByCopula(ctx, method, lines, b)
	}
	return Join(ctx, method, lines, b.PolicyParts(), b.Mixing)
}

// outerFactor returns a factor that the whole book must be averaged over, if there is one, and the book given its value.
func outerFactor(b *book.Book) (factor, func(value float64) *book.Book, bool) {
	if b.HasCuts() && !b.Mixing.None() {
		return mixingFactor(b.Mixing), b.GivenMixing, true
	}
	if b.Contagion == 0 {
		return factor{}, nil, false
	}
	_, merges := b.Merged()
	return contagionFactor(b.Contagion), b.GivenContagion, !merges
}

// shareAim divides the method's aim among the sums that a book needs, since their errors add.
func shareAim(method grid.Method, b *book.Book) grid.Method {
	// A fifth of the aim is left for the mixing, and rounding allows no aim below least.
	const usable, least = 0.8, 2e-8
	if b.Plain() {
		return method
	}
	sums := 1
	if b.Copula != nil {
		sums += len(b.Lines)
	}
	for _, line := range b.Lines {
		if !line.Plain() {
			sums++
		}
	}
	return method.Within(max(usable*method.Aim()/float64(sums), least))
}

// Join sums independent lines and a portfolio's parts, and divides the sum by the shared β.
func Join(ctx context.Context, method grid.Method, lines []Line, portfolio []book.Part,
	mixing law.Mixing) (Joined, error) {
	var parts []book.Part
	var errors []func() float64
	for _, line := range lines {
		parts = append(parts, line.Part)
		errors = append(errors, line.errors...)
	}
	parts = append(parts, portfolio...)
	sum, err := method.Before(mixing).Sum(ctx, parts...)
	if err != nil {
		return Joined{}, err
	}
	isOneLine := slices.ContainsFunc(parts, func(p book.Part) bool { return p.Claim == sum.Law })
	if !isOneLine {
		sum.Errors = withInner(sum.Law, parts, errors)
	}
	mixed := sum.Mixed(mixing)
	errors = append(errors, sum.Error)
	if !mixing.None() {
		errors = append(errors, func() float64 { return mixed.Noise })
	}
	total := grid.Total{Law: mixed, Error: func() float64 { return min(sumOf(errors), 1) }}
	return Joined{Total: total, Lines: lines, Unmixed: grid.Total{Law: sum.Law, Error: total.Error}}, nil
}

func sumOf(errors []func() float64) (sum float64) {
	for _, err := range errors {
		sum += err()
	}
	return sum
}

// withInner returns the errors of a sum, with those of the computed totals among
// its parts. An error at any amount of a part can reach any amount of the sum.
// But one that is at most a share of the part's survival function is at most that share of the sum's.
func withInner(sum *law.Law, parts []book.Part, inner []func() float64) *law.Errors {
	// The parts' errors are probed from the chance body down to floor, which is added outright.
	const body, floor = 1e-2, 2e-10
	own := sum.Errors
	if inner == nil {
		return own
	}
	probe := sync.OnceValues(func() (share, area float64) {
		for _, part := range parts {
			claim, worst := part.Claim, 0.0
			if claim.Errors == nil {
				continue
			}
			for chance := body; chance > 10*floor; chance /= 10 {
				worst = max(worst, (claim.SurvivalError(claim.Exceeded(chance))-floor)/chance)
			}
			share += worst
			area += 2 * claim.LimitedError(claim.Exceeded(body/10))
		}
		return share, area
	})
	return &law.Errors{
		Survival: func(x float64) float64 {
			share, _ := probe()
			worst := sumOf(inner)
			relative := (share+worst/body)*sum.Survival(x) + floor*float64(len(inner))
			return own.Survival(x) + min(worst, relative)
		},
		Limited: func(x float64) float64 {
			limited := own.Limited(x)
			_, area := probe()
			return limited + area
		},
	}
}

// nothing is the total of a book whose calculation was cancelled. It is quick to read, and is never shown.
func nothing(b *book.Book) Joined {
	none := law.Discrete(nil)
	lines := slices.Repeat([]Line{{Gross: none}}, len(b.Lines))
	return Joined{Total: grid.Total{Law: none, Error: func() float64 { return 1 }}, Lines: lines}
}
